//! Runs with by-products, periods, tempering and a growing warm-up are stored and resumed whole.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use mcmc::{Draws, Stop, sample, sample_with};
use optim_rules::Format;

use crate::support::two_gaussians;
use crate::until;

/// A run with everything that a step or a checkpoint can hold.
macro_rules! rich_run {
    ($($before:expr)?) => {{
        let modes = two_gaussians([(0.3, 4.0, 0.3), (0.7, -4.0, 1.0)]);
        let log_density = move |x: &[f64], out: &mut [f64]| {
            $($before;)?
            out.copy_from_slice(&[x[0] * x[1], modes(x)]);
            out[1]
        };
        let run =
            sample_with(log_density, &[4.0; 2], ["product", "level"]).bounds(&[(-10.0, 10.0); 2]);
        run.periodic(&[1])
            .tempered()
            .chains(2)
            .warmup(2000)
            .until_ess(500.0)
            .seed(1)
    }};
}

#[test]
fn each_draw_has_its_log_density_and_by_products_at_no_further_call() {
    let calls = &AtomicU64::new(0);
    let draws = rich_run!(calls.fetch_add(1, Relaxed)).run().unwrap();
    assert_eq!(draws.evals(), calls.load(Relaxed));
    assert_eq!(draws.names()[2..], ["product", "level"]);
    let modes = two_gaussians([(0.3, 4.0, 0.3), (0.7, -4.0, 1.0)]);
    for mcmc::Draw { x, log_density, .. } in draws.iter() {
        assert_eq!(
            (x[2], x[3], log_density),
            (x[0] * x[1], modes(&x[..2]), Some(x[3]))
        );
    }
    let best = draws.best().unwrap();
    assert!(
        draws
            .iter()
            .all(|draw| draw.log_density <= best.log_density)
            && (best.x[0] - 4.0).abs() < 0.1
    );
    assert_eq!(
        Draws::from_chains(["x"], vec![vec![1.0]]).unwrap().best(),
        None
    );
    for format in Format::ALL {
        assert_eq!(
            format.round_trip(&(draws.clone(), 7)),
            (draws.clone(), 7),
            "{format:?}"
        );
    }
}

#[test]
fn threads_restarts_and_panics_change_nothing() {
    let whole = rich_run!().threads(1).run().unwrap();
    assert_eq!(whole.stop(), Stop::Converged);
    assert_eq!(rich_run!().threads(3).run().unwrap(), whole);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    // In the search, among the scouts, at a meeting, with ladders and after the warm-up.
    for steps in [100, 540, 720, 1100, 2200] {
        let stop = until(steps);
        let part = rich_run!()
            .checkpoint(&path, Duration::MAX)
            .observe(stop)
            .run()
            .unwrap();
        assert_eq!(
            (part.stop(), &part),
            (Stop::Observer, &Draws::from_checkpoint(&path).unwrap())
        );
        let calls = &AtomicU64::new(0);
        let fail =
            || (calls.fetch_add(1, Relaxed) == 11).then(|| std::panic::resume_unwind(Box::new(())));
        let session = || rich_run!(fail()).checkpoint(&path, Duration::MAX).run();
        assert!(std::panic::catch_unwind(session).is_err());
    }
    for _ in 0..2 {
        assert_eq!(
            rich_run!().checkpoint(&path, Duration::MAX).run().unwrap(),
            whole
        );
    }
}

#[test]
fn a_warm_up_that_has_grown_resumes() {
    let log_density = two_gaussians([(1.0, 1e5, 1.0), (1.0, -1e5, 1.0)]);
    let run = || {
        sample(&log_density, &[0.0])
            .starts([[1e5], [-1e5]])
            .draws(10)
            .seed(1)
    };
    let folder = tempfile::tempdir().unwrap();
    let session = || run().checkpoint(folder.path().join("run"), Duration::MAX);
    let stop = until(30_000);
    assert!(session().observe(stop).run().unwrap().is_empty());
    assert_eq!(session().run().unwrap(), run().run().unwrap());
}

#[test]
fn checkpoints_and_draws_of_format_2_go_on() {
    // Among the scouts, with ladders in the warm-up, and after it.
    for (name, steps) in [
        ("scouts.v2", 540),
        ("ladders.v2", 1100),
        ("tempered.v2", 2200),
    ] {
        let path = optim_rules::fixture(name, |path| {
            let run = rich_run!().checkpoint(path, Duration::MAX);
            run.observe(until(steps)).run().unwrap();
        });
        let stored = Draws::from_checkpoint(&path).unwrap();
        let mut first = None;
        let run = rich_run!().checkpoint(&path, Duration::MAX);
        let run = run.observe(|progress| _ = first.get_or_insert(progress.steps));
        let finished = run.run().unwrap();
        assert!(first >= Some(steps) && finished.stop() == Stop::Converged);
        assert!(
            stored
                .iter()
                .eq(finished.iter().take(stored.iter().count()))
        );
    }
    let draws = optim_rules::stored("draws.v2.json", || rich_run!().draws(20).run().unwrap());
    assert_eq!((draws.len(), draws.names().len()), (20, 4));
    assert!(draws.iter().all(|draw| draw.log_density == Some(draw.x[3])));
}
