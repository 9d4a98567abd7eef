//! The state of `minimize_noisy`. Its runs go on by ranks, with the distributions that they have
//! learned. A generation under way is measured to its end, and then drawn afresh.

use optim_core::engine::{Tally, float};
use optim_core::internal::TailTest;
use optim_core::{Score, Stream};
use serde::Deserialize;

use super::cmaes::{Cube, Population, Spot, Trials};
use crate::cmaes::Cmaes;
use crate::cmaes::strategy::fold;
use crate::portfolio::racing::noisy_cmaes::NoisyCmaes;
use crate::portfolio::racing::population;
use crate::portfolio::racing::race::{self, Race};
use crate::portfolio::racing::rivals::Rivals;
use crate::portfolio::racing::welch::{Replicates, WelchTest};
use crate::space::{Batch, Point, Space};
use crate::stored::rebuild::race_with_walls;

#[derive(Deserialize)]
struct Record {
    values: Tally,
    barred: Option<Score>,
}

impl From<Record> for Replicates {
    fn from(stored: Record) -> Self {
        Self {
            values: stored.values,
            trimmed: stored.values,
            measured: stored.values.count(),
            infeasible: stored.barred,
        }
    }
}

#[derive(Deserialize)]
struct Duel {
    sides: [Record; 2],
    rounds: u64,
}

impl From<Duel> for WelchTest {
    fn from(stored: Duel) -> Self {
        Self {
            sides: stored.sides.map(Into::into),
            rounds: stored.rounds,
        }
    }
}

#[derive(Deserialize)]
struct Noise {
    #[expect(dead_code)]
    #[serde(with = "float")]
    squares: f64,
    shares: f64,
    freedom: f64,
}

#[derive(Deserialize)]
#[expect(dead_code)]
struct Heat {
    records: Vec<Record>,
    queue: Vec<usize>,
    scores: Vec<Score>,
    first_values: Tally,
    is_repeating: bool,
}

#[derive(Deserialize)]
struct Contender {
    population: Population,
    noise: Noise,
    guess: Spot,
    #[expect(dead_code)]
    drowned: u64,
    spent: bool,
    #[serde(with = "float")]
    ln_least_radius: f64,
    #[expect(dead_code)]
    #[serde(with = "float")]
    least_noise: f64,
}

impl Contender {
    fn into_run(mut self, cube: &Cube, space: &Space) -> NoisyCmaes {
        let mut cmaes = Cmaes::from(self.population);
        (cmaes.mean.iter_mut()).for_each(|mean| *mean = fold(*mean, (0.0, 1.0)));
        cube.embed(&mut cmaes.mean);
        cube.embed(&mut self.guess.unit);
        let mut run = NoisyCmaes::of(population::Population {
            cmaes,
            embedding: cube.embedding(space),
            repairs: Vec::new(),
            ranks: Vec::new(),
            sorted: Vec::new(),
            point: Vec::new(),
        });
        (run.average, run.estimate, run.finished) = (self.guess.unit, self.guess.score, self.spent);
        run.stats.shares = (self.noise.shares, self.noise.freedom);
        run.progress.ln_radius = self.ln_least_radius;
        run
    }
}

#[derive(Deserialize)]
enum Phase {
    Start,
    NewGeneration,
    Repeats,
    Duel,
    Over,
}

impl From<Phase> for race::Phase {
    fn from(stored: Phase) -> Self {
        match stored {
            Phase::Start => Self::Start,
            Phase::NewGeneration | Phase::Repeats => Self::Inherited,
            Phase::Duel => Self::Comparison,
            Phase::Over => Self::Over,
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Campaign {
    cube: Cube,
    rng: Stream,
    trials: Trials,
    phase: Phase,
    heat: Heat,
    duel: Duel,
    active: Contender,
    champion: Contender,
    scouting: bool,
    #[expect(dead_code)]
    scout_deadline: f64,
    incumbent: Vec<f64>,
    estimate: Score,
    seen_noise: bool,
    runs: u64,
    repeats: u64,
}

impl Campaign {
    /// The members, in order, that a step under way measures; `None` if they are all the points.
    fn members(&self) -> Option<Vec<usize>> {
        match self.phase {
            Phase::Repeats => Some(self.heat.queue.clone()),
            Phase::Duel => Some([0, 1].repeat(WelchTest::ROUND)),
            _ => None,
        }
    }
}

impl From<Campaign> for Race {
    fn from(stored: Campaign) -> Self {
        let (members, mut space) = (stored.members(), stored.cube.space());
        let mut batch = Batch::from(stored.trials);
        if let Some(members) = members {
            let points = Vec::from_iter(batch.points.chunks(batch.dimension.max(1)));
            let measured = members.iter().filter_map(|&member| points.get(member));
            batch.points = measured.flat_map(|point| point.iter().copied()).collect();
        }
        if matches!(stored.phase, Phase::Start) {
            space.start = Some(stored.incumbent.clone());
        }
        race_with_walls(Self {
            rng: stored.rng,
            batch,
            phase: stored.phase.into(),
            test: stored.duel.into(),
            tail: TailTest::new(space.axes(), 0),
            rivals: Rivals {
                active: stored.active.into_run(&stored.cube, &space),
                best: stored.champion.into_run(&stored.cube, &space),
            },
            exploring: stored.scouting,
            run_began: 0,
            start: Replicates::default(),
            incumbent: Point {
                x: stored.incumbent,
                score: stored.estimate,
                constraints: Vec::new(),
            },
            seen_noise: stored.seen_noise,
            runs: stored.runs,
            repeats: stored.repeats,
            space,
        })
    }
}
