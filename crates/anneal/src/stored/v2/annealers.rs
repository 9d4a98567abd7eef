//! The states of the annealers and of random search.

use optim_core::engine::{Ledger, Tally, float};
use optim_core::internal::stored_as;
use optim_core::{Bounds, Score, Stream};
use serde::{Deserialize, Serialize};
use variates::Supply;

use crate::Significance;
use crate::methods::hypothesis_test::annealer::HypothesisState;
use crate::methods::random_search::{NextCandidate, RandomSearchState};
use crate::stored::{v1, validate};
use crate::walk::any_state::StateWalker;
use crate::walk::cooling::CoolingState;
use crate::walk::delta_walk::DeltaWalk;
use crate::walk::neighbourhood::ProposalTerms;
use crate::walk::plan::Plan;
use crate::walk::{BoxWalker, Chain};

#[derive(Serialize, Deserialize)]
#[serde(remote = "CoolingState")]
struct CoolingStateShape {
    range: Option<(f64, f64)>,
    temperature: f64,
    step: u64,
    held_until: u64,
    accepted: u64,
    changes: Vec<f64>,
    changes_wanted: usize,
    plan: Option<Box<Plan>>,
}
stored_as!(CoolingState => CoolingStateShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "ProposalTerms")]
struct ProposalTermsShape {
    #[serde(with = "float")]
    ln_hastings: f64,
    #[serde(with = "float")]
    warmth: f64,
}
stored_as!(ProposalTerms => ProposalTermsShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "BoxWalker")]
struct BoxWalkerShape<R> {
    #[serde(getter = "bounds_of")]
    bounds: Bounds,
    current: Vec<f64>,
    candidate: Vec<f64>,
    moved: Option<usize>,
    /// Not scratch space: a move of the user's own can read its last step here.
    #[serde(with = "float")]
    step: Vec<f64>,
    steps: u64,
    memory: R,
}
stored_as!(BoxWalker<R> => BoxWalkerShape<R>, v1: v1::BoxWalker<R>);

impl<R> From<BoxWalkerShape<R>> for BoxWalker<R> {
    fn from(stored: BoxWalkerShape<R>) -> Self {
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

fn bounds_of<R>(walker: &BoxWalker<R>) -> &Bounds {
    &walker.bounds
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "StateWalker")]
struct StateWalkerShape<X> {
    current: X,
    candidate: X,
}
stored_as!(StateWalker<X> => StateWalkerShape<X>, v1: v1::StateWalker<X>);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Chain")]
struct ChainShape<W, X> {
    walker: W,
    rng: Stream,
    cooling: CoolingState,
    proposal: ProposalTerms,
    #[serde(with = "float")]
    loss: f64,
    best: Option<(X, Score)>,
    noisy: bool,
}
stored_as!(Chain<W, X> => ChainShape<W, X>, v1: v1::Chain<W, X>);

#[derive(Serialize, Deserialize)]
#[serde(remote = "DeltaWalk")]
struct DeltaWalkShape<X> {
    #[serde(deserialize_with = "Ledger::load")]
    ledger: Ledger,
    rng: Stream,
    cooling: CoolingState,
    current: X,
    #[serde(with = "float")]
    loss: f64,
    #[serde(with = "float")]
    rounding: f64,
    best: X,
    #[serde(with = "float")]
    best_loss: f64,
    best_is_current: bool,
    best_is_exact: bool,
    #[serde(skip)]
    is_changing: bool,
}
stored_as!(DeltaWalk<X> => DeltaWalkShape<X>, v1: v1::Walk<X>, check: validate::delta_walk);

#[derive(Serialize, Deserialize)]
#[serde(remote = "HypothesisState")]
struct HypothesisStateShape<C> {
    chain: C,
    significance: Significance,
    current: Tally,
    worst: f64,
    improved_at: u64,
    undecided: u64,
    comparisons: u64,
    significant: u64,
}
stored_as!(HypothesisState<C> => HypothesisStateShape<C>, v1: v1::Trial<C>);

#[derive(Serialize, Deserialize)]
#[serde(remote = "NextCandidate")]
enum NextCandidateShape {
    Start,
    SeekAllowed,
    Forward,
    Backward,
}
stored_as!(NextCandidate => NextCandidateShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "RandomSearchState")]
struct RandomSearchStateShape {
    walker: BoxWalker<Supply>,
    rng: Stream,
    score: Score,
    #[serde(with = "float")]
    bias: Vec<f64>,
    #[serde(with = "float")]
    deviation: Vec<f64>,
    next: NextCandidate,
}
stored_as!(RandomSearchState => RandomSearchStateShape, v1: v1::Descent);
