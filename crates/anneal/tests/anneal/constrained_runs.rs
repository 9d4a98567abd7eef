//! The rules of every run hold under constraints too.

use std::ops::ControlFlow;
use std::time::Duration;

use anneal::{AskTell, Hybrid, Stop};
use optim_rules::{Format, damaged, for_all};
use testfns::ConstrainedProblem;

use crate::constraints::{is_solved, named, setup, solve};

fn advance(state: &mut AskTell<Hybrid>, problem: &ConstrainedProblem, evals: u64) {
    let (mut g, mut h) = (
        vec![0.0; problem.inequalities()],
        vec![0.0; problem.equalities()],
    );
    for _ in 0..evals {
        let Some(x) = state.ask() else { break };
        let value = problem.eval(x, &mut g, &mut h);
        state.tell_constrained(value, &g, &h).unwrap();
    }
}

#[test]
fn batches_threads_and_ask_tell_agree() {
    let problem = named("hs71");
    let run = || {
        setup(Hybrid::new(), &problem)
            .seed(3)
            .batch(4)
            .max_evals(1500)
    };
    let serial = solve(run(), &problem);
    assert!(is_solved(&serial, &problem));
    let threaded = run().parallel_simulation(1, 1, |x, g, h| problem.eval(x, g, h));
    assert_eq!(threaded.threads(3).run().unwrap(), serial);
    let mut state = run().constraint_counts(1, 1).begin().unwrap();
    loop {
        let simulate = |x: &[f64]| {
            let (mut g, mut h) = ([0.0], [0.0]);
            (problem.eval(x, &mut g, &mut h), g, h)
        };
        let results = Vec::from_iter(state.ask_batch().map(simulate));
        if results.is_empty() {
            break;
        }
        state.tell_batch_constrained(&results).unwrap();
    }
    assert_eq!(state.outcome().unwrap(), serial);
}

#[test]
fn the_budget_the_box_and_the_outcome_hold_and_a_stored_run_goes_on_alike() {
    let all = [
        testfns::hock_schittkowski(),
        testfns::rough_constrained_suite(),
    ]
    .concat();
    let formats = proptest::sample::select(&Format::ALL[..]);
    let cases = (
        proptest::sample::select(all),
        0_u64..,
        1_u64..2500,
        0.0..1.0,
        formats,
    );
    for_all(60, cases, |(problem, seed, budget, share, format)| {
        let problem = problem.closed(20.0);
        let run = || setup(Hybrid::new(), &problem).seed(seed).max_evals(budget);
        let (counts, mut calls, mut lowest) = (
            (problem.inequalities(), problem.equalities()),
            0,
            f64::INFINITY,
        );
        let watched = run().simulation(counts.0, counts.1, |x, g, h| {
            assert!(
                x.iter()
                    .zip(problem.bounds())
                    .all(|(x, (lower, upper))| lower <= x && x <= upper)
            );
            let value = problem.eval(x, g, h);
            if g.iter().all(|&g| g <= 0.0) && h.iter().all(|h| h.abs() <= 1e-6) {
                lowest = lowest.min(value);
            }
            calls += 1;
            value
        });
        let best = watched.run().unwrap();
        assert_eq!(
            (best.evals, calls, best.feasible),
            (budget, budget, lowest.is_finite())
        );
        assert!(!best.feasible || best.value == lowest);

        let mut state = run().constraint_counts(counts.0, counts.1).begin().unwrap();
        advance(&mut state, &problem, (share * budget as f64) as u64);
        let mut state = format.round_trip(&state);
        advance(&mut state, &problem, u64::MAX);
        assert_eq!(state.outcome().unwrap(), best);
    });
}

#[test]
#[ignore = "slow"]
fn a_damaged_state_is_refused_or_harmless() {
    let problem = named("hs71");
    for evals in [10, 11, 14, 1800] {
        let mut state = setup(Hybrid::new(), &problem)
            .seed(1)
            .constraint_counts(1, 1)
            .begin()
            .unwrap();
        advance(&mut state, &problem, evals);
        state.ask();
        for (change, damaged) in damaged(&serde_json::to_value(&state).unwrap()) {
            let Ok(mut state) = serde_json::from_value::<AskTell<Hybrid>>(damaged) else {
                continue;
            };
            let go_on = std::panic::AssertUnwindSafe(|| {
                advance(&mut state, &problem, 100);
                state.outcome().is_ok()
            });
            assert!(
                std::panic::catch_unwind(go_on).is_ok(),
                "{change} after {evals}"
            );
        }
    }
}

#[test]
fn a_checkpoint_resumes_only_under_the_same_constraints() {
    let (problem, folder) = (named("hs71"), tempfile::tempdir().unwrap());
    let run = || setup(Hybrid::new(), &problem).seed(2).max_evals(900);
    let saved = || run().checkpoint(folder.path().join("run"), Duration::MAX);
    let simulate = |x: &[f64], g: &mut [f64], h: &mut [f64]| problem.eval(x, g, h);
    let cut = saved()
        .simulation(1, 1, simulate)
        .observe(|step| match step.evals {
            ..20 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
    assert_eq!(cut.run().unwrap().stop, Stop::Observer);
    let error = saved()
        .tolerance(0.1)
        .simulation(1, 1, simulate)
        .run()
        .unwrap_err();
    assert!(error.to_string().contains("`tolerance`"), "{error}");
    let error = saved().simulation(2, 0, simulate).run().unwrap_err();
    assert!(error.to_string().contains("equalities"), "{error}");
    assert_eq!(solve(saved(), &problem), solve(run(), &problem));
}
