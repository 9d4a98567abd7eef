//! Stopping at an ESS, and what is kept with each draw.

use std::f64::consts::TAU;

use mcmc::{Stop, Warning, sample, sample_with};

use crate::support::{POSITIVE, agrees, correlated, has};

#[test]
fn until_ess_stops_when_it_is_reached() {
    for (seed, ess, most_evals) in [
        (0, 1000.0, 25_000),
        (1, 1000.0, 25_000),
        (2, 30_000.0, 160_000),
    ] {
        let draws = sample(correlated, &[1.0; 3])
            .until_ess(ess)
            .seed(seed)
            .run()
            .unwrap();
        let summary = draws.summary();
        assert!(
            draws.stop() == Stop::Converged && draws.evals() <= most_evals,
            "{draws:?}"
        );
        let is_done = |p: &mcmc::Parameter| {
            p.ess_bulk >= Some(ess) && p.ess_tail >= Some(ess) && agrees(p, 0.0, 1.0)
        };
        assert!(
            summary.is_converged() && summary.iter().all(is_done),
            "{summary}"
        );
    }
}

#[test]
fn until_ess_that_fails_says_so() {
    let capped = sample(correlated, &[1.0])
        .until_ess(1e5)
        .draws(2000)
        .seed(1)
        .run()
        .unwrap();
    assert!(
        (capped.stop(), capped.len()) == (Stop::MaxEvals, 2000)
            && has(&capped.summary(), Warning::LowEss)
    );
    let improper = sample(|_| 0.0, &[1.0])
        .bounds(&[POSITIVE])
        .until_ess(1000.0)
        .seed(1)
        .run()
        .unwrap();
    assert!(improper.stop() == Stop::Stall && has(&improper.summary(), Warning::Improper));
}

#[test]
fn an_angle_has_no_heavy_tail() {
    // Two opposite modes, of which one is cut in two when the circle is unwrapped.
    for seed in 0..4 {
        let run = sample(|x| 20.0 * libm::cos(2.0 * x[0]), &[0.0]).bounds(&[(0.0, TAU)]);
        let draws = run.periodic(&[0]).tempered().seed(seed).run().unwrap();
        assert_eq!(draws.summary()[0].warnings, []);
    }
}

#[test]
fn until_ess_gives_up_on_a_by_product_that_is_not_finite() {
    let log_density = |x: &[f64], out: &mut [f64]| {
        out[0] = x[0].sqrt();
        -0.5 * x[0] * x[0]
    };
    let run = sample_with(log_density, &[1.0], ["root"]).until_ess(1000.0);
    let draws = run.seed(1).run().unwrap();
    assert_eq!((draws.stop(), draws.len()), (Stop::Stall, 1000));
    assert_eq!(draws.summary()[1].warnings, [Warning::NotFinite]);
}
