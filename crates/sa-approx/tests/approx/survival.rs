//! Runs outlive their process, and the release that stored them.

use std::time::Duration;

use optim_rules::{
    a_fixture_resumes, a_killed_run_ends_like_an_unbroken_one, a_stored_fixture_goes_on,
};
use sa_approx::{Adaptive, Approximation, Family, Gains};

use crate::support::bowl;

const START: [f64; 2] = [3.0, -2.0];

fn guarded() -> Approximation {
    let gains = Gains::new(0.3, 0.1).inject(Family::C, 0.01);
    let spsa = Approximation::spsa(gains).second_order();
    spsa.blocking(0.1).step_limit(1.0).average_from(10)
}

#[test]
fn every_method_of_each_format_goes_on() {
    for format in optim_rules::FORMATS {
        let evals = [
            a_fixture_resumes(&format!("minimize.v{format}"), || {
                sa_approx::minimize(bowl, &START)
            }),
            a_fixture_resumes(&format!("approximation.v{format}"), || {
                guarded().minimize(bowl, &START)
            }),
        ];
        assert_eq!(evals, [1000; 2]);
        a_stored_fixture_goes_on(
            &format!("minimize.v{format}.json"),
            Adaptive::new().ask_tell(&START),
            bowl,
        );
        a_stored_fixture_goes_on(
            &format!("approximation.v{format}.json"),
            guarded().ask_tell(&START),
            bowl,
        );
    }
}

#[test]
fn minimize_is_killed_at_random_moments() {
    a_killed_run_ends_like_an_unbroken_one(|| sa_approx::minimize(bowl, &START).max_evals(3000));
}

#[test]
fn another_setting_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    let run = |method: Approximation| {
        let run = method.minimize(bowl, &START).max_evals(50);
        run.checkpoint(&path, Duration::MAX).run()
    };
    run(guarded()).unwrap();
    for (method, words) in [
        (guarded().estimates(2), "number of estimates is 1"),
        (guarded().blocking(0.2), "blocking tolerance is 0.1"),
        (guarded().step_limit(2.0), "step limit is 1"),
        (guarded().average_from(0), "first averaged step is 10"),
        (
            Approximation::spsa(Gains::new(0.3, 0.1)),
            "family C, b = 0.01",
        ),
    ] {
        let error = run(method).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn outcomes_of_each_format_load() {
    for format in optim_rules::FORMATS {
        let (adaptive, named) = optim_rules::stored(&format!("outcomes.v{format}.json"), || {
            let adaptive = sa_approx::minimize(bowl, &START).seed(7).max_evals(300);
            let named = guarded().minimize(bowl, &START).seed(7).max_evals(300);
            (adaptive.run().unwrap(), named.run().unwrap())
        });
        assert_eq!((adaptive.evals, adaptive.value), (300, bowl(&adaptive.x)));
        assert_eq!((named.evals, named.value), (300, bowl(&named.x)));
    }
}
