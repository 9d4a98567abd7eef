//! The state of `minimize`. Its points were in the unit cube, whose steps are those of
//! [`Transform::whole`], so all that was learned carries over as it is.

use optim_core::engine::float;
use optim_core::{Bounds, Score, Stream};
use serde::Deserialize;

use super::cmaes::{Cube, Population, Spot, Trials};
use crate::local::differences::Differences;
use crate::local::lbfgs::Lbfgs;
use crate::local::line_search;
use crate::portfolio::allocation::{Searches, Strategy};
use crate::portfolio::ipop::Ipop;
use crate::portfolio::jumps::{CoordinateJumps, JumpSampler, unit_interval};
use crate::portfolio::local_search::{self, LocalSearch};
use crate::portfolio::noise_check::NoiseCheck;
use crate::portfolio::state::Portfolio;
use crate::space::visited::Visited;
use crate::space::{Point, Space, Transform};
use crate::stored::rebuild::with_walls;
use crate::{Effort, local};

#[derive(Deserialize)]
struct Curvature {
    #[serde(with = "float")]
    pairs: Vec<f64>,
}

#[derive(Deserialize)]
struct LineSearch {
    #[serde(with = "float")]
    start: f64,
    #[serde(with = "float")]
    slope: f64,
    #[serde(with = "float")]
    next: f64,
    #[serde(with = "float")]
    #[expect(dead_code)]
    across: f64,
    #[serde(with = "float")]
    lowest: f64,
    rounds_left: u8,
}

#[derive(Deserialize)]
struct Polish {
    base: Spot,
    precision: u8,
    next_axis: usize,
    #[serde(with = "float")]
    scale: f64,
    #[serde(with = "float")]
    gradient: Vec<f64>,
    #[serde(with = "float")]
    earlier_gradient: Vec<f64>,
    #[serde(with = "float")]
    direction: Vec<f64>,
    #[expect(dead_code)]
    mask: Vec<f64>,
    curvature: Curvature,
    line: LineSearch,
    #[serde(with = "float")]
    gain: f64,
}

#[derive(Deserialize)]
struct Jumper<R> {
    #[expect(dead_code)]
    unit: Bounds,
    memory: R,
    drawn: u64,
}

impl<R> From<Jumper<R>> for JumpSampler<R> {
    fn from(stored: Jumper<R>) -> Self {
        Self {
            memory: stored.memory,
            drawn: stored.drawn,
            unit: unit_interval(),
        }
    }
}

#[derive(Deserialize)]
struct Jumps {
    next_axis: usize,
    merged: Vec<f64>,
}

#[derive(Deserialize)]
enum Stage {
    Placing,
    Jumping(usize),
    Polishing,
    Settled,
}

impl From<Stage> for local_search::Stage {
    fn from(stored: Stage) -> Self {
        match stored {
            Stage::Placing => Self::Sampling,
            Stage::Jumping(left) => Self::Jumping(left),
            Stage::Polishing => Self::Polishing,
            Stage::Settled => Self::Converged,
        }
    }
}

#[derive(Deserialize)]
struct Descent {
    home: Spot,
    stage: Stage,
    rough: bool,
    turn: usize,
    jumps: Jumps,
    polish: Polish,
}

#[derive(Deserialize)]
struct Evolution {
    population: Population,
    runs: u32,
    running: bool,
    best: Spot,
    improved_at: u64,
    window_start: Score,
}

#[derive(Deserialize)]
enum Lane {
    Refine,
    Restart,
    Evolve,
}

impl From<Lane> for Strategy {
    fn from(stored: Lane) -> Self {
        match stored {
            Lane::Refine => Self::Refine,
            Lane::Restart => Self::Restart,
            Lane::Evolve => Self::Ipop,
        }
    }
}

#[derive(Deserialize)]
pub(crate) struct Lanes<R> {
    cube: Cube,
    trials: Trials,
    effort: Effort,
    rng: Stream,
    jumper: Jumper<R>,
    starting: bool,
    leader: Spot,
    refine: Descent,
    restart: Descent,
    evolve: Evolution,
    active: Lane,
    idle: [f64; 3],
}

/// The way from the unit cube into the box.
struct Placer {
    cube: Cube,
    space: Space,
}

impl Placer {
    /// The polish goes on with its L-BFGS model, and sees constraints as walls until it ends.
    fn polish(&self, stored: Polish, current: &Point) -> local::Polish {
        let axes = self.space.axes();
        let mut differences = Differences {
            precision: stored.precision,
            next_axis: stored.next_axis,
            gradient: stored.gradient,
            ..Differences::new(axes)
        };
        // Slopes were divided by the scale only when all were in, and the line was not at all.
        let unit = if stored.scale > 0.0 {
            stored.scale
        } else {
            1.0
        };
        if stored.next_axis < axes {
            let measured = differences.gradient.iter_mut().take(stored.next_axis);
            measured.for_each(|slope| *slope /= unit);
        }
        let is_learning = stored.next_axis < axes;
        let earlier = stored.earlier_gradient.iter().filter(|_| is_learning);
        local::Polish {
            base: self.cube.point(stored.base),
            differences,
            scale: stored.scale,
            change: earlier.map(|slope| -slope).collect(),
            lbfgs: Lbfgs {
                pairs: stored.curvature.pairs,
                scratch: Vec::new(),
            },
            line: line_search::LineSearch {
                start: stored.line.start / unit,
                slope: stored.line.slope / unit,
                next: stored.line.next,
                limit: f64::MAX,
                lowest: stored.line.lowest / unit,
                rounds_left: stored.line.rounds_left,
            },
            lowest: current.clone(),
            lowest_z: stored.direction.clone(),
            direction: stored.direction,
            gain: stored.gain,
            ..local::Polish::new(&self.space)
        }
    }

    fn local_search(&self, stored: Descent) -> LocalSearch {
        let current = self.cube.point(stored.home);
        LocalSearch {
            transform: Transform::whole(&self.space),
            stage: stored.stage.into(),
            needs_polish: stored.rough,
            is_paused: false,
            is_second_polish: false,
            jumps_per_turn: stored.turn,
            first_jumps: stored.turn,
            jumps: CoordinateJumps {
                next_axis: stored.jumps.next_axis,
                merged: self.cube.place(&stored.jumps.merged),
            },
            polish: self.polish(stored.polish, &current),
            current,
        }
    }

    fn ipop(&self, stored: Evolution) -> Ipop {
        let mut cmaes = crate::cmaes::Cmaes::from(stored.population);
        self.cube.embed(&mut cmaes.mean);
        Ipop {
            cmaes,
            embedding: self.cube.embedding(&self.space),
            lagrangian: Default::default(),
            runs: stored.runs,
            running: stored.running,
            best: self.cube.point(stored.best),
            improved_at: stored.improved_at,
            window_start: stored.window_start,
        }
    }
}

impl<R> From<Lanes<R>> for Portfolio<R> {
    fn from(stored: Lanes<R>) -> Self {
        let (space, cube) = (stored.cube.space(), stored.cube);
        let placer = Placer { cube, space };
        with_walls(Self {
            searches: Searches {
                rng: stored.rng,
                sampler: stored.jumper.into(),
                best: placer.cube.point(stored.leader),
                refine: placer.local_search(stored.refine),
                restart: placer.local_search(stored.restart),
                ipop: placer.ipop(stored.evolve),
                active: stored.active.into(),
                unrewarded: stored.idle,
            },
            effort: stored.effort,
            batch: stored.trials.into(),
            is_offered: stored.starting,
            noise_check: NoiseCheck::new(placer.space.axes(), u64::MAX),
            visited: placer.space.is_discrete().then(Visited::default),
            new: Vec::new(),
            scores: Vec::new(),
            rows: Vec::new(),
            space: placer.space,
        })
    }
}
