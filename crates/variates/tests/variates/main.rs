//! Tests of the public API.

mod continuous;
mod discrete;
mod math;
mod pinned;
#[cfg(feature = "rand09")]
mod rand09;
mod robustness;
#[cfg(feature = "serde")]
mod saved;
mod supply;
mod tsallis;
mod vectors;

use prng::{Stream, Streams};
use variates::{Distribution, vector};

/// There are about 200 statistical checks, so a correct build fails one with probability 0.002.
const SIGNIFICANCE: f64 = 1e-5;
const N: usize = 50_000;

fn stream(index: u64) -> Stream {
    Streams::new(1).get(index)
}

fn filled(rng: &mut Stream, fill: impl FnOnce(&mut Stream, &mut [f64])) -> Vec<f64> {
    let mut values = vec![0.0; N];
    fill(rng, &mut values);
    values
}

fn sampled(rng: &mut Stream, law: impl Distribution<f64>) -> Vec<f64> {
    law.sample_iter(rng).take(N).collect()
}

/// Asserts that the values follow `cdf`, and that the test would notice a gap of 0.025.
#[track_caller]
fn assert_follows(values: &[f64], cdf: impl Fn(f64) -> f64) {
    let probabilities: Vec<f64> = values.iter().map(|&x| cdf(x)).collect();
    let test = quality::ks_uniform(&probabilities).unwrap();
    assert!(test.p_value > SIGNIFICANCE, "{test:?}");
    let control = quality::ks_test(&probabilities, |p| p + 0.1 * p * (1.0 - p)).unwrap();
    assert!(control.p_value < SIGNIFICANCE, "{control:?}");
}

/// Asserts that `hits` of `trials` is within 4.5 standard errors of `rate`.
#[track_caller]
fn assert_rate(hits: usize, trials: usize, rate: f64) {
    let expected = trials as f64 * rate;
    assert!(
        (hits as f64 - expected).abs() <= 4.5 * (expected * (1.0 - rate)).sqrt(),
        "{hits} against {expected}"
    );
}

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!(
        found == expected || (found / expected - 1.0).abs() <= relative,
        "{found:e} against {expected:e}"
    );
}

/// The only test that sets the cap, which is shared by the process.
#[test]
fn output_is_pinned_on_every_vector_path() {
    for path in vector::available() {
        vector::set_cap(path);
        assert_eq!(vector::active(), path);
        pinned::check(&mut |name, found, pinned| assert_eq!(found, pinned, "{name} on {path}"));
        math::slices_agree_with_scalars();
    }
}
