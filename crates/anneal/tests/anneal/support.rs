use anneal::Stream;
use variates::{BoxMuller, Distribution};

/// A correct implementation fails a statistical test with this probability.
pub(crate) const LEVEL: f64 = 1e-4;

pub(crate) fn normal(rng: &mut Stream) -> f64 {
    BoxMuller::STANDARD.sample(rng)
}

/// Whether `hits` of `trials` is within four standard errors of `probability`.
pub(crate) fn rate_agrees(hits: u64, trials: u64, probability: f64) -> bool {
    let (hits, trials) = (hits as f64, trials as f64);
    (hits - trials * probability).abs() <= 4.0 * (trials * probability * (1.0 - probability)).sqrt()
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub(crate) fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}
