//! The state of `minimize`.

use optim_core::engine::float;
use optim_core::internal::stored_as;
use optim_core::{Bounds, Score, Stream};
use serde::{Deserialize, Serialize};

use crate::Effort;
use crate::cmaes::lagrangian::{AugmentedLagrangian, Term};
use crate::cmaes::{Cmaes, Embedding};
use crate::local::Polish;
use crate::portfolio::allocation::{Searches, Strategy};
use crate::portfolio::ipop::Ipop;
use crate::portfolio::jumps::{CoordinateJumps, JumpSampler, unit_interval};
use crate::portfolio::local_search::{LocalSearch, Stage};
use crate::portfolio::noise_check::NoiseCheck;
use crate::portfolio::state::Portfolio;
use crate::space::visited::Visited;
use crate::space::{Batch, Point, Space, Transform};
use crate::stored::rebuild::with_walls;
use crate::stored::v1;

#[derive(Serialize, Deserialize)]
#[serde(remote = "JumpSampler")]
struct JumpSamplerShape<R> {
    memory: R,
    drawn: u64,
    #[serde(skip, default = "unit_interval")]
    unit: Bounds,
}
stored_as!(JumpSampler<R> => JumpSamplerShape<R>);

#[derive(Serialize, Deserialize)]
#[serde(remote = "CoordinateJumps")]
struct CoordinateJumpsShape {
    next_axis: usize,
    merged: Vec<f64>,
}
stored_as!(CoordinateJumps => CoordinateJumpsShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Stage")]
enum StageShape {
    Sampling,
    Hopping,
    Jumping(usize),
    Polishing,
    Converged,
}
stored_as!(Stage => StageShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "LocalSearch")]
struct LocalSearchShape {
    current: Point,
    transform: Transform,
    stage: Stage,
    needs_polish: bool,
    is_paused: bool,
    is_second_polish: bool,
    jumps_per_turn: usize,
    first_jumps: usize,
    jumps: CoordinateJumps,
    polish: Polish,
}
stored_as!(LocalSearch => LocalSearchShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Term")]
struct TermShape {
    #[serde(with = "float")]
    multiplier: f64,
    #[serde(with = "float")]
    penalty: f64,
    #[serde(with = "float")]
    last: f64,
}
stored_as!(Term => TermShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "AugmentedLagrangian")]
struct AugmentedLagrangianShape {
    terms: Vec<Term>,
    #[serde(with = "float")]
    last_value: f64,
    #[serde(skip)]
    scores: Vec<Score>,
    #[serde(skip)]
    scratch: Vec<f64>,
}
stored_as!(AugmentedLagrangian => AugmentedLagrangianShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Ipop")]
struct IpopShape {
    cmaes: Cmaes,
    embedding: Embedding,
    lagrangian: AugmentedLagrangian,
    runs: u32,
    running: bool,
    best: Point,
    improved_at: u64,
    window_start: Score,
}
stored_as!(Ipop => IpopShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Strategy")]
enum StrategyShape {
    Refine,
    Restart,
    Ipop,
}
stored_as!(Strategy => StrategyShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Searches")]
struct SearchesShape<R> {
    rng: Stream,
    sampler: JumpSampler<R>,
    best: Point,
    refine: LocalSearch,
    restart: LocalSearch,
    ipop: Ipop,
    active: Strategy,
    unrewarded: [f64; 3],
}
stored_as!(Searches<R> => SearchesShape<R>);

#[derive(Serialize, Deserialize)]
#[serde(remote = "NoiseCheck")]
struct NoiseCheckShape {
    due_at: u64,
    is_under_way: bool,
    #[serde(with = "float")]
    mismatch: Option<(f64, f64)>,
}
stored_as!(NoiseCheck => NoiseCheckShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Portfolio")]
struct PortfolioShape<R> {
    #[serde(getter = "space_of")]
    space: Space,
    searches: Searches<R>,
    effort: Effort,
    batch: Batch,
    is_offered: bool,
    noise_check: NoiseCheck,
    visited: Option<Visited>,
    new: Vec<usize>,
}
stored_as!(Portfolio<R> => PortfolioShape<R>, v1: v1::Lanes<R>);

fn space_of<R>(portfolio: &Portfolio<R>) -> Space {
    portfolio.space.clone()
}

impl<R> From<PortfolioShape<R>> for Portfolio<R> {
    fn from(stored: PortfolioShape<R>) -> Self {
        with_walls(Self {
            space: stored.space,
            searches: stored.searches,
            effort: stored.effort,
            batch: stored.batch,
            is_offered: stored.is_offered,
            noise_check: stored.noise_check,
            visited: stored.visited,
            new: stored.new,
            scores: Vec::new(),
            rows: Vec::new(),
        })
    }
}
