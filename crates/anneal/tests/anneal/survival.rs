//! Runs outlive their process.

use std::time::Duration;

use anneal::{Gsa, Outcome};
use optim_rules::a_killed_run_ends_like_an_unbroken_one;

use crate::support::sphere;

const BOX: [(f64, f64); 2] = [(-1.0, 2.0); 2];

#[test]
fn minimize_is_killed_at_random_moments() {
    let problem = testfns::rastrigin(4).unwrap().off_center().unwrap();
    let run = || anneal::minimize(|x| problem.eval(x), problem.bounds());
    a_killed_run_ends_like_an_unbroken_one(|| run().max_evals(3000));
}

#[test]
fn gsa_is_killed_at_random_moments() {
    a_killed_run_ends_like_an_unbroken_one(|| Gsa::new().minimize(sphere, &BOX).max_evals(3000));
}

#[test]
fn another_method_or_setting_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    let gsa = |q| {
        Gsa::new()
            .visit(q)
            .minimize(sphere, &BOX)
            .checkpoint(&path, Duration::MAX)
            .run()
    };
    gsa(2.3).unwrap();
    assert!(
        gsa(2.6)
            .unwrap_err()
            .to_string()
            .contains("its move is Tsallis(2.3, PerCoordinate, cooling)")
    );
    let other = anneal::minimize(sphere, &BOX)
        .checkpoint(&path, Duration::MAX)
        .run();
    assert!(
        other
            .unwrap_err()
            .to_string()
            .ends_with("its method is Annealer, but this run has anneal::minimize")
    );
}

#[test]
fn other_integers_and_a_lower_budget_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    let run = || {
        anneal::minimize(sphere, &BOX)
            .max_evals(50)
            .checkpoint(&path, Duration::MAX)
    };
    run().run().unwrap();
    for (run, words) in [
        (
            run().integers(&[1]),
            "its list of integers is [], but this run has [1]",
        ),
        (
            run().max_evals(9),
            "its count of evaluations is 50, but this run has a budget of 9",
        ),
    ] {
        let message = run.run().unwrap_err().to_string();
        assert!(message.ends_with(words), "{message}");
    }
    assert_eq!(Outcome::<()>::from_checkpoint(&path).unwrap().evals, 50);
}

#[test]
fn a_best_state_of_none_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let run = || {
        let cost = |x: &Option<u8>| x.map_or(0.0, f64::from);
        let run = anneal::minimize_state(Some(1), cost, |x, rng, _| {
            *x = [None, Some(2)][rng.index(2)]
        });
        run.max_evals(100)
            .checkpoint(folder.path().join("run"), Duration::MAX)
            .run()
            .unwrap()
    };
    let first = run();
    assert_eq!((first.x, &first), (None, &run()));
}

#[test]
fn a_multistart_refuses_other_stop_rules_and_leaves_no_file_after_a_typo() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    let starts = |bounds: (f64, f64), target| {
        let starts = anneal::multistart(2, |_| anneal::minimize(sphere, &[bounds]).target(target));
        starts.checkpoint(&path, Duration::MAX).run()
    };
    let message = starts((1.0, -1.0), 0.5).unwrap_err().to_string();
    assert!(message.contains("(1, -1)") && !path.exists(), "{message}");
    starts((-1.0, 1.0), 0.5).unwrap();
    let message = starts((-1.0, 1.0), 0.25).unwrap_err().to_string();
    assert!(
        message.ends_with("its `target` is 0.5, but this run has 0.25"),
        "{message}"
    );
}
