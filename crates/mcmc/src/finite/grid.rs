use optim_core::{Bounds, Invalid};

use super::lattice::Lattice;
use crate::memory;

/// Evenly spaced points over a box, ends included, numbered as the states of a [`Lattice`].
///
/// ```
/// use mcmc::finite::{Grid, boltzmann_mean};
///
/// let grid = Grid::new(&[(0.0, 1.0)], &[101])?;
/// let heights = grid.values(|x| 1000.0 - (x[0] - 0.3).abs())?;
/// let peak = boltzmann_mean(grid.points(), &heights, 1e4)?;
/// assert!((peak[0] - 0.3).abs() < 1e-9);
/// assert_eq!(grid.nearest(&peak), Some(30));
/// # Ok::<(), mcmc::Invalid>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    bounds: Bounds,
    lattice: Lattice,
}

impl Grid {
    /// With `shape[k]` points along coordinate `k`. A single point lies in the middle.
    ///
    /// # Errors
    /// If the box is not finite, or the shape does not fit it or is no [`Lattice`].
    pub fn new(bounds: &[(f64, f64)], shape: &[usize]) -> Result<Self, Invalid> {
        let bounds = Bounds::new(bounds)?;
        bounds.require("finite", |_, interval| interval.is_finite())?;
        Invalid::unless_length("shape", shape.len(), bounds.len())?;
        Ok(Self {
            bounds,
            lattice: Lattice::new(shape)?,
        })
    }

    /// The numbering of the points.
    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    /// The point of a state, if there is one.
    pub fn point(&self, index: usize) -> Option<Vec<f64>> {
        let axes = self
            .lattice
            .digits(index)
            .zip(self.lattice.shape())
            .zip(self.bounds.iter());
        let share = |at, length| {
            if length == 1 {
                0.5
            } else {
                at as f64 / (length - 1) as f64
            }
        };
        let point = axes.map(|((at, length), interval)| interval.at(share(at, length)));
        (index < self.lattice.states()).then(|| point.collect())
    }

    /// Every point, in the order of the states.
    pub fn points(&self) -> impl Iterator<Item = Vec<f64>> {
        (0..).map_while(|index| self.point(index))
    }

    /// The state nearest to `x`, if `x` is in the box.
    pub fn nearest(&self, x: &[f64]) -> Option<usize> {
        let axes = x.iter().zip(self.bounds.iter()).zip(self.lattice.shape());
        let coordinates = axes.map(|((x, interval), length)| {
            let share = (0.5 * x - 0.5 * interval.lower()) / interval.half_width();
            (share * (length - 1) as f64).round() as usize
        });
        self.lattice
            .index(&coordinates.collect::<Vec<_>>())
            .filter(|_| self.bounds.contains(x))
    }

    /// The value of `f` at every point.
    ///
    /// # Errors
    /// If they do not fit in memory.
    pub fn values(&self, mut f: impl FnMut(&[f64]) -> f64) -> Result<Vec<f64>, Invalid> {
        let mut values = memory::zeros("the grid's values", self.lattice.states(), 1)?;
        values
            .iter_mut()
            .zip(self.points())
            .for_each(|(value, point)| *value = f(&point));
        Ok(values)
    }
}
