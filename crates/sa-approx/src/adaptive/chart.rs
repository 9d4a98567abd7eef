//! Coordinates without units or walls.

use optim_core::internal::fold;
use optim_core::{Bounds, Interval};

/// The distance from a wall, in units, within which the chart bends.
const MARGIN: f64 = 0.12;

/// A smooth map from all of space onto the box.
///
/// Away from the walls it only scales. Near a wall it follows a parabola that touches the wall and
/// turns back, so probes stay symmetric, and an optimum on a wall becomes an ordinary minimum.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Chart {
    pub(crate) bounds: Bounds,
    /// Each free coordinate with its unit: half its range, or else the size of its start.
    axes: Vec<(usize, f64)>,
}

impl Chart {
    pub(super) fn new(bounds: Bounds, start: &[f64]) -> Self {
        let unit = |i: usize| match (bounds[i].is_finite(), start[i].abs()) {
            (true, _) => bounds[i].half_width().max(f64::MIN_POSITIVE),
            (false, size) if size.is_normal() => size,
            (false, _) => 1.0,
        };
        let axes = bounds.free().map(|i| (i, unit(i))).collect();
        Self { bounds, axes }
    }

    pub(super) fn dimension(&self) -> usize {
        self.axes.len()
    }

    pub(super) fn axes(&self) -> &[(usize, f64)] {
        &self.axes
    }

    /// Whether each axis has two walls.
    pub(super) fn closed(&self) -> impl Iterator<Item = bool> {
        self.axes.iter().map(|&(i, _)| self.bounds[i].is_finite())
    }

    /// Writes the free coordinates of the point at `u`.
    pub(super) fn place(&self, u: impl Iterator<Item = f64>, x: &mut [f64]) {
        for (&(i, unit), u) in self.axes.iter().zip(u) {
            let interval = &self.bounds[i];
            x[i] = interval.clamp(unit * fold(u, ends(interval, unit), MARGIN));
        }
    }

    /// The inverse of [`place`](Self::place), but never exactly on a wall, where no slope shows.
    pub(super) fn locate(&self, x: &[f64], u: &mut [f64]) {
        self.locate_beyond(1e-6 * MARGIN, x, u);
    }

    /// Like [`locate`](Self::locate), but far enough from the walls for slopes to show in noise.
    pub(super) fn locate_inside(&self, x: &[f64], u: &mut [f64]) {
        self.locate_beyond(MARGIN, x, u);
    }

    fn locate_beyond(&self, least: f64, x: &[f64], u: &mut [f64]) {
        let unbend = |gap: f64| (4.0 * MARGIN * gap).sqrt().max(least) - MARGIN;
        for (&(i, unit), u) in self.axes.iter().zip(u) {
            let (lower, upper) = ends(&self.bounds[i], unit);
            *u = match x[i] / unit {
                at if at - lower < MARGIN => lower + unbend(at - lower),
                at if upper - at < MARGIN => upper - unbend(upper - at),
                at => at,
            };
        }
    }

    pub(super) fn is_sound(&self) -> bool {
        self.axes.iter().map(|&(i, _)| i).eq(self.bounds.free())
    }
}

fn ends(interval: &Interval, unit: f64) -> (f64, f64) {
    (interval.lower() / unit, interval.upper() / unit)
}
