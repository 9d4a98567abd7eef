//! Targets on which a sampler is easily wrong and sure of itself.

use std::f64::consts::{PI, TAU};

use mcmc::{Draws, Warning, sample};
use variates::math::{exp, ln};

use crate::support::{
    FREE, OnALine, POSITIVE, agrees, assert_refused, correlated, has, share, summary_of,
    two_gaussians,
};

const SEEDS: std::ops::Range<u64> = 0..4;

fn square_from_five(x: &[f64]) -> f64 {
    x.iter().map(|x| (x - 5.0) * (x - 5.0)).sum()
}

#[test]
fn a_narrow_peak_at_the_start_is_not_left() {
    let peak = |x: &[f64]| 200.0 * exp(-0.5 * square_from_five(x) / 1e-4);
    for seed in SEEDS {
        let draws = sample(peak, &[5.0; 3])
            .bounds(&[(0.0, 10.0); 3])
            .seed(seed)
            .run()
            .unwrap();
        let offset = summary_of(&draws, |x| (x[0] - 5.0).abs());
        assert!(
            draws.summary().is_converged() && (offset[0].mean - 0.00057).abs() < 1.5e-5,
            "{offset}"
        );
    }
}

#[test]
fn a_dip_far_from_zero_is_not_left() {
    const DATE: f64 = 2_459_000.5;
    let dip = |x: &[f64]| {
        50.0 * exp(-0.5 * ((x[0] - DATE) / 0.05).powi(2)) - 0.5 * ((x[0] - DATE) / 1e3).powi(2)
    };
    for seed in SEEDS {
        let summary = sample(dip, &[DATE]).seed(seed).run().unwrap().summary();
        // By quadrature.
        assert!(
            summary.is_converged() && agrees(&summary[0], DATE, 0.007_183),
            "{summary}"
        );
    }
}

#[test]
fn a_start_far_better_than_every_draw_is_named() {
    // The spike is too narrow for a chain to stay in or to find again.
    let spike =
        |height: f64| move |x: &[f64]| correlated(x) + if x[1] == 3.0 { height } else { 0.0 };
    let run = |height| {
        sample(spike(height), &[3.0, 3.0])
            .starts([[3.0, 3.0], [0.0, 0.0]])
            .seed(1)
            .run()
            .unwrap()
            .summary()
    };
    assert!(
        has(&run(11.5), Warning::BetterPoint) && run(0.0).is_converged(),
        "{}",
        run(11.5)
    );
}

#[test]
fn improper_densities_are_called_so() {
    let cases: [(OnALine, _); 8] = [
        (|x| -ln(x) - x, POSITIVE),
        (|x| -ln(x * x) / 2.0 - x, POSITIVE),
        (|x| -2.0 * ln(x), POSITIVE),
        (|x| -ln(1.0 - x), (0.0, 1.0)),
        (|x| -ln(x + 3.0) - x, (-3.0, f64::INFINITY)),
        (|x| x * x, FREE),
        (|x| x, FREE),
        (|_| 0.0, POSITIVE),
    ];
    for (case, (log_density, ends)) in cases.into_iter().enumerate() {
        let summary = sample(|x| log_density(x[0]), &[0.5])
            .bounds(&[ends])
            .seed(1)
            .run()
            .unwrap()
            .summary();
        assert_eq!(
            summary[0].warnings,
            [Warning::Improper],
            "case {case}: {summary}"
        );
    }
}

const SCHOOLS: [(f64, f64); 8] = include!("schools.in");

fn schools_bounds() -> Vec<(f64, f64)> {
    [mcmc::unbounded(9), vec![POSITIVE]].concat()
}

#[test]
#[ignore = "slow"]
fn a_tail_that_is_only_just_improper_is_called_so() {
    let is_improper = |log_density: OnALine, seed| {
        let draws = sample(|x| log_density(x[0]), &[0.0]).seed(seed).run();
        draws.unwrap().summary()[0].warnings == [Warning::Improper]
    };
    for seed in 0..15 {
        assert!(is_improper(|x| -0.5 * ln(1.0 + x * x), seed));
        // Proper: a very heavy tail, and a very wide law.
        assert!(!is_improper(|x| -0.75 * ln(1.0 + x * x), seed));
        assert!(!is_improper(|x| -1e-120 * x * x, seed));
    }
}

#[test]
fn eight_schools_under_a_prior_flat_in_the_logarithm_is_improper() {
    let log_density = |x: &[f64]| {
        let squares = SCHOOLS
            .iter()
            .zip(x)
            .map(|((y, error), z)| z * z + ((y - x[8] - x[9] * z) / error).powi(2));
        -ln(x[9]) - x[8] * x[8] / 50.0 - 0.5 * squares.sum::<f64>()
    };
    let summary = sample(log_density, &[1.0; 10])
        .bounds(&schools_bounds())
        .seed(1)
        .run()
        .unwrap()
        .summary();
    assert_eq!(summary[9].warnings, [Warning::Improper], "{summary}");
}

#[test]
#[ignore = "slow"]
fn centered_eight_schools_is_right_or_warned_however_it_is_thinned() {
    let log_density = |x: &[f64]| {
        let squares = SCHOOLS
            .iter()
            .zip(x)
            .map(|((y, error), at)| ((at - x[8]) / x[9]).powi(2) + ((y - at) / error).powi(2));
        -ln(25.0 + x[9] * x[9]) - 8.0 * ln(x[9]) - x[8] * x[8] / 50.0 - 0.5 * squares.sum::<f64>()
    };
    for (seed, thin) in SEEDS.zip([10, 10, 10, 200]) {
        let run = sample(log_density, &[1.0; 10]).bounds(&schools_bounds());
        let summary = run
            .thin(thin)
            .draws(200_000 / thin)
            .seed(seed)
            .run()
            .unwrap()
            .summary();
        // The mean and the standard deviation of tau, by quadrature.
        assert!(
            !summary.is_converged() || agrees(&summary[9], 3.598, 3.22),
            "{summary}"
        );
    }
}

#[test]
fn long_runs_of_rejections_are_warned_of_at_any_thinning() {
    // A walk that never adapts sticks in the spike, which has a tenth of the mass.
    let spike = two_gaussians([(0.9, 0.0, 1.0), (0.1, -2.5, 0.001)]);
    let log_density = |x: &[f64]| spike(&x[1..]) - 0.5 * x[0] * x[0];
    for thin in [1, 500] {
        let run = sample(log_density, &[1.0; 2])
            .starts([[1.0; 2]; 4])
            .warmup(0)
            .walk_only();
        let summary = run
            .thin(thin)
            .draws(200_000 / thin)
            .seed(1)
            .run()
            .unwrap()
            .summary();
        let is_named = summary[1]
            .warnings
            .iter()
            .any(|it| matches!(it, Warning::Rejections(_)));
        assert!(
            is_named && summary.to_string().contains("reparametrise"),
            "{summary}"
        );
    }
}

#[test]
fn the_tails_of_a_cauchy_law_are_reached_and_its_mean_is_disowned() {
    let far = 1.0 - 100.0_f64.atan() * 2.0 / PI;
    for seed in SEEDS {
        let draws = sample(|x| -ln(1.0 + x[0] * x[0]), &[0.0])
            .seed(seed)
            .run()
            .unwrap();
        let (summary, beyond) = (
            draws.summary(),
            summary_of(&draws, |x| f64::from(x[0].abs() > 100.0)),
        );
        assert!(
            summary.is_converged() && summary[0].warnings == [Warning::HeavyTail],
            "{summary}"
        );
        let error = beyond[0].mcse_mean.unwrap();
        assert!(
            (beyond[0].mean - far).abs() < 4.5 * error && error < 0.2 * far,
            "{beyond}"
        );
    }
}

#[test]
fn an_angle_is_summed_up_on_its_circle() {
    for (seed, start) in SEEDS.zip([0.0, 3.19, 6.2, TAU]) {
        let run = || {
            sample(|x| 50.0 * libm::cos(x[0] - 0.05), &[start])
                .bounds(&[(0.0, TAU)])
                .periodic(&[0])
                .seed(seed)
        };
        let draws = run().run().unwrap();
        let p = &draws.summary()[0];
        assert!(p.warnings.is_empty() && agrees(p, 0.05, 0.142_14), "{p:?}");
        assert!(p.q05 < -0.17 && draws.quantile(0, 0.05) == Some(p.q05));
        assert!(draws.iter().all(|draw| (0.0..=TAU).contains(&draw.x[0])));
        let sunk = &run().sink(|_| Ok(())).run().unwrap().summary()[0];
        assert!((sunk.mean - p.mean).abs() < 1e-3 && (sunk.sd - p.sd).abs() < 1e-6);

        // Without `periodic` the same density has a mode at each bound.
        let plain = sample(|x| 50.0 * libm::cos(x[0] - 0.05), &[start])
            .bounds(&[(0.0, TAU)])
            .seed(seed)
            .run()
            .unwrap();
        assert!(
            !plain.summary().is_converged() || (share(&plain, |x| x[0] > PI) - 0.362).abs() < 0.03
        );
    }
}

#[test]
fn a_flat_angle_and_a_pair_of_coupled_ones() {
    let log_density = |x: &[f64]| 20.0 * libm::cos((x[0] - x[1]).to_radians());
    let run = sample(log_density, &[0.0; 2])
        .bounds(&[(-180.0, 180.0); 2])
        .periodic(&[0])
        .periodic(&[1]);
    let draws = run.seed(1).run().unwrap();
    let (first, gap) = (
        summary_of(&draws, |x| x[0]),
        summary_of(&draws, |x| libm::sin((x[0] - x[1]).to_radians())),
    );
    assert!(agrees(&first[0], 0.0, 360.0 / 12.0_f64.sqrt()), "{first}");
    // The mean square of the sine is I₁(20) / I₀(20) / 20.
    assert!(agrees(&gap[0], 0.0, 0.220_757), "{gap}");
}

#[test]
fn every_kind_of_bound_gets_its_transform() {
    let beta = |x: &[f64]| -0.8 * ln(x[0]) + 19.0 * ln(1.0 - x[0]);
    let summary = sample(beta, &[0.5])
        .bounds(&[(0.0, 1.0)])
        .seed(1)
        .run()
        .unwrap()
        .summary();
    assert!(
        summary.is_converged() && agrees(&summary[0], 0.2 / 20.2, (4.0_f64 / 21.2).sqrt() / 20.2),
        "{summary}"
    );

    let inf = f64::INFINITY;
    for (origin, sign, ends) in [
        (0.0, 1.0, (1e-12, inf)),
        (0.0, 1.0, (0.0, 1e9)),
        (-7.0, 1.0, (-7.0, inf)),
        (3.0, -1.0, (-1e15, 3.0)),
    ] {
        let ln_gap = |x: &[f64]| ln(sign * (x[0] - origin));
        let log_normal = |x: &[f64]| -ln_gap(x) - ln_gap(x).powi(2) / 18.0;
        let draws = sample(log_normal, &[origin + sign])
            .bounds(&[ends])
            .seed(1)
            .run()
            .unwrap();
        let summary = summary_of(&draws, ln_gap);
        assert!(
            draws.summary().is_converged() && agrees(&summary[0], 0.0, 3.0),
            "{ends:?}: {summary}"
        );
    }
}

#[test]
fn a_start_on_any_bound_works() {
    for ends in [(2.0, 5.0), (-5.0, 2.0), (0.0, 1e-9), (-1e9, 0.0)] {
        let summary = sample(|_| 0.0, &[ends.0])
            .bounds(&[ends])
            .starts([[ends.0], [ends.1]])
            .seed(1)
            .run()
            .unwrap()
            .summary();
        let sd = (ends.1 - ends.0) / 12.0_f64.sqrt();
        assert!(
            summary.is_converged() && agrees(&summary[0], f64::midpoint(ends.0, ends.1), sd),
            "{summary}"
        );
    }
}

#[test]
fn a_banana_converges() {
    let banana =
        |x: &[f64]| -x[0] * x[0] / 200.0 - 0.5 * (x[1] - 0.03 * (x[0] * x[0] - 100.0)).powi(2);
    for seed in SEEDS {
        let summary = sample(banana, &[0.0; 2])
            .seed(seed)
            .run()
            .unwrap()
            .summary();
        assert!(
            summary.is_converged()
                && agrees(&summary[0], 0.0, 10.0)
                && agrees(&summary[1], 0.0, 19.0_f64.sqrt()),
            "{summary}"
        );
    }
}

#[test]
fn a_rare_indicator_or_a_fixed_value_is_no_alarm_but_a_stuck_chain_stays_one() {
    let derive = |x: &[f64], out: &mut [f64]| out.copy_from_slice(&[f64::from(x[0] > 3.8), 7.0]);
    let draws = sample(correlated, &[0.0]).seed(1).run().unwrap();
    let summary = draws.map(["rare", "fixed"], derive).unwrap().summary();
    assert!(summary.is_converged() && summary[0].mean > 0.0, "{summary}");

    let stuck = Draws::from_chains(["x"], vec![draws.column(0), vec![0.5; 80_000]]).unwrap();
    assert!(has(
        &stuck.map(["rare", "fixed"], derive).unwrap().summary(),
        Warning::Stuck(1)
    ));
}

#[test]
fn names_do_not_change_the_kind_of_an_error() {
    use mcmc::{Error, Invalid};
    let run = |ends| {
        let run = sample(correlated, &[0.5, 2.0]).names(["mu", "sigma"]);
        run.bounds(&[(0.0, 1.0), ends]).run()
    };
    assert!(matches!(
        run((0.0, 1.0)),
        Err(Error::Invalid(Invalid::Start { coordinate: 1, .. }))
    ));
    assert!(matches!(
        run((3.0, 1.0)),
        Err(Error::Invalid(Invalid::Bounds { coordinate: 1, .. }))
    ));
}

#[test]
fn messages_name_what_is_at_fault() {
    let run = || sample(correlated, &[0.5, 2.0]).names(["mu", "sigma"]);
    assert_refused(
        run().bounds(&[(0.0, 1.0)]).run(),
        "`bounds` has length 1, but must have length 2",
    );
    assert_refused(
        run().bounds(&[(0.0, 1.0); 2]).run(),
        "sigma: coordinate 1 of the start is 2",
    );
    assert_refused(
        run().starts([[0.5]]).run(),
        "a point of the starts has length 1",
    );
    assert_refused(
        run().periodic(&[1]).run(),
        "sigma: the bounds of coordinate 1 are (-inf, inf), but must be finite",
    );
    assert_refused(run().periodic(&[2]).run(), "`periodic` has the index 2");
    assert_refused(run().until_ess(f64::NAN).run(), "`until_ess` is NaN");
    assert_refused(
        run().until_ess(500.0).sink(|_| Ok(())).run(),
        "needs the draws in memory",
    );
    assert_refused(
        run().tempered().warmup(10).run(),
        "at least 1000 in a tempered run",
    );

    let skewed = Draws::from_chains(["x"], vec![vec![0.0072, 0.0072, 1.0, 5000.0]]).unwrap();
    assert!(
        skewed.summary().to_string().contains(" 0.0072 "),
        "{}",
        skewed.summary()
    );
}
