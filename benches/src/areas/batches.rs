//! The rounds that `anneal::minimize` needs when it evaluates a batch of points in each.

use std::cell::OnceCell;
use std::rc::Rc;

use anneal::{Hybrid, Stop};
use anyhow::Result;
use prng::{Stream, Streams};
use testfns::Problem;

use crate::suite::Suite;

const DIMENSIONS: [usize; 4] = [2, 5, 10, 20];
const DRAWS: usize = 3;
const TARGET: f64 = 1e-8;
const EVALS_PER_VARIABLE: u64 = 2000;

type Draw = fn(usize, &mut Stream) -> Result<Vec<Problem>, testfns::Error>;
/// A problem that a serial run solves, its seed, and the rounds of that run.
type Solved = (Problem, u64, u64);

pub(super) fn add(suite: &mut Suite) {
    let suites: [(&str, Draw); 2] = [
        ("coupled", testfns::coupled_suite),
        ("held out", testfns::second_coupled_suite),
    ];
    for (name, draw) in suites {
        let known = Rc::new(OnceCell::new());
        for (batch, fewer) in [(8, Some(5.0)), (64, Some(15.0)), (512, None)] {
            let mean = |batch: usize| {
                let known = known.clone();
                move || match known.get() {
                    Some(solved) => mean_rounds(Vec::as_slice(solved), batch),
                    None => solve(draw).and_then(|it| mean_rounds(known.get_or_init(|| it), batch)),
                }
            };
            let name = format!("minimize/rounds, {name}, batch of {batch}");
            let row = suite.measured(name, "rounds", mean(batch));
            row.beside("batch of 1", mean(1));
            if let Some(fewer) = fewer {
                row.at_most(1.0 / fewer);
            }
        }
    }
}

fn solve(draw: Draw) -> Result<Vec<Solved>> {
    let mut solved = Vec::new();
    for (seed, dimension) in (0..).zip(DIMENSIONS.repeat(DRAWS)) {
        for problem in draw(dimension, &mut Streams::new(1).get(seed))? {
            solved.extend(rounds(&problem, seed, 1)?.map(|rounds| (problem, seed, rounds)));
        }
    }
    Ok(solved)
}

/// The geometric mean. A run that fails counts as many rounds as a serial run may take.
fn mean_rounds(solved: &[Solved], batch: usize) -> Result<f64> {
    let mut sum = 0.0;
    for &(ref problem, seed, serial) in solved {
        let rounds = match batch {
            1 => serial,
            _ => rounds(problem, seed, batch)?.unwrap_or(serial_budget(problem)),
        };
        sum += (rounds as f64).ln();
    }
    Ok((sum / solved.len() as f64).exp())
}

fn serial_budget(problem: &Problem) -> u64 {
    EVALS_PER_VARIABLE * problem.dimension() as u64
}

/// The rounds until the target is reached, if it is.
fn rounds(problem: &Problem, seed: u64, batch: usize) -> Result<Option<u64>> {
    let budget = (serial_budget(problem) as f64 * (batch as f64).sqrt()) as u64;
    let run = Hybrid::new().ask_tell(problem.bounds()).batch(batch);
    let mut state = run.seed(seed).target(TARGET).max_evals(budget).begin()?;
    let mut rounds = 0;
    while state.stop() == Stop::Running {
        let values: Vec<f64> = state.ask_batch().map(|x| problem.eval(x)).collect();
        state.tell_batch(&values)?;
        rounds += 1;
    }
    Ok((state.stop() == Stop::Target).then_some(rounds))
}
