//! `anneal` on a 10-D sphere, where the solver is nearly the whole cost.

use anneal::Gsa;
use anyhow::Result;

use crate::heap;
use crate::suite::Suite;
use crate::workloads::repeat;

const BOUNDS: [(f64, f64); 10] = [(-5.12, 5.12); 10];
const START: [f64; 10] = [3.0; 10];
const EVALS: u64 = 5000;

pub(super) fn add(suite: &mut Suite) {
    #[cfg_attr(not(feature = "peers"), expect(unused_variables))]
    let row = suite.timed("anneal/gsa, 10-D sphere", "eval", || repeat(|| gsa(EVALS)));
    #[cfg(feature = "peers")]
    row.beside("fcmaes-core dual annealing", || {
        repeat(|| Ok(dual_annealing(EVALS)))
    })
    .at_least(3.0);

    suite
        .measured("anneal/gsa allocations", "per step", || {
            heap::allocations_per_step(EVALS, |evals| gsa(evals).map(drop))
        })
        .at_most(0.0);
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
    Ok(std::hint::black_box(best).evals)
}

/// Without its local search, so that both sides only anneal.
#[cfg(feature = "peers")]
fn dual_annealing(evals: u64) -> u64 {
    let settings = fcmaes_core::DaParams {
        max_evaluations: evals,
        use_local_search: false,
        ..Default::default()
    };
    let (lower, upper) = BOUNDS.into_iter().unzip();
    fcmaes_core::optimize_da(&sphere, &START, lower, upper, &settings).evaluations
}
