//! Runs outlive the release that stored them.

use std::fs;
use std::path::Path;
use std::time::Duration;

use sa_approx::engine::{Advance, Method, Resume};
use sa_approx::{Approximation, Family, Gains, Outcome, Run};

use crate::support::bowl;

const START: [f64; 2] = [3.0, -2.0];

fn guarded() -> Approximation {
    let gains = Gains::new(0.3, 0.1).inject(Family::C, 0.01);
    let spsa = Approximation::spsa(gains).second_order();
    spsa.blocking(0.1).step_limit(1.0).average_from(10)
}

/// Each checkpoint holds `run` as it was stopped after 300 of its 1000 evaluations, or the first
/// step after. A later release may take another path from there, but must lose nothing.
fn assert_resumes<M, F>(name: &str, run: Run<M, F>)
where
    M: Method<Search: Advance<F> + Resume<Solution = Vec<f64>>>,
{
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    fs::copy(fixtures.join(name), &path).unwrap();
    let stored = Outcome::<Vec<f64>>::from_checkpoint(&path).unwrap();
    let mut first = None;
    let run = run.seed(7).max_evals(1000).checkpoint(&path, Duration::MAX);
    let resumed = run
        .observe(|step| _ = first.get_or_insert(step.evals))
        .run()
        .unwrap();
    assert!(
        stored.evals >= 300 && first.unwrap() > stored.evals,
        "{name}"
    );
    assert!(
        resumed.evals == 1000 && resumed.value <= stored.value,
        "{name}"
    );
}

#[test]
fn checkpoints_of_format_1_resume() {
    assert_resumes("minimize.v1", sa_approx::minimize(bowl, &START));
    assert_resumes("approximation.v1", guarded().minimize(bowl, &START));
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
