//! Which coordinates move, and on which scale.

use optim_core::{Bounds, Interval};
use variates::math::{exp, ln};

use super::frame::Frame;

/// Gives each coordinate that is not fixed an axis. One bounded by `(0, ∞)` moves by its logarithm,
/// which turns the long tail of a scale parameter into a short one.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(from = "Bounds", into = "Bounds")
)]
pub(super) struct Chart {
    pub(super) bounds: Bounds,
    /// The coordinate of each axis.
    pub(super) free: Vec<usize>,
    logarithmic: Vec<usize>,
}

impl From<Bounds> for Chart {
    fn from(bounds: Bounds) -> Self {
        let free: Vec<usize> = bounds.free().collect();
        let logarithmic = free
            .iter()
            .copied()
            .filter(|&i| is_positive(&bounds[i]))
            .collect();
        Self {
            bounds,
            free,
            logarithmic,
        }
    }
}

impl From<Chart> for Bounds {
    fn from(chart: Chart) -> Self {
        chart.bounds
    }
}

fn is_positive(interval: &Interval) -> bool {
    interval.lower() == 0.0 && !interval.is_finite()
}

/// A guess at a coordinate's scale from its `value` alone.
pub(crate) fn size_of(value: f64, interval: &Interval) -> f64 {
    let size = if value.is_normal() { value.abs() } else { 1.0 };
    size.min(interval.half_width())
}

impl Chart {
    /// Centres a new frame on `x`, with a first guess at the scales.
    pub(super) fn set_up(&self, frame: &mut Frame, x: &[f64]) {
        for (axis, &coordinate) in self.free.iter().enumerate() {
            let interval = &self.bounds[coordinate];
            let size = if is_positive(interval) {
                1.0
            } else {
                size_of(x[coordinate], interval)
            };
            frame.set_axis(axis, self.along(x, coordinate), 0.1 * size);
        }
    }

    fn along(&self, x: &[f64], coordinate: usize) -> f64 {
        if is_positive(&self.bounds[coordinate]) {
            ln(x[coordinate].max(f64::MIN_POSITIVE))
        } else {
            x[coordinate]
        }
    }

    /// Writes the frame's coordinates of `x` into `u`, and returns the log Jacobian there.
    pub(super) fn locate(&self, frame: &Frame, x: &[f64], u: &mut [f64]) -> f64 {
        frame.locate(
            self.free
                .iter()
                .map(|&coordinate| self.along(x, coordinate)),
            u,
        );
        self.logarithmic
            .iter()
            .map(|&coordinate| self.along(x, coordinate))
            .sum()
    }

    /// The inverse of [`locate`](Self::locate); `None` if `x` has left the box.
    #[inline]
    pub(super) fn place(&self, frame: &Frame, u: &[f64], x: &mut [f64]) -> Option<f64> {
        if self.free.len() == x.len() {
            frame.place(u, |axis, value| x[axis] = value);
        } else {
            frame.place(u, |axis, value| x[self.free[axis]] = value);
        }
        let mut log_jacobian = 0.0;
        for &coordinate in &self.logarithmic {
            log_jacobian += x[coordinate];
            x[coordinate] = exp(x[coordinate]);
            if x[coordinate] < f64::MIN_POSITIVE {
                return None;
            }
        }
        let pairs = self.bounds.iter().zip(&*x);
        pairs
            .fold(true, |all, (interval, &value)| {
                all & interval.contains(value)
            })
            .then_some(log_jacobian)
    }
}
