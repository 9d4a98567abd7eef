use prng::{Lcg, Mt19937, SeedScheme};
use quality::*;

use crate::draws;

#[test]
fn randu_passes_in_one_dimension_and_fails_in_three() {
    let mut rng = Lcg::randu(1).unwrap();
    let sample = draws(90_000, || rng.uniform());
    assert!(ks_uniform(&sample).unwrap().p_value > 1e-4);
    assert!(serial_test(&sample, 3, 16).unwrap().p_value < 1e-100);
}

#[test]
fn a_short_period_overlaps_and_never_repeats() {
    let stream = |seed| {
        let mut rng = Lcg::lancinskas(seed).unwrap();
        draws(10_000, || rng.uniform())
    };
    let streams: Vec<_> = (1..=10).map(stream).collect();
    assert!(overlapping_pairs(&streams, 8).unwrap() > 10);
    assert_eq!(identical_streams(&streams), Ok(0));
    let distinct = distinct_test(&streams[..1], 32_771.0).unwrap();
    assert_eq!((distinct.statistic, distinct.p_value), (1.0, 0.0));
}

#[test]
fn colliding_seeds_give_identical_streams() {
    let stream = |id| {
        let mut rng = Mt19937::new(SeedScheme::S5.seed(1_262_304_001, 777, id));
        draws(100, || rng.uniform())
    };
    let streams: Vec<_> = (1..=30).map(stream).collect();
    assert_eq!(identical_streams(&streams), Ok(15));
    assert_eq!(overlapping_pairs(&streams, 4), Ok(15));
    assert!(Correlations::between(&streams).unwrap().largest().p_value < 1e-100);
}

#[test]
fn too_even_a_sample_fails_the_two_sided_test() {
    let grid: Vec<f64> = (0..1000).map(|i| (f64::from(i) + 0.5) / 1000.0).collect();
    assert!(ks_uniform(&grid).unwrap().two_sided_p_value() < 1e-9);
}
