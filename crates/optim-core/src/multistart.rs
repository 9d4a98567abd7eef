use std::ops::ControlFlow;

use prng::Stream;
use replicas::Replicas;

use crate::error::{Ending, Error};
use crate::invalid::Invalid;
use crate::observer::Observer;
use crate::outcome::Outcome;
use crate::run::Run;
use crate::score::Score;
use crate::search::{Advance, Method};
use crate::stop::Stop;

/// Runs any method `starts` times, on threads, and keeps the best outcome.
///
/// `setup` gets a generator, to draw a start from any distribution, and returns the run. Each run
/// gets a seed of its own in place of any that `setup` gives, and has the whole of its own budget
/// and stop rules. The outcome counts the evaluations and steps of all runs, and its `seed`
/// repeats the multistart.
///
/// Under noise, half of each run's fresh evaluations choose the winner and the other half
/// estimate its value, so the choice does not flatter the estimate.
pub fn multistart<B, M, F, O>(starts: u64, setup: B) -> Multistart<B>
where
    B: Fn(&mut Stream) -> Run<M, F, O> + Sync,
    M: Method,
{
    Multistart {
        setup,
        starts,
        replicas: Replicas::new(starts),
    }
}

/// A [`multistart`] being set up.
#[derive(Clone, Debug)]
#[must_use = "nothing happens until `run` is called"]
pub struct Multistart<B> {
    setup: B,
    starts: u64,
    replicas: Replicas,
}

impl<B> Multistart<B> {
    /// Fixes the result. Without a seed, one is drawn and reported in [`Outcome::seed`].
    pub fn seed(mut self, seed: u64) -> Self {
        self.replicas = self.replicas.seed(seed);
        self
    }

    /// Uses this many threads, and not every core. The result does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.replicas = self.replicas.threads(threads);
        self
    }

    /// Makes the runs. After one is cancelled or fails, no more start.
    ///
    /// # Errors
    /// The error of the first run that failed, with the best point of all runs. A run that saw
    /// no finite value is an error only if all did.
    pub fn run<M, F, O>(self) -> Ending<M::Search>
    where
        B: Fn(&mut Stream) -> Run<M, F, O> + Sync,
        M: Method<Search: Advance<F, Solution: Send, Details: Send>>,
        O: Observer,
    {
        Invalid::unless_some("starts", self.starts)?;
        let mut standings = Standings::default();
        self.replicas.for_each(
            |job| {
                let run = (self.setup)(&mut job.rng()).seed(job.seed());
                (run.settings.maximize, run.run())
            },
            |index, (maximize, result)| standings.enter(index, maximize, result),
        )?;
        standings.close(self.replicas.seed_in_use())
    }
}

/// The best outcome so far, and its rank: its score as a loss, and its run's index for ties.
type Leader<X, D> = Option<((Score, u64), Outcome<X, D>)>;

/// What is kept of the finished runs. None of it depends on the order in which they finish.
struct Standings<X, D> {
    leader: Leader<X, Option<D>>,
    maximize: bool,
    failure: Option<(u64, Error<X>)>,
    cancelled: bool,
    evals: u64,
    not_allowed: u64,
    steps: u64,
}

impl<X, D> Default for Standings<X, D> {
    fn default() -> Self {
        Self {
            leader: None,
            maximize: false,
            failure: None,
            cancelled: false,
            evals: 0,
            not_allowed: 0,
            steps: 0,
        }
    }
}

impl<X, D> Standings<X, D> {
    fn enter(
        &mut self,
        index: u64,
        maximize: bool,
        result: Result<Outcome<X, D>, Error<X>>,
    ) -> ControlFlow<()> {
        self.maximize = maximize;
        match result {
            Ok(outcome) => self.rank(index, outcome.map(|x, details| (x, Some(details)))),
            Err(Error::NoFiniteValue { evals }) => {
                self.evals += evals;
                self.not_allowed += evals;
            }
            Err(mut error) => {
                if let Some(best) = error.best_slot().and_then(Option::take) {
                    self.rank(index, best.map(|x, ()| (x, None)));
                }
                if self
                    .failure
                    .as_ref()
                    .is_none_or(|&(first, _)| index < first)
                {
                    self.failure = Some((index, error));
                }
            }
        }
        if self.cancelled || self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn rank(&mut self, index: u64, outcome: Outcome<X, Option<D>>) {
        self.evals += outcome.evals;
        self.not_allowed += outcome.not_allowed;
        self.steps += outcome.steps;
        self.cancelled |= outcome.stop == Stop::Cancelled;
        let value = match outcome.halves {
            Some([choosing, reporting]) if reporting.count() > 0 => choosing.mean(),
            _ => self.signed(outcome.value),
        };
        let score = Score {
            value,
            violation: outcome.violation,
        };
        let leads = |&((best, first), _): &((Score, u64), _)| {
            score.rank(&best).then(index.cmp(&first)).is_lt()
        };
        if self.leader.as_ref().is_none_or(leads) {
            self.leader = Some(((score, index), outcome));
        }
    }

    fn signed(&self, value: f64) -> f64 {
        if self.maximize { -value } else { value }
    }

    fn close(mut self, seed: u64) -> Result<Outcome<X, D>, Error<X>> {
        let best = self.leader.take().map(|(_, mut best)| {
            if let Some([_, reporting]) = best.halves.take().filter(|half| half[1].count() > 0) {
                (best.value, best.std_error) =
                    (self.signed(reporting.mean()), reporting.std_error());
            }
            let stop = if self.cancelled {
                Stop::Cancelled
            } else {
                best.stop
            };
            let Self {
                evals,
                not_allowed,
                steps,
                ..
            } = self;
            Outcome {
                evals,
                not_allowed,
                steps,
                stop,
                seed,
                ..best
            }
        });
        if let Some((_, mut error)) = self.failure {
            if let Some(slot) = error.best_slot() {
                *slot = best.map(Outcome::into_failed);
            }
            return Err(error);
        }
        // Only a failed run lacks details, and there was none.
        let complete = |mut best: Outcome<X, Option<D>>| {
            best.details
                .take()
                .map(|details| best.map(|x, _| (x, details)))
        };
        best.and_then(complete)
            .ok_or(Error::NoFiniteValue { evals: self.evals })
    }
}
