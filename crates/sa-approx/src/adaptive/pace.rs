//! The length of steps, and what each step measures.

use optim_core::engine::Ledger;
use optim_core::internal::{add_scaled, shorten};

use super::gauges::Gauges;
use super::layout::{Layout, Readings};

/// Noise calls for no more pairs in a step than this.
pub(super) const MOST_PAIRS: usize = 6;
/// The longest step along one direction, in probes.
const LONGEST_STEP: f64 = 2.0;

/// The controls that change from step to step.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Pace {
    /// The last step per unit of slope, in probes.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    pub(super) gain: f64,
    /// The share of a full step that is taken. Blocked steps lower it.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    trust: f64,
    /// The steps until the next audit.
    wait: u64,
    pub(super) blocked: u64,
}

impl Pace {
    pub(super) fn new() -> Self {
        Self {
            gain: 0.0,
            trust: 1.0,
            wait: 0,
            blocked: 0,
        }
    }

    /// The next step, of at most `room` pairs.
    pub(super) fn plan(
        &self,
        gauges: &Gauges,
        size: usize,
        room: usize,
        ledger: &Ledger,
    ) -> Layout {
        // Steps that are independent or small can share one value at the iterate.
        let mut wanted = 0.4 / gauges.overlap(size as f64);
        if gauges.noisy && gauges.repeats >= 3 && !gauges.is_clear() {
            wanted = wanted.max(0.7 / (self.gain * gauges.bend.abs()));
        }
        let wanted = (wanted as u64)
            .min(1 + ledger.evals() / 8)
            .min(MOST_PAIRS as u64);
        let audited = self.wait == 0;
        let in_doubt = gauges.noisy || gauges.repeats < 2 || ledger.steps().is_multiple_of(8);
        let mut layout = Layout {
            pairs: 0,
            audited,
            repeated: audited && in_doubt,
        };
        let filling = ledger.batch().unwrap_or(0).saturating_sub(layout.points()) / 2;
        layout.pairs = (wanted as usize).max(filling).max(1).min(room);
        layout
    }

    /// Writes the step, in probes, with a gain of at most `calm`. Says whether it was cut short.
    pub(super) fn step(
        &mut self,
        readings: &Readings,
        gauges: &mut Gauges,
        calm: f64,
        step: &mut [f64],
    ) -> bool {
        let (size, pairs) = (step.len() as f64, readings.layout.pairs as f64);
        let crowding = 1.0 + (pairs - 1.0) * gauges.overlap(size);
        step.fill(0.0);
        for (index, pair) in readings.pairs() {
            let comparable = index == 0 || !gauges.shares_noise();
            gauges.add(pair, comparable, size);
            let (slope, weight) = match readings.repeat() {
                Some(again) if index == 0 => (f64::midpoint(pair.slope, again.slope), 2.0),
                _ => (pair.slope, 1.0),
            };
            let sure_bend = if comparable {
                pair.bend.abs() - 5.0 * gauges.noise
            } else {
                0.0
            };
            let newton = 1.0 / (crowding * sure_bend.max(0.7 * gauges.bend.abs()));
            self.gain = newton.min(calm);
            // Without a bend the length is infinite, and with no slope either it is NaN.
            let length = (newton.min(weight * calm) * slope).clamp(-1e3, 1e3);
            if length.is_finite() {
                add_scaled(step, -self.trust * length, readings.direction(index));
            }
        }
        let limited = shorten(step, LONGEST_STEP * self.trust * (pairs / crowding).sqrt());
        self.trust = (1.3 * self.trust).min(1.0);
        limited
    }

    pub(super) fn block(&mut self) {
        self.blocked = self.blocked.saturating_add(1);
        self.trust = (0.5 * self.trust).max(0.01);
        self.wait = 0;
    }

    /// Sets the time to the next audit, after a step of `pairs`.
    pub(super) fn schedule_audit(
        &mut self,
        gauges: &Gauges,
        size: usize,
        pairs: usize,
        narrowed: bool,
    ) {
        let clear = gauges.is_clear();
        self.wait = match self.wait {
            _ if narrowed || !clear && pairs > 2 || gauges.repeats < 2 => 0,
            0 if clear => 3 + (size as u64 / 4).min(8),
            0 => 2,
            wait => wait - 1,
        };
    }
}

/// The number of pairs over which noise is planned to add up: the whole run, unless that is far
/// longer than the run so far.
pub(super) fn horizon(ledger: &Ledger, dimension: f64) -> f64 {
    let so_far = ledger.evals() as f64 / 2.0;
    (so_far / ledger.spent()).min(50.0 * dimension + 3.0 * so_far)
}

/// The gain at which `noise` alone, over `horizon` pairs, would move the iterate somewhat less far
/// than it has `travelled`, in probes.
pub(super) fn calm_gain(travelled: f64, dimension: f64, horizon: f64, noise: f64) -> f64 {
    let reach = travelled.max(0.5).min(5.0 * dimension.sqrt());
    0.65 * reach * (2.0 / horizon).sqrt() / noise
}
