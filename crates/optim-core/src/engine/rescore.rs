use crate::outcome::tally::Tally;
use crate::outcome::warning::Warning;
use crate::problem::score::Score;

/// How many of `max_evals` evaluations a method for noise holds back unless told otherwise:
/// 2% of them, but at least 8 and at most 200.
pub fn default_rescoring(max_evals: u64) -> u64 {
    (max_evals / 50).clamp(8, 200)
}

/// Which point the evaluations at the end of a run go to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    /// The point that the solver believes in.
    Incumbent,
    /// The best single evaluation, because the incumbent is missing or not allowed.
    BestEvaluation,
    /// The best single evaluation, once more: the incumbent's values were all equal, so if this
    /// one repeats too there is no noise and it is the true best.
    BestEvaluationAgain,
}

/// The fresh evaluations at the end of a run. The values that chose a point under noise are
/// biased in its favour, so none of them enters its estimate.
#[derive(Clone, Debug)]
pub(crate) struct Rescore {
    pub(crate) left: u64,
    pub(crate) subject: Subject,
    pub(crate) tried: u64,
    pub(crate) halves: [Tally; 2],
    pub(crate) violation: f64,
    pub(crate) noisy: bool,
    /// The lowest and the highest value.
    pub(crate) range: (f64, f64),
}

impl Rescore {
    /// A subject is given up if this many evaluations fail before one succeeds.
    const TRIAL: u64 = 3;
    /// Keeps the buffer of a batch small whatever the budget.
    const LARGEST_ROUND: u64 = 1024;
    /// A value this many standard deviations from the others would be too rare in normal noise. One
    /// that many from all of them has come too seldom to count at its true rate.
    const WILD_SIGMAS: f64 = 6.5;
    /// With fewer values than this, their standard deviation is too uncertain for that test.
    const LEAST_FOR_TAILS: u64 = 8;

    pub(crate) fn new(evals: u64, subject: Subject, noisy: bool) -> Self {
        let halves = [Tally::default(); 2];
        Self {
            left: evals,
            subject,
            tried: 0,
            halves,
            violation: 0.0,
            noisy,
            range: (f64::INFINITY, f64::NEG_INFINITY),
        }
    }

    /// How many evaluations can be made before the subject may change.
    pub(crate) fn round(&self) -> usize {
        let all_but_the_last = self.left.saturating_sub(1).max(1).min(self.left);
        let wanted = match Self::TRIAL.checked_sub(self.tried) {
            Some(trial @ 1..) => trial,
            _ => Self::LARGEST_ROUND,
        };
        all_but_the_last.min(wanted) as usize
    }

    /// Takes one fresh score; `best` is the best single evaluation before it.
    pub(crate) fn add(&mut self, score: Score, best: Score) {
        self.left = self.left.saturating_sub(1);
        self.tried = self.tried.saturating_add(1);
        if self.subject == Subject::BestEvaluationAgain {
            self.noisy = score != best;
            return;
        }
        let feasible_enough = score.violation == 0.0 || best.violation > 0.0;
        if score.value.is_finite() && feasible_enough {
            let half = usize::from(self.halves[1].count() < self.halves[0].count());
            self.halves[half].add(score.value);
            self.range = (self.range.0.min(score.value), self.range.1.max(score.value));
            self.violation = self.violation.max(score.violation);
            self.noisy |=
                self.tally().varies() || self.subject == Subject::BestEvaluation && score != best;
        }
    }

    /// Leaves only the two values that a standard error needs, and one more if the objective may
    /// yet prove free of noise.
    pub(crate) fn cut_short(&mut self) {
        let needed = 2_u64.saturating_sub(self.tally().count()) + u64::from(!self.noisy);
        self.left = self.left.min(needed);
    }

    /// Chooses the subject of the next round.
    pub(crate) fn end_round(&mut self, best: Score) {
        match (self.subject, self.estimate()) {
            (Subject::Incumbent, None) if self.tried >= Self::TRIAL || self.left == 1 => {
                self.subject = Subject::BestEvaluation;
            }
            (Subject::Incumbent, Some(estimate))
                if self.left == 1
                    && self.tally().count() > 1
                    && !self.noisy
                    && best.beats(&estimate) =>
            {
                self.subject = Subject::BestEvaluationAgain;
            }
            _ => {}
        }
    }

    /// Keeps a solver's warning of heavy tails only if these values fail to show such tails at their
    /// true rate, and adds one if a value among them is wild.
    pub(crate) fn judge_tails(&self, warnings: &mut Vec<Warning>) {
        let tally = self.tally();
        let (count, variance) = (tally.count() as f64, tally.variance().unwrap_or(0.0));
        let limit = Self::WILD_SIGMAS * variance.sqrt();
        warnings
            .retain(|it| !matches!(*it, Warning::HeavyTails { deviation } if deviation <= limit));
        let farthest = (tally.mean() - self.range.0).max(self.range.1 - tally.mean());
        // The distance of that value from the mean of the others, and their variance.
        let deviation = farthest * count / (count - 1.0);
        let rest = ((count - 1.0) * variance - farthest * deviation).max(0.0) / (count - 2.0);
        if tally.count() >= Self::LEAST_FOR_TAILS
            && deviation > Self::WILD_SIGMAS * rest.sqrt()
            && !(warnings.iter()).any(|it| matches!(it, Warning::HeavyTails { .. }))
        {
            warnings.push(Warning::HeavyTails { deviation });
        }
    }

    pub(crate) fn is_noisy(&self) -> bool {
        self.noisy
    }

    pub(crate) fn halves(&self) -> [Tally; 2] {
        self.halves
    }

    pub(crate) fn tally(&self) -> Tally {
        let [mut all, second] = self.halves;
        all.merge(&second);
        all
    }

    pub(crate) fn estimate(&self) -> Option<Score> {
        let tally = self.tally();
        (tally.count() > 0).then(|| Score {
            value: tally.mean(),
            violation: self.violation,
        })
    }
}
