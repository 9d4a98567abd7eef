//! What `anneal::minimize` costs beyond the objective, and how `minimize_noisy` fares.

use std::hint::black_box;

use anneal::Stream;
use anyhow::Result;
use testfns::Problem;

use crate::heap;
use crate::suite::Suite;
use crate::workloads::repeat;

const RANGE: (f64, f64) = (-5.0, 5.0);

pub(super) fn add(suite: &mut Suite) {
    #[cfg_attr(not(feature = "peers"), expect(unused_variables))]
    let row = suite.timed("minimize/cost, 10-D", "eval", || {
        repeat(|| minimize(10, 20_000))
    });
    #[cfg(feature = "peers")]
    row.beside("fcmaes-core dual annealing", || {
        repeat(|| Ok(dual_annealing(teeth, &[RANGE; 10], 20_000, true)))
    })
    .at_least(1.0);

    // Each size gets 200 evaluations per coordinate, by which time every part has had a turn.
    for dim in [100, 1000] {
        let run = move || minimize(dim, 200 * dim as u64);
        suite.timed(format!("minimize/cost, {dim}-D"), "eval", move || {
            repeat(run)
        });
        suite.measured(format!("minimize/memory, {dim}-D"), "MB", move || {
            Ok(heap::peak_bytes(|| run().map(drop))? / 1e6)
        });
    }

    suite
        .measured(
            "minimize_noisy/Rosenbrock, noise 0.05",
            "median loss",
            || noisy(&testfns::rosenbrock_de_jong(), 0.05),
        )
        .at_most(1e-3);
    suite
        .measured(
            "minimize_noisy/10-D cosine product, noise 1",
            "median loss",
            || noisy(&testfns::cosine_product(10)?, 1.0),
        )
        .at_most(-39.8);
}

/// Cheap, and rugged enough that no solver runs out of things to do.
fn teeth(x: &[f64]) -> f64 {
    x.iter()
        .map(|&x| 0.1 * (x - 1.0) * (x - 1.0) + (x - f64::from(x as i32)).abs())
        .sum()
}

fn minimize(dim: usize, evals: u64) -> Result<u64> {
    let run = anneal::minimize(teeth, &vec![RANGE; dim]).seed(1);
    Ok(black_box(run.max_evals(evals).run()?).evals)
}

/// The median true loss after 20,000 evaluations, over 101 seeds.
fn noisy(problem: &Problem, noise: f64) -> Result<f64> {
    let loss = |seed: u64| {
        let mut noisy = problem.noisy(noise, Stream::new(!seed))?;
        let run = anneal::minimize_noisy(|x| noisy.eval(x), problem.bounds());
        Ok(problem.eval(&run.seed(seed).max_evals(20_000).run()?.x))
    };
    let mut losses: Vec<f64> = (0..101).map(loss).collect::<Result<_>>()?;
    Ok(*losses.select_nth_unstable_by(50, f64::total_cmp).1)
}

/// Returns the evaluations made.
#[cfg(feature = "peers")]
pub(super) fn dual_annealing(
    objective: impl Fn(&[f64]) -> f64 + Sync,
    bounds: &[(f64, f64)],
    max_evaluations: u64,
    use_local_search: bool,
) -> u64 {
    let settings = fcmaes_core::DaParams {
        max_evaluations,
        use_local_search,
        ..Default::default()
    };
    let (lower, upper) = bounds.iter().copied().unzip();
    fcmaes_core::optimize_da(
        &objective,
        &vec![3.0; bounds.len()],
        lower,
        upper,
        &settings,
    )
    .evaluations
}
