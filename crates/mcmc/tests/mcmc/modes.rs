//! Several modes, without tempering.

use mcmc::{Warning, sample};

use crate::support::{agrees, has, share, summary_of, two_gaussians};

#[test]
fn a_second_mode_is_weighed_or_warned_of() {
    let log_density = two_gaussians([(0.2, 5.0, 1.0), (0.8, -5.0, 1.0)]);
    for (seed, end) in (0..16).zip([20.0, f64::INFINITY].into_iter().cycle()) {
        let draws = sample(&log_density, &[1.0; 2])
            .bounds(&[(-end, end); 2])
            .seed(seed)
            .run()
            .unwrap();
        let (summary, weight) = (draws.summary(), share(&draws, |x| x[0] < 0.0));
        assert!(
            if summary.is_converged() {
                (weight - 0.8).abs() < 0.03
            } else {
                summary.to_string().contains("`tempered`")
            },
            "{summary}"
        );
    }
}

#[test]
fn scouts_find_a_mode_that_no_chain_reaches_unless_it_is_negligible() {
    for (seed, (weight, is_warned)) in
        (0..).zip([(0.8, true), (0.05, true), (1e-9, false), (1e-9, false)])
    {
        let log_density = two_gaussians([(1.0 - weight, 5.0, 0.01), (weight, -5.0, 0.01)]);
        let draws = sample(log_density, &[5.0; 5])
            .bounds(&[(-9.0, 9.0); 5])
            .seed(seed)
            .run()
            .unwrap();
        let (summary, derived) = (draws.summary(), summary_of(&draws, |x| x[0]));
        assert_eq!(
            [
                has(&summary, Warning::OtherMode),
                !summary.is_converged(),
                !derived.is_converged()
            ],
            [is_warned; 3],
            "{summary}"
        );
    }
}

#[test]
fn a_run_to_a_sink_keeps_its_warnings() {
    let log_density = two_gaussians([(0.5, 5.0, 0.01), (0.5, -5.0, 0.01)]);
    let run = sample(log_density, &[5.0; 5]).bounds(&[(-9.0, 9.0); 5]);
    assert!(has(
        &run.sink(|_| Ok(())).seed(1).run().unwrap().summary(),
        Warning::OtherMode
    ));
}

#[test]
fn a_chain_in_a_negligible_mode_is_recalled_and_one_in_a_real_mode_is_named() {
    let run = |weight: f64| {
        let log_density = two_gaussians([(1.0, 1e5, 1.0), (weight, -1e5, 1.0)]);
        sample(log_density, &[0.0; 2])
            .starts([[1e5; 2], [1e5; 2], [-1e5; 2], [1e5; 2]])
            .seed(1)
            .run()
            .unwrap()
    };
    let (recalled, apart) = (run(1e-20).summary(), run(1.0));
    assert!(
        recalled.is_converged() && agrees(&recalled[0], 1e5, 1.0),
        "{recalled}"
    );
    assert!(
        has(&apart.summary(), Warning::Disagrees(2))
            && apart.summary().to_string().contains("chain 2 disagrees")
    );
    // The warm-up grew to its limit, and no further.
    assert!(
        (4 * 180_000..4 * 180_100).contains(&apart.evals()),
        "{apart:?}"
    );
}

#[test]
fn lengths_that_are_given_are_obeyed() {
    let log_density = two_gaussians([(1.0, 1e5, 1.0), (1.0, -1e5, 1.0)]);
    let run = sample(log_density, &[0.0; 2]).starts([[1e5; 2], [-1e5; 2]]);
    let draws = run.warmup(5000).draws(300).thin(2).seed(1).run().unwrap();
    assert_eq!((draws.len(), draws.evals()), (300, 2 * (1 + 5000 + 600)));
}
