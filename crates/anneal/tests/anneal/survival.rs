//! Runs outlive their process, and the release that stored them.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use anneal::{
    Annealer, AskTell, Gsa, GsaState, Hybrid, HypothesisAnnealer, Outcome, Racing, RandomSearch,
    Stream,
};
use optim_rules::a_fixture_resumes;
use serde::de::DeserializeOwned;

use crate::support::sphere;

const BOX: [(f64, f64); 2] = [(-1.0, 2.0); 2];
const KILLS: u64 = 50;
const MOST_PER_LIFE: u64 = 60;

#[test]
fn a_run_killed_at_random_moments_ends_like_an_unbroken_one() {
    let problem = testfns::rastrigin(4).off_center().unwrap();
    let settings = || {
        Hybrid::new()
            .ask_tell(problem.bounds())
            .seed(7)
            .max_evals(KILLS * MOST_PER_LIFE + 1)
    };
    let run = || settings().objective(anneal::engine::Serial::new(|x: &[f64]| problem.eval(x)));
    if let Some(path) = env::var_os("VICTIM_OF") {
        println!("\nready");
        // On a fast disk the run could otherwise end before the last kill.
        let mut first = None;
        let holds_back = |step: &anneal::Step| {
            while step.evals > *first.get_or_insert(step.evals) + MOST_PER_LIFE / 2 {
                thread::park();
            }
        };
        run()
            .checkpoint(path, Duration::ZERO)
            .observe(holds_back)
            .run()
            .unwrap();
    }

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    let mut rng = Stream::new(1);
    for _ in 0..KILLS {
        let mut child = Command::new(env::current_exe().unwrap())
            .args(["--exact", thread::current().name().unwrap(), "--nocapture"])
            .env("VICTIM_OF", &path)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap() == "ready"));
        thread::sleep(Duration::from_micros(rng.below(40_000)));
        assert!(
            child.try_wait().unwrap().is_none(),
            "the child could not resume"
        );
        child.kill().and_then(|()| child.wait()).unwrap();
    }
    assert!(Outcome::<Vec<f64>>::from_checkpoint(&path).unwrap().evals > 0);
    assert_eq!(
        run().checkpoint(&path, Duration::MAX).run().unwrap(),
        run().run().unwrap()
    );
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
            .ends_with("its method is Annealer, but this run has minimize")
    );
}

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

#[test]
fn checkpoints_of_format_1_resume() {
    a_fixture_resumes(&fixture("gsa.v1"), Gsa::new().minimize(sphere, &BOX));
    a_fixture_resumes(
        &fixture("annealer.v1"),
        Annealer::new().minimize(sphere, &BOX),
    );
    a_fixture_resumes(
        &fixture("hypothesis.v1"),
        HypothesisAnnealer::new().minimize(sphere, &BOX),
    );
    a_fixture_resumes(
        &fixture("random-search.v1"),
        RandomSearch::enhanced(0.1).minimize(sphere, &BOX),
    );
    a_fixture_resumes(&fixture("minimize.v1"), anneal::minimize(sphere, &BOX));
    a_fixture_resumes(
        &fixture("minimize-noisy.v1"),
        anneal::minimize_noisy(sphere, &BOX),
    );
    let flip = |bits: &mut u64, rng: &mut Stream, _| *bits ^= 1 << rng.below(64);
    a_fixture_resumes(
        &fixture("state.v1"),
        anneal::minimize_state(u64::MAX, |bits| bits.count_ones().into(), flip),
    );
}

#[test]
fn a_multistart_of_format_1_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    fs::copy(fixture("multistart.v1"), &path).unwrap();
    let never_called = |_: &[f64]| f64::NAN;
    let starts = anneal::multistart(3, |_| Gsa::new().minimize(never_called, &BOX).max_evals(50));
    let best = starts.checkpoint(&path, Duration::MAX).run().unwrap();
    assert_eq!(
        (best.evals, best.seed, best.value),
        (150, 7, sphere(&best.x))
    );
}

#[test]
fn states_of_format_1_go_on() {
    fn load<T: DeserializeOwned>(name: &str) -> T {
        serde_json::from_slice(&fs::read(fixture(name)).unwrap()).unwrap()
    }
    fn finish<S: anneal::engine::Solver<Point = [f64]>>(mut state: AskTell<S>) {
        let stored = state.outcome().unwrap();
        while let Some(value) = state.ask().map(sphere) {
            state.tell(value).unwrap();
        }
        assert_eq!((stored.evals, state.evals()), (500, 1000));
        assert!(state.outcome().unwrap().value <= stored.value);
    }
    finish(load::<GsaState>("gsa.v1.json"));
    finish(load::<AskTell<Hybrid>>("minimize.v1.json"));
    finish(load::<AskTell<Racing>>("minimize-noisy.v1.json"));
}
