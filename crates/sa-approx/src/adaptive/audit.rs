//! The choice of the probes' width: wide against noise, narrow against bias.

use optim_core::internal::{add_scaled, dot};

use super::gauges::{Gauges, Pair};
use super::layout::Readings;

/// How much farther out an audit repeats a pair.
pub(super) const REACH: f64 = 2.0;

/// Evidence that the objective is not quadratic across the probes, gathered since their width last
/// changed.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Audit {
    /// The sum of the slopes' misfits, each along its direction: the bias of the gradient.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    bias: Vec<f64>,
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    bias_squares: f64,
    /// The sum of the bends' misfits, and of their squares.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    warp: (f64, f64),
    count: u64,
    /// How many audits without a finding widen the probes. It grows, so the test gets sharper.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    patience: f64,
    narrowed: bool,
}

impl Audit {
    pub(super) fn new(dimension: usize) -> Self {
        Self {
            bias: vec![0.0; dimension],
            bias_squares: 0.0,
            warp: (0.0, 0.0),
            count: 0,
            patience: 3.0,
            narrowed: false,
        }
    }

    pub(super) fn dimension(&self) -> usize {
        self.bias.len()
    }

    /// Returns the factor for the width of the probes, after a step.
    pub(super) fn review(&mut self, readings: &Readings, gauges: &Gauges) -> f64 {
        let whole = |index: usize| readings.get(index).filter(|pair| pair.whole);
        let far = readings.layout.audit().and_then(whole);
        match (whole(0), far) {
            _ if readings.pairs().next().is_none() => {
                if readings.flaky {
                    0.98
                } else {
                    0.5
                }
            }
            (Some(near), Some(far)) => self.judge(near, far, readings.direction(0), gauges),
            // The probes reach across the edge of the allowed region.
            _ if readings.layout.audited && !readings.flaky => 0.9,
            _ => 1.0,
        }
    }

    /// Compares a pair with its repeat farther out, which for a parabola it predicts.
    fn judge(&mut self, near: Pair, far: Pair, direction: &[f64], gauges: &Gauges) -> f64 {
        let square = REACH * REACH;
        let odd = far.slope - REACH * near.slope;
        let even = far.bend - square * near.bend;
        let noise = gauges.noise_bound();
        let odd_noise = noise * (0.5 + 0.5 * square).sqrt();
        let even_noise =
            noise * (2.0 + 2.0 * square * square + 4.0 * (square - 1.0) * (square - 1.0)).sqrt();

        // One misfit is enough if it is beyond the noise and spoils the slope or the bend.
        let tolerated = 1.5 * gauges.slope.max(near.slope.abs());
        let factor = if odd.abs() > tolerated + 5.0 * odd_noise {
            (tolerated / odd.abs()).sqrt().clamp(0.3, 0.8)
        } else if even.abs()
            > square * near.bend.abs().max(gauges.bend.abs()) + 4.0 * (tolerated + even_noise)
        {
            0.5
        } else if gauges.is_clear() {
            1.0
        } else if gauges.noise > 0.0 {
            let misfits = (odd / odd_noise, even / even_noise);
            let least_warp = 0.3 * square * gauges.bend.abs() / even_noise;
            return self.gather(misfits, direction, least_warp, gauges);
        } else {
            2.0
        };
        self.forget();
        factor
    }

    /// Adds misfits, in standard deviations, that mean nothing alone.
    fn gather(
        &mut self,
        (odd, even): (f64, f64),
        direction: &[f64],
        least_warp: f64,
        gauges: &Gauges,
    ) -> f64 {
        add_scaled(&mut self.bias, odd, direction);
        self.bias_squares += odd * odd;
        self.warp = (self.warp.0 + even, self.warp.1 + even * even);
        self.count = self.count.saturating_add(1);
        let (count, dimension) = (self.count as f64, self.bias.len() as f64);

        // Without bias, this ratio is chi-square over its degrees of freedom.
        let ratio = dot(&self.bias, &self.bias) / self.bias_squares.max(count);
        let biased = ratio > 1.0 + 2.5 * (2.0 / dimension).sqrt();
        let rough = self.bias_squares > 2.0 * count + 8.0;
        let warped =
            self.warp.0.abs() > (2.5 * self.warp.1.max(count).sqrt()).max(least_warp * count);
        let factor = if biased || rough || warped {
            self.narrowed = true;
            self.patience += 0.3 * count.min(self.patience);
            0.75
        } else if count < self.patience {
            return 1.0;
        } else if !self.narrowed && gauges.bend.abs() < 0.3 * gauges.noise {
            self.patience *= 1.05;
            1.7
        } else {
            self.patience *= 1.2;
            1.2
        };
        self.forget();
        factor
    }

    fn forget(&mut self) {
        self.bias.fill(0.0);
        (self.bias_squares, self.warp, self.count) = (0.0, (0.0, 0.0), 0);
    }
}
