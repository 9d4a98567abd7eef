//! Random search and the Gelfand-Mitter annealer against their definitions.

use anneal::{GelfandMitter, RandomSearch, unbounded};
use approx::assert_relative_eq;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::support::LEVEL;

fn is_standard_normal(sample: &[f64]) -> bool {
    quality::ks_test(sample, |z| Normal::standard().cdf(z))
        .unwrap()
        .p_value
        > LEVEL
}

/// Every point that `search` tries on a long slope with a floor.
fn trail(search: RandomSearch) -> Vec<f64> {
    let mut points = Vec::new();
    let slope = |x: &[f64]| {
        points.push(x[0]);
        x[0].abs()
    };
    search
        .minimize(slope, &unbounded(1))
        .start(&[5000.0])
        .seed(1)
        .max_evals(20_000)
        .run()
        .unwrap();
    points
}

#[test]
fn localized_search_steps_from_its_best_point() {
    let (mut best, mut steps) = (5000.0_f64, Vec::new());
    for &x in &trail(RandomSearch::localized(2.0))[1..] {
        steps.push((x - best) / 2.0);
        best = if x.abs() < best.abs() { x } else { best };
    }
    assert!(is_standard_normal(&steps));
}

#[test]
fn enhanced_search_mirrors_its_step_and_learns_a_bias() {
    let (mut best, mut bias, mut deviations) = (5000.0_f64, 0.0, Vec::new());
    let mut points = trail(RandomSearch::enhanced(1.0)).into_iter().skip(1);
    while let Some(forward) = points.next() {
        let deviation = forward - best - bias;
        deviations.push(deviation);
        if forward.abs() < best.abs() {
            (best, bias) = (forward, 0.2 * bias + 0.4 * deviation);
        } else if let Some(backward) = points.next() {
            assert_relative_eq!(backward, best + bias - deviation, epsilon = 1e-7);
            (best, bias) = if backward.abs() < best.abs() {
                (backward, bias - 0.4 * deviation)
            } else {
                (best, 0.5 * bias)
            };
        }
    }
    assert!(is_standard_normal(&deviations));
}

#[test]
fn gelfand_mitter_spreads_and_warms_with_the_state() {
    let (a, b, start) = (2.0, 0.5, [30.0, 40.0]);
    let run = GelfandMitter::new(a, b)
        .exponent(0.2)
        .ask_tell(&unbounded(2))
        .start(&start);
    let mut state = run.seed(1).begin().unwrap();
    assert_eq!(state.ask(), Some(&start[..]));
    state.tell(0.0).unwrap();
    let mut standardised = Vec::new();
    for k in (0..5000).map(f64::from) {
        let a_k = a / (k + 1.0);
        let spread =
            b / ((k + 1.0) * (k + 16.0).ln().ln()).sqrt() * (a_k.powf(0.2) * 50.0).max(1.0);
        standardised.push((state.ask().unwrap()[0] - start[0]) / spread);
        let temperature = state.tell(f64::NAN).unwrap().unwrap().temperature.unwrap();
        assert_relative_eq!(
            temperature,
            spread * spread / (2.0 * a_k),
            max_relative = 1e-12
        );
    }
    assert!(is_standard_normal(&standardised));
    let error = GelfandMitter::new(0.0, 1.0)
        .ask_tell(&[(0.0, 1.0)])
        .begin()
        .unwrap_err();
    assert!(error.to_string().contains("`a` is 0"));
}
