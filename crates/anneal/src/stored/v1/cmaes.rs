//! The unit cube and CMA-ES, which both one-call optimisers held.

use optim_core::engine::float;
use optim_core::{Bounds, Interval, Score};
use serde::Deserialize;

use crate::cmaes::{Cmaes, Embedding, covariance};
use crate::space::{Batch, Point, Space, Transform};
use crate::stored::rebuild::with_parameters;

/// The map from the unit cube to the box. Its steps are those of [`Transform::whole`].
#[derive(Deserialize)]
pub(super) struct Cube {
    bounds: Bounds,
    #[expect(dead_code)]
    free: Vec<usize>,
    /// The share of each axis that one whole number takes up; zero for a continuous variable.
    cells: Vec<f64>,
}

impl Cube {
    pub(super) fn space(&self) -> Space {
        let axes = self.bounds.free().zip(&self.cells);
        let integers: Vec<usize> = axes.filter(|it| *it.1 > 0.0).map(|it| it.0).collect();
        Space::from_parts(self.bounds.clone(), &integers, None)
    }

    /// A point of the wrong length stays empty, which validation refuses where it matters.
    pub(super) fn place(&self, unit: &[f64]) -> Vec<f64> {
        if [unit.len(), self.cells.len()] != [self.bounds.free().count(); 2] {
            return Vec::new();
        }
        let mut x: Vec<f64> = self.bounds.iter().map(Interval::lower).collect();
        for ((&share, &cell), coordinate) in unit.iter().zip(&self.cells).zip(self.bounds.free()) {
            let interval = &self.bounds[coordinate];
            x[coordinate] = match cell > 0.0 {
                true => interval.clamp(libm::round(interval.at(share) + (share - 0.5)) + 0.0),
                false => interval.at(share),
            };
        }
        x
    }

    pub(super) fn point(&self, stored: Spot) -> Point {
        Point {
            x: self.place(&stored.unit),
            score: stored.score,
            constraints: Vec::new(),
        }
    }

    /// The embedding that measures from the lower walls, as the cube did.
    pub(super) fn embedding(&self, space: &Space) -> Embedding {
        Embedding {
            transform: Transform::whole(space),
            origins: (space.variables.iter().map(|it| it.interval.lower())).collect(),
            walls: Vec::new(),
        }
    }

    /// Moves a point of the cube into that embedding. The cube began half a step below an integer.
    pub(super) fn embed(&self, unit: &mut [f64]) {
        (unit.iter_mut().zip(&self.cells)).for_each(|(along, cell)| *along -= 0.5 * cell);
    }
}

#[derive(Deserialize)]
pub(super) struct Spot {
    pub(super) unit: Vec<f64>,
    pub(super) score: Score,
}

#[derive(Deserialize)]
#[expect(dead_code)]
pub(super) struct Trials {
    count: usize,
    axes: usize,
    dimension: usize,
    units: Vec<f64>,
    points: Vec<f64>,
}

impl From<Trials> for Batch {
    fn from(stored: Trials) -> Self {
        Self {
            dimension: stored.dimension,
            points: stored.points,
        }
    }
}

#[derive(Deserialize)]
struct Covariance {
    axes: usize,
    #[serde(with = "float")]
    matrix: Vec<f64>,
    #[serde(with = "float")]
    factor: Vec<f64>,
}

impl From<Covariance> for covariance::Covariance {
    fn from(stored: Covariance) -> Self {
        Self {
            axes: stored.axes,
            matrix: stored.matrix,
            factor: stored.factor,
        }
    }
}

#[derive(Deserialize)]
pub(super) struct Population {
    mean: Vec<f64>,
    sigma: f64,
    covariance: Covariance,
    stretch: Vec<f64>,
    #[serde(with = "float")]
    path: Vec<f64>,
    #[serde(with = "float")]
    sigma_path: Vec<f64>,
    generation: u64,
    #[expect(dead_code)]
    rates: Rates,
    #[expect(dead_code)]
    weights: Vec<f64>,
    #[expect(dead_code)]
    order: Vec<usize>,
    draws: Vec<f64>,
}

impl From<Population> for Cmaes {
    fn from(stored: Population) -> Self {
        with_parameters(Self {
            parameters: Default::default(),
            weights: Vec::new(),
            order: Vec::new(),
            mean: stored.mean,
            sigma: stored.sigma,
            covariance: stored.covariance.into(),
            stretch: stored.stretch,
            covariance_path: stored.path,
            sigma_path: stored.sigma_path,
            generation: stored.generation,
            draws: stored.draws,
        })
    }
}

#[derive(Deserialize)]
#[expect(dead_code)]
struct Rates {
    parents: f64,
    path: f64,
    sigma_path: f64,
    damping: f64,
    rank_one: f64,
    rank_many: f64,
}
