//! What pairs of probes say about the objective, and running means of it.

use optim_core::engine::Tally;

use crate::average::blend;

/// The values `f₊` and `f₋` of two opposite probes, beside `f₀` between them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    /// `(f₊ - f₋) / 2`.
    pub(super) slope: f64,
    /// `f₊ + f₋ - 2 f₀`.
    pub(super) bend: f64,
    /// Whether both probes were allowed.
    pub(super) whole: bool,
}

impl Pair {
    /// A probe that is not allowed counts as a little worse than the other two points, which
    /// steers steps and probes along the edge. There is no pair if neither is allowed.
    pub(super) fn new(center: f64, plus: f64, minus: f64) -> Option<Self> {
        let (up, down) = (plus - center, minus - center);
        let or_barrier = |rise: f64, other: f64| {
            if rise.is_finite() {
                rise
            } else {
                1.5 * other.abs()
            }
        };
        let whole = up.is_finite() && down.is_finite();
        let (up, down) = (or_barrier(up, down), or_barrier(down, up));
        let (slope, bend) = (0.5 * up - 0.5 * down, up + down);
        (slope.is_finite() && bend.is_finite()).then_some(Self { slope, bend, whole })
    }
}

/// Running means, all in the units of the objective.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Gauges {
    /// The standard deviation of a value, as far as it enters a slope.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    pub(super) noise: f64,
    /// The standard deviation of a value. Common random numbers make it exceed `noise`.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    pub(super) scatter: f64,
    /// The mean size of a slope.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    pub(super) slope: f64,
    /// The mean bend.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    pub(super) bend: f64,
    /// The variance of a bend over its squared mean.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    unevenness: f64,
    /// Whether one point has ever given two values.
    pub(super) noisy: bool,
    /// Whether one point has been both allowed and not.
    pub(super) flaky: bool,
    pub(super) repeats: u64,
    pairs: u64,
}

impl Gauges {
    /// Takes two measurements of one pair.
    pub(super) fn repeat(&mut self, first: Pair, second: Pair) {
        // The standard deviation of a normal law over its mean size.
        const SPREAD: f64 = 1.253;
        self.repeats = self.repeats.saturating_add(1);
        let weight = (1.0 / self.repeats as f64).max(if self.is_clear() { 0.3 } else { 0.04 });
        let gaps = [first.slope - second.slope, 0.5 * (first.bend - second.bend)];
        let [noise, scatter] = gaps.map(|gap| SPREAD * gap.abs());
        blend(&mut self.noise, noise, weight);
        blend(&mut self.scatter, scatter, weight);
        self.noisy |= noise + scatter > 0.0;
    }

    /// Takes a pair, in a problem of `dimension` variables.
    pub(super) fn add(&mut self, pair: Pair, bend_is_usable: bool, dimension: f64) {
        self.pairs = self.pairs.saturating_add(1);
        let first = 1.0 / self.pairs as f64;
        // One probe on a cliff would otherwise be remembered for hundreds of steps.
        let size = pair.slope.abs() + pair.bend.abs() + self.noise;
        for mean in [&mut self.slope, &mut self.bend] {
            if mean.abs() > 1e4 * size {
                *mean = (mean.abs().sqrt() * size.sqrt()).copysign(*mean);
            }
        }
        let fastest = (1.0 / (2.0 + 0.25 * dimension)).max(0.1);
        let weight = if self.is_clear() { fastest } else { 0.05 };
        blend(&mut self.slope, pair.slope.abs(), weight.max(first));
        if bend_is_usable {
            let excess = (pair.bend / self.bend - 1.0).abs().min(2.0);
            blend(&mut self.unevenness, excess * excess, first.max(0.15));
            let clarity = self.bend.abs().max(0.2 * pair.bend.abs()) / (8.0 * self.noise);
            let weight = (fastest * (clarity * clarity).min(1.0)).max(0.02);
            blend(&mut self.bend, pair.bend, weight.max(first));
        }
    }

    /// How far the steps along two random directions do the same job: from `1 / dimension` in a
    /// round bowl to 1 in a narrow valley.
    pub(super) fn overlap(&self, dimension: f64) -> f64 {
        (1.0 / dimension + 0.5 * self.unevenness).min(1.0)
    }

    /// Follows a change in the width of the probes.
    pub(super) fn resize(&mut self, factor: f64) {
        self.bend *= factor * factor;
        if self.is_clear() {
            self.slope *= factor;
        }
    }

    /// The noise, with a margin for the error of its estimate.
    pub(super) fn noise_bound(&self) -> f64 {
        self.noise * (1.1 + 2.0 / self.repeats.max(1) as f64)
    }

    /// The standard deviation of a value, with a margin for the error of its estimate.
    pub(super) fn scatter_bound(&self) -> f64 {
        self.scatter.max(self.noise_bound())
    }

    /// Whether slopes stand well above the noise.
    pub(super) fn is_clear(&self) -> bool {
        self.slope > 3.0 * self.noise
    }

    /// Whether values with one seed share most of their noise.
    pub(super) fn shares_noise(&self) -> bool {
        self.scatter > 3.0 * self.noise
    }
}

/// The values at the start, set against the recent ones at the iterate.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Home {
    values: Tally,
    /// A running mean of the amount by which the iterate is worse.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    excess: f64,
}

impl Home {
    pub(super) fn add(&mut self, value: f64) {
        self.values.add(value);
    }

    /// Takes a value at the iterate, and says whether the start is clearly better.
    pub(super) fn is_better(&mut self, value: f64, scatter: f64) -> bool {
        const WEIGHT: f64 = 0.05;
        blend(&mut self.excess, value - self.values.mean(), WEIGHT);
        let scatter = scatter.max(self.values.variance().unwrap_or(0.0).sqrt());
        let error = scatter * (1.0 / self.values.count() as f64 + WEIGHT / 2.0).sqrt();
        let better = scatter > 0.0 && self.excess > 4.0 * error;
        if better {
            self.excess = 0.0;
        }
        better
    }
}
