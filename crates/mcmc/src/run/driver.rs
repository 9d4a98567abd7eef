//! The loop behind `sample`: a round of every chain, then the sink, the observer and the checkpoint.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use optim_core::{Cancel, Stop};

use super::plan::Plan;
#[cfg(feature = "serde")]
use super::resume;
use super::sink::Sink;
use super::state::{State, Venue};
use super::walker::{Density, Round};
use crate::draws::Draws;
use crate::error::Error;

/// A run that may be interrupted keeps its chains level to within one part in this many.
const ROUNDS: u64 = 100;
/// The longest that a chain runs without an observer hearing of it.
const OBSERVED_TIME: Duration = Duration::from_millis(250);

/// How far a run has come, as its observer sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps that every chain has taken, warm-up included.
    pub steps: u64,
    /// The calls of the density in all chains.
    pub evals: u64,
    /// The share of the steps or of the time that is spent, from 0 to 1.
    pub spent: f64,
    /// Whether a chain is still in its warm-up.
    pub warming_up: bool,
}

type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// What the loop attends to between rounds.
#[derive(Default)]
pub(super) struct Watch<'a> {
    pub(super) observers: Vec<Box<Observer<'a>>>,
    pub(super) sink: Option<Sink<'a>>,
    pub(super) cancel: Option<Cancel>,
    pub(super) may_fail: bool,
    #[cfg(feature = "serde")]
    pub(super) checkpoint: Option<replicas::Checkpoint>,
    pub(super) saved_at: Option<Instant>,
}

impl Watch<'_> {
    pub(super) fn drive(
        mut self,
        plan: &Plan,
        density: &impl Density,
        venue: &impl Venue,
    ) -> Result<Draws, Error> {
        let began = Instant::now();
        let mut state = venue.open(|| self.open(plan, density))?;
        state.reserve(plan)?;
        let (cancel, before) = (self.cancel.clone().unwrap_or_default(), state.elapsed);
        let mut run = || {
            // The first pass finds a path that cannot be written before any step is spent.
            let mut cancelled = false;
            loop {
                match venue.decide(&mut state, |state| {
                    self.attend(state, plan, cancelled || cancel.is_cancelled())
                })? {
                    Stop::Running => {}
                    stop => return Ok(stop),
                }
                let round = self.round(&state, plan);
                cancelled = venue.advance(&mut state, plan, round, density, &cancel)?;
                state.elapsed = before.saturating_add(began.elapsed());
            }
        };
        let ending: Result<Stop, Error> = run();
        match ending {
            Ok(stop) => Ok(state.conclude(plan, stop)),
            Err(error) => Err(error.with_draws(state.conclude(plan, Stop::Failed))),
        }
    }

    fn open(&self, plan: &Plan, density: &impl Density) -> Result<State, Error> {
        #[cfg(feature = "serde")]
        if let Some(file) = &self.checkpoint
            && let Some(state) = resume::load(file, plan)?
        {
            return Ok(state);
        }
        State::begin(plan, density)
    }

    fn interval(&self) -> Option<Duration> {
        #[cfg(feature = "serde")]
        return self.checkpoint.as_ref().map(replicas::Checkpoint::interval);
        #[cfg(not(feature = "serde"))]
        None
    }

    fn round(&self, state: &State, plan: &Plan) -> Round {
        let time_left = plan.max_time.map(|time| time.saturating_sub(state.elapsed));
        // Even if the chains take turns on one thread, a round must fit in both.
        let turn = (self.interval().into_iter().chain(time_left).min())
            .map(|time| time / u32::try_from(plan.chains).unwrap_or(u32::MAX));
        let observed = (!self.observers.is_empty()).then_some(OBSERVED_TIME);
        let time = turn.into_iter().chain(observed).min();
        let may_end_early = time.is_some() || self.cancel.is_some() || self.may_fail;
        let stride = plan.steps.div_ceil(if may_end_early { ROUNDS } else { 1 });
        let room = state
            .draws
            .sunk
            .saturating_add(plan.held)
            .saturating_mul(plan.thin);
        let goal = state
            .steps()
            .saturating_add(stride)
            .min(room.saturating_add(plan.warmup));
        Round {
            goal: goal.min(plan.steps),
            time,
        }
    }

    fn attend(&mut self, state: &mut State, plan: &Plan, cancelled: bool) -> Result<Stop, Error> {
        state.count(plan);
        let steps = state.steps();
        let of_time = (plan.max_time).map_or(0.0, |time| state.elapsed.div_duration_f64(time));
        let progress = Progress {
            steps,
            evals: state.draws.evals,
            spent: (steps as f64 / plan.steps as f64).max(of_time.min(1.0)),
            warming_up: steps < plan.warmup,
        };
        let mut stopped = false;
        for observer in &mut self.observers {
            stopped |= observer(&progress).is_break();
        }
        state.draws.stop = match (steps == plan.steps, cancelled, stopped) {
            (true, ..) => Stop::MaxEvals,
            (_, true, _) => Stop::Cancelled,
            (.., true) => Stop::Observer,
            _ if of_time >= 1.0 => Stop::MaxTime,
            _ => Stop::Running,
        };
        let is_due = self.interval().is_some_and(|interval| {
            state.draws.stop != Stop::Running
                || self.saved_at.is_none_or(|time| time.elapsed() >= interval)
        });
        // The sink goes first, so that a checkpoint never counts a draw that the sink lacks.
        if let Some(sink) = &mut self.sink {
            sink.drain(&mut state.draws, is_due)?;
        }
        #[cfg(feature = "serde")]
        if let Some(file) = self.checkpoint.as_ref().filter(|_| is_due) {
            resume::save(file, plan, state)?;
            self.saved_at = Some(Instant::now());
        }
        Ok(state.draws.stop)
    }
}
