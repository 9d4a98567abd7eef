//! The expected values come from the printed formulas, by mpmath.

use approx::assert_relative_eq;
use sa_approx::{Approximation, Family, Gain, Gains, Schedule};

use crate::support::bowl;

#[test]
fn the_standard_gains_follow_their_formulas() {
    for (k, step, probe) in [
        (0, 1.875308618955e-01, 3.000000000000e+00),
        (1_000, 3.034066956124e-02, 1.493060523565e+00),
        (1_000_000, 4.886711075107e-04, 7.432265422241e-01),
    ] {
        let gain = Gains::new(2.0, 3.0).stability(50.0).at(k);
        assert_relative_eq!(gain.step, step, max_relative = 1e-11);
        assert_relative_eq!(gain.probe, probe, max_relative = 1e-11);
        assert_eq!(gain.noise, 0.0);
    }
}

#[test]
fn the_families_follow_their_formulas_and_are_finite_from_the_start() {
    for (family, k, step, noise) in [
        (Family::A, 1_000, 1.447438839477e-01, 1.447438839477e-01),
        (Family::A, 1_000_000, 7.238240841133e-02, 7.238240841133e-02),
        (Family::B, 1_000, 9.980039920160e-04, 2.273477664535e-02),
        (Family::B, 1_000_000, 9.999980000040e-07, 6.171200028471e-04),
        (Family::C, 1_000, 3.974713434931e-03, 9.129071130988e-03),
        (Family::C, 1_000_000, 1.584890656637e-05, 2.881594428411e-04),
        (
            Family::D(1.0),
            1_000,
            3.974713434931e-03,
            4.977141496201e-02,
        ),
        (
            Family::D(1.0),
            1_000_000,
            1.584890656637e-05,
            2.368892635258e-03,
        ),
    ] {
        let gains = Gains::new(1.0, 1.0)
            .stability(1.0)
            .alpha(0.8)
            .inject(family, 1.0);
        assert_relative_eq!(gains.at(k).step, step, max_relative = 1e-11);
        assert_relative_eq!(gains.at(k).noise, noise, max_relative = 1e-11);
        let first = [0, 1, 2, 3, u64::MAX].map(|k| gains.at(k));
        assert!(
            first
                .iter()
                .all(|gain| gain.step.is_normal() && gain.noise.is_normal())
        );
        assert!(first.is_sorted_by_key(|gain| -gain.noise));
    }
}

#[test]
fn bad_settings_are_named() {
    let (gains, nan) = (Gains::new(1.0, 1.0), f64::NAN);
    let spsa = Approximation::spsa;
    for (method, words) in [
        (spsa(Gains::new(0.0, 1.0)), "`step` is 0"),
        (spsa(Gains::new(1.0, nan)), "`probe` is NaN"),
        (spsa(gains.stability(-1.0)), "`stability` is -1"),
        (spsa(gains.alpha(2.0)), "`alpha` is 2"),
        (spsa(gains.gamma(nan)), "`gamma` is NaN"),
        (spsa(gains.inject(Family::A, -1.0)), "`noise` is -1"),
        (
            spsa(gains.alpha(1.0).inject(Family::C, 1.0)),
            "`alpha` is 1",
        ),
        (spsa(gains.inject(Family::D(0.0), 1.0)), "`Family::D` is 0"),
        (spsa(gains).estimates(0), "`estimates` is 0"),
        (spsa(gains).blocking(nan), "`blocking` is NaN"),
        (spsa(gains).step_limit(0.0), "`step_limit` is 0"),
        (spsa(gains).second_order(), "at most 2000 variables"),
        (Approximation::best_of(usize::MAX, gains), "`best_of`"),
        (Approximation::finite_differences(gains), "over 2 GB"),
    ] {
        let error = method.minimize(bowl, &[0.0; 20_000]).run().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_closure_is_a_schedule() {
    let harmonic = |k: u64| Gain::new(0.25 / (k + 1) as f64, 0.5, 0.0);
    let run = Approximation::spsa(harmonic).minimize(bowl, &[9.0]);
    let best = run.rescore(0).max_evals(6).run().unwrap();
    assert_eq!(best.details.last, [1.0 + 8.0 * 0.5 * 0.75]);
}
