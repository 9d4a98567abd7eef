//! The points of one step.

use optim_core::{Bounds, Invalid};

/// Room for the points of a step, end to end in one buffer.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Probes {
    dimension: usize,
    values: Vec<f64>,
}

impl Probes {
    /// Two gigabytes of coordinates.
    const MOST_VALUES: usize = 1 << 28;

    /// `count` copies of `start`.
    pub(crate) fn new(start: &[f64], count: usize) -> Result<Self, Invalid> {
        let dimension = start.len();
        if count.saturating_mul(dimension) > Self::MOST_VALUES {
            return Err(Invalid::Other(format!(
                "a step of {count} points with {dimension} coordinates each needs over 2 GB; \
                 use SPSA, fewer estimates or a smaller batch"
            )));
        }
        let values = start.repeat(count);
        Ok(Self { dimension, values })
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[f64] {
        &self.values[index * self.dimension..][..self.dimension]
    }

    pub(crate) fn get_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[index * self.dimension..][..self.dimension]
    }

    /// Two different points, the earlier one first.
    pub(crate) fn two_mut(&mut self, first: usize, second: usize) -> (&mut [f64], &mut [f64]) {
        let size = self.dimension;
        let (before, after) = self.values.split_at_mut(second * size);
        (&mut before[first * size..][..size], &mut after[..size])
    }

    /// Whether there are `count` points, all in the box.
    pub(crate) fn is_sound(&self, bounds: &Bounds, count: usize) -> bool {
        self.dimension == bounds.len()
            && count.checked_mul(self.dimension) == Some(self.values.len())
            && (self.values.chunks(self.dimension)).all(|point| bounds.contains(point))
    }
}
