//! A run moves to another thread if its closures can, and takes closures that cannot.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::mpsc::channel;
use std::thread::{scope, spawn};

const BOX: [(f64, f64); 2] = [(-3.0, 3.0); 2];

fn bowl(x: &[f64]) -> f64 {
    x[0] * x[0] + x[1] * x[1]
}

#[test]
fn every_kind_of_run_is_send() {
    let cities = tsp::Instance::from_points(&[[0.0], [3.0], [1.0]]).unwrap();
    let plain = anneal::minimize(bowl, &BOX).constraint(|x| 1.0 - x[0]);
    let plain = plain.seed(1).max_evals(300).progress().observe(|_| ());
    let flip = |bits: &mut u64, rng: &mut anneal::Stream, _| *bits ^= 1 << rng.below(8);
    let state = anneal::minimize_state(255, |bits| *bits as f64, flip).seed(1);
    let starts = anneal::multistart(2, |_| sa_approx::minimize(bowl, &[1.0; 2]).max_evals(300));
    let tour = tsp::solve_parallel(&cities);
    let ended = scope(|scope| {
        let all = move || {
            [
                plain.run().unwrap().value,
                state.run().unwrap().value,
                starts.seed(1).run().unwrap().value,
                tour.run().unwrap().value,
            ]
        };
        scope.spawn(all).join().unwrap()
    });
    for (value, least) in ended.into_iter().zip([1.0, 0.0, 0.0, 6.0]) {
        assert!((value - least).abs() < 1e-3, "{value} is not {least}");
    }
}

#[test]
fn constraints_give_the_same_result_on_either_thread() {
    let mut sent = anneal::minimize(bowl, &BOX)
        .seed(1)
        .max_evals(300)
        .sendable();
    let mut kept = anneal::minimize(bowl, &BOX)
        .seed(1)
        .max_evals(300)
        .constrained();
    for i in 0..2 {
        let floor = Rc::new(1.0);
        sent = sent.inequalities(1, move |x, g| g[0] = 1.0 - x[i]);
        kept = kept.inequalities(1, move |x, g| g[0] = *floor - x[i]);
    }
    let best = spawn(move || sent.run()).join().unwrap().unwrap();
    assert!(best == kept.run().unwrap() && (best.value - 2.0).abs() < 1e-9);
}

#[test]
fn a_sampler_gives_the_same_draws_on_either_thread() {
    let sample = || {
        mcmc::sample(|x| -bowl(x), &[0.0; 2])
            .warmup(100)
            .draws(50)
            .seed(1)
    };
    let (sender, sunk) = channel();
    let sent = sample().sendable();
    let sent = sent.sink(move |draw| sender.send(draw.x[0]).map_err(std::io::Error::other));
    spawn(move || sent.run()).join().unwrap().unwrap();

    let calls = Rc::new(Cell::new(0));
    let mut kept = sample();
    kept = kept.observe(|_| calls.set(calls.get() + 1));
    let draws = kept.run().unwrap();
    assert!(calls.get() > 0 && sunk.iter().eq(draws.iter().map(|draw| draw.x[0])));

    let file = tempfile::NamedTempFile::new().unwrap();
    sample().csv(&file).sendable().run().unwrap();
    assert_eq!(std::fs::read_to_string(file).unwrap().lines().count(), 201);

    let refusal = sample().observe(|_| ()).sendable().run().unwrap_err();
    assert!(refusal.to_string().contains("must come after `sendable`"));
}
