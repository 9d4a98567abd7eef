//! One run on MPI ranks of this machine. These tests need Open MPI's `mpirun`.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use anneal::engine::Parallel;
use anneal::{Error, Hybrid, Stop, Stream, World};
use anneal::{minimize, minimize_noisy_parallel, minimize_parallel};
use optim_rules::{as_child, passes_on_ranks};

const BOX: [(f64, f64); 3] = [(-2.0, 3.0); 3];

fn valley(x: &[f64]) -> f64 {
    let term = |x: &[f64]| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
    if x[2] > 2.5 {
        f64::NAN
    } else {
        x.windows(2).map(term).sum()
    }
}

fn on_each(counts: &[u32]) {
    for &ranks in counts {
        passes_on_ranks(ranks, "", tempfile::tempdir().unwrap().path());
    }
}

#[test]
fn one_run_on_ranks_is_the_run_on_threads() {
    if as_child().is_none() {
        return on_each(&[1, 2, 4]);
    }
    let (world, calls) = (World::init().unwrap(), AtomicU64::new(0));
    let counted = |x: &[f64]| {
        calls.fetch_add(1, Ordering::Relaxed);
        valley(x)
    };
    let spread = minimize(counted, &BOX).ranks(&world).max_evals(400);
    let spread = spread.run().unwrap();
    let calls = calls.into_inner();
    assert!(calls > 0 && (calls == 400) == (world.size() == 1));
    let run = || {
        minimize_parallel(valley, &BOX)
            .seed(spread.seed)
            .max_evals(400)
    };
    assert_eq!(spread, run().run().unwrap());

    let disc = |x: &[f64], g: &mut [f64]| g[0] = x[0].hypot(x[1]) - 1.0;
    let expected = run().inequalities(1, disc).run().unwrap();
    assert_eq!(
        run().ranks(&world).inequalities(1, disc).run().unwrap(),
        expected
    );
    assert_eq!(
        run().inequalities(1, disc).ranks(&world).run().unwrap(),
        expected
    );

    let noisy = |x: &[f64]| valley(x) + Stream::new(x[0].to_bits()).uniform();
    let noisy = || minimize_noisy_parallel(noisy, &BOX).seed(1).max_evals(600);
    assert_eq!(noisy().ranks(&world).run().unwrap(), noisy().run().unwrap());

    let hurried = run().max_time(Duration::from_nanos(1)).ranks(&world).run();
    assert_eq!(hurried.unwrap().stop, Stop::MaxTime);
    let nowhere = minimize(|_| f64::NAN, &BOX)
        .max_evals(20)
        .ranks(&world)
        .run();
    assert!(matches!(
        nowhere,
        Err(Error::NoFiniteValue { evals: 20, .. })
    ));
    if world.size() > 1 {
        let differs = run().seed(world.rank().into()).ranks(&world).run();
        let words = differs.unwrap_err().to_string();
        assert!(words.contains("its seed is 1, but rank 0 has 0"), "{words}");
    }
}

#[test]
fn one_run_on_ranks_fails_as_on_threads_and_resumes() {
    let Some((_, folder)) = as_child() else {
        return on_each(&[3]);
    };
    let (world, path) = (World::init().unwrap(), folder.join("run"));
    let run = |floor: f64| {
        let licensed = move |x: &[f64]| match valley(x) {
            value if value < floor => Err(format!("no licence at {value}")),
            value => Ok(value),
        };
        let run = Hybrid::new()
            .ask_tell(&BOX)
            .objective(Parallel::new(licensed));
        run.batch(8).seed(7).max_evals(600)
    };
    let saved = |floor| run(floor).ranks(&world).checkpoint(&path, Duration::MAX);
    let (found, expected) = (saved(1.0).run().unwrap_err(), run(1.0).run().unwrap_err());
    assert!(matches!(found, Error::Objective { .. }) && found.best().is_some());
    assert_eq!(
        (found.to_string(), found.best()),
        (expected.to_string(), expected.best())
    );

    let refused = saved(0.0).seed(8).run().unwrap_err();
    assert!(refused.to_string().contains("seed") && refused.best().is_none());
    let stopped = saved(0.0).observe(|_| ControlFlow::Break(())).run();
    assert_eq!(stopped.unwrap().stop, Stop::Observer);
    assert_eq!(saved(0.0).run().unwrap(), run(0.0).run().unwrap());

    let panics = |x: &[f64]| {
        if world.rank() == 2 {
            panic!("no mesh")
        } else {
            valley(x)
        }
    };
    let error = minimize(panics, &BOX).ranks(&world).run().unwrap_err();
    assert!(
        error.to_string().contains("it panicked: no mesh"),
        "{error}"
    );
}
