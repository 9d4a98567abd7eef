use optim_core::{Bounds, Invalid, Stream, unbounded};
use variates::Supply;
use variates::math::{ln, ln_in_place};

use super::chart::Chart;
use super::frame::Frame;
use super::tuner::{Move, Outcome, Tuner};
use crate::chain::{Chain, Kernel};
use crate::memory;

/// The degrees of freedom of a leap's Student law, whose tails must outweigh the target's.
const FREEDOM: f64 = 8.0;

/// Metropolis on real vectors, with a proposal that learns the target's mean `m` and full
/// covariance `C` during a warm-up and is frozen after it. Discard the states of the warm-up.
///
/// The warm-up first searches along one axis at a time, each with a step of its own, and turns the
/// axes as it goes: by second differences where the log density is nearly quadratic, and else by
/// the chain's path. That finds scales many orders of magnitude apart, and a distant mode. Longer
/// and longer windows then refine `m` and `C`. From there on, a step is one of two moves:
///
/// - a *walk*, `y ~ N(x, s² C)`, with `s` tuned to an acceptance rate of `0.234 + 0.206 / n`;
/// - a *leap*, an independent draw from Student's law with 8 degrees of freedom, centre `m` and
///   scale matrix `C`. Up to three steps in four are leaps, as far as they paid in the warm-up.
///
/// A step evaluates the density at most once, and takes `O(n²)` time.
///
/// ```
/// use mcmc::{AdaptiveMetropolis, Chain, Kernel, Stream};
///
/// let log_density = |x: &[f64; 2]| -0.5 * ((x[0] / 1e-4).powi(2) + (x[1] / 1e4).powi(2));
/// let mut kernel = AdaptiveMetropolis::new(2, 5_000)?;
/// let mut chain = Chain::new([100.0, 100.0], log_density, Stream::new(7))?;
/// while !kernel.is_frozen() {
///     kernel.step(&mut chain, log_density)?;
/// }
/// assert!(chain.state()[0].abs() < 5e-4);
/// # Ok::<(), mcmc::Invalid>(())
/// ```
///
/// Sources: Haario, Saksman and Tamminen, "An Adaptive Metropolis Algorithm" (2001); for mixing in
/// independent proposals, Tierney, "Markov Chains for Exploring Posterior Distributions" (1994).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(remote = "Self")
)]
pub struct AdaptiveMetropolis {
    #[cfg(feature = "serde")]
    version: optim_core::engine::Version,
    chart: Chart,
    frame: Frame,
    tuner: Tuner,
    normals: Supply,
    /// The factors that turn normal vectors into Student ones.
    stretches: Supply,
    /// Where this kernel left the chain, which another kernel may since have moved. Empty at first.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    left_at: Vec<f64>,
    /// The same point in the frame's coordinates.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    here: Vec<f64>,
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    there: Vec<f64>,
    /// What the chart adds to the log density at `here`.
    log_jacobian: f64,
}

impl AdaptiveMetropolis {
    /// For states of this `dimension`, adapting during the first `warmup` steps.
    ///
    /// # Errors
    /// If the dimension is 0, or too large for memory.
    pub fn new(dimension: usize, warmup: usize) -> Result<Self, Invalid> {
        memory::require("the proposal's covariance", Self::floats(dimension))?;
        Self::within(&unbounded(dimension), warmup)
    }

    /// Like [`new`](Self::new), in a box. A proposal outside it is rejected without an evaluation.
    /// Equal bounds fix a coordinate. One bounded by `(0, ∞)` moves by its logarithm; the density
    /// stays on its own scale and needs no Jacobian.
    ///
    /// # Errors
    /// Also if a pair is reversed or NaN.
    pub fn within(bounds: &[(f64, f64)], warmup: usize) -> Result<Self, Invalid> {
        let bounds = Bounds::new(bounds)?;
        let axes = bounds.free().count();
        memory::require("the proposal's covariance", Self::floats(axes))?;
        Ok(Self {
            #[cfg(feature = "serde")]
            version: optim_core::engine::Version,
            frame: Frame::new(axes)?,
            tuner: Tuner::new(axes, if axes == 0 { 0 } else { warmup as u64 })?,
            normals: Supply::new(),
            left_at: Vec::with_capacity(bounds.len()),
            here: vec![0.0; axes],
            there: vec![0.0; axes],
            stretches: Supply::new(),
            log_jacobian: 0.0,
            chart: bounds.into(),
        })
    }

    /// Makes no leaps, which leaves the textbook's random walk.
    #[must_use]
    pub fn walk_only(mut self) -> Self {
        (self.tuner.may_leap, self.tuner.leap_share) = (false, 0.0);
        self
    }

    /// Whether the warm-up is over, so that the proposal no longer changes.
    pub fn is_frozen(&self) -> bool {
        self.tuner.is_frozen()
    }

    /// About how many floats a kernel with this many axes holds.
    pub(crate) fn floats(axes: usize) -> f64 {
        4.0 * (axes as f64 + 4.0) * (axes as f64 + 4.0) + 700.0
    }

    /// Takes note of a chain that is not where this kernel left it.
    #[cold]
    fn follow(&mut self, x: &[f64]) -> Result<(), Invalid> {
        self.chart.bounds.check_start(x)?;
        if self.left_at.is_empty() {
            self.chart.set_up(&mut self.frame, x);
        }
        self.left_at.clear();
        self.left_at.extend_from_slice(x);
        self.locate();
        Ok(())
    }

    fn locate(&mut self) {
        self.log_jacobian = self
            .chart
            .locate(&self.frame, &self.left_at, &mut self.here);
    }

    /// Sets `there`, and returns the Hastings term.
    #[inline(always)]
    fn propose(&mut self, tried: Move, rng: &mut Stream) -> f64 {
        match tried {
            Move::Along(axis, step) => {
                self.there.copy_from_slice(&self.here);
                self.normals
                    .normals(rng, &mut self.there[axis..=axis], step);
                self.there[axis] += self.here[axis];
                0.0
            }
            Move::Walk(step) => {
                self.normals.normals(rng, &mut self.there, step);
                self.there
                    .iter_mut()
                    .zip(&self.here)
                    .for_each(|(to, from)| *to += from);
                0.0
            }
            Move::Probe => {
                self.tuner.place_probe(&mut self.there);
                f64::NEG_INFINITY
            }
            Move::Leap => {
                let mut stretch = [0.0];
                self.stretches
                    .fill(&mut stretch, 1.0, |block| draw_stretches(rng, block));
                self.normals.normals(rng, &mut self.there, stretch[0]);
                let spread = |u: &[f64]| FREEDOM + u.iter().map(|u| u * u).sum::<f64>();
                0.5 * (FREEDOM + self.here.len() as f64)
                    * ln(spread(&self.there) / spread(&self.here))
            }
        }
    }
}

/// Fills `block` with `√(ν / χ²)`, where `χ²` with an even `ν` is a sum of exponentials.
fn draw_stretches(rng: &mut Stream, block: &mut [f64]) {
    // Staying below 1 keeps the logarithm from 0.
    let product = |rng: &mut Stream| {
        (0..FREEDOM as u32 / 2).fold(1.0_f64.next_down(), |all, _| all * (1.0 - rng.uniform()))
    };
    block.fill_with(|| product(rng));
    ln_in_place(block);
    block
        .iter_mut()
        .for_each(|value| *value = (-0.5 * FREEDOM / *value).sqrt());
}

impl<S: AsMut<[f64]>> Kernel<S> for AdaptiveMetropolis {
    #[inline]
    fn step(
        &mut self,
        chain: &mut Chain<S>,
        mut log_density: impl FnMut(&S) -> f64,
    ) -> Result<bool, Invalid> {
        if self.left_at.is_empty() || *chain.state.as_mut() != *self.left_at {
            self.follow(chain.state.as_mut())?;
        }
        if self.here.is_empty() {
            return Ok(false);
        }
        let before = chain.log_density(&mut log_density) + self.log_jacobian;
        let tried = self.tuner.choose(&mut chain.rng);
        let log_hastings = self.propose(tried, &mut chain.rng);

        // The candidate is built in the chain's own state, so any container of floats will do.
        let (level, log_jacobian) =
            match self
                .chart
                .place(&self.frame, &self.there, chain.state.as_mut())
            {
                Some(log_jacobian) => (chain.calls.count(log_density(&chain.state)), log_jacobian),
                None => (f64::NEG_INFINITY, 0.0),
            };
        let after = level + log_jacobian;
        let accepted = variates::happens(after - before + log_hastings, chain.rng.uniform());
        if accepted {
            (chain.log_density, self.log_jacobian) = (Some(level), log_jacobian);
            self.left_at.copy_from_slice(chain.state.as_mut());
            std::mem::swap(&mut self.here, &mut self.there);
        } else {
            chain.state.as_mut().copy_from_slice(&self.left_at);
        }

        let outcome = Outcome {
            accepted,
            before,
            after,
        };
        if !self.is_frozen()
            && self
                .tuner
                .learn(tried, outcome, &self.here, &mut self.frame, &mut self.there)
        {
            self.locate();
        }
        Ok(accepted)
    }
}

#[cfg(feature = "serde")]
impl AdaptiveMetropolis {
    pub(crate) fn bounds(&self) -> &Bounds {
        &self.chart.bounds
    }

    pub(crate) fn may_leap(&self) -> bool {
        self.tuner.may_leap
    }

    fn is_sound(&self) -> bool {
        let axes = self.chart.free.len();
        (self.left_at.is_empty() || self.chart.bounds.contains(&self.left_at))
            && [self.here.len(), self.there.len()] == [axes; 2]
            && self.frame.is_sound(axes)
            && self.tuner.is_sound(axes)
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for AdaptiveMetropolis {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for AdaptiveMetropolis {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Some(Self::deserialize(deserializer)?)
            .filter(Self::is_sound)
            .ok_or_else(|| {
                serde::de::Error::custom("the parts of the kernel contradict each other")
            })
    }
}
