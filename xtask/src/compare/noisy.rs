//! `cargo xtask compare --noisy`: the optimisers for noise, by the true loss of their answers.

use std::fs;
use std::path::Path;

use anneal::Stream;
use anyhow::{Context, Result};
use prng::Streams;
use replicas::{Job, Replicas};
use serde::{Deserialize, Serialize};
use testfns::NoisyProblem;

use super::peer::{Launch, Pool};
use crate::estimate::{quantile, sorted};
use crate::output::{self, OutputFile};
use crate::reproduce::Settings;
use crate::table::{Cell, Table};

pub(super) const RUNS: usize = 9;
const BUDGETS: [u64; 2] = [2000, 20_000];
/// Losses below this count as equal.
const LEAST_LOSS: f64 = 1e-6;
/// Under `docs/`.
const RECORD: &str = "comparison/noisy-peers.json";

#[derive(Clone, Copy, Debug)]
pub(super) enum Contestant {
    Racing,
    Adaptive,
    Peer(&'static str, Launch),
}

/// A contestant's median true loss on each problem, at each of the budgets.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Losses {
    name: String,
    medians: Vec<[f64; 2]>,
}

/// The problems that were tuned on, and then as many that were held out.
fn problems(seed: u64, run: usize) -> Result<Vec<NoisyProblem>> {
    let rng = &mut Streams::new(!seed).get(run as u64);
    Ok([
        testfns::noisy_suite(rng)?,
        testfns::second_noisy_suite(rng)?,
    ]
    .concat())
}

impl Contestant {
    pub(super) const OURS: [Self; 2] = [Self::Racing, Self::Adaptive];
    pub(super) const PEERS: [Self; 3] = [
        Self::Peer("pycma, population 100", Launch::Python("population_100")),
        Self::Peer("pycma, noise handler", Launch::Python("noise_handler")),
        Self::Peer("noisyopt SPSA", Launch::Python("spsa")),
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Racing => "minimize_noisy",
            Self::Adaptive => "sa_approx::minimize",
            Self::Peer(name, _) => name,
        }
    }

    /// Every contestant gets the same problems, starts and seeds.
    pub(super) fn compete(self, runs: usize, settings: Settings) -> Result<Losses> {
        let drawn = (0..runs).map(|run| problems(settings.seed, run));
        let problems = drawn.collect::<Result<Vec<_>>>()?.concat();
        let progress = output::progress(&format!("{}, noise", self.name()), problems.len() as u64);
        let peers = Pool::default();
        let job = |job: Job| -> Result<[f64; 2]> {
            let problem = &problems[job.index() as usize];
            let [short, long] = BUDGETS.map(|it| self.answer(problem, it, job.seed(), &peers));
            progress.inc(1);
            Ok([short?, long?].map(|x| problem.loss(&x)))
        };
        let losses = settings
            .on_threads(Replicas::new(problems.len() as u64).seed(settings.seed))
            .try_run(job)?;
        let rows = problems.len() / runs;
        let median = |row: usize, budget: usize| {
            let of_row = losses.iter().skip(row).step_by(rows);
            quantile(&sorted(&Vec::from_iter(of_row.map(|it| it[budget]))), 0.5)
        };
        Ok(Losses {
            name: self.name().into(),
            medians: (0..rows)
                .map(|row| [0, 1].map(|at| median(row, at)))
                .collect(),
        })
    }

    fn answer(
        self,
        problem: &NoisyProblem,
        budget: u64,
        seed: u64,
        peers: &Pool,
    ) -> Result<Vec<f64>> {
        let (bounds, start, mut noise) = (problem.bounds(), problem.start(), Stream::new(!seed));
        let measure = |x: &[f64]| problem.measure(x, &mut noise);
        Ok(match self {
            Self::Racing => {
                let run = anneal::minimize_noisy(measure, bounds).start(start);
                run.seed(seed).max_evals(budget).run()?.x
            }
            Self::Adaptive => {
                let run = sa_approx::minimize(measure, start).bounds(bounds);
                run.seed(seed).max_evals(budget).run()?.x
            }
            Self::Peer(_, launch) => peers.with(launch, |peer| {
                peer.run_noisy(problem, (seed as u32, budget), measure)
            })?,
        })
    }
}

impl Losses {
    fn at(&self, row: usize, budget: usize) -> f64 {
        self.medians[row][budget].max(LEAST_LOSS)
    }
}

pub(super) fn recorded(docs: &Path) -> Result<Vec<Losses>> {
    let path = docs.join(RECORD);
    let record =
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(serde_json::from_str(&record)?)
}

pub(super) fn record(peers: &[Losses]) -> Result<()> {
    let lines = peers.iter().map(serde_json::to_string);
    let lines = lines.collect::<Result<Vec<_>, _>>()?.join(",\n");
    OutputFile::prepare(output::workspace().join("docs").join(RECORD))?
        .write(&format!("[\n{lines}\n]\n"))
}

/// A summary, and the losses by problem. `minimize_noisy` is the first of `all`.
pub(super) fn tables(all: &[Losses]) -> Result<Vec<Table>> {
    let problems = problems(0, 0)?;
    let half = problems.len() / 2;
    let names = || all.iter().map(|it| it.name.as_str());
    let loss = |loss: f64| Cell::number(loss, format!("{loss:.1e}"));
    let ratio = |ratio: f64| Cell::number(ratio, format!("{ratio:.2}"));
    let mut summary = Table::new(
        "Under noise: the geometric mean over the problems of the median true loss, with losses below 1e-6 taken as 1e-6. \
         The last two columns are `minimize_noisy`'s loss over that of the better pycma setting on each problem.",
        (["Problems, evaluations"].into_iter().chain(names())).chain(["Mean ratio", "Worst ratio"]),
    );
    for (label, rows) in [("Tuned on", 0..half), ("Held out", half..2 * half)] {
        for (at, budget) in BUDGETS.into_iter().enumerate() {
            let pycma = || all.iter().filter(|it| it.name.starts_with("pycma"));
            let best = |row| pycma().map(|it| it.at(row, at)).fold(f64::NAN, f64::min);
            let ratios = rows.clone().map(|row| all[0].at(row, at) / best(row));
            let means =
                (all.iter()).map(|it| geometric_mean(rows.clone().map(|row| it.at(row, at))));
            let ratios = [
                geometric_mean(ratios.clone()),
                ratios.fold(f64::NAN, f64::max),
            ];
            let first = [format!("{label}, {budget}").into()].into_iter();
            summary.row(first.chain(means.map(loss)).chain(ratios.map(ratio)));
        }
    }
    let mut by_problem = Table::new(
        "The median true loss after 2,000 / 20,000 evaluations. A star marks a problem that was held out.",
        ["Problem"].into_iter().chain(names()),
    );
    for (row, problem) in problems.iter().enumerate() {
        let name = format!("{}{}", problem.name(), if row < half { "" } else { " *" });
        let cells = all.iter().map(|it| {
            let [short, long] = [0, 1].map(|at| it.at(row, at));
            Cell::number([short, long], format!("{short:.1e} / {long:.1e}"))
        });
        by_problem.row([name.into()].into_iter().chain(cells));
    }
    Ok(vec![summary, by_problem])
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    libm::exp(values.map(libm::log).sum::<f64>() / count)
}
