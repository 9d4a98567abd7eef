//! `variates` on `Mt19937` beside rand_distr.

use anyhow::Result;
use prng::Mt19937;
use prng::vector::Path;
use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal, StudentT};
use rand_xoshiro::Xoshiro256PlusPlus;
use variates::{BoxMuller, Tsallis};

use crate::suite::Suite;
use crate::timing::Workload;
use crate::workloads::{draw, fill, on_path};

pub(super) fn add(suite: &mut Suite) {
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

fn tsallis(q: f64) -> Result<Workload> {
    let (law, mut rng) = (Tsallis::new(q, 1.0)?, Mt19937::new(5489));
    fill(move |values| law.fill(&mut rng, values))
}

/// The same law as [`tsallis`], up to scale.
fn student(q: f64) -> Result<Workload> {
    let law = StudentT::new((3.0 - q) / (q - 1.0))?;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    draw(move || law.sample(&mut rng))
}
