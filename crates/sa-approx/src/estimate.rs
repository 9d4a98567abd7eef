//! Gradients from pairs of probes.

use optim_core::Stream;
use optim_core::internal::{norm, scale};
use variates::rand_core::Rng;
use variates::{BoxMuller, vector};

use crate::walls::Walls;

/// How the gradient is estimated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Estimate {
    Simultaneous,
    Coordinates,
    Direction,
    BestOf(usize),
    Measured,
}

impl Estimate {
    /// The points that one estimate takes, after any choice of direction.
    pub(crate) fn points(self, free: usize) -> usize {
        match self {
            Self::Coordinates => 2 * free,
            Self::Measured => 1,
            _ => 2,
        }
    }

    /// Adds to `sum`, or writes if it is `fresh`, the estimate from two probes whose values
    /// differ by `rise`.
    ///
    /// The divisor is the true distance between the probes, so a wall only makes a difference
    /// one-sided, and a fixed coordinate gets nothing.
    pub(crate) fn add(self, sum: &mut [f64], fresh: bool, rise: f64, plus: &[f64], minus: &[f64]) {
        let spans = plus.iter().zip(minus).map(|(plus, minus)| plus - minus);
        if matches!(self, Self::Simultaneous | Self::Coordinates) {
            let term = |span: f64| if span == 0.0 { 0.0 } else { rise / span };
            accumulate(sum, fresh, spans.map(term));
        } else {
            let squares: f64 = spans.clone().map(|span| span * span).sum();
            let factor = if squares > 0.0 { rise / squares } else { 0.0 };
            accumulate(sum, fresh, spans.map(|span| factor * span));
        }
    }

    #[cfg(feature = "serde")]
    pub(crate) fn describe(self) -> String {
        match self {
            Self::Simultaneous => "spsa".into(),
            Self::Coordinates => "finite_differences".into(),
            Self::Direction => "random_direction".into(),
            Self::BestOf(directions) => format!("best_of({directions})"),
            Self::Measured => "gradient".into(),
        }
    }
}

/// Adds `terms` to `sum`, or overwrites it if it is `fresh`.
fn accumulate(sum: &mut [f64], fresh: bool, terms: impl Iterator<Item = f64>) {
    vector::run(
        #[inline(always)]
        || {
            for (sum, term) in sum.iter_mut().zip(terms) {
                *sum = if fresh { term } else { *sum + term };
            }
        },
    );
}

/// Fills `offset` with `±width`, at one random bit each.
pub(crate) fn draw_signs(rng: &mut Stream, width: f64, offset: &mut [f64]) {
    vector::run(
        #[inline(always)]
        || {
            for chunk in offset.chunks_mut(64) {
                let bits = rng.next_u64();
                for (bit, offset) in chunk.iter_mut().enumerate() {
                    *offset = f64::from_bits(width.to_bits() ^ (bits >> bit << 63));
                }
            }
        },
    );
}

/// Fills `offset` with a uniform direction among the free coordinates, of length `width`.
pub(crate) fn draw_direction(walls: &Walls, rng: &mut Stream, width: f64, offset: &mut [f64]) {
    BoxMuller::STANDARD.fill(rng, offset);
    walls.hold_fixed(offset);
    scale(offset, width / norm(offset));
}
