//! Weights of modes, and integrals.

use std::f64::consts::{PI, TAU};

use mcmc::{Draws, Warning, sample};
use variates::math::ln;

use crate::support::{FREE, OnALine, POSITIVE, correlated, has, share, two_gaussians};

#[track_caller]
fn assert_evidence(draws: &Draws, exact: f64) {
    let evidence = draws.log_evidence().unwrap();
    let gap = (evidence.value - exact).abs();
    assert!(
        gap < 0.1 && gap < 4.5 * evidence.std_error,
        "{evidence:?} for {exact}"
    );
    assert!(draws.summary().is_converged(), "{}", draws.summary());
}

#[test]
#[ignore = "slow"]
fn modes_of_unequal_width_get_their_weights() {
    let inf = f64::INFINITY;
    for (dimension, narrow, start, end) in [
        (2, 0.1, -4.0, 10.0),
        (2, 0.3, 4.0, inf),
        (10, 0.5, -4.0, 10.0),
        (10, 0.1, 4.0, 10.0),
    ] {
        let log_density = two_gaussians([(0.3, 4.0, narrow), (0.7, -4.0, 1.0)]);
        let run =
            sample(log_density, &vec![start; dimension]).bounds(&vec![(-end, end); dimension]);
        let draws = run.tempered().draws(10_000).seed(1).run().unwrap();
        assert!(
            (share(&draws, |x| x[0] > 0.0) - 0.3).abs() < 0.03,
            "{}",
            draws.summary()
        );
        assert_evidence(&draws, 0.0);
    }
}

#[test]
#[ignore = "slow"]
fn a_short_run_still_finds_a_narrow_mode_and_a_precise_evidence() {
    let log_density = two_gaussians([(0.3, 4.0, 0.5), (0.7, -4.0, 1.0)]);
    for seed in 0..5 {
        let run = sample(&log_density, &[-4.0; 10]).bounds(&[(-10.0, 10.0); 10]);
        let draws = run.tempered().until_ess(2000.0).seed(seed).run().unwrap();
        assert!((share(&draws, |x| x[0] > 0.0) - 0.3).abs() < 0.03);
        assert!(draws.log_evidence().unwrap().std_error < 0.1 / 3.0);
        assert_evidence(&draws, 0.0);
    }
}

#[test]
fn known_integrals_on_every_kind_of_range() {
    let cases: [(OnALine, _, f64); 6] = [
        (|x| -ln(1.0 + x * x), FREE, PI),
        (|x| 4.0 * ln(x) - x, POSITIVE, 24.0),
        (|x| x, (f64::NEG_INFINITY, 2.0), 2.0_f64.exp()),
        (|x| -0.5 * ln(x * (1.0 - x)), (0.0, 1.0), PI),
        (|x| -0.5 * x * x, (-1e9, 1e9), TAU.sqrt()),
        (
            |x| if x.abs() < 1.0 { 0.0 } else { f64::NAN },
            (-3.0, 5.0),
            2.0,
        ),
    ];
    for (log_density, ends, integral) in cases {
        // A fixed parameter is not integrated over.
        let run =
            sample(|x| log_density(x[1]) + x[0], &[-500.0, 0.5]).bounds(&[(-500.0, -500.0), ends]);
        assert_evidence(&run.tempered().seed(1).run().unwrap(), ln(integral) - 500.0);
    }
    let angle = sample(|x| 50.0 * libm::cos(x[0]), &[1.0])
        .bounds(&[(0.0, TAU)])
        .periodic(&[0]);
    // ln(2π I₀(50))
    assert_evidence(&angle.tempered().seed(1).run().unwrap(), 48.965_452);
}

#[test]
fn the_error_of_the_evidence_is_honest() {
    const RUNS: u64 = 40;
    let exact = 1.5 * ln(TAU) + ln(0.19);
    let square = |seed| {
        let run = sample(correlated, &[0.0; 3])
            .tempered()
            .warmup(2000)
            .draws(1000);
        let evidence = run.seed(seed).run().unwrap().log_evidence().unwrap();
        ((evidence.value - exact) / evidence.std_error).powi(2)
    };
    let mean = (0..RUNS).map(square).sum::<f64>() / RUNS as f64;
    // The 0.1% points of χ² over 40. An error that is half or twice the true one falls outside.
    assert!((0.44..1.84).contains(&mean), "{mean}");
}

#[test]
fn few_round_trips_are_warned_of_and_a_plain_run_has_no_evidence() {
    let run = || sample(correlated, &[0.0; 3]).warmup(2000).seed(1);
    let short = run().tempered().draws(100).run().unwrap();
    assert!(
        has(&short.summary(), Warning::FewRoundTrips)
            && short.summary().to_string().contains("log evidence")
    );
    assert_eq!(run().run().unwrap().log_evidence(), None);
}
