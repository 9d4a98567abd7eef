//! The tests of what `mcmc` stores. They stand apart from the rest, since they need no optimisation.

mod checkpoints;
mod rich_runs;
#[allow(dead_code)]
#[path = "../mcmc/support.rs"]
mod support;
mod validation;

use std::ops::ControlFlow;

use mcmc::Progress;

fn until(steps: u64) -> impl FnMut(&Progress) -> ControlFlow<()> {
    move |progress| {
        if progress.steps < steps {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}
