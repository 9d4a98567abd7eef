//! `variates` beside rand_distr. The rows with targets run on `Mt19937`, and the others on a `Stream`.

use std::hint::black_box;

use anyhow::Result;
use prng::vector::Path;
use prng::{Mt19937, Stream, Streams};
use rand::SeedableRng;
use rand_distr::weighted::WeightedIndex;
use rand_distr::{Distribution, StandardNormal, StudentT};
use rand_xoshiro::Xoshiro256PlusPlus;
use variates::{BoxMuller, Cauchy, Discrete, Gamma, Law, MultivariateCauchy};
use variates::{Rejection, Supply, Tsallis, UnitSphere};

use crate::suite::Suite;
use crate::timing::Workload;
use crate::workloads::{draw, fill, on_path, repeat};

/// The coordinates of a vector, and the values in a short request.
const DIMENSION: usize = 10;
const WEIGHTS: u32 = 100;

pub(super) fn add(suite: &mut Suite) {
    headlines(suite);
    numbers(suite);
    vectors(suite);
    others(suite);
}

fn headlines(suite: &mut Suite) {
    suite
        .timed("variates/box_muller fill", "value", || {
            let (law, mut rng) = (BoxMuller::new(0.0, 1.0)?, Mt19937::new(5489));
            fill(move |values| law.fill(&mut rng, values))
        })
        .beside("StandardNormal on rand_mt", || {
            let mut rng = rand_mt::Mt::new(5489);
            draw::<f64>(move || StandardNormal.sample(&mut rng))
        })
        .at_least(1.5);

    for (path, target) in [(Path::Avx512, 5.0), (Path::Avx2, 3.0)] {
        for q in [2.3, 2.62] {
            suite
                .timed(
                    format!("variates/tsallis fill, q = {q}, {path}"),
                    "value",
                    move || on_path(path, tsallis(q)?),
                )
                .beside("StudentT on xoshiro", move || student(q))
                .at_least(target);
        }
    }
}

fn numbers(suite: &mut Suite) {
    const NORMAL: &str = "StandardNormal on xoshiro";
    let normal = || peer::<f64>(StandardNormal);
    suite
        .timed("variates/box_muller sample", "value", || {
            singly::<f64>(BoxMuller::STANDARD)
        })
        .beside(NORMAL, normal);
    suite
        .timed("variates/supply of normals, 10 at a time", "value", || {
            let (mut supply, mut rng) = (Supply::new(), stream());
            fill(move |values| {
                values
                    .chunks_mut(DIMENSION)
                    .for_each(|few| supply.normals(&mut rng, few, 2.0))
            })
        })
        .beside(NORMAL, normal);
    suite
        .timed("variates/tsallis sample, q = 2.3", "value", || {
            singly::<f64>(Tsallis::new(2.3, 1.0)?)
        })
        .beside("StudentT on xoshiro", || student(2.3));
    suite
        .timed("variates/mimicking_t fill, q = 2.3", "value", || {
            bulk(Tsallis::new(2.3, 1.0)?.mimicking_t())
        })
        .beside("StudentT on xoshiro", || student(2.3));

    let cauchy = || peer::<f64>(rand_distr::Cauchy::new(0.0, 1.0)?);
    suite
        .timed("variates/cauchy fill", "value", || {
            bulk(Cauchy::new(0.0, 1.0)?)
        })
        .beside("Cauchy on xoshiro", cauchy);
    suite
        .timed("variates/cauchy sample", "value", || {
            singly::<f64>(Cauchy::new(0.0, 1.0)?)
        })
        .beside("Cauchy on xoshiro", cauchy);
    for shape in [0.3, 2.5] {
        let gamma = move || peer::<f64>(rand_distr::Gamma::new(shape, 1.0)?);
        suite
            .timed(
                format!("variates/gamma fill, shape {shape}"),
                "value",
                move || bulk(Gamma::new(shape, 1.0)?),
            )
            .beside("Gamma on xoshiro", gamma);
        suite
            .timed(
                format!("variates/gamma sample, shape {shape}"),
                "value",
                move || singly::<f64>(Gamma::new(shape, 1.0)?),
            )
            .beside("Gamma on xoshiro", gamma);
    }
}

fn vectors(suite: &mut Suite) {
    let name = |law| format!("variates/{law}, {DIMENSION}-D");
    suite.timed(name("unit_sphere"), "vector", || vector(UnitSphere));
    suite.timed(name("multivariate_cauchy"), "vector", || {
        vector(MultivariateCauchy::new(1.0)?)
    });
    suite.timed(name("isotropic_tsallis"), "vector", || {
        vector(Tsallis::new(2.3, 1.0)?.isotropic())
    });
}

fn others(suite: &mut Suite) {
    let weights = || (1..=WEIGHTS).map(f64::from).collect::<Vec<_>>();
    suite
        .timed(
            format!("variates/discrete, {WEIGHTS} weights"),
            "value",
            move || singly(Discrete::new(weights())?),
        )
        .beside("WeightedIndex on xoshiro", move || {
            peer(WeightedIndex::new(weights())?)
        });
    suite.timed("variates/rejection, normal under Cauchy", "value", || {
        let (normal, cauchy) = (
            |x: &f64| (-x * x / 2.0).exp(),
            |x: &f64| 1.0 / (1.0 + x * x),
        );
        let (mut law, mut rng) = (
            Rejection::new(normal, Cauchy::new(0.0, 1.0)?, cauchy, 1.22)?,
            stream(),
        );
        thousand(move || Ok(law.sample(&mut rng)?))
    });
}

fn stream() -> Stream {
    Streams::new(1).get(0)
}

fn bulk(law: impl Law + 'static) -> Result<Workload> {
    let mut rng = stream();
    fill::<f64>(move |values| law.fill_as(&mut rng, values))
}

fn singly<T: Clone + Default + 'static>(law: impl Distribution<T> + 'static) -> Result<Workload> {
    let mut rng = stream();
    draw(move || law.sample(&mut rng))
}

fn peer<T: Clone + Default + 'static>(law: impl Distribution<T> + 'static) -> Result<Workload> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    draw(move || law.sample(&mut rng))
}

fn vector(law: impl Law + 'static) -> Result<Workload> {
    let (mut rng, mut vector) = (stream(), [0.0f64; DIMENSION]);
    thousand(move || {
        law.fill_as(&mut rng, &mut vector);
        Ok(vector)
    })
}

fn thousand<T>(mut next: impl FnMut() -> Result<T> + 'static) -> Result<Workload> {
    repeat(move || {
        for _ in 0..1000 {
            black_box(next()?);
        }
        Ok(1000)
    })
}

fn tsallis(q: f64) -> Result<Workload> {
    let (law, mut rng) = (Tsallis::new(q, 1.0)?, Mt19937::new(5489));
    fill(move |values| law.fill(&mut rng, values))
}

/// The same law as [`tsallis`], up to scale.
fn student(q: f64) -> Result<Workload> {
    peer::<f64>(StudentT::new((3.0 - q) / (q - 1.0))?)
}
