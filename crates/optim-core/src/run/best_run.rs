//! What a multistart keeps of its runs. None of it depends on the order in which they finish.

use replicas::Job;

use crate::outcome::error::Error;
use crate::outcome::result::Outcome;
use crate::outcome::stop::Stop;
use crate::problem::score::Score;
use crate::progress::status::Best;

/// The best of some runs, and their counts.
#[derive(Debug)]
pub struct BestRun<X, D> {
    /// With the counts of all runs. It is stored as a single run's checkpoint stores its own.
    pub(crate) best: Option<Outcome<(), X>>,
    pub(crate) evals: u64,
    pub(crate) not_allowed: u64,
    pub(crate) steps: u64,
    /// The score that `best` is ranked by, as a loss, and its run's index for ties.
    pub(crate) rank: (Score, u64),
    /// Missing if the best run failed. The array keeps `Some(())` apart from `None` when stored.
    pub(crate) details: Option<[D; 1]>,
    /// Why the run of that rank stopped, for when it found nothing.
    pub(crate) stop: Stop,
    pub(crate) cancelled: bool,
}

impl<X, D> Default for BestRun<X, D> {
    fn default() -> Self {
        let rank = (Score::NOT_ALLOWED, u64::MAX);
        Self {
            best: None,
            evals: 0,
            not_allowed: 0,
            steps: 0,
            rank,
            details: None,
            stop: Stop::Running,
            cancelled: false,
        }
    }
}

impl<X, D> BestRun<X, D> {
    /// One run, and its error unless it merely found nothing.
    pub(crate) fn of_run(
        job: Job,
        maximize: bool,
        result: Result<Outcome<D, X>, Error<X>>,
    ) -> (Self, Option<Error<X>>) {
        let mut entry = Self::default();
        let (best, error) = match result {
            Ok(outcome) => {
                let best = outcome.map(|x, details| (x, _ = entry.details.insert([details])));
                (Some(best), None)
            }
            Err(Error::NoFiniteValue { evals, stop }) => {
                entry.cancelled = stop == Stop::Cancelled;
                (entry.evals, entry.not_allowed) = (evals, evals);
                (entry.rank.1, entry.stop) = (job.index(), stop);
                (None, None)
            }
            Err(mut error) => (
                error.best_slot().and_then(Option::take).map(|best| *best),
                Some(error),
            ),
        };
        if let Some(mut best) = best {
            let signed = |value: f64| if maximize { -value } else { value };
            let mut loss = signed(best.value);
            if let Some([choosing, reporting]) =
                best.halves.take().filter(|half| half[1].count() > 0)
            {
                loss = choosing.mean();
                (best.value, best.std_error) = (signed(reporting.mean()), reporting.std_error());
            }
            (entry.evals, entry.not_allowed, entry.steps) =
                (best.evals, best.not_allowed, best.steps);
            entry.rank = (
                Score {
                    value: loss,
                    violation: best.violation,
                },
                job.index(),
            );
            entry.cancelled = best.stop == Stop::Cancelled;
            entry.best = Some(Outcome {
                seed: job.base_seed(),
                ..best
            });
        }
        (entry, error)
    }

    pub(crate) fn merge(&mut self, other: Self) {
        if other
            .rank
            .0
            .rank(&self.rank.0)
            .then(other.rank.1.cmp(&self.rank.1))
            .is_lt()
        {
            (self.best, self.rank, self.details) = (other.best, other.rank, other.details);
            self.stop = other.stop;
        }
        self.evals = self.evals.saturating_add(other.evals);
        self.not_allowed = self.not_allowed.saturating_add(other.not_allowed);
        self.steps = self.steps.saturating_add(other.steps);
        self.cancelled |= other.cancelled;
        if let Some(best) = &mut self.best {
            (best.evals, best.not_allowed, best.steps) = (self.evals, self.not_allowed, self.steps);
            best.stop = if self.cancelled {
                Stop::Cancelled
            } else {
                best.stop
            };
        }
    }

    pub(crate) fn best_shown(&self) -> Option<Best> {
        let (loss, value) = (self.rank.0, self.best.as_ref()?.value);
        Some(Best { loss, value })
    }

    pub(crate) fn into_best(self) -> Option<Outcome<(), X>> {
        self.best
    }

    pub(crate) fn into_outcome(self) -> Result<Outcome<D, X>, Error<X>> {
        let complete = self
            .best
            .zip(self.details)
            .map(|(best, [details])| best.map(|x, ()| (x, details)));
        let stop = if self.cancelled {
            Stop::Cancelled
        } else {
            self.stop
        };
        complete.ok_or(Error::NoFiniteValue {
            evals: self.evals,
            stop,
        })
    }
}
