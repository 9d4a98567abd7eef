use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use mcmc::{
    AdaptiveMetropolis, Chain, Cycle, Draws, Kernel, Mixture, ParallelTempering, Progress, Stop,
    Stream, sample,
};

use crate::support::{agrees, assert_refused, correlated};
use crate::until;

const HOUR: Duration = Duration::from_secs(3600);

macro_rules! run {
    ($log_density:expr) => {
        sample($log_density, &[1.0, 2.0])
            .chains(2)
            .warmup(600)
            .draws(200)
            .thin(2)
    };
}

#[test]
fn resumes_in_the_warm_up_and_after_it_without_repeating_work() {
    let folder = tempfile::tempdir().unwrap();
    let (path, calls) = (folder.path().join("run"), AtomicU64::new(0));
    let counted = |x: &[f64]| {
        calls.fetch_add(1, Relaxed);
        correlated(x)
    };
    let run = || run!(counted).checkpoint(&path, HOUR);
    for steps in [0, 30, 61, 250, 590, 600, 777] {
        let part = run().observe(until(steps)).run().unwrap();
        assert_eq!(
            (part.stop(), &part),
            (Stop::Observer, &Draws::from_checkpoint(&path).unwrap())
        );
    }
    let resumed = run().run().unwrap();
    assert_eq!(
        resumed,
        run!(correlated).seed(resumed.seed()).run().unwrap()
    );
    assert_eq!(
        (run().run().unwrap().evals(), calls.load(Relaxed)),
        (resumed.evals(), resumed.evals())
    );
    assert_eq!(
        run().draws(300).run().unwrap(),
        run!(correlated)
            .draws(300)
            .seed(resumed.seed())
            .run()
            .unwrap()
    );
}

#[test]
fn another_run_or_a_damaged_file_is_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    let run = || run!(correlated).seed(1).checkpoint(&path, HOUR);
    run().run().unwrap();
    let bytes = fs::read(&path).unwrap();
    assert_refused(
        sample(correlated, &[1.0]).checkpoint(&path, HOUR).run(),
        "its dimension is 2",
    );
    assert_refused(run().bounds(&[(-9.0, 9.0); 2]).run(), "its box");
    assert_refused(run().seed(2).run(), "its seed is 1");
    assert_refused(run().chains(3).run(), "its number of chains is 2");
    assert_refused(run().warmup(5).run(), "its warm-up is 600");
    assert_refused(run().thin(1).run(), "its thinning is 2");
    assert_refused(
        run().draws(199).run(),
        "its number of draws is at least 200",
    );
    assert_refused(run().walk_only().run(), "its choice of moves");
    assert_refused(run().sink(|_| Ok(())).run(), "its destination is memory");
    assert_eq!(fs::read(&path).unwrap(), bytes);

    let mut flipped = bytes.clone();
    flipped[bytes.len() / 2] ^= 1;
    for (bad, words) in [
        (&bytes[..bytes.len() / 2], "truncated"),
        (&flipped[..], "damaged"),
    ] {
        fs::write(&path, bad).unwrap();
        assert_refused(run().run(), words);
        assert_eq!(fs::read(&path).unwrap(), bad);
    }
}

#[test]
fn a_failed_write_hands_back_the_draws() {
    let folder = tempfile::tempdir().unwrap();
    let (inner, moved) = (folder.path().join("inner"), folder.path().join("moved"));
    fs::create_dir(&inner).unwrap();
    let remove = |progress: &Progress| {
        if progress.spent == 1.0 {
            fs::rename(&inner, &moved).unwrap();
        }
    };
    let error = run!(correlated)
        .seed(1)
        .checkpoint(inner.join("run"), HOUR)
        .observe(remove)
        .run()
        .unwrap_err();
    assert!(error.to_string().contains("cannot be written"));
    let whole = run!(correlated)
        .seed(1)
        .checkpoint(moved.join("run"), HOUR)
        .run()
        .unwrap();
    assert!(whole.len() == 200 && error.draws().unwrap().iter().eq(whole.iter()));
}

#[test]
fn a_csv_file_that_lost_rows_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let csv = folder.path().join("draws.csv");
    let run = || {
        run!(correlated)
            .checkpoint(folder.path().join("run"), HOUR)
            .csv(&csv)
    };
    run().observe(until(800)).run().unwrap();
    let text = fs::read(&csv).unwrap();
    fs::write(&csv, &text[..text.len() - 1]).unwrap();
    assert_refused(run().run(), "the 200 rows");
    assert_eq!(fs::read(&csv).unwrap(), text[..text.len() - 1]);
}

#[test]
fn a_checkpoint_and_draws_of_format_1_open() {
    let run = || {
        sample(correlated, &[1.0, 2.0])
            .chains(1)
            .warmup(300)
            .draws(100)
            .seed(7)
    };
    let path = optim_rules::fixture("sample.v1", |path| {
        run()
            .checkpoint(path, HOUR)
            .observe(until(320))
            .run()
            .unwrap();
    });
    let stored = Draws::from_checkpoint(&path).unwrap();
    assert_eq!((stored.seed(), stored.len(), stored.evals()), (7, 20, 322));
    assert_eq!(
        optim_rules::stored("draws.v1.json", || stored.clone()),
        stored
    );
    let finished = run().checkpoint(&path, HOUR).run().unwrap();
    assert!(finished.len() == 100 && stored.iter().eq(finished.iter().take(20)));
}

#[test]
fn a_checkpoint_of_format_1_keeps_the_defaults_of_its_release() {
    // The release wrote it, 500 steps into the warm-up of this run.
    let path = optim_rules::fixture("defaults.v1", |_| ());
    let run = || {
        sample(correlated, &[1.0; 14])
            .bounds(&[(-20.0, 20.0); 14])
            .chains(1)
            .checkpoint(&path, HOUR)
    };
    let part = run().observe(until(40_000)).run().unwrap();
    let finished = run().run().unwrap();
    assert_eq!((finished.seed(), finished.len()), (7, 70_000));
    assert!(!part.is_empty() && part.iter().eq(finished.iter().take(part.len())));
    assert!(finished.summary().iter().all(|p| agrees(p, 0.0, 1.0)));
}

#[test]
fn a_chain_and_its_kernels_of_each_format_go_on() {
    for format in optim_rules::FORMATS {
        let log_density = |x: &Vec<f64>| correlated(x);
        let (mut chain, mut kernel) =
            *optim_rules::stored(&format!("chain.v{format}.json"), || {
                let walk = AdaptiveMetropolis::new(2, 300).unwrap();
                let both = Mixture::new(
                    walk.clone(),
                    Cycle::new(walk.clone().walk_only(), walk),
                    0.5,
                );
                let mut kernel = ParallelTempering::geometric(both.unwrap(), 2, 4.0).unwrap();
                let mut chain = Chain::new(vec![1.0, 2.0], log_density, Stream::new(7)).unwrap();
                (0..100).for_each(|_| _ = kernel.step(&mut chain, log_density).unwrap());
                Box::new((chain, kernel))
            });
        let (before, rate) = (chain.evals(), kernel.swap_rates().next().unwrap());
        let moves = (0..1000).filter(|_| kernel.step(&mut chain, log_density).unwrap());
        assert!(moves.count() > 100 && before > 200 && rate > 0.0);
        assert_eq!(chain.log_density(|_| f64::NAN), correlated(chain.state()));
    }
}

/// One run into memory or into a CSV file, slowed so that a kill finds it at work.
fn slow_run(folder: &Path, to_csv: bool, pause: Duration) -> Draws {
    let slow = |x: &[f64]| {
        std::thread::sleep(pause);
        correlated(x)
    };
    let run = run!(slow).draws(600).seed(3).checkpoint(
        folder.join(format!("{to_csv}.run")),
        Duration::from_millis(4),
    );
    // The observer makes rounds short, so that rows get ahead of the checkpoint.
    if to_csv {
        run.csv(folder.join("draws.csv")).observe(|_| ())
    } else {
        run
    }
    .run()
    .unwrap()
}

#[test]
fn killed_at_fifty_random_moments() {
    if let Some((_, folder)) = optim_rules::as_child() {
        return std::thread::scope(|scope| {
            scope.spawn(|| slow_run(&folder, true, Duration::from_micros(100)));
            slow_run(&folder, false, Duration::from_micros(100));
        });
    }
    let [folder, calm] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let outcome = |folder: &Path| {
        let draws = [false, true].map(|to_csv| slow_run(folder, to_csv, Duration::ZERO));
        (draws, fs::read(folder.join("draws.csv")).unwrap())
    };
    let expected = outcome(calm.path());
    let saved = || Draws::from_checkpoint(folder.path().join("true.run")).ok();
    optim_rules::kill_at_random_moments(
        folder.path(),
        || saved().map(|draws| (draws.evals(), draws.stop())),
        || assert!(outcome(folder.path()) == expected),
    );
}

#[test]
fn a_time_limit_counts_over_restarts_and_can_be_raised() {
    let folder = tempfile::tempdir().unwrap();
    // The whole run would sleep for over two seconds.
    let slow = |x: &[f64]| {
        std::thread::sleep(Duration::from_millis(2));
        correlated(x)
    };
    let (path, limit) = (folder.path().join("run"), Duration::from_millis(30));
    let session = || run!(slow).seed(1).checkpoint(&path, HOUR).max_time(limit);
    let first = session().run().unwrap();
    assert_eq!(
        (first.stop(), &first),
        (Stop::MaxTime, &session().run().unwrap())
    );
    assert_refused(session().max_time(Duration::ZERO).run(), "`max_time` is 0");

    let endless = run!(correlated).draws(usize::MAX).sink(|_| Ok(()));
    assert_eq!(endless.max_time(limit).run().unwrap().stop(), Stop::MaxTime);

    let run = || run!(correlated).seed(1);
    let raised = run().checkpoint(&path, HOUR).max_time(HOUR).run();
    assert_eq!(raised.unwrap(), run().run().unwrap());
}

#[test]
fn one_path_for_the_draws_and_the_checkpoint_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("same");
    fs::create_dir(folder.path().join("inner")).unwrap();
    let run = sample(correlated, &[1.0, 2.0]).csv(folder.path().join("inner/../same"));
    let error = run
        .checkpoint(&path, std::time::Duration::MAX)
        .run()
        .unwrap_err();
    assert!(error.to_string().contains("are both") && !path.exists());
}

#[test]
fn the_search_for_starts_can_be_cancelled_and_resumed() {
    let folder = tempfile::tempdir().unwrap();
    let (cancel, calls) = (mcmc::Cancel::new(), AtomicU64::new(0));
    let needle = |x: &[f64]| {
        if calls.fetch_add(1, Relaxed) == 4 {
            cancel.cancel();
        }
        if (x[0] - 1.0).abs() < 1e-6 {
            correlated(x)
        } else {
            f64::NAN
        }
    };
    let run = || run!(needle).seed(1).threads(1);
    let session = || run().checkpoint(folder.path().join("run"), HOUR);
    let part = session().cancel_on(&cancel).run().unwrap();
    assert_eq!((part.stop(), part.evals()), (Stop::Cancelled, 5));
    assert_eq!(session().run().unwrap(), run().run().unwrap());
}

#[test]
fn a_panic_or_a_failure_of_the_density_loses_no_step() {
    let unbroken = run!(correlated).seed(1).run().unwrap();
    for (last_call, panics) in [(2, true), (500, true), (1500, true), (1500, false)] {
        let folder = tempfile::tempdir().unwrap();
        let (path, calls) = (folder.path().join("run"), AtomicU64::new(0));
        let fragile = |x: &[f64]| match calls.fetch_add(1, Relaxed) + 1 == last_call {
            true if panics => std::panic::resume_unwind(Box::new("no mesh")),
            true => Err("no licence"),
            false => Ok(correlated(x)),
        };
        let session = || {
            let run = mcmc::try_sample(fragile, &[1.0, 2.0])
                .chains(2)
                .warmup(600)
                .draws(200);
            run.thin(2).seed(1).checkpoint(&path, HOUR).run()
        };
        match std::panic::catch_unwind(session) {
            Ok(result) => assert_eq!(
                result.unwrap_err().draws().unwrap().evals(),
                calls.load(Relaxed)
            ),
            Err(panic) => assert_eq!(panic.downcast_ref(), Some(&"no mesh")),
        }
        assert_eq!(
            Draws::from_checkpoint(&path).unwrap().evals(),
            calls.load(Relaxed) - 1
        );
        assert_eq!(session().unwrap(), unbroken);
    }
}

#[test]
fn a_second_run_on_the_same_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let run = || run!(correlated).checkpoint(folder.path().join("run"), HOUR);
    run()
        .observe(|_| assert_refused(run().run(), "in use by another run"))
        .run()
        .unwrap();
}

#[test]
fn starts_that_the_time_cut_off_are_evaluated_on_resuming() {
    let folder = tempfile::tempdir().unwrap();
    let run = || run!(correlated).starts([[1.0, 2.0], [0.0, 1.0]]).seed(1);
    let session = || run().checkpoint(folder.path().join("run"), HOUR);
    let part = session().max_time(Duration::from_nanos(1)).run().unwrap();
    assert_eq!((part.stop(), part.evals()), (Stop::MaxTime, 1));
    assert_eq!(session().run().unwrap(), run().run().unwrap());
}

#[test]
fn a_time_limit_is_used_to_its_end_and_no_chain_steps_after_it() {
    let limit = Duration::from_millis(100);
    let slow = |x: &[f64]| {
        std::thread::sleep(Duration::from_millis(10));
        correlated(x)
    };
    let start = std::time::Instant::now();
    let draws = run!(slow)
        .chains(64)
        .threads(1)
        .max_time(limit)
        .run()
        .unwrap();
    assert!(start.elapsed() >= limit && draws.evals() <= 10, "{draws:?}");
}
