//! `variates` beside rand_distr on xoshiro256++, MKL and NumPy. Ours run on a `Stream`, unless the
//! name says that it is a wide one.

use std::hint::black_box;

use anyhow::Result;
use prng::vector::Path;
use prng::{Stream, Streams};
use rand::SeedableRng;
use rand_distr::Distribution;
use rand_distr::weighted::WeightedIndex;
use rand_xoshiro::Xoshiro256PlusPlus;
use variates::{BoxMuller, Cauchy, Discrete, Gamma, Law, MultivariateCauchy, Normal};
use variates::{Rejection, Supply, Tsallis, UnitSphere};

use crate::suite::Suite;
use crate::timing::Workload;
use crate::workloads::{draw, fill, on_path, repeat};

/// The coordinates of a vector, and the values in a short request.
const DIMENSION: usize = 10;
const RAND: &str = "rand_distr";
const WEIGHTS: u32 = 100;

pub(super) fn add(suite: &mut Suite) {
    normal(suite);
    student(suite);
    gamma(suite);
    cauchy(suite);
    vectors(suite);
    others(suite);
}

fn normal(suite: &mut Suite) {
    // Hidden, as when a user chooses the parameters at run time.
    let law = || black_box(Normal::STANDARD);
    (suite.timed("variates/normal sample", "value", move || {
        singly::<f64>(law())
    }))
    .beside_rand(RAND, "normal", 0.0)
    .at_least(1.0);
    (suite.timed("variates/normal fill", "value", move || bulk(law())))
        .beside_rand(RAND, "normal", 0.0)
        .at_least(2.0);
    (suite.timed("variates/normal fill, wide", "value", move || wide(law())))
        .beside_rand(RAND, "normal", 0.0);
    for library in ["MKL", "NumPy"] {
        let name = format!("variates/normal fill, beside {library}");
        (suite.timed(name, "value", move || bulk(law())))
            .beside_python(library, "normal", 0.0)
            .at_least(1.4);
    }
    (suite.timed("variates/box_muller fill", "value", || {
        bulk(BoxMuller::STANDARD)
    }))
    .beside_rand(RAND, "normal", 0.0);
    (suite.timed("variates/box_muller sample", "value", || {
        singly::<f64>(BoxMuller::STANDARD)
    }))
    .beside_rand(RAND, "normal", 0.0);
    suite
        .timed("variates/supply of normals, 10 at a time", "value", || {
            let (mut supply, mut rng) = (Supply::new(), stream());
            fill(move |values| {
                values
                    .chunks_mut(DIMENSION)
                    .for_each(|few| supply.normals(&mut rng, few, 2.0))
            })
        })
        .beside_rand(RAND, "normal", 0.0);
}

/// The Tsallis law is Student's t, up to scale.
fn student(suite: &mut Suite) {
    const Q: f64 = 2.3;
    let (law, degrees) = (|q| Tsallis::new(q, 1.0), |q| (3.0 - q) / (q - 1.0));
    for q in [Q, 2.62] {
        let name = format!("variates/tsallis fill, q = {q}, wide");
        (suite.timed(name, "value", move || wide(law(q)?)))
            .beside_rand(RAND, "student", degrees(q))
            .at_least(8.0);
    }
    for library in ["MKL", "NumPy"] {
        let name = format!("variates/tsallis fill, wide, beside {library}");
        (suite.timed(name, "value", move || wide(law(Q)?)))
            .beside_python(library, "student", degrees(Q))
            .at_least(6.0);
    }
    let mut row = |name: &str, setup: fn(Tsallis) -> Result<Workload>, target| {
        (suite.timed(format!("variates/{name}"), "value", move || setup(law(Q)?)))
            .beside_rand(RAND, "student", degrees(Q))
            .at_least(target);
    };
    row("tsallis fill", bulk, 8.0);
    row(
        "tsallis fill, capped at AVX2",
        |law| on_path(Path::Avx2, bulk(law)?),
        3.0,
    );
    row("tsallis sample", singly::<f64>, 1.0);
    row("mimicking_t fill", |law| bulk(law.mimicking_t()), 1.0);
}

fn gamma(suite: &mut Suite) {
    for shape in [0.3, 2.5] {
        let law = move || Gamma::new(shape, 1.0);
        let name = |call: &str, more: &str| format!("variates/gamma {call}, shape {shape}{more}");
        (suite.timed(name("sample", ""), "value", move || singly::<f64>(law()?)))
            .beside_rand(RAND, "gamma", shape)
            .at_least(1.0);
        (suite.timed(name("fill", ""), "value", move || bulk(law()?)))
            .beside_rand(RAND, "gamma", shape);
        for library in ["MKL", "NumPy"] {
            let name = name("fill", &format!(", wide, beside {library}"));
            (suite.timed(name, "value", move || wide(law()?)))
                .beside_python(library, "gamma", shape)
                .at_least(1.5);
        }
    }
}

fn cauchy(suite: &mut Suite) {
    let law = || Cauchy::new(0.0, 1.0);
    (suite.timed("variates/cauchy fill", "value", move || bulk(law()?)))
        .beside_rand(RAND, "cauchy", 0.0);
    (suite.timed("variates/cauchy sample", "value", move || {
        singly::<f64>(law()?)
    }))
    .beside_rand(RAND, "cauchy", 0.0);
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
        .beside(RAND, move || peer(WeightedIndex::new(weights())?));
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

fn wide(law: impl Law + 'static) -> Result<Workload> {
    let mut rng = Streams::new(1).wide(0);
    fill::<f64>(move |values| law.fill_as(&mut rng, values))
}
