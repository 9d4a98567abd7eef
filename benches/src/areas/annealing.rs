//! `anneal` on a 10-D sphere, where the solver is nearly the whole cost.

use std::hint::black_box;

use anneal::moves::Gaussian;
use anneal::schedule::Reciprocal;
use anneal::{Annealer, Gsa, Stream};
use anyhow::Result;
use variates::Supply;

#[cfg(feature = "peers")]
use super::one_call::dual_annealing;
use crate::heap;
use crate::suite::Suite;
use crate::workloads::repeat;

const BOUNDS: [(f64, f64); 10] = [(-5.12, 5.12); 10];
const START: [f64; 10] = [3.0; 10];
const EVALS: u64 = 5000;
const STEP: f64 = 0.1;
const TEMPERATURE: f64 = 10.0;

pub(super) fn add(suite: &mut Suite) {
    #[cfg_attr(not(feature = "peers"), expect(unused_variables))]
    let row = suite.timed("anneal/gsa, 10-D sphere", "eval", || repeat(|| gsa(EVALS)));
    #[cfg(feature = "peers")]
    row.beside("fcmaes-core dual annealing", || {
        // Without its local search, so that both sides only anneal.
        repeat(|| Ok(dual_annealing(sphere, &BOUNDS, EVALS, false)))
    })
    .at_least(6.0);

    suite
        .measured("anneal/gsa allocations", "per step", || {
            heap::allocations_per_step(EVALS, |evals| gsa(evals).map(drop))
        })
        .at_most(0.0);

    let step = || repeat(classical);
    suite
        .timed("anneal/step, 10-D sphere", "step", step)
        .beside("hand-written loop", || repeat(|| Ok(by_hand())))
        .at_least(0.95);
    #[cfg(feature = "peers")]
    suite
        .timed("anneal/step, beside argmin", "step", step)
        .beside("argmin, the same move", || repeat(with_argmin::run))
        .at_least(8.0);
}

fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

fn gsa(evals: u64) -> Result<u64> {
    let best = Gsa::new()
        .minimize(sphere, &BOUNDS)
        .start(&START)
        .seed(1)
        .max_evals(evals)
        .run()?;
    Ok(black_box(best).evals)
}

fn classical() -> Result<u64> {
    let annealer = Annealer::new()
        .moves(Gaussian::new(STEP))
        .temperature(TEMPERATURE)
        .schedule(Reciprocal);
    let run = annealer.minimize(sphere, black_box(&BOUNDS)).start(&START);
    Ok(black_box(run.seed(1).max_evals(EVALS).run()?).evals)
}

/// The same walk with the same normal variates, and no stop rules, counts or checks.
fn by_hand() -> u64 {
    let (mut rng, mut supply, bounds) = (Stream::new(1), Supply::new(), black_box(&BOUNDS[..]));
    let mut current = black_box(&START[..]).to_vec();
    let (mut candidate, mut best) = (current.clone(), current.clone());
    let (mut value, mut lowest) = (sphere(&current), f64::INFINITY);
    for step in 1..EVALS {
        supply.normals(&mut rng, &mut candidate, STEP);
        for ((to, from), (lower, upper)) in candidate.iter_mut().zip(&current).zip(bounds) {
            *to = (from + *to).max(*lower).min(*upper);
        }
        let tried = sphere(&candidate);
        if tried < value || rng.uniform() < ((value - tried) * step as f64 / TEMPERATURE).exp() {
            std::mem::swap(&mut current, &mut candidate);
            value = tried;
            if value < lowest {
                lowest = value;
                best.copy_from_slice(&current);
            }
        }
    }
    black_box(best);
    EVALS
}

#[cfg(feature = "peers")]
mod with_argmin {
    use std::cell::RefCell;

    use anneal::Stream;
    use anyhow::Result;
    use argmin::core::{CostFunction, Executor, State};
    use argmin::solver::simulatedannealing::{Anneal, SimulatedAnnealing};
    use variates::Supply;

    use super::{BOUNDS, EVALS, START, STEP, TEMPERATURE, sphere};

    struct Sphere(RefCell<(Stream, Supply)>);

    impl CostFunction for Sphere {
        type Param = Vec<f64>;
        type Output = f64;

        fn cost(&self, x: &Vec<f64>) -> Result<f64> {
            Ok(sphere(x))
        }
    }

    impl Anneal for Sphere {
        type Param = Vec<f64>;
        type Output = Vec<f64>;
        type Float = f64;

        fn anneal(&self, current: &Vec<f64>, _: f64) -> Result<Vec<f64>> {
            let (rng, supply) = &mut *self.0.borrow_mut();
            let mut candidate = vec![0.0; current.len()];
            supply.normals(rng, &mut candidate, STEP);
            for ((to, from), (lower, upper)) in candidate.iter_mut().zip(current).zip(BOUNDS) {
                *to = (from + *to).clamp(lower, upper);
            }
            Ok(candidate)
        }
    }

    /// Its default schedule is the reciprocal one too.
    pub(super) fn run() -> Result<u64> {
        let problem = Sphere(RefCell::new((Stream::new(1), Supply::new())));
        let executor = Executor::new(problem, SimulatedAnnealing::new(TEMPERATURE)?);
        let result = executor
            .configure(|state| state.param(START.to_vec()).max_iters(EVALS))
            .run()?;
        Ok(result.state().get_iter())
    }
}
