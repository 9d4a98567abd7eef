//! A first look along each axis, for variables whose scale is far from what box or start suggest.

use super::gauges::Pair;
use super::shape::Shape;

/// What the survey knows of one axis.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Axis {
    /// How much the objective changed along it.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    change: f64,
    /// Whether both probes were worse than the start.
    bracketed: bool,
    /// How often it was widened because nothing showed.
    widenings: u8,
    narrowed: bool,
}

/// Rounds of one pair of probes per axis.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Survey {
    axes: Vec<Axis>,
    next: usize,
    rounds: u8,
}

impl Survey {
    const MOST_ROUNDS: u8 = 14;
    /// Changes within this factor of the typical one are left to the shape.
    const ALIKE: f64 = 100.0;
    const WIDENING: f64 = 5.0;

    /// A survey, if a round costs little of `evals`.
    pub(super) fn within(evals: u64, dimension: usize) -> Option<Self> {
        (evals / 25 >= dimension as u64 && dimension > 0).then(|| Self {
            axes: vec![Axis::default(); dimension],
            next: 0,
            rounds: 0,
        })
    }

    /// The axes that this round has yet to probe.
    pub(super) fn left(&self) -> std::ops::Range<usize> {
        self.next..self.axes.len()
    }

    pub(super) fn add(&mut self, pair: Option<Pair>) {
        let axis = &mut self.axes[self.next];
        (axis.change, axis.bracketed) = pair.map_or((f64::INFINITY, true), |pair| {
            let (bend, slope) = (pair.bend, pair.slope.abs());
            (bend.abs().max(0.5 * slope), bend > 2.0 * slope)
        });
        self.next += 1;
    }

    /// Ends a round: rescales the axes that stand out, and says whether to look again.
    pub(super) fn conclude(
        &mut self,
        noise: f64,
        affordable: bool,
        closed: impl Iterator<Item = bool>,
        shape: &mut Shape,
        sorted: &mut [f64],
    ) -> bool {
        let faint = 10.0 * noise;
        for (slot, axis) in sorted.iter_mut().zip(&self.axes) {
            *slot = axis.change;
        }
        sorted.sort_unstable_by(f64::total_cmp);
        let typical = sorted[(sorted.len() - 1) / 2].max(faint);
        (self.next, self.rounds) = (0, self.rounds.saturating_add(1));
        let goes_on = affordable && self.rounds < Self::MOST_ROUNDS;
        let mut again = false;
        for (index, (axis, closed)) in self.axes.iter_mut().zip(closed).enumerate() {
            let ratio = axis.change / typical;
            let factor = if axis.change == f64::INFINITY {
                0.1
            } else if axis.change <= faint {
                if closed || axis.narrowed || !goes_on {
                    continue;
                }
                axis.widenings = axis.widenings.saturating_add(1);
                Self::WIDENING
            } else if ratio > Self::ALIKE && axis.bracketed && typical > 0.0
                || ratio < 1.0 / Self::ALIKE && !closed && !axis.narrowed && goes_on
            {
                // Growth faster than a parabola's would make a full correction overshoot.
                (1.0 / ratio.sqrt()).clamp(0.03, 10.0)
            } else {
                continue;
            };
            axis.narrowed |= factor < 1.0;
            shape.scale_axis(index, factor);
            again = true;
        }
        if !(again && goes_on) {
            self.take_back(faint, shape);
        }
        again && goes_on
    }

    /// Undoes the last widening of each axis, and all of them where nothing ever showed.
    fn take_back(&self, faint: f64, shape: &mut Shape) {
        for (index, axis) in self.axes.iter().enumerate() {
            let most = if axis.change <= faint { u8::MAX } else { 1 };
            for _ in 0..axis.widenings.min(most) {
                shape.scale_axis(index, 1.0 / Self::WIDENING);
            }
        }
    }
}
