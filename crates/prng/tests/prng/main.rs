//! Tests of the public API.

mod bulk;
mod every_generator;
mod jumps;
mod known_answers;
mod parameters;
mod pinned;
#[cfg(feature = "serde")]
mod saved;
mod seeding;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

#[test]
fn output_is_pinned() {
    bulk::wide_fills_agree_with_single_draws();
    pinned::check(&mut |name, found, pinned| assert_eq!(found, pinned, "{name}"));
}
