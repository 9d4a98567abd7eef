//! `prng` beside the generators of the rand project, MKL and NumPy.

use std::hint::black_box;

use anyhow::Result;
use prng::{Lcg, Lecuyer, MotherOfAll, Mt19937, Mt19937_64, Mwc, SeedScheme, Streams};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::suite::Suite;
use crate::timing::Workload;
use crate::workloads::{draw, fill, repeat};

pub(super) fn add(suite: &mut Suite) {
    wide(suite);
    twisters_in_bulk(suite);
    twisters_singly(suite);
    streams(suite);
    for_study(suite);
}

fn wide(suite: &mut Suite) {
    suite
        .timed("prng/wide fill_u64", "value", || {
            let mut rng = Streams::new(1).wide(0);
            fill(move |words| rng.fill_u64(words))
        })
        .beside_python("MKL", "words", 0.0)
        .at_least(1.0);
    for library in ["MKL", "NumPy"] {
        suite
            .timed(
                format!("prng/wide fill_f64, beside {library}"),
                "value",
                || {
                    let mut rng = Streams::new(1).wide(0);
                    fill(move |values| rng.fill_f64(values))
                },
            )
            .beside_python(library, "uniform", 0.0)
            .at_least(1.0);
    }
}

fn twisters_in_bulk(suite: &mut Suite) {
    suite
        .timed("prng/mt19937 fill_u32", "value", || {
            let mut rng = Mt19937::new(5489);
            fill(move |words| rng.fill_u32(words))
        })
        .beside_rand("rand_mt", "mt-u32", 0.0)
        .at_least(4.0);
    suite
        .timed("prng/mt19937 fill_f64", "value", || {
            let mut rng = Mt19937::new(5489);
            fill(move |values| rng.fill_f64(values))
        })
        .beside_rand("rand_mt", "mt-f64", 0.0)
        .at_least(3.0);
    suite
        .timed("prng/mt19937-64 fill_u64", "value", || {
            let mut rng = Mt19937_64::new(5489);
            fill(move |words| rng.fill_u64(words))
        })
        .beside_rand("rand_mt", "mt64-u64", 0.0);
    suite
        .timed("prng/mt19937-64 fill_f64", "value", || {
            let mut rng = Mt19937_64::new(5489);
            fill(move |values| rng.fill_f64(values))
        })
        .beside_rand("rand_mt", "mt64-f64", 0.0);
}

fn twisters_singly(suite: &mut Suite) {
    suite
        .timed("prng/mt19937 next_u32", "value", || {
            calls(Mt19937::new(5489), Rng::next_u32)
        })
        .beside_rand("rand_mt", "mt-u32", 0.0)
        .at_least(1.0);
    suite
        .timed("prng/mt19937 uniform", "value", || {
            calls(Mt19937::new(5489), Mt19937::uniform)
        })
        .beside_rand("rand_mt", "mt-f64", 0.0)
        .at_least(1.0);
    suite
        .timed("prng/mt19937-64 next_u64", "value", || {
            calls(Mt19937_64::new(5489), Rng::next_u64)
        })
        .beside_rand("rand_mt", "mt64-u64", 0.0)
        .at_least(1.0);
    suite.timed("prng/mt19937 jump by 2^128", "jump", || {
        let mut rng = Mt19937::new(5489);
        repeat(move || {
            black_box(&mut rng).jump_pow2(128);
            Ok(1)
        })
    });
}

fn streams(suite: &mut Suite) {
    const PEER: &str = "xoshiro256++";
    const WITHIN_10_PERCENT: f64 = 1.0 / 1.1;
    let ours = || Streams::new(1).get(0);
    let peer = || Xoshiro256PlusPlus::seed_from_u64(1);
    suite
        .timed("prng/stream next_u64", "value", move || {
            calls(ours(), Rng::next_u64)
        })
        .beside(PEER, move || calls(peer(), Rng::next_u64))
        .at_least(WITHIN_10_PERCENT);
    suite
        .timed("prng/stream uniform", "value", move || {
            calls(ours(), prng::Stream::uniform)
        })
        .beside(PEER, move || calls(peer(), RngExt::random::<f64>))
        .at_least(WITHIN_10_PERCENT);
    suite
        .timed(
            "prng/stream next_u64, state in memory",
            "value",
            move || from_memory(ours()),
        )
        .beside(PEER, move || from_memory(peer()))
        .at_least(WITHIN_10_PERCENT);
    suite
        .timed("prng/stream next_u64 through dyn Rng", "value", move || {
            through_dyn(ours())
        })
        .beside(PEER, move || through_dyn(peer()))
        .at_least(WITHIN_10_PERCENT);
    suite
        .timed("prng/streams get", "stream", || {
            calls(0, |index| Streams::new(1).get(advance(index)).next_u64())
        })
        .beside("xoshiro256++ seed_from_u64", || {
            calls(0, |seed| {
                Xoshiro256PlusPlus::seed_from_u64(advance(seed)).next_u64()
            })
        });
}

/// Native outputs. `black_box` hides the parameters, as when a user chooses them at run time.
fn for_study(suite: &mut Suite) {
    type Preset = fn() -> Result<Lcg, prng::Error>;
    let presets: [(&str, Preset); 7] = [
        ("lancinskas", || Lcg::lancinskas(1)),
        ("visual_cpp", || Ok(Lcg::visual_cpp(1))),
        ("borland_c", || Ok(Lcg::borland_c(1))),
        ("turbo_pascal", || Ok(Lcg::turbo_pascal(1))),
        ("ripley", || Ok(Lcg::ripley(1))),
        ("minstd", || Lcg::minstd(1)),
        ("randu", || Lcg::randu(1)),
    ];
    for (name, preset) in presets {
        let setup = move || calls(black_box(preset()?), Lcg::next_native);
        suite.timed(format!("prng/lcg {name}"), "value", setup);
    }
    suite.timed("prng/lecuyer", "value", || {
        calls(Lecuyer::new(1), Lecuyer::next_native)
    });
    suite.timed("prng/mother_of_all", "value", || {
        calls(MotherOfAll::new(1), Rng::next_u32)
    });
    suite.timed("prng/mwc in base 10", "digit", || {
        calls(
            black_box(Mwc::new(10, [7, 7, 0], [9, 2, 1], 13)?),
            Mwc::next_native,
        )
    });
    for &scheme in SeedScheme::ALL {
        suite.timed(format!("prng/seed scheme {scheme}"), "seed", move || {
            let seed = move |id| black_box(scheme.seed(black_box(1_262_304_001), 777, id));
            repeat(move || Ok((1..=1000).map(seed).fold(0, |count, _| count + 1)))
        });
    }
}

fn advance(counter: &mut u64) -> u64 {
    *counter += 1;
    *counter
}

/// Single calls in a loop that the compiler can see through.
fn calls<R: 'static, T: Clone + Default + 'static>(
    mut rng: R,
    next: impl Fn(&mut R) -> T + 'static,
) -> Result<Workload> {
    draw(move || next(&mut rng))
}

/// Single calls with the state loaded and stored each time, as between calls of an objective.
fn from_memory(rng: impl Rng + 'static) -> Result<Workload> {
    calls(rng, |rng| black_box(rng).next_u64())
}

fn through_dyn(rng: impl Rng + 'static) -> Result<Workload> {
    let rng: Box<dyn Rng> = Box::new(rng);
    calls(black_box(rng), |rng| rng.next_u64())
}
