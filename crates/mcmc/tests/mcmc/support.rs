use std::f64::consts::TAU;
use std::fmt::Display;
use std::path::Path;

use mcmc::{Draws, Parameter, Summary, Warning};
use variates::math::{exp, ln};

/// A Gaussian with unit variances, in which neighbouring coordinates have correlation 0.9.
pub(crate) fn correlated(x: &[f64]) -> f64 {
    let shocks = x.windows(2).map(|pair| pair[1] - 0.9 * pair[0]);
    -0.5 * (x[0] * x[0] + shocks.map(|shock| shock * shock).sum::<f64>() / 0.19)
}

/// Whether the mean and the standard deviation are within 4.5 standard errors of these.
pub(crate) fn agrees(p: &Parameter, mean: f64, sd: f64) -> bool {
    (p.mean - mean).abs() < 4.5 * p.mcse_mean.unwrap()
        && (p.sd - sd).abs() < 4.5 * p.mcse_sd.unwrap()
}

#[track_caller]
pub(crate) fn assert_refused<T>(result: Result<T, impl Display>, words: &str) {
    let message = result.err().expect("an error").to_string();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}

/// A file of the reference data, which is not part of the repository.
pub(crate) fn reference(path: &str) -> serde_json::Value {
    let folder = std::env::var_os("TEMPERING_DATA")
        .expect("TEMPERING_DATA must name the folder of reference data");
    serde_json::from_slice(&std::fs::read(Path::new(&folder).join(path)).unwrap()).unwrap()
}

pub(crate) fn numbers(list: &serde_json::Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

pub(crate) fn cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// A log density of one value.
pub(crate) type OnALine = fn(f64) -> f64;

pub(crate) const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
pub(crate) const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);

/// Two round Gaussians, each with its weight, its centre in every coordinate and its width.
pub(crate) fn two_gaussians(parts: [(f64, f64, f64); 2]) -> impl Fn(&[f64]) -> f64 + Sync {
    move |x| {
        let [a, b] = parts.map(|(weight, center, width)| {
            let term = |x: &f64| 0.5 * ((x - center) / width).powi(2) + ln(width * TAU.sqrt());
            ln(weight) - x.iter().map(term).sum::<f64>()
        });
        a.max(b) + ln(1.0 + exp(-(a - b).abs()))
    }
}

pub(crate) fn has(summary: &Summary, warning: Warning) -> bool {
    summary.iter().any(|p| p.warnings.contains(&warning))
}

pub(crate) fn share(draws: &Draws, holds: impl Fn(&[f64]) -> bool) -> f64 {
    draws.iter().filter(|draw| holds(draw.x)).count() as f64 / draws.iter().count() as f64
}

pub(crate) fn summary_of(draws: &Draws, quantity: impl Fn(&[f64]) -> f64) -> Summary {
    draws
        .map(["it"], |x, out| out[0] = quantity(x))
        .unwrap()
        .summary()
}
