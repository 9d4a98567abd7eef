//! What every run keeps.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use mcmc::{Cancel, Error, Stop, sample, try_sample};
use prng::vector;
use proptest::prelude::*;

use crate::support::{assert_refused, cases, correlated};

fn extreme() -> impl Strategy<Value = f64> {
    let odd = vec![
        0.0,
        5e-324,
        1e-300,
        1e300,
        f64::MAX,
        f64::MIN,
        f64::INFINITY,
        f64::NEG_INFINITY,
        f64::NAN,
    ];
    prop_oneof![-3.0..3.0, prop::sample::select(odd)]
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn the_box_is_hard_and_the_counts_are_true(
        mut triples in prop::collection::vec([extreme(), extreme(), extreme()], 1..4),
        elsewhere in extreme(),
        warmup in 0_usize..1200,
        seed: u64,
    ) {
        triples.iter_mut().for_each(|triple| triple.sort_by(f64::total_cmp));
        let (start, bounds): (Vec<f64>, Vec<_>) = triples.iter().map(|&[low, x, high]| (x, (low, high))).unzip();
        let (calls, refusals) = (AtomicU64::new(0), AtomicU64::new(0));
        let level = |x: &[f64]| if x[0] > start[0] { elsewhere } else { -x[x.len() - 1].abs() };
        let log_density = |x: &[f64]| {
            assert!(x.iter().zip(&bounds).all(|(x, (low, high))| x.is_finite() && low <= x && x <= high));
            calls.fetch_add(1, Relaxed);
            refusals.fetch_add(u64::from(!level(x).is_finite()), Relaxed);
            level(x)
        };
        match sample(log_density, &start).bounds(&bounds).chains(2).warmup(warmup).draws(50).threads(1).seed(seed).run() {
            Ok(draws) => {
                prop_assert_eq!((draws.evals(), draws.not_allowed()), (calls.into_inner(), refusals.into_inner()));
                prop_assert!(draws.len() == 50 && draws.iter().all(|draw| level(draw.x).is_finite()));
                prop_assert!(!draws.summary().to_string().is_empty());
            }
            Err(error) => prop_assert!(matches!(error, Error::Invalid(_)) && calls.into_inner() == 0, "{}", error),
        }
    }
}

#[test]
fn a_seed_fixes_every_bit() {
    let run = || {
        sample(correlated, &[1.0; 5])
            .chains(3)
            .warmup(2000)
            .draws(500)
    };
    let unseeded = run().run().unwrap();
    assert_ne!(unseeded.seed(), run().run().unwrap().seed());
    for (path, threads) in vector::available().zip([1, 2, 7]) {
        vector::set_cap(path);
        assert_eq!(
            run()
                .seed(unseeded.seed())
                .threads(threads)
                .observe(|_| ())
                .run()
                .unwrap(),
            unseeded
        );
    }
    let pinned = run().seed(7).run().unwrap();
    assert_eq!(pinned.chain(2).last().unwrap()[4], -0.028737613210779136);
}

#[test]
fn starts_are_dispersed_and_thinning_skips_steps() {
    let run = || {
        sample(|x| if x[0] < 1.01 { 0.0 } else { f64::NAN }, &[1.0])
            .bounds(&[(0.0, 2.0)])
            .warmup(0)
            .seed(1)
    };
    let mut firsts = run().chains(50).draws(1).run().unwrap().column(0);
    firsts.sort_by(f64::total_cmp);
    assert!(firsts.windows(2).all(|pair| pair[0] < pair[1]) && firsts[49] < 1.01);

    let (all, thinned) = (
        run().draws(300).run().unwrap(),
        run().draws(100).thin(3).run().unwrap(),
    );
    assert!(all.chain(1).skip(2).step_by(3).eq(thinned.chain(1)));
    let moves = all
        .chain(1)
        .zip(all.chain(1).skip(1))
        .filter(|(a, b)| a != b)
        .count();
    assert!((all.acceptance_rate(1).unwrap() * 300.0 - moves as f64 - 0.5).abs() < 0.51);
}

#[test]
fn bad_settings_are_named() {
    let run = || sample(correlated, &[0.5, 2.0]);
    assert_refused(
        sample(|x| x[0].ln(), &[0.0, 2.0]).run(),
        "-inf at the start [0.0, 2.0]",
    );
    assert_refused(sample(correlated, &[]).run(), "no variables");
    assert_refused(
        sample(correlated, &[f64::NAN]).run(),
        "coordinate 0 of the start is NaN",
    );
    assert_refused(
        run().bounds(&[(0.0, 1.0); 2]).run(),
        "coordinate 1 of the start is 2",
    );
    assert_refused(
        run().bounds(&[(0.0, 1.0), (3.0, 1.0)]).run(),
        "bounds of coordinate 1",
    );
    assert_refused(run().bounds(&[(0.0, 1.0)]).run(), "length");
    assert_refused(run().names(["a"]).run(), "`names` has length 1");
    assert_refused(run().names(["a", "a"]).run(), "\"a\" is taken");
    assert_refused(
        run().starts([[0.0; 2]]).chains(2).run(),
        "`starts` has length 1",
    );
    assert_refused(run().chains(0).run(), "`chains` is 0");
    assert_refused(run().draws(0).run(), "`draws` is 0");
    assert_refused(run().thin(0).run(), "`thin` is 0");
    assert_refused(run().threads(0).run(), "`threads` is 0");
    assert_refused(run().thin(usize::MAX).run(), "2^64");
    for huge in [1 << 48, usize::MAX] {
        assert_refused(run().draws(huge).run(), "not enough memory");
        assert_refused(run().chains(huge).run(), "not enough memory");
    }
}

#[test]
fn an_interrupted_run_hands_back_its_draws() {
    let whole = sample(correlated, &[0.0])
        .warmup(100)
        .draws(900)
        .seed(1)
        .run()
        .unwrap();
    let check = |draws: &mcmc::Draws, stop| {
        assert!(
            draws.stop() == stop && (380..=400).contains(&draws.len()),
            "{draws:?}"
        );
        assert!(draws.iter().eq(whole.iter().take(4 * draws.len())));
    };
    let (calls, cancel) = (AtomicU64::new(0), Cancel::new());
    let failing = |x: &[f64]| {
        if calls.fetch_add(1, Relaxed) < 2000 {
            Ok(correlated(x))
        } else {
            Err("no licence")
        }
    };
    let error = try_sample(failing, &[0.0])
        .warmup(100)
        .draws(900)
        .seed(1)
        .run()
        .unwrap_err();
    assert!(format!("{error:?}").ends_with(": no licence"));
    check(error.draws().unwrap(), Stop::Failed);

    let run = || sample(correlated, &[0.0]).warmup(100).draws(900).seed(1);
    let halfway = |progress: &mcmc::Progress| {
        if progress.spent < 0.5 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    check(&run().observe(halfway).run().unwrap(), Stop::Observer);
    let raise = |progress: &mcmc::Progress| {
        if progress.spent >= 0.5 {
            cancel.cancel()
        }
    };
    check(
        &run().cancel_on(&cancel).observe(raise).run().unwrap(),
        Stop::Cancelled,
    );
}

#[test]
fn a_longer_run_allocates_no_more_often() {
    let allocations = |steps| {
        let run = sample(correlated, &[0.0; 3])
            .threads(1)
            .warmup(steps)
            .draws(steps)
            .seed(1);
        allocation_counter::measure(|| drop(run.run().unwrap())).count_total
    };
    // Only the meetings allocate, and from this length on they are the same.
    assert_eq!(allocations(10_000), allocations(90_000));
}
