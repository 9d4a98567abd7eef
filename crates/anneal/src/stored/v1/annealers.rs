//! The states of the annealers and of random search.

use optim_core::engine::{Ledger, Tally, float};
use optim_core::{Bounds, Score, Stream};
use serde::Deserialize;
use variates::Supply;

use crate::methods::hypothesis_test::annealer::HypothesisState;
use crate::methods::random_search::{NextCandidate, RandomSearchState};
use crate::walk::any_state;
use crate::walk::cooling::CoolingState;
use crate::walk::delta_walk::DeltaWalk;
use crate::walk::neighbourhood::ProposalTerms;
use crate::{Significance, walk};

#[derive(Deserialize)]
struct Thermostat {
    range: Option<(f64, f64)>,
    temperature: f64,
    step: u64,
    held_until: u64,
    accepted: u64,
    changes: Vec<f64>,
    changes_wanted: usize,
}

impl From<Thermostat> for CoolingState {
    fn from(stored: Thermostat) -> Self {
        Self {
            range: stored.range,
            temperature: stored.temperature,
            step: stored.step,
            held_until: stored.held_until,
            accepted: stored.accepted,
            changes: stored.changes,
            changes_wanted: stored.changes_wanted,
            // A run of format 1 goes on with the one cooling that it began.
            plan: None,
        }
    }
}

#[derive(Deserialize)]
struct Proposal {
    #[serde(with = "float")]
    ln_hastings: f64,
    #[serde(with = "float")]
    warmth: f64,
}

impl From<Proposal> for ProposalTerms {
    fn from(stored: Proposal) -> Self {
        Self {
            ln_hastings: stored.ln_hastings,
            warmth: stored.warmth,
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct BoxWalker<R> {
    bounds: Bounds,
    #[expect(dead_code)]
    free: Vec<usize>,
    current: Vec<f64>,
    candidate: Vec<f64>,
    moved: Option<usize>,
    #[serde(with = "float")]
    step: Vec<f64>,
    steps: u64,
    memory: R,
}

impl<R> From<BoxWalker<R>> for walk::BoxWalker<R> {
    fn from(stored: BoxWalker<R>) -> Self {
        Self {
            free: stored.bounds.free().collect(),
            bounds: stored.bounds,
            current: stored.current,
            candidate: stored.candidate,
            moved: stored.moved,
            step: stored.step,
            steps: stored.steps,
            memory: stored.memory,
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct StateWalker<X> {
    current: X,
    candidate: X,
}

impl<X> From<StateWalker<X>> for any_state::StateWalker<X> {
    fn from(stored: StateWalker<X>) -> Self {
        Self {
            current: stored.current,
            candidate: stored.candidate,
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Chain<W, X> {
    walker: W,
    rng: Stream,
    thermostat: Thermostat,
    proposal: Proposal,
    #[serde(with = "float")]
    loss: f64,
    leader: Option<(X, Score)>,
    noisy: bool,
}

impl<W, X> From<Chain<W, X>> for walk::Chain<W, X> {
    fn from(stored: Chain<W, X>) -> Self {
        Self {
            walker: stored.walker,
            rng: stored.rng,
            cooling: stored.thermostat.into(),
            proposal: stored.proposal.into(),
            loss: stored.loss,
            best: stored.leader,
            noisy: stored.noisy,
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Walk<X> {
    #[serde(deserialize_with = "Ledger::load")]
    ledger: Ledger,
    rng: Stream,
    thermostat: Thermostat,
    current: X,
    #[serde(with = "float")]
    loss: f64,
    #[serde(with = "float")]
    churn: f64,
    best: X,
    #[serde(with = "float")]
    best_loss: f64,
    best_is_current: bool,
    best_is_exact: bool,
}

impl<X> From<Walk<X>> for DeltaWalk<X> {
    fn from(stored: Walk<X>) -> Self {
        Self {
            ledger: stored.ledger,
            rng: stored.rng,
            cooling: stored.thermostat.into(),
            current: stored.current,
            loss: stored.loss,
            rounding: stored.churn,
            best: stored.best,
            best_loss: stored.best_loss,
            best_is_current: stored.best_is_current,
            best_is_exact: stored.best_is_exact,
            is_changing: false,
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Trial<C> {
    chain: C,
    significance: Significance,
    current: Tally,
    worst: f64,
    improved_at: u64,
    undecided: u64,
    comparisons: u64,
    significant: u64,
}

impl<C> From<Trial<C>> for HypothesisState<C> {
    fn from(stored: Trial<C>) -> Self {
        Self {
            chain: stored.chain,
            significance: stored.significance,
            current: stored.current,
            worst: stored.worst,
            improved_at: stored.improved_at,
            undecided: stored.undecided,
            comparisons: stored.comparisons,
            significant: stored.significant,
        }
    }
}

#[derive(Deserialize)]
#[serde(rename = "Trial")]
enum NextTrial {
    Start,
    Grope,
    Forward,
    Backward,
}

impl From<NextTrial> for NextCandidate {
    fn from(stored: NextTrial) -> Self {
        match stored {
            NextTrial::Start => Self::Start,
            NextTrial::Grope => Self::SeekAllowed,
            NextTrial::Forward => Self::Forward,
            NextTrial::Backward => Self::Backward,
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Descent {
    walker: BoxWalker<Supply>,
    rng: Stream,
    score: Score,
    #[serde(with = "float")]
    bias: Vec<f64>,
    #[serde(with = "float")]
    deviation: Vec<f64>,
    trial: NextTrial,
}

impl From<Descent> for RandomSearchState {
    fn from(stored: Descent) -> Self {
        Self {
            walker: stored.walker.into(),
            rng: stored.rng,
            score: stored.score,
            bias: stored.bias,
            deviation: stored.deviation,
            next: stored.trial.into(),
        }
    }
}
