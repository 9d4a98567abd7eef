use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};
use variates::Tsallis;

use crate::{N, SIGNIFICANCE, assert_close, assert_follows, assert_rate, filled, sampled, stream};

fn rows<const COLUMNS: usize>(table: &str) -> impl Iterator<Item = [f64; COLUMNS]> {
    let parse = |line: &str| {
        line.split(' ')
            .map(|field| field.parse().unwrap())
            .collect::<Vec<f64>>()
    };
    table
        .lines()
        .skip(1)
        .map(move |line| parse(line).try_into().unwrap())
}

#[test]
fn density_and_tails_match_high_precision_values() {
    for [q, temperature, x, ln_pdf, tail] in rows(include_str!("tsallis_points.txt")) {
        let law = Tsallis::new(q, temperature).unwrap();
        assert_close(law.ln_pdf(x), ln_pdf, 1e-13);
        assert_close(law.pdf(-x), ln_pdf.exp(), 1e-12);
        assert_close(law.cdf(-x), tail, 1e-12);
        assert_close(law.cdf(x), 1.0 - tail, 1e-13);
    }
}

#[test]
fn quantiles_match_high_precision_values() {
    for [q, temperature, p, quantile] in rows(include_str!("tsallis_quantiles.txt")) {
        // The table's p is a decimal, whose rounding the heavy tails magnify by 1 / (ν (1 - p)).
        let tolerance = 1e-12 + f64::EPSILON / ((3.0 - q) / q * (1.0 - p));
        assert_close(
            Tsallis::new(q, temperature).unwrap().quantile(p).unwrap(),
            quantile,
            tolerance,
        );
    }
}

#[test]
fn ends_of_the_range() {
    for q in [1.0, 2.0, 2.999] {
        let law = Tsallis::new(q, 1.0).unwrap();
        let ends = [f64::NEG_INFINITY, 0.0, f64::INFINITY];
        assert_eq!(ends.map(|x| law.cdf(x)), [0.0, 0.5, 1.0]);
        assert_eq!([0.0, 0.5, 1.0].map(|p| law.quantile(p).unwrap()), ends);
        assert_eq!(law.pdf(f64::INFINITY), 0.0);
        assert!(law.cdf(f64::NAN).is_nan() && law.ln_pdf(f64::NAN).is_nan());
    }
    assert_eq!(
        Tsallis::new(2.999, 1.0).unwrap().quantile(0.9),
        Ok(f64::MAX)
    );
    assert_close(Tsallis::new(1.0, 1.0).unwrap().ln_pdf(1e100), -1e200, 1e-15);
}

#[test]
fn both_constructions_follow_students_t() {
    for (index, q) in (100..).zip([1.0, 1.0 + 1e-15, 1.01, 1.5, 2.0, 2.3, 2.62, 2.85]) {
        let (law, mut rng) = (Tsallis::new(q, 5.0).unwrap(), stream(index));
        let cdf = |x: f64| {
            let t = x * (3.0 - q).sqrt() / 5f64.powf(1.0 / (3.0 - q));
            if q < 1.001 {
                Normal::standard().cdf(t)
            } else {
                StudentsT::new(0.0, 1.0, (3.0 - q) / (q - 1.0))
                    .unwrap()
                    .cdf(t)
            }
        };
        assert_follows(&filled(&mut rng, |rng, out| law.fill(rng, out)), cdf);
        assert_follows(&sampled(&mut rng, law.mimicking_t()), cdf);
    }
}

#[test]
fn fill_has_the_law_of_the_mimicking_t() {
    let mut rng = stream(110);
    let mut agreement = |q, other| {
        let fast = filled(&mut rng, |rng, out| {
            Tsallis::new(q, 1.0).unwrap().fill(rng, out)
        });
        let paper = filled(&mut rng, |rng, out| {
            variates::MimickingT::new(other, 1.0)
                .unwrap()
                .fill(rng, out)
        });
        quality::ks_two_sample(&fast, &paper).unwrap().p_value
    };
    assert!(
        [1.3, 2.62, 2.99]
            .into_iter()
            .all(|q| agreement(q, q) > SIGNIFICANCE)
    );
    assert!(agreement(2.62, 2.65) < SIGNIFICANCE);
}

/// The rates are from mpmath.
#[test]
fn values_saturate_at_the_true_rate() {
    let mut rng = stream(120);
    for (q, rate) in [
        (2.9, 5.667150583993662e-17),
        (2.99, 0.028101028898783197),
        (2.999, 0.7007607254581294),
    ] {
        let law = Tsallis::new(q, 1.0).unwrap();
        assert_close(2.0 * law.cdf(f64::MIN), rate, 1e-11);
        for values in [sampled(&mut rng, law), sampled(&mut rng, law.mimicking_t())] {
            assert_rate(
                values.iter().filter(|x| x.abs() == f64::MAX).count(),
                N,
                rate,
            );
        }
    }
}

#[test]
fn a_scale_that_underflows_leaves_the_law_exact() {
    let law = Tsallis::new(2.99, 1e-4).unwrap();
    assert_eq!(law.scale(), 0.0);
    let values = sampled(&mut stream(130), law);
    for x in [1e-300, 1.0, 1e300] {
        assert_rate(
            values.iter().filter(|value| value.abs() > x).count(),
            N,
            2.0 * law.cdf(-x),
        );
    }
}

#[test]
fn a_new_temperature_gives_the_law_of_that_temperature() {
    let mut law = Tsallis::new(2.5, 1.0).unwrap();
    assert_eq!(law.scale(), 1.0);
    law.set_temperature(3.0).unwrap();
    assert!(law.set_temperature(0.0).is_err());
    assert_eq!(law, Tsallis::new(2.5, 3.0).unwrap());
    assert_close(law.scale(), 9.0, 1e-15);
}

fn any_q() -> impl Strategy<Value = f64> {
    let gap = || (-15.0..0.0).prop_map(|exponent| 10f64.powf(exponent));
    prop_oneof![
        Just(1.0),
        1.0..3.0,
        gap().prop_map(|gap| 1.0 + gap),
        gap().prop_map(|gap| 3.0 - gap)
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn cdf_undoes_quantile(q in any_q(), exponent in -15.0..2.8f64) {
        let (law, p) = (Tsallis::new(q, 1.0)?, 0.5 * (-10f64.powf(exponent)).exp());
        let x = law.quantile(p)?;
        if x == f64::MIN {
            assert!(law.cdf(x) > p - 1e-14);
        } else {
            assert_close(law.cdf(x), p, 1e-11);
        }
    }

    #[test]
    fn fill_is_repeated_sampling(q in any_q(), ln_temperature in -700.0..700.0f64, len in 0..300usize) {
        let law = Tsallis::new(q, ln_temperature.exp())?;
        let (mut bulk, mut single, mut values) = (stream(140), stream(140), vec![0.0; len]);
        law.fill(&mut bulk, &mut values);
        assert!(values.iter().all(|&x| x.is_finite() && x == variates::Distribution::sample(&law, &mut single)));
        assert_eq!(bulk, single);
    }
}
