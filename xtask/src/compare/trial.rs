//! The two suites, and the record of one run.

use anyhow::Result;
use prng::Streams;
use serde::{Deserialize, Serialize};
use testfns::Problem;

/// The distances from the minimum that count as targets.
pub(super) const TARGETS: [f64; 11] = [
    1e2, 1e1, 1.0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Suite {
    /// The 17 classic problems, most of them separable.
    Classic,
    /// Rotated and ill-conditioned problems, drawn afresh for each run.
    Coupled,
}

impl Suite {
    pub(super) const ALL: [Self; 2] = [Self::Classic, Self::Coupled];
    const DIMENSIONS: [usize; 4] = [2, 5, 10, 20];

    pub(super) fn evals_per_variable(self) -> u64 {
        match self {
            Self::Classic => 10_000,
            Self::Coupled => 2000,
        }
    }

    /// The last target is the one that counts as success.
    pub(super) fn targets(self) -> &'static [f64] {
        match self {
            Self::Classic => &TARGETS[..9],
            Self::Coupled => &TARGETS,
        }
    }

    /// The problem of each run, under the name of its row. The coupled suite spreads its `runs`
    /// over the dimensions.
    pub(super) fn problems(self, runs: usize, seed: u64) -> Result<Vec<(String, Problem)>> {
        let mut problems = Vec::new();
        for run in 0..runs {
            let dimension = Self::DIMENSIONS[run % Self::DIMENSIONS.len()];
            let (drawn, suffix) = match self {
                Self::Classic => (testfns::suite(), String::new()),
                Self::Coupled => {
                    let mut rng = Streams::new(!seed).get(run as u64);
                    (
                        testfns::coupled_suite(dimension, &mut rng)?,
                        dimension.to_string(),
                    )
                }
            };
            let row = |problem: &Problem| problem.name().trim_end_matches(&suffix).to_owned();
            problems.extend(drawn.into_iter().map(|problem| (row(&problem), problem)));
        }
        Ok(problems)
    }
}

/// Counts the evaluations of one run, and notes when each target is first reached.
#[derive(Debug)]
pub(super) struct Trial<'a> {
    pub(super) problem: &'a Problem,
    targets: &'static [f64],
    budget: u64,
    pub(super) evals: u64,
    pub(super) reached_at: Vec<u64>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(suite: Suite, problem: &'a Problem) -> Self {
        let budget = suite.evals_per_variable() * problem.dimension() as u64;
        Self {
            problem,
            targets: suite.targets(),
            budget,
            evals: 0,
            reached_at: Vec::new(),
        }
    }

    pub(super) fn budget(&self) -> u64 {
        self.budget
    }

    pub(super) fn eval(&mut self, x: &[f64]) -> f64 {
        let value = self.problem.eval(x);
        self.evals += 1;
        let met = self
            .targets
            .iter()
            .filter(|&&target| value - self.problem.minimum() <= target)
            .count();
        self.reached_at
            .resize(met.max(self.reached_at.len()), self.evals);
        value
    }

    pub(super) fn is_solved(&self) -> bool {
        self.reached_at.len() == self.targets.len()
    }

    pub(super) fn is_over(&self) -> bool {
        self.is_solved() || self.evals >= self.budget
    }
}

#[cfg(test)]
mod tests {
    use super::{Suite, Trial};

    #[test]
    fn each_target_is_noted_once() {
        let problem = testfns::sphere(1).unwrap();
        let mut trial = Trial::new(Suite::Classic, &problem);
        for x in [20.0, 2.0, 5.0, 0.2] {
            trial.eval(&[x]);
        }
        assert_eq!(
            (&trial.reached_at[..], trial.is_over()),
            (&[2, 2, 4, 4][..], false)
        );
        trial.eval(&[0.0009]);
        assert!(trial.is_over());
    }
}
