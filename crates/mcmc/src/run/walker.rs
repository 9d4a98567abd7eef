//! One chain of a run.

use std::time::{Duration, Instant};

use optim_core::Stream;
use optim_core::engine::Failure;

use super::plan::Plan;
use crate::adaptive::{AdaptiveMetropolis, size_of};
use crate::chain::{Chain, Kernel};
use crate::error::Error;

/// The tries at a dispersed start, each half as far out as the one before.
pub(super) const START_TRIES: u32 = 40;

/// The log density inside a [`Sample`](crate::Sample). Name it to pass one to a function of your own.
pub trait Density: Fn(&[f64]) -> Result<f64, Failure> + Sync {}

impl<F: Fn(&[f64]) -> Result<f64, Failure> + Sync> Density for F {}

/// How far the chains go before the run attends to its sink, observer and checkpoint.
#[derive(Clone, Copy, Debug)]
pub(super) struct Round {
    /// The step at which a chain stops.
    pub(super) goal: u64,
    /// The time after which it stops anyway.
    pub(super) time: Option<Duration>,
}

// The alignment keeps chains on different threads out of each other's cache lines.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[repr(align(128))]
pub(super) struct Walker {
    pub(super) chain: Chain<Vec<f64>>,
    pub(super) kernel: AdaptiveMetropolis,
    /// The tries left at a dispersed start; none once the chain has one.
    pub(super) tries_left: u32,
    pub(super) steps: u64,
    /// The moves accepted after the warm-up.
    pub(super) accepted: u64,
}

impl Walker {
    /// Chain number `index`, exactly at `start`.
    pub(super) fn at(
        plan: &Plan,
        start: &[f64],
        index: usize,
        rng: Stream,
        density: &impl Density,
    ) -> Result<Self, Error> {
        let value = density(start).map_err(|source| failure(index, source))?;
        let chain = Chain::new(start.to_vec(), |_| value, rng)?;
        Ok(Self {
            chain,
            kernel: plan.kernel.clone(),
            tries_left: 0,
            steps: 0,
            accepted: 0,
        })
    }

    /// Tries one point near the common start, and moves there if it is allowed.
    fn disperse(&mut self, plan: &Plan, density: &impl Density) -> Result<(), Failure> {
        let chain = &mut self.chain;
        let reach = 0.5 / (1_u64 << START_TRIES.saturating_sub(self.tries_left)) as f64;
        let mut x = chain.state.clone();
        for (at, interval) in x.iter_mut().zip(plan.bounds.iter()) {
            let step = reach * size_of(*at, interval) * (2.0 * chain.rng.uniform() - 1.0);
            *at = interval.reflect(*at, step, &mut chain.rng);
        }
        let value = chain.calls.count(density(&x)?);
        self.tries_left -= 1;
        if value.is_finite() {
            (chain.state, chain.log_density, self.tries_left) = (x, Some(value), 0);
        }
        Ok(())
    }

    /// Steps to the end of the round or until `is_halted`, and appends what it keeps to `values`.
    pub(super) fn advance(
        &mut self,
        plan: &Plan,
        round: Round,
        density: &impl Density,
        values: &mut Vec<f64>,
        is_halted: impl Fn() -> bool,
    ) -> Result<(), Failure> {
        let deadline = round.time.and_then(|time| Instant::now().checked_add(time));
        let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
        while self.tries_left > 0 && !is_halted() {
            self.disperse(plan, density)?;
            if is_late() {
                return Ok(());
            }
        }
        let mut since_kept = self.steps.saturating_sub(plan.warmup) % plan.thin;
        while self.steps < round.goal && !is_halted() {
            let mut failed = None;
            let accepted = self.kernel.step(&mut self.chain, |x| {
                density(x).unwrap_or_else(|error| {
                    failed = Some(error);
                    f64::NAN
                })
            })?;
            if let Some(error) = failed {
                return Err(error);
            }
            self.steps += 1;
            if self.steps > plan.warmup {
                self.accepted += u64::from(accepted);
                since_kept += 1;
                if since_kept == plan.thin {
                    values.extend_from_slice(&self.chain.state);
                    since_kept = 0;
                }
            }
            if is_late() {
                break;
            }
        }
        Ok(())
    }
}

pub(super) fn failure(chain: usize, source: Failure) -> Error {
    Error::Density {
        chain,
        source,
        draws: None,
    }
}
