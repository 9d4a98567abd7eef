use optim_core::engine::{Domain, Incumbent, Ledger, Report, Solver, Task, default_rescoring};
#[cfg(feature = "serde")]
use optim_core::engine::{Identify, Identity};
use optim_core::{Invalid, Score};

use super::descent::Descent;
use super::tuned::Tuned;
use crate::DEFAULT_EVALS;

/// The optimiser behind [`minimize`](crate::minimize), for when you want ask/tell.
///
/// It is the random-direction recursion `x ← x - a (f(x + d) - f(x - d)) d / 2`, with `d` drawn
/// from an ellipsoid. The iterate is evaluated too, so each pair shows a slope and a curvature.
///
/// - **Scale.** If the budget allows, a first look along each axis corrects gross differences.
/// - **Noise.** Now and then a pair is evaluated twice.
/// - **Shape.** The ellipsoid narrows where the curvature is above average, and widens where it is
///   below. With over 64 free variables it keeps to the axes, and a step takes linear time.
/// - **Width.** Now and then a pair is repeated farther out. The probes narrow if the two disagree
///   about the slope, and widen while noise hides any disagreement.
/// - **Gain.** `a` is that of a Newton step, unless noise would then carry the iterate farther
///   over the run than it has travelled so far.
/// - **Safeguards.** A step is at most a few probes long, and is undone if the value gets clearly
///   worse. Under noise the iterates are averaged.
///
/// The search is local. A point that breaks a [constraint](crate::Run::constraint) counts as not
/// allowed.
///
/// ```
/// let mut state = sa_approx::Adaptive::new().ask_tell(&[0.0, 0.0]).max_evals(500).begin()?;
/// loop {
///     let values: Vec<f64> = state.ask_batch().map(|x| (x[0] - 2.0).hypot(x[1])).collect();
///     if values.is_empty() {
///         break;
///     }
///     state.tell_batch(&values)?;
/// }
/// assert!(state.outcome()?.value < 0.01);
/// # Ok::<(), sa_approx::Error>(())
/// ```
///
/// Related work: Leventhal and Lewis, "Randomized Hessian Estimation and Directional Search"
/// (2011); Ivgi, Hinder and Carmon, "DoG is SGD's Best Friend" (2023); Polyak and Juditsky,
/// "Acceleration of Stochastic Approximation by Averaging" (1992).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
#[non_exhaustive]
pub struct Adaptive {}

impl Adaptive {
    /// The optimiser, which has no settings of its own.
    pub fn new() -> Self {
        Self::default()
    }

    optim_core::entry_points!((adaptive, start: &[f64]) -> Self {
        Task::new(adaptive, Domain::around(start))
    });
}

impl Solver for Adaptive {
    type Point = [f64];
    type Domain = Domain;
    type State = Descent;
    type Details = Tuned;

    fn default_evals(&self, _: &Domain) -> u64 {
        DEFAULT_EVALS
    }

    fn reserve(&self, max_evals: u64) -> u64 {
        default_rescoring(max_evals)
    }

    fn begin(&self, domain: Domain, ledger: &Ledger) -> Result<Descent, Invalid> {
        Descent::new(&domain, ledger)
    }

    fn propose(&mut self, descent: &mut Descent, ledger: &Ledger) -> usize {
        descent.propose(ledger)
    }

    fn point<'s>(&self, descent: &'s Descent, index: usize) -> &'s [f64] {
        descent.probes.get(index)
    }

    fn partner(&self, descent: &Descent, index: usize) -> usize {
        descent.layout.partner(index)
    }

    fn update(&mut self, descent: &mut Descent, scores: &[Score], ledger: &Ledger) -> Report {
        descent.update(scores, ledger)
    }

    fn incumbent<'s>(&self, descent: &'s Descent) -> Option<Incumbent<'s, [f64]>> {
        descent.incumbent()
    }

    fn details(&self, descent: &Descent, _: &Ledger) -> Tuned {
        descent.details()
    }

    fn is_sound(&self, descent: &Descent, proposed: usize) -> bool {
        descent.is_sound(proposed)
    }

    fn allows(&self, descent: &Descent, point: &[f64]) -> bool {
        descent.chart.bounds.contains(point)
    }
}

#[cfg(feature = "serde")]
impl Identify for Adaptive {
    fn identity(&self, descent: &Descent) -> Identity {
        (descent.chart.bounds).identify(Identity::new("sa_approx::minimize"))
    }
}
