//! Chains on the threads of this process.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use optim_core::Cancel;
use replicas::Pool;

use super::plan::Plan;
use super::state::{State, Venue};
use super::walker::{Density, Round, failure};
use crate::error::Error;

impl Venue for Pool {
    fn advance(
        &self,
        state: &mut State,
        plan: &Plan,
        round: Round,
        density: &impl Density,
        cancel: &Cancel,
    ) -> Result<bool, Error> {
        let failed = AtomicBool::new(false);
        let chains = state.walkers.iter_mut().zip(&mut state.draws.values);
        let chains: Vec<_> = chains.map(Mutex::new).collect();
        let mut failures: Vec<_> = chains.iter().map(|_| None).collect();
        self.fill(&mut failures, |index| {
            let (walker, slot) = &mut *chains[index].lock().unwrap_or_else(PoisonError::into_inner);
            // Neighbouring slots share a cache line, which every kept draw would write to.
            let mut values = std::mem::take(*slot);
            let is_halted = || failed.load(Relaxed) || cancel.is_cancelled();
            let result = walker.advance(plan, round, density, &mut values, is_halted);
            **slot = values;
            failed.fetch_or(result.is_err(), Relaxed);
            result.err().map(|source| failure(index, source))
        });
        failures
            .into_iter()
            .flatten()
            .next()
            .map_or(Ok(cancel.is_cancelled()), Err)
    }
}
