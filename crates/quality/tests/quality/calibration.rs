//! On ideal input every p-value must be uniform.

use quality::*;

use crate::{assert_near, uniforms};

const TRIALS: u64 = 2000;

#[track_caller]
fn assert_calibrated(len: usize, p_value: impl Fn(&[f64]) -> Result<TestResult, Error>) {
    let p_values: Vec<f64> = (0..TRIALS)
        .map(|trial| p_value(&uniforms(trial, len)).unwrap().p_value)
        .collect();
    assert!(ks_uniform(&p_values).unwrap().p_value > 1e-4);
    let too_small: Vec<f64> = p_values.iter().map(|p| 0.85 * p).collect();
    assert!(ks_uniform(&too_small).unwrap().p_value < 1e-4);
}

#[test]
fn kolmogorov_smirnov() {
    for len in [1, 3, 60, 1100] {
        assert_calibrated(len, ks_uniform);
    }
    assert_calibrated(300, |sample| ks_two_sample(&sample[..131], &sample[131..]));
}

#[test]
fn dependence() {
    assert_calibrated(3000, |sample| serial_test(sample, 3, 4));
    assert_calibrated(500, |sample| serial_correlation(sample, 1));
    assert_calibrated(500, |sample| serial_correlation(sample, 200));
    assert_calibrated(3000, |sample| {
        Ok(Correlations::between(&sample.chunks(300).collect::<Vec<_>>())?.largest())
    });
}

/// The count is discrete, so only the rate of false alarms is checked: in the Poisson, exact and
/// normal regimes.
#[test]
fn repeats() {
    for (sequences, len, levels) in [(200, 1000, 1.1e6), (5, 1000, 2000.0), (110, 1000, 1000.0)] {
        let alarm = |&trial: &u64| {
            let values: Vec<f64> = uniforms(trial, sequences * len)
                .iter()
                .map(|u| (u * levels).floor())
                .collect();
            distinct_test(&values.chunks(len).collect::<Vec<_>>(), levels)
                .unwrap()
                .p_value
                < 0.5
        };
        assert_near(
            (0..200).filter(alarm).count() as f64,
            100.0,
            4.0 * 50f64.sqrt(),
        );
    }
}

#[test]
fn chance_overlaps() {
    let overlaps = |trial| {
        let digits: Vec<f64> = uniforms(trial, 200)
            .iter()
            .map(|u| (u * 10.0).floor())
            .collect();
        overlapping_pairs(&digits.chunks(20).collect::<Vec<_>>(), 4).unwrap()
    };
    let expected = TRIALS as f64 * expected_overlapping_pairs(10, 20, 4, 10.0).unwrap();
    assert_near(
        (0..TRIALS).map(overlaps).sum::<usize>() as f64,
        expected,
        4.0 * expected.sqrt(),
    );
}
