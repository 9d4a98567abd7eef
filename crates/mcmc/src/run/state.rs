//! All that changes during a run, and the places where it can be advanced.

use std::time::Duration;

use optim_core::{Cancel, Invalid, Stop};
use prng::Streams;

use super::plan::Plan;
use super::walker::{Density, Round, START_TRIES, Walker};
use crate::chain::Calls;
use crate::draws::Draws;
use crate::error::Error;
use crate::memory;

#[derive(Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct State {
    pub(super) draws: Draws,
    pub(super) walkers: Vec<Walker>,
    /// The time so far, over all restarts.
    pub(super) elapsed: Duration,
}

/// Threads or ranks.
pub(super) trait Venue {
    /// Runs a round of every chain. Returns whether `cancel` was raised.
    fn advance(
        &self,
        state: &mut State,
        plan: &Plan,
        round: Round,
        density: &impl Density,
        cancel: &Cancel,
    ) -> Result<bool, Error>;

    /// Calls `open` in the leading process, and gives every process the result.
    fn open(&self, open: impl FnOnce() -> Result<State, Error>) -> Result<State, Error> {
        open()
    }

    /// Likewise for the decision whether to go on.
    fn decide(
        &self,
        state: &mut State,
        decide: impl FnOnce(&mut State) -> Result<Stop, Error>,
    ) -> Result<Stop, Error> {
        decide(state)
    }
}

impl State {
    pub(super) fn begin(plan: &Plan, density: &impl Density) -> Result<Self, Error> {
        let streams = Streams::new(plan.seed.unwrap_or_else(prng::fresh_seed));
        let mut walkers = Vec::with_capacity(plan.chains);
        if let Some(starts) = &plan.starts {
            for (index, start) in starts.iter().enumerate() {
                walkers.push(Walker::at(
                    plan,
                    start,
                    index,
                    streams.get(index as u64),
                    density,
                )?);
            }
        } else {
            walkers.resize(
                plan.chains,
                Walker::at(plan, &plan.start, 0, streams.get(0), density)?,
            );
            for (index, walker) in walkers.iter_mut().enumerate() {
                // The common start was evaluated once, and the first chain counts it.
                if index > 0 {
                    (walker.chain.rng, walker.chain.calls) =
                        (streams.get(index as u64), Calls::default());
                }
                walker.tries_left = START_TRIES;
            }
        }
        let mut draws = Draws::empty(plan.names.clone(), plan.chains, streams.seed());
        draws.fixed = plan
            .bounds
            .iter()
            .map(|interval| interval.is_fixed())
            .collect();
        Ok(Self {
            draws,
            walkers,
            elapsed: Duration::ZERO,
        })
    }

    pub(super) fn reserve(&mut self, plan: &Plan) -> Result<(), Invalid> {
        let total = plan.held as usize * plan.names.len();
        self.draws
            .values
            .iter_mut()
            .try_for_each(|values| memory::reserve("the draws", values, total))
    }

    /// The steps of the chain that is furthest behind.
    pub(super) fn steps(&self) -> u64 {
        self.walkers
            .iter()
            .map(|walker| walker.steps)
            .min()
            .unwrap_or(0)
    }

    /// Brings the counts in `draws` up to date.
    pub(super) fn count(&mut self, plan: &Plan) {
        let mut calls = Calls::default();
        for (walker, rate) in self.walkers.iter().zip(&mut self.draws.acceptance_rates) {
            calls.absorb(walker.chain.calls);
            let steps = walker.steps.saturating_sub(plan.warmup);
            *rate = (steps > 0).then(|| walker.accepted as f64 / steps as f64);
        }
        (self.draws.evals, self.draws.not_allowed) = (calls.evals, calls.not_allowed);
    }

    pub(super) fn conclude(mut self, plan: &Plan, stop: Stop) -> Draws {
        self.count(plan);
        self.draws.level();
        Draws { stop, ..self.draws }
    }
}
