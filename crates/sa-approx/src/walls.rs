//! The box, laid out for loops over many coordinates.

use optim_core::{Bounds, Interval, Stream};
use variates::vector;

/// [`Bounds`] with each side in a slice of its own, so that clamping vectorises.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "Bounds", into = "Bounds"))]
pub(crate) struct Walls {
    bounds: Bounds,
    lower: Vec<f64>,
    upper: Vec<f64>,
    free: usize,
}

impl From<Bounds> for Walls {
    fn from(bounds: Bounds) -> Self {
        Self {
            lower: bounds.iter().map(Interval::lower).collect(),
            upper: bounds.iter().map(Interval::upper).collect(),
            free: bounds.free().count(),
            bounds,
        }
    }
}

impl From<Walls> for Bounds {
    fn from(walls: Walls) -> Self {
        walls.bounds
    }
}

#[inline(always)]
fn clamp(value: f64, lower: f64, upper: f64) -> f64 {
    let raised = if value > lower { value } else { lower };
    if raised < upper { raised } else { upper }
}

impl Walls {
    /// The number of coordinates that are not fixed.
    pub(crate) fn free_count(&self) -> usize {
        self.free
    }

    /// Turns the offset in `plus` into the nearest allowed points to `x ± offset`.
    pub(crate) fn straddle(&self, x: &[f64], plus: &mut [f64], minus: &mut [f64]) {
        let sides = self.lower.iter().zip(&self.upper);
        let coordinates = plus.iter_mut().zip(minus).zip(x).zip(sides);
        vector::run(
            #[inline(always)]
            || {
                for (((plus, minus), x), (&lower, &upper)) in coordinates {
                    *minus = clamp(x - *plus, lower, upper);
                    *plus = clamp(x + *plus, lower, upper);
                }
            },
        );
    }

    /// Turns the offset in `to` into the nearest allowed point to `x + offset`. A coordinate that
    /// would not be finite stays where it is.
    pub(crate) fn land(&self, x: &[f64], to: &mut [f64]) {
        let sides = self.lower.iter().zip(&self.upper);
        let coordinates = to.iter_mut().zip(x).zip(sides);
        vector::run(
            #[inline(always)]
            || {
                for ((to, &x), (&lower, &upper)) in coordinates {
                    let end = x + *to;
                    let end = if end.abs() <= f64::MAX { end } else { x };
                    *to = clamp(end, lower, upper);
                }
            },
        );
    }

    /// Sets the fixed coordinates of `offset` to zero.
    pub(crate) fn hold_fixed(&self, offset: &mut [f64]) {
        if self.free < offset.len() {
            for (offset, interval) in offset.iter_mut().zip(self.bounds.iter()) {
                *offset = if interval.is_fixed() { 0.0 } else { *offset };
            }
        }
    }
}

impl std::ops::Deref for Walls {
    type Target = Bounds;

    fn deref(&self) -> &Bounds {
        &self.bounds
    }
}

/// Moves a copy of the start, at which the objective is undefined, to a point to try instead.
pub(crate) fn grope(bounds: &Bounds, tries: u64, rng: &mut Stream, x: &mut [f64]) {
    // Open coordinates are tried near and far in turn, and ever farther.
    let doublings = rng.below(1 + (tries / 8).min(60));
    bounds.scatter(rng, (1_u64 << doublings) as f64, x);
}
