//! Annealing a [`Problem`] by its changes in cost.

use optim_core::engine::{
    Advance, Ending, Failure, Ledger, Method, Report, Search, WithStart, ending,
};
use optim_core::{Invalid, Outcome, Score, Step, Stop, Stream};

use crate::accept::{Acceptance, Metropolis};
use crate::neighbour::DEFAULT_STATE_EVALS;
use crate::neighbourhood::Proposal;
use crate::problem::Problem;
use crate::schedule::{Fitted, Schedule};
use crate::thermostat::{Annealed, Heat, Rules, Thermostat};

/// An annealer with its start state `X`, ready for a [`Problem`].
#[derive(Clone, Debug)]
pub struct DeltaTask<X, A = Metropolis, S = Fitted> {
    rules: Rules<A, S>,
    repeats: usize,
    start: X,
}

impl<X, A, S> DeltaTask<X, A, S> {
    pub(crate) fn new(rules: Rules<A, S>, repeats: usize, start: X) -> Self {
        Self {
            rules,
            repeats,
            start,
        }
    }
}

impl<X, S: Schedule> DeltaTask<X, Metropolis, S> {
    /// Metropolis annealing of `start`, with `schedule` from `temperature` on. This is for a
    /// [`Method`] of your own that wraps it; otherwise use [`Annealer`](crate::Annealer).
    pub fn cooling(start: X, temperature: f64, schedule: S) -> Self {
        let mut rules = Rules::new(Metropolis, schedule);
        rules.heat = Heat::Given(temperature);
        Self::new(rules, 1, start)
    }
}

impl<X> Annealed<X> {
    /// The same details with the last state converted, to go with [`Outcome::map`].
    pub fn map<Y>(self, convert: impl FnOnce(X) -> Y) -> Annealed<Y> {
        Annealed {
            last: convert(self.last),
            last_value: self.last_value,
            start_temperature: self.start_temperature,
            temperature: self.temperature,
            accepted: self.accepted,
        }
    }
}

impl<X: Clone, A: Acceptance, S: Schedule> Method for DeltaTask<X, A, S> {
    type Search = DeltaState<X, A, S>;

    fn default_evals(&self) -> u64 {
        DEFAULT_STATE_EVALS
    }

    // For the exact cost of the best state.
    fn reserve(&self, _: u64) -> u64 {
        1
    }

    fn begin(self, ledger: Ledger) -> Result<Self::Search, Invalid> {
        self.rules.check()?;
        let expected = "1 for a `Problem`, whose costs have no noise";
        Invalid::unless(self.repeats == 1, "repeats", self.repeats as f64, expected)?;
        let walk = Walk {
            best: self.start.clone(),
            current: self.start,
            loss: f64::INFINITY,
            churn: 0.0,
            best_loss: f64::INFINITY,
            best_is_current: false,
            best_is_exact: true,
            rng: ledger.rng(),
            thermostat: Thermostat::new(self.rules.heat, &ledger),
            ledger,
        };
        Ok(DeltaState {
            #[cfg(feature = "serde")]
            version: optim_core::engine::Version,
            rules: self.rules,
            walk,
        })
    }
}

impl<X: Clone, A, S> WithStart for DeltaTask<X, A, S> {
    type Start = X;

    fn set_start(&mut self, start: &X) {
        self.start.clone_from(start);
    }
}

/// A run on a [`Problem`] that you step yourself, from [`Annealer::stepwise`](crate::Annealer::stepwise).
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct DeltaState<X, A = Metropolis, S = Fitted> {
    #[cfg(feature = "serde")]
    version: optim_core::engine::Version,
    rules: Rules<A, S>,
    walk: Walk<X>,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Walk<X> {
    #[cfg_attr(feature = "serde", serde(deserialize_with = "Ledger::load"))]
    ledger: Ledger,
    rng: Stream,
    thermostat: Thermostat,
    current: X,
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    loss: f64,
    /// The sum of the magnitudes added since `loss` was exact: its error in units of rounding.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    churn: f64,
    /// Out of date while `best_is_current`, so that a run of improvements copies nothing.
    best: X,
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    best_loss: f64,
    best_is_current: bool,
    best_is_exact: bool,
}

impl<X: Clone, A: Acceptance, S: Schedule> DeltaState<X, A, S> {
    /// Takes one step on `problem`, which must be the same every time. `None` means that the run
    /// is over.
    #[inline]
    pub fn step<P: Problem<State = X>>(&mut self, problem: &P) -> Option<Step> {
        if !self.walk.ledger.is_running() {
            self.walk.finish(problem);
            return None;
        }
        Some(self.take_step(problem))
    }

    /// Where the walk stands.
    pub fn current(&self) -> &X {
        &self.walk.current
    }

    /// Both states that the run holds, so that a loaded run can be checked against its problem.
    pub fn states(&self) -> [&X; 2] {
        [&self.walk.current, &self.walk.best]
    }

    /// Why the run has ended, or [`Stop::Running`].
    pub fn stop(&self) -> Stop {
        self.walk.ledger.stop()
    }

    /// The outcome so far. Until [`step`](Self::step) has returned `None`, its value is the
    /// running sum, which may differ from the cost by rounding.
    ///
    /// # Errors
    /// If no state has had a finite cost yet.
    pub fn outcome(&self) -> Ending<Self> {
        ending(self)
    }

    #[inline]
    fn take_step<P: Problem<State = X>>(&mut self, problem: &P) -> Step {
        /// A step can take less time than reading the clock.
        const STEPS_PER_READING: u64 = 64;
        let walk = &mut self.walk;
        let temperature = walk
            .thermostat
            .advance(&mut self.rules.schedule, &walk.ledger);
        let accepted = if walk.loss < f64::INFINITY {
            walk.try_move(problem, &mut self.rules, temperature)
        } else {
            walk.grope(problem, temperature)
        };
        walk.ledger.check();
        let steps = walk.ledger.steps();
        if steps.is_multiple_of(STEPS_PER_READING) || steps < STEPS_PER_READING {
            walk.ledger.check_time();
        }
        walk.ledger
            .end_step(Report::new(walk.loss, accepted).temperature(temperature))
    }
}

impl<X: Clone> Walk<X> {
    /// With this much churn per unit of cost, the relative error is at most about 1e-10.
    const MOST_CHURN: f64 = (1 << 20) as f64;

    #[inline]
    fn try_move<P: Problem<State = X>, A: Acceptance, S>(
        &mut self,
        problem: &P,
        rules: &mut Rules<A, S>,
        temperature: f64,
    ) -> bool {
        let change = problem.propose(&self.current, &mut self.rng, temperature);
        let delta = self
            .ledger
            .count(Score::new(problem.delta(&self.current, &change)))
            .value();
        let proposal = Proposal {
            ln_hastings: problem.hastings(&self.current, &change).0,
            warmth: problem.warmth(&self.current, &change),
        };
        let accepted = self
            .thermostat
            .decide(rules, delta, proposal, &mut self.rng);
        if accepted {
            self.apply(problem, &change, delta);
        } else if self.loss + delta < self.best_loss {
            // The rules may refuse even the best state yet, but the outcome must not lose it.
            problem.save(&mut self.current, &mut self.best);
            problem.apply(&mut self.best, &change);
            self.set_best(self.loss + delta, false, false);
        }
        accepted
    }

    #[inline]
    fn apply<P: Problem<State = X>>(&mut self, problem: &P, change: &P::Move, delta: f64) {
        let loss = self.loss + delta;
        let is_small_integer = |value: f64| f64::from(value as i32) == value;
        if delta != 0.0 && !(is_small_integer(delta) && is_small_integer(loss)) {
            self.churn += delta.abs() + loss.abs();
        }
        let doubtful = self.churn > Self::MOST_CHURN * loss.abs();
        let refresh = (doubtful || self.ledger.meets_target(loss)) && self.ledger.evals_left() > 0;
        if self.best_is_current && (delta > 0.0 || refresh) {
            problem.save(&mut self.current, &mut self.best);
            self.best_is_current = false;
        }
        problem.apply(&mut self.current, change);
        self.loss = loss;
        if refresh {
            self.refresh(problem);
        } else if loss < self.best_loss {
            self.set_best(loss, true, false);
        } else if self.best_is_current {
            self.best_is_exact = false;
        }
    }

    #[cold]
    fn refresh<P: Problem<State = X>>(&mut self, problem: &P) {
        self.loss = self
            .ledger
            .count(Score::new(problem.cost(&self.current)))
            .value();
        self.churn = 0.0;
        if self.loss < self.best_loss {
            self.set_best(self.loss, true, true);
        }
    }

    /// Scores the start; and while no state is allowed, so that changes mean nothing, wanders.
    #[cold]
    fn grope<P: Problem<State = X>>(&mut self, problem: &P, temperature: f64) -> bool {
        if self.ledger.evals() > 0 {
            let change = problem.propose(&self.current, &mut self.rng, temperature);
            problem.apply(&mut self.current, &change);
        }
        self.refresh(problem);
        true
    }

    #[inline]
    fn set_best(&mut self, loss: f64, is_current: bool, is_exact: bool) {
        (self.best_loss, self.best_is_current, self.best_is_exact) = (loss, is_current, is_exact);
        self.ledger.set_best(Score::new(loss));
    }

    fn best(&self) -> &X {
        if self.best_is_current {
            &self.current
        } else {
            &self.best
        }
    }

    fn finish<P: Problem<State = X>>(&mut self, problem: &P) {
        if !self.best_is_exact {
            self.best_loss = self
                .ledger
                .count(Score::new(problem.cost(self.best())))
                .value();
            self.best_is_exact = true;
        }
    }
}

impl<X: Clone, A, S> Search for DeltaState<X, A, S> {
    type Solution = X;
    type Details = Annealed<X>;

    #[inline]
    fn ledger(&self) -> &Ledger {
        &self.walk.ledger
    }

    #[inline]
    fn ledger_mut(&mut self) -> &mut Ledger {
        &mut self.walk.ledger
    }

    fn conclude(&self) -> Option<Outcome<X, Annealed<X>>> {
        let Walk {
            ledger,
            thermostat,
            current,
            loss,
            best_loss,
            ..
        } = &self.walk;
        (*best_loss < f64::INFINITY).then(|| {
            let details = thermostat.details(current.clone(), ledger.signed(*loss));
            ledger.outcome(self.walk.best().clone(), Score::new(*best_loss), details)
        })
    }
}

impl<P: Problem, A: Acceptance, S: Schedule> Advance<P> for DeltaState<P::State, A, S> {
    #[inline]
    fn is_over(&self) -> bool {
        !self.walk.ledger.is_running() && self.walk.best_is_exact
    }

    #[inline]
    fn advance(&mut self, problem: &mut P) -> Result<Option<Step>, Failure> {
        Ok(self.step(problem))
    }
}
