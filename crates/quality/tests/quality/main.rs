//! Tests of the public API.

mod calibration;
mod known_answers;
mod refusals;
mod weak_generators;

fn draws(len: usize, next: impl FnMut() -> f64) -> Vec<f64> {
    std::iter::repeat_with(next).take(len).collect()
}

fn uniforms(index: u64, len: usize) -> Vec<f64> {
    let mut rng = prng::Streams::new(1).get(index);
    draws(len, || rng.uniform())
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found:e} against {expected:e}"
    );
}
