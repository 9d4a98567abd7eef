//! The state of `minimize_noisy`.

use optim_core::engine::{Tally, float};
use optim_core::internal::{TailTest, stored_as};
use optim_core::{Score, Stream};
use serde::{Deserialize, Serialize};

use crate::cmaes::{Cmaes, Embedding};
use crate::portfolio::racing::hold::Hold;
use crate::portfolio::racing::noisy_cmaes::{NoisyCmaes, Progress};
use crate::portfolio::racing::population::Population;
use crate::portfolio::racing::race::{Phase, Race};
use crate::portfolio::racing::rivals::Rivals;
use crate::portfolio::racing::statistics::{Spread, Statistics};
use crate::portfolio::racing::welch::{Replicates, WelchTest};
use crate::portfolio::racing::width::WidthControl;
use crate::space::{Batch, Point, Space};
use crate::stored::rebuild::race_with_walls;
use crate::stored::v1;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Replicates")]
struct ReplicatesShape {
    values: Tally,
    trimmed: Tally,
    measured: u64,
    infeasible: Option<Score>,
}
stored_as!(Replicates => ReplicatesShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "WelchTest")]
struct WelchTestShape {
    sides: [Replicates; 2],
    rounds: u64,
}
stored_as!(WelchTest => WelchTestShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Spread")]
struct SpreadShape {
    #[serde(with = "float")]
    typical: f64,
    #[serde(with = "float")]
    std_dev: f64,
}
stored_as!(Spread => SpreadShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Statistics")]
struct StatisticsShape {
    spread: Spread,
    even: Spread,
    #[serde(with = "float")]
    shares: (f64, f64),
    #[serde(with = "float")]
    roughness: f64,
    #[serde(with = "float")]
    trend: Option<f64>,
}
stored_as!(Statistics => StatisticsShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Progress")]
struct ProgressShape {
    #[serde(with = "float")]
    trend: Option<f64>,
    #[serde(with = "float")]
    ln_radius: f64,
    #[serde(with = "float")]
    stalled: f64,
}
stored_as!(Progress => ProgressShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "WidthControl")]
struct WidthControlShape {
    #[serde(with = "float")]
    bias: Vec<f64>,
    #[serde(with = "float")]
    bias_squares: f64,
    #[serde(with = "float")]
    convexity: f64,
    #[serde(with = "float")]
    cliffs: f64,
}
stored_as!(WidthControl => WidthControlShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Population")]
struct PopulationShape {
    cmaes: Cmaes,
    embedding: Embedding,
    #[serde(with = "float")]
    repairs: Vec<f64>,
    #[serde(skip)]
    ranks: Vec<Score>,
    #[serde(skip)]
    sorted: Vec<Score>,
    #[serde(skip)]
    point: Vec<f64>,
}
stored_as!(Population => PopulationShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Hold")]
struct HoldShape(i8);
stored_as!(Hold => HoldShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "NoisyCmaes")]
struct NoisyCmaesShape {
    population: Population,
    is_mirrored: bool,
    hold: Option<Hold>,
    stats: Statistics,
    progress: Progress,
    width: WidthControl,
    #[serde(with = "float")]
    average: Vec<f64>,
    estimate: Score,
    #[serde(with = "float")]
    averaged: f64,
    #[serde(with = "float")]
    least_spread: f64,
    least_size: usize,
    finished: bool,
    #[serde(skip)]
    scratch: Vec<f64>,
}
stored_as!(NoisyCmaes => NoisyCmaesShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Phase")]
enum PhaseShape {
    Start,
    Generation,
    Comparison,
    TailTest,
    Inherited,
    Over,
}
stored_as!(Phase => PhaseShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Rivals")]
struct RivalsShape {
    active: NoisyCmaes,
    best: NoisyCmaes,
}
stored_as!(Rivals => RivalsShape);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Race")]
struct RaceShape {
    space: Space,
    rng: Stream,
    batch: Batch,
    phase: Phase,
    test: WelchTest,
    tail: TailTest,
    rivals: Rivals,
    exploring: bool,
    run_began: u64,
    start: Replicates,
    incumbent: Point,
    seen_noise: bool,
    runs: u64,
    #[serde(getter = "repeats_of")]
    repeats: u64,
}
stored_as!(Race => RaceShape, v1: v1::Campaign);

fn repeats_of(race: &Race) -> u64 {
    race.repeats
}

impl From<RaceShape> for Race {
    fn from(stored: RaceShape) -> Self {
        race_with_walls(Self {
            space: stored.space,
            rng: stored.rng,
            batch: stored.batch,
            phase: stored.phase,
            test: stored.test,
            tail: stored.tail,
            rivals: stored.rivals,
            exploring: stored.exploring,
            run_began: stored.run_began,
            start: stored.start,
            incumbent: stored.incumbent,
            seen_noise: stored.seen_noise,
            runs: stored.runs,
            repeats: stored.repeats,
        })
    }
}
