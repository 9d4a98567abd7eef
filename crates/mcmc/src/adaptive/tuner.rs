//! The warm-up: which move to try, how far, and when to fit the frame again.

use optim_core::{Invalid, Stream, internal};
use variates::math::exp;

use super::curvature::Curvature;
use super::frame::Frame;
use super::moments::Moments;

/// The best step for a standard normal on a line, and over `√n` in `n` dimensions.
const BEST_STEP: f64 = 2.38;
/// The per cent of the warm-up by which the search ends, and then each of the longer windows.
/// What is left tunes the step and the share of leaps for the final frame.
const SEARCH_END: u64 = 40;
const WINDOW_ENDS: [u64; 3] = [48, 62, 92];
/// The sweeps of all axes in the search's first window. Each later one is a little longer.
const FIRST_SWEEPS: u64 = 30;
/// A rise in log density that a chain in equilibrium seldom sees.
const CLIMB: f64 = 4.0;
/// An axis whose step has shrunk to this share in one window is still closing in on the mode.
const COLLAPSED: f64 = 0.03;
/// Walks are what free a chain from a tail that leaps seldom reach.
const MOST_LEAPS: f64 = 0.75;
/// Keeps the squares of steps within the range of floats.
const STEP_RANGE: (f64, f64) = (1e-100, 1e100);

/// A proposal, in the frame's coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// A normal step of this size along one axis.
    Along(usize, f64),
    /// A normal step of this size along every axis.
    Walk(f64),
    /// A fresh draw from the fitted law.
    Leap,
    /// An evaluation for the curvature, which is never accepted.
    Probe,
}

/// Whether a move was made, and the log density where it began and where it led.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub(super) accepted: bool,
    pub(super) before: f64,
    pub(super) after: f64,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Tuner {
    pub(super) warmup: u64,
    pub(super) steps: u64,
    pub(super) may_leap: bool,
    pub(super) leap_share: f64,
    walk_step: f64,
    axes: Vec<Axis>,
    window: Window,
    moments: Moments,
    curvature: Curvature,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Axis {
    step: f64,
    last_accepted: bool,
    /// How many outcomes in a row were alike.
    streak: f64,
}

impl Axis {
    const FRESH: Self = Self {
        step: BEST_STEP,
        last_accepted: false,
        streak: 0.0,
    };

    /// Aims at 44% acceptance, and hurries while every outcome is alike.
    fn learn(&mut self, accepted: bool, rise: f64) {
        self.streak = if accepted == self.last_accepted {
            self.streak + 1.0
        } else {
            0.0
        };
        self.last_accepted = accepted;
        let gain = (0.3 * (self.streak - 2.0)).clamp(0.3, 4.0);
        // On a slope half of all steps are accepted, however short they are.
        let haste = if rise > CLIMB { 0.7 } else { 0.0 };
        self.step = resized(self.step, gain * (f64::from(accepted) - 0.44) + haste);
    }
}

/// What has happened since the frame was last fitted.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Window {
    start: u64,
    end: u64,
    /// Roughly how many independent draws the accepted moves were worth.
    effective: f64,
    walks: f64,
    leaps: f64,
    landed: f64,
}

impl Tuner {
    pub(super) fn new(axes: usize, warmup: u64) -> Result<Self, Invalid> {
        let mut tuner = Self {
            warmup,
            steps: 0,
            may_leap: true,
            leap_share: 0.0,
            walk_step: BEST_STEP / (axes.max(1) as f64).sqrt(),
            moments: Moments::new(axes)?,
            curvature: Curvature::new(axes)?,
            axes: vec![Axis::FRESH; axes],
            window: Window::default(),
        };
        tuner.open_window();
        Ok(tuner)
    }

    #[inline]
    pub(super) fn is_frozen(&self) -> bool {
        self.steps >= self.warmup
    }

    fn per_cent(&self, share: u64) -> u64 {
        self.warmup / 100 * share + self.warmup % 100 * share / 100
    }

    fn is_searching(&self) -> bool {
        self.window.start < self.per_cent(SEARCH_END)
    }

    #[inline]
    pub(super) fn choose(&self, rng: &mut Stream) -> Move {
        if !self.is_frozen() && self.is_searching() {
            if self.curvature.is_probing() {
                return Move::Probe;
            }
            let axis = (self.steps % self.axes.len() as u64) as usize;
            Move::Along(axis, self.axes[axis].step)
        } else if rng.uniform() < self.leap_share {
            Move::Leap
        } else {
            Move::Walk(self.walk_step)
        }
    }

    pub(super) fn place_probe(&self, u: &mut [f64]) {
        self.curvature.place(|axis| self.axes[axis].step, u);
    }

    /// Learns from a move that left the chain at `u`.
    /// Returns whether `frame` has changed.
    pub(super) fn learn(
        &mut self,
        tried: Move,
        outcome: Outcome,
        u: &[f64],
        frame: &mut Frame,
        scratch: &mut [f64],
    ) -> bool {
        let Outcome {
            accepted,
            before,
            after,
        } = outcome;
        let (size, moved) = (u.len() as f64, f64::from(accepted));
        let window = &mut self.window;
        match tried {
            Move::Along(axis, _) => {
                self.axes[axis].learn(accepted, after - before);
                window.effective += moved * 0.5 / size;
            }
            Move::Walk(_) => {
                window.walks += 1.0;
                window.effective += moved * 1.3 / (size + 1.5);
                // The best rate falls from 0.44 on a line to 0.234.
                let surplus = moved - (0.234 + 0.206 / size);
                self.walk_step = resized(
                    self.walk_step,
                    surplus * (8.0 / (window.walks + 20.0)).max(0.004),
                );
            }
            Move::Leap => {
                window.leaps += 1.0;
                window.landed += moved;
                window.effective += moved * 0.3;
            }
            Move::Probe => self.curvature.record(after),
        }
        self.steps += 1;
        let has_probed = matches!(tried, Move::Probe);
        // Successive states are so alike that a few per sweep tell as much as all.
        if !has_probed && self.steps.is_multiple_of(u.len().div_ceil(4) as u64) {
            self.moments.add(u, scratch);
        }
        if self.steps < self.window.end || self.curvature.is_probing() {
            return false;
        }
        // A window of the search ends with probes, if there is time to profit by them.
        let needed = self.curvature.probes() + FIRST_SWEEPS * u.len() as u64;
        if !has_probed
            && u.len() > 1
            && needed < self.per_cent(SEARCH_END).saturating_sub(self.steps)
        {
            self.curvature.begin(u);
            return false;
        }
        self.share_out(size);
        if self.is_frozen() {
            return false;
        }
        self.refit(u, has_probed, frame, scratch);
        self.open_window();
        true
    }

    /// Gives leaps and walks steps in proportion to the independent draws that each yields.
    fn share_out(&mut self, size: f64) {
        if self.may_leap && self.window.leaps > 0.0 {
            let rate = self.window.landed / self.window.leaps;
            let (by_leap, by_walk) = (rate * rate, 0.3 / size);
            let least = if self.is_frozen() { 0.0 } else { 0.1 };
            self.leap_share = (by_leap / (by_leap + by_walk)).max(least).min(MOST_LEAPS);
        }
    }

    fn refit(&mut self, u: &[f64], has_probed: bool, frame: &mut Frame, scratch: &mut [f64]) {
        let (effective, root) = (self.window.effective, (u.len() as f64).sqrt());
        if self.is_searching() {
            let scale = |axis: usize| self.axes[axis].step / BEST_STEP;
            if has_probed && self.curvature.fit(&mut self.moments.shape, scratch) {
                for (axis, row) in self.moments.shape.chunks_exact_mut(u.len()).enumerate() {
                    internal::scale(row, scale(axis));
                }
            } else if self.window.start == 0 || (0..u.len()).any(|axis| scale(axis) < COLLAPSED) {
                // The way in from the start, or down to a far smaller scale, says little of the shape.
                self.moments.fit(0.0, 0.0, scale);
            } else {
                self.moments.fit(effective, 0.98, scale);
            }
            self.axes.fill(Axis::FRESH);
            if self.steps < self.per_cent(SEARCH_END) || self.window.start == 0 {
                self.moments.mean.copy_from_slice(u);
            } else if self.may_leap {
                self.leap_share = 0.25;
            }
        } else {
            self.moments
                .fit(effective, 0.9999, |_| self.walk_step * root / BEST_STEP);
        }
        frame.compose(&self.moments.mean, &mut self.moments.shape, scratch);
        self.moments.clear();
        self.walk_step = BEST_STEP / root;
    }

    fn open_window(&mut self) {
        let (start, search_end) = (self.steps, self.per_cent(SEARCH_END));
        let end = if start < search_end {
            let length = FIRST_SWEEPS * self.axes.len() as u64 + start / 16;
            // A remainder too short for a window of its own joins this one.
            if search_end - start < 2 * length {
                search_end
            } else {
                start + length
            }
        } else {
            let mut ends = WINDOW_ENDS.into_iter().map(|share| self.per_cent(share));
            ends.find(|&end| end > start).unwrap_or(self.warmup)
        };
        self.window = Window {
            start,
            end,
            ..Window::default()
        };
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self, axes: usize) -> bool {
        self.axes.len() == axes && self.moments.is_sound(axes) && self.curvature.is_sound(axes)
    }
}

fn resized(step: f64, log_factor: f64) -> f64 {
    (step * exp(log_factor)).clamp(STEP_RANGE.0, STEP_RANGE.1)
}
