//! Discrete inversion, and rejection over discrete and continuous envelopes.

use quality::chi_square;
use statrs::distribution::{Binomial, Continuous, ContinuousCDF, Discrete as _, Normal};
use variates::{Cauchy, Discrete, Error, Rejection};

use crate::{N, SIGNIFICANCE, assert_close, assert_follows, assert_rate, stream};

fn counts(cells: usize, indices: impl IntoIterator<Item = usize>) -> Vec<u64> {
    let mut counts = vec![0; cells];
    indices.into_iter().for_each(|index| counts[index] += 1);
    counts
}

fn fit(weights: &[f64], against: &[f64]) -> f64 {
    let mut indices = vec![0; N];
    Discrete::new(weights.to_vec())
        .unwrap()
        .fill(&mut stream(300), &mut indices);
    chi_square(&counts(weights.len(), indices), against)
        .unwrap()
        .p_value
}

#[test]
fn inversion_follows_the_weights() {
    let binomial = |p| {
        (0..=40)
            .map(|k| Binomial::new(p, 40).unwrap().pmf(k))
            .collect::<Vec<_>>()
    };
    assert!(fit(&binomial(0.3), &binomial(0.3)) > SIGNIFICANCE);
    assert!(fit(&binomial(0.3), &binomial(0.305)) < SIGNIFICANCE);

    let weights = [0.0, 1.0, 0.0, 4.0, 2.0, 0.0];
    for unit in [1.0, 5e-324, f64::MAX / 4.0] {
        assert!(fit(&weights.map(|weight| weight * unit), &weights) > SIGNIFICANCE);
    }
}

#[test]
fn many_tiny_weights_add_up() {
    let mut weights = vec![1e-17; 100_001];
    weights[0] = 1.0;
    assert_close(
        1.0 - Discrete::new(&mut weights[..]).unwrap().probability(0),
        1e-12,
        1e-3,
    );
}

#[test]
fn bad_weights_are_named() {
    assert!(matches!(
        Discrete::new([1.0, -2.0]),
        Err(Error::Weight {
            index: 1,
            value: -2.0,
            ..
        })
    ));
    assert!(
        Discrete::new([f64::NAN])
            .unwrap_err()
            .to_string()
            .starts_with("weight 0 is NaN")
    );
    assert!(Discrete::new([f64::INFINITY]).is_err());
    assert_eq!(Discrete::new([0.0; 3]), Err(Error::NoWeight));
    assert_eq!(Discrete::new([]), Err(Error::NoWeight));
}

#[test]
fn rejection_samples_the_target_at_the_expected_rate() {
    let (normal, mut rng) = (Normal::standard(), stream(310));
    let cauchy = statrs::distribution::Cauchy::new(0.0, 1.0).unwrap();
    let tightest = normal.pdf(1.0) / cauchy.pdf(1.0);
    let mut law = Rejection::new(
        |&x| normal.pdf(x),
        Cauchy::new(0.0, 1.0).unwrap(),
        |&x| cauchy.pdf(x),
        tightest,
    )
    .unwrap();
    assert_eq!(law.acceptance_rate(), None);
    let values: Vec<f64> = (0..N).map(|_| law.sample(&mut rng).unwrap()).collect();
    assert_follows(&values, |x| normal.cdf(x));
    assert_rate(N, law.attempts() as usize, 1.0 / tightest);
    assert_eq!(
        law.acceptance_rate(),
        Some(N as f64 / law.attempts() as f64)
    );
}

#[test]
fn rejection_works_on_indices() {
    let (weights, mut rng) = ([3.0, 0.0, 1.0], stream(320));
    let mut law = Rejection::new(
        |&i| weights[i],
        Discrete::new([1.0; 3]).unwrap(),
        |_| 1.0,
        3.0,
    )
    .unwrap();
    let counts = counts(3, (0..N).map(|_| law.sample(&mut rng).unwrap()));
    assert!(chi_square(&counts, &weights).unwrap().p_value > SIGNIFICANCE);
}

#[test]
fn rejection_reports_what_went_wrong() {
    let with_density = |density: f64| {
        let law = Rejection::new(|_| density, Cauchy::new(0.0, 1.0)?, |_| 1.0, 2.0)?;
        law.max_attempts(50).sample(&mut stream(330))
    };
    assert!(matches!(
        with_density(2.1),
        Err(Error::BoundViolated {
            density: 2.1,
            envelope: 2.0,
            ..
        })
    ));
    assert!(matches!(
        with_density(0.0),
        Err(Error::AttemptsExhausted { limit: 50, .. })
    ));
    assert!(
        with_density(f64::NAN)
            .unwrap_err()
            .to_string()
            .starts_with("the target density is NaN")
    );
}
