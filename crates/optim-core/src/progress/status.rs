//! How far the runs behind a bar have come, and the words for it.

use std::time::Duration;

use crate::problem::score::Score;

/// Shares are added and taken back, so their sum can fall by this much in rounding alone.
const ROUNDING: f64 = 1e-9;

/// What some runs have used.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    /// In whole runs.
    pub(crate) spent: f64,
    pub(crate) evals: u64,
}

/// The best point so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Best {
    pub(crate) loss: Score,
    /// With the objective's own sign.
    pub(crate) value: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Status {
    pub(super) runs: u64,
    /// Runs start in order, so those before the first that is heard of came from a checkpoint.
    pub(super) first_run: Option<u64>,
    pub(super) ended: Work,
    pub(super) under_way: Work,
    /// It is shown until there is a best point.
    pub(super) phase: Option<&'static str>,
    pub(super) best: Option<Best>,
}

impl Status {
    pub(super) fn new(runs: u64) -> Self {
        Self {
            runs,
            first_run: None,
            ended: Work::default(),
            under_way: Work::default(),
            phase: Some("starting"),
            best: None,
        }
    }

    pub(super) fn hear_of(&mut self, run: u64) {
        self.first_run = Some(self.first_run.map_or(run, |first| first.min(run)));
    }

    /// A single run may revise its estimate under noise, so its latest holds.
    pub(super) fn offer(&mut self, best: Best) {
        if self.runs == 1 || self.best.is_none_or(|held| best.loss.beats(&held.loss)) {
            self.best = Some(best);
        }
    }

    /// From 0 to 1.
    pub(super) fn spent(&self) -> f64 {
        let runs = self.first_run.unwrap_or(0) as f64 + self.ended.spent + self.under_way.spent;
        (runs / self.runs as f64).clamp(0.0, 1.0)
    }

    pub(super) fn words(&self) -> String {
        let evals = self.ended.evals.saturating_add(self.under_way.evals);
        let standing = match self.best {
            None => match self.phase {
                Some(phase) => phase.to_owned(),
                None => return format!("{evals} evals"),
            },
            Some(best) if !best.value.is_finite() && best.loss.value > 0.0 => {
                "nothing allowed yet".to_owned()
            }
            Some(best) if best.loss.violation > 0.0 => {
                format!("infeasible by {}", digits(best.loss.violation))
            }
            Some(best) => format!("best {}", digits(best.value)),
        };
        format!("{standing}, {evals} evals")
    }
}

/// Seven significant digits.
fn digits(value: f64) -> String {
    let scientific = format!("{value:.6e}");
    match scientific.parse::<f64>() {
        Ok(rounded) if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) => {
            rounded.to_string()
        }
        _ => scientific,
    }
}

pub(super) fn clock(time: Duration) -> String {
    let seconds = time.as_secs();
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// Estimates the time left from the pace since the first share that it saw. So neither set-up nor
/// what a checkpoint had done counts.
#[derive(Debug, Default)]
pub(super) struct TimeLeft {
    /// The first and the latest share, each with the time at which it was first seen.
    seen: Option<[(f64, Duration); 2]>,
}

impl TimeLeft {
    pub(super) fn update(&mut self, spent: f64, now: Duration) -> Option<Duration> {
        match &mut self.seen {
            Some([_, latest]) if spent > latest.0 => *latest = (spent, now),
            Some([_, latest]) if spent > latest.0 - ROUNDING => {}
            // A warm-up that lengthens itself lowers the share.
            seen => *seen = (spent > 0.0).then_some([(spent, now); 2]),
        }
        let [first, latest] = self.seen?;
        let seconds = (latest.1 - first.1).as_secs_f64() * (1.0 - latest.0) / (latest.0 - first.0);
        let left = Duration::try_from_secs_f64(seconds).ok()?;
        Some(left.saturating_sub(now - latest.1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_ignores_set_up_and_the_share_of_a_checkpoint() {
        let mut left = TimeLeft::default();
        let mut at = |spent, seconds| left.update(spent, Duration::from_secs(seconds)).map(clock);
        assert_eq!([at(0.0, 1), at(0.5, 100), at(0.5, 110)], [None, None, None]);
        assert_eq!(at(0.625, 120).unwrap(), "1:00");
        assert_eq!(at(0.625, 125).unwrap(), "0:55");
        assert_eq!(at(0.25, 130), None);
        assert_eq!(at(0.5, 3730).unwrap(), "2:00:00");
    }

    #[test]
    fn many_runs_show_their_best_and_their_sum() {
        let best = |value: f64, violation| Best {
            loss: Score {
                value: -value,
                violation,
            },
            value,
        };
        let mut status = Status::new(10);
        assert_eq!(status.words(), "starting, 0 evals");
        status.offer(best(f64::NEG_INFINITY, f64::INFINITY));
        assert_eq!(status.words(), "nothing allowed yet, 0 evals");
        status.offer(best(9.0, 2.5e-7));
        assert_eq!(status.words(), "infeasible by 2.500000e-7, 0 evals");
        status.offer(best(1.0 / 3.0, 0.0));
        status.offer(best(0.1, 0.0));
        status.hear_of(5);
        status.hear_of(4);
        (status.ended.spent, status.ended.evals) = (1.0, 100);
        (status.under_way.spent, status.under_way.evals) = (0.5, 50);
        assert_eq!(status.words(), "best 0.3333333, 150 evals");
        assert_eq!(status.spent(), 0.55);
    }
}
