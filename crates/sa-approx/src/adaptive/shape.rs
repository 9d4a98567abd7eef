//! The ellipsoid on which the probes lie.

use optim_core::engine::Tally;
use optim_core::internal::{add_scaled, dot, norm, scale};

use super::gauges::Gauges;
use super::layout::Readings;

/// A linear map from unit directions to the offsets of probes: a full matrix, or its diagonal.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Shape {
    dimension: usize,
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    rows: Vec<f64>,
}

impl Shape {
    /// A larger matrix costs too many evaluations to learn.
    const LARGEST_FULL: usize = 64;
    /// The first width along each axis, and the largest between two walls, in the chart's units.
    const FIRST_WIDTH: f64 = 0.15;
    const WIDEST: f64 = 0.3;

    pub(super) fn new(dimension: usize) -> Self {
        let mut shape = Self {
            dimension,
            rows: Vec::new(),
        };
        let columns = shape.columns();
        shape.rows = vec![0.0; dimension * columns];
        for (i, row) in shape.rows.chunks_mut(columns).enumerate() {
            row[i % columns] = Self::first_radius(dimension);
        }
        shape
    }

    pub(super) fn first_radius(dimension: usize) -> f64 {
        Self::FIRST_WIDTH * (dimension as f64).sqrt()
    }

    fn columns(&self) -> usize {
        match self.dimension {
            1..=Self::LARGEST_FULL => self.dimension,
            _ => 1,
        }
    }

    /// The root mean square length of an offset.
    pub(super) fn radius(&self) -> f64 {
        norm(&self.rows) / (self.dimension as f64).sqrt()
    }

    /// The root mean square of each coordinate of an offset.
    pub(super) fn widths(&self) -> impl Iterator<Item = f64> {
        let root = (self.dimension as f64).sqrt();
        self.rows
            .chunks(self.columns())
            .map(move |row| norm(row) / root)
    }

    pub(super) fn offset(&self, direction: &[f64], offset: &mut [f64]) {
        let rows = self.rows.chunks(self.columns());
        for ((offset, row), along) in offset.iter_mut().zip(rows).zip(direction) {
            *offset = match row {
                [only] => only * along,
                _ => dot(row, direction),
            };
        }
    }

    pub(super) fn scale_axis(&mut self, axis: usize, factor: f64) {
        let columns = self.columns();
        scale(&mut self.rows[axis * columns..][..columns], factor);
    }

    /// Narrows along the directions that bend more than usual, and widens along the others. Noise
    /// slows this down, so that over `horizon` pairs it cannot do much by itself.
    pub(super) fn learn(&mut self, readings: &Readings, gauges: &Gauges, horizon: f64) {
        let bends: Tally = readings.pairs().map(|(_, pair)| pair.bend).collect();
        let shared = gauges.shares_noise();
        // Among several pairs, the noise of the value at the iterate cancels.
        let usual = if bends.count() > 2 && !shared {
            bends.mean()
        } else {
            gauges.bend
        };
        let doubt = 0.6 * gauges.noise * (horizon / self.dimension as f64).sqrt();
        let sign = if gauges.is_clear() {
            usual.signum()
        } else {
            1.0
        };
        for (index, pair) in readings.pairs() {
            let excess = sign * (pair.bend - usual) / (gauges.bend.abs() + doubt);
            if excess.is_finite() && self.dimension > 1 && (index == 0 || !shared) {
                self.stretch(readings.direction(index), (-0.3 * excess).clamp(-0.5, 0.5));
            }
        }
    }

    /// Lengthens the offset for `direction` by the share `change`.
    fn stretch(&mut self, direction: &[f64], change: f64) {
        let (columns, size) = (self.columns(), self.dimension as f64);
        if columns == 1 {
            // A diagonal has fewer entries to learn, and can learn them faster.
            let change = change * 1.5 * size.sqrt();
            for (entry, along) in self.rows.iter_mut().zip(direction) {
                *entry *= (1.0 + change * (along * along - 1.0 / size)).clamp(0.5, 2.0);
            }
        } else {
            for row in self.rows.chunks_mut(columns) {
                add_scaled(row, change * dot(row, direction), direction);
            }
        }
    }

    /// Scales the probes around `u` by `factor`, but keeps each coordinate's above rounding error
    /// and, if it is `closed`, well within its range. Returns the factor that remains.
    pub(super) fn resize(
        &mut self,
        factor: f64,
        u: &[f64],
        closed: impl Iterator<Item = bool>,
    ) -> f64 {
        let (columns, root) = (self.columns(), (self.dimension as f64).sqrt());
        let mut total = 0.0;
        for ((row, u), closed) in self.rows.chunks_mut(columns).zip(u).zip(closed) {
            let width = norm(row) / root;
            let least = (4.0 * f64::EPSILON * u.abs()).max(1e-100);
            let most = if closed { Self::WIDEST } else { 1e100 };
            let allowed = (factor * width).min(most).max(least) / width;
            scale(row, allowed);
            total += allowed;
        }
        total / self.dimension as f64
    }

    pub(super) fn has_dimension(&self, dimension: usize) -> bool {
        self.dimension == dimension && self.rows.len() == dimension * self.columns()
    }
}
