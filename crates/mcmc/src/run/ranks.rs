//! Chains on MPI ranks. Every rank holds the whole state, so any rank can advance any chain.

use optim_core::engine::Failure;
use optim_core::{Cancel, Stop};
use replicas::{Job, Replicas, World};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::plan::Plan;
use super::state::{State, Venue};
use super::walker::{Density, Round, Walker};
use crate::error::Error;

/// A chain after a round, its new draws, and whether its rank was cancelled.
type Leg = (Walker, Vec<f64>, bool);

impl Venue for World {
    fn advance(
        &self,
        state: &mut State,
        plan: &Plan,
        round: Round,
        density: &impl Density,
        cancel: &Cancel,
    ) -> Result<bool, Error> {
        let run = |job: Job| -> Result<Leg, Failure> {
            let (mut walker, mut values) =
                (state.walkers[job.index() as usize].clone(), Vec::new());
            walker.advance(plan, round, density, &mut values, || cancel.is_cancelled())?;
            Ok((walker, values, cancel.is_cancelled()))
        };
        let legs = Replicas::new(plan.chains as u64).ranks(self).try_run(run)?;
        let mut any_cancelled = false;
        for (index, (walker, values, cancelled)) in legs.into_iter().enumerate() {
            state.walkers[index] = walker;
            state.draws.values[index].extend(values);
            any_cancelled |= cancelled;
        }
        Ok(any_cancelled)
    }

    fn open(&self, open: impl FnOnce() -> Result<State, Error>) -> Result<State, Error> {
        from_rank_zero(self, open)
    }

    fn decide(
        &self,
        state: &mut State,
        decide: impl FnOnce(&mut State) -> Result<Stop, Error>,
    ) -> Result<Stop, Error> {
        let (stop, sunk) = from_rank_zero(self, || Ok((decide(state)?, state.draws.sunk)))?;
        state.draws.release((sunk - state.draws.sunk) as usize);
        Ok(stop)
    }
}

/// Does `work` on rank 0 alone. The others get its value, or the message of its error.
fn from_rank_zero<T: Serialize + DeserializeOwned + Send>(
    world: &World,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    let (mut shared, mut own_error) = (Err(String::new()), None);
    if world.rank() == 0 {
        shared = work().map_err(|error| own_error.insert(error).to_string());
    }
    // With no jobs to run, a fold only hands rank 0's state to the rest.
    Replicas::new(0)
        .ranks(world)
        .fold(&mut shared, |_| (), |_, _, ()| ())?;
    shared.map_err(|words| {
        own_error.unwrap_or_else(|| replicas::Error::Ranks(format!("on rank 0, {words}")).into())
    })
}
