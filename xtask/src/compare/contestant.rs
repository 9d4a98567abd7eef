//! Who takes part, and running one of them on a suite.

use std::f64::consts::PI;

use anneal::moves::{Move, Site};
use anneal::{Hybrid, Part, Stream};
use anyhow::Result;
use libm::{pow, sin, sqrt, tgamma};
use replicas::{Job, Replicas};
use variates::{BoxMuller, Distribution};

use super::peer::{Launch, Pool};
use super::standing::Standing;
use super::suite::Suite;
use super::trial::{FEASIBLE, Trial};
use crate::output;
use crate::reproduce::Settings;

pub(super) const OURS: &str = "minimize";
pub(super) const SCIPY: &str = "SciPy dual_annealing";
pub(super) const SLSQP: &str = "SciPy SLSQP";

#[derive(Clone, Copy, Debug)]
pub(super) enum Contestant {
    Ours,
    Without(Part),
    ApproximateJumps,
    Peer(&'static str, Launch),
}

impl Contestant {
    pub(super) const PEERS: [Self; 8] = [
        Self::Peer(SCIPY, Launch::Python("dual_annealing")),
        Self::Peer("pycma IPOP-CMA-ES", Launch::Python("ipop")),
        Self::Peer("fcmaes dual annealing", Launch::Fcmaes("dual-annealing")),
        Self::Peer("fcmaes BiteOpt", Launch::Fcmaes("biteopt")),
        Self::Peer(SLSQP, Launch::Python("slsqp")),
        Self::Peer("NLopt BOBYQA", Launch::Python("bobyqa")),
        Self::Peer("pycma fmin_con2", Launch::Python("fmin_con2")),
        Self::Peer("SciPy differential_evolution", Launch::Python("evolution")),
    ];

    /// Whether this contestant takes part in `suite`. The dear suites have only their strongest peers,
    /// and the curve fits none.
    pub(super) fn enters(self, suite: Suite) -> bool {
        let method = match self {
            Self::Ours => return true,
            Self::Peer(_, Launch::Python(method) | Launch::Fcmaes(method)) => method,
            _ => return matches!(suite, Suite::Classic | Suite::Coupled),
        };
        let is_for_constraints = matches!(method, "fmin_con2" | "evolution");
        match suite {
            Suite::Classic => !is_for_constraints && !matches!(method, "slsqp" | "bobyqa"),
            Suite::Second => matches!(method, "ipop" | "slsqp"),
            Suite::Smooth => method == "slsqp",
            Suite::Fit10 | Suite::Fit100 => false,
            Suite::Rough => is_for_constraints || method == "slsqp",
            _ => !is_for_constraints,
        }
    }

    pub(super) fn variants() -> impl Iterator<Item = Self> {
        Part::ALL
            .iter()
            .copied()
            .map(Self::Without)
            .chain([Self::ApproximateJumps])
    }

    pub(super) fn name(self) -> String {
        match self {
            Self::Ours => OURS.into(),
            Self::Without(part) => format!("without {part:?}").to_lowercase(),
            Self::ApproximateJumps => "with SciPy-style jumps".into(),
            Self::Peer(name, _) => name.into(),
        }
    }

    /// Every contestant gets the same problems and seeds.
    pub(super) fn compete(self, suite: Suite, runs: usize, settings: Settings) -> Result<Standing> {
        let problems = suite.problems(runs, settings.seed)?;
        let progress = output::progress(
            &format!("{}, {suite:?} suite", self.name()),
            problems.len() as u64,
        );
        let peers = Pool::default();
        let job = |job: Job| -> Result<Trial<'_>> {
            let mut trial = Trial::new(suite, &problems[job.index() as usize].1);
            match self {
                Self::Ours => solve(Hybrid::new(), &mut trial, job.seed())?,
                Self::Without(part) => solve(Hybrid::new().without(part), &mut trial, job.seed())?,
                Self::ApproximateJumps => solve(
                    Hybrid::new().moves(approximate_jump()),
                    &mut trial,
                    job.seed(),
                )?,
                Self::Peer(_, launch) => {
                    peers.with(launch, |peer| peer.run(&mut trial, job.seed() as u32))?;
                }
            }
            progress.inc(1);
            Ok(trial)
        };
        let trials = settings
            .on_threads(Replicas::new(problems.len() as u64).seed(settings.seed))
            .try_run(job)?;
        let rows = problems.iter().map(|(row, _)| row.as_str());
        Ok(Standing::new(self.name(), suite, rows.zip(&trials)))
    }
}

fn solve(hybrid: Hybrid<impl Move>, trial: &mut Trial<'_>, seed: u64) -> Result<()> {
    let mut state = hybrid
        .ask_tell(trial.problem.bounds())
        .integers(trial.problem.integers())
        .constraint_counts(trial.g.len(), trial.h.len())
        .tolerance(FEASIBLE)
        .seed(seed)
        .max_evals(trial.budget())
        .begin()?;
    while !trial.is_over()
        && let Some(x) = state.ask()
    {
        let value = trial.eval(x);
        state.tell_constrained(value, &trial.g, &trial.h)?;
    }
    Ok(())
}

/// The stand-in for the Tsallis law from the appendix of Tsallis and Stariolo, which SciPy uses: a
/// normal over a power of another. It has the `q` and the scale of our own jumps.
fn approximate_jump() -> impl Move {
    const Q: f64 = 2.5;
    const SCALE: f64 = 0.1;
    let (power, shape) = ((Q - 1.0) / (3.0 - Q), 1.0 / (Q - 1.0) - 0.5);
    let above = sqrt(PI) * pow(Q - 1.0, 4.0 - Q) / (pow(2.0, (2.0 - Q) / (Q - 1.0)) * (3.0 - Q));
    let below = PI * (1.0 - shape) / sin(PI * (1.0 - shape)) / tgamma(2.0 - shape);
    let width = SCALE * pow(above / below, power);
    move |_: &Site<'_>, rng: &mut Stream, step: &mut [f64]| {
        let [x, y]: [f64; 2] = std::array::from_fn(|_| BoxMuller::STANDARD.sample(rng));
        step[0] = width * x / pow(y.abs(), power);
    }
}
