//! Global optimisation of rough, noisy or combinatorial objectives.
//!
//! ```
//! let quartic = |x: &[f64]| x.iter().map(|x| (x * x - 8.0).powi(2) + 5.0 * x).sum();
//! let best = anneal::minimize(quartic, &[(-10.0, 10.0); 4]).seed(7).max_evals(2000).run()?;
//! assert!(best.value < -57.329);
//! # Ok::<(), anneal::Error>(())
//! ```
//!
//! | Your problem | Use |
//! |---|---|
//! | A function in a box, with integers or constraints too | [`minimize`], [`maximize`], [`try_minimize`], [`minimize_parallel`] |
//! | The same, with noise | [`minimize_noisy`] |
//! | Any state, given by two closures | [`minimize_state`] |
//! | Any state, with cheap changes in cost | [`Problem`] and [`Annealer::solve`] |
//! | Your own choice of [`moves`], [`accept`]ance rule and [`schedule`] | [`Annealer`] |
//! | A method from the literature | [`Gsa`], [`HypothesisAnnealer`], [`GelfandMitter`], [`RandomSearch`] |
//!
//! Each returns a [`Run`], which takes the seed, the stop rules and observers, and keeps the
//! [rules of every run](optim_core#what-every-run-keeps). Each also has an [`AskTell`] form that
//! you step yourself, and works in a [`multistart`].

pub mod accept;
mod annealer;
mod chain;
mod cube;
mod delta_walk;
mod deltas;
mod gelfand_mitter;
mod gsa;
mod hastings;
mod hybrid;
mod hypothesis;
mod in_box;
pub mod moves;
mod neighbour;
mod neighbourhood;
pub mod noise;
mod noisy;
mod one_call;
mod problem;
mod random_search;
pub mod schedule;
mod simple;
mod thermostat;

pub use annealer::Annealer;
pub use deltas::{DeltaState, DeltaTask};
pub use gelfand_mitter::GelfandMitter;
pub use gsa::{Gsa, GsaState};
pub use hastings::Hastings;
pub use hybrid::{Effort, Hybrid, Part};
pub use hypothesis::{HypothesisAnnealer, Significance, Test, Tested};
pub use moves::Visit;
pub use neighbour::Neighbour;
pub use noisy::{Raced, Racing};
pub use one_call::{maximize, minimize, minimize_noisy, minimize_parallel, try_minimize};
#[cfg(feature = "mpi")]
pub use optim_core::World;
pub use optim_core::{
    AskTell, Bounds, Cancel, Error, Interval, Invalid, Multistart, Run, Score, Step, Stop, Stream,
    SystemError, engine, multistart, unbounded,
};
#[cfg(feature = "serde")]
pub use optim_core::{CheckpointError, CheckpointFault};
pub use problem::Problem;
pub use random_search::RandomSearch;
pub use simple::minimize_state;
pub use thermostat::Annealed;

/// The result of a run: the best point `x`, its `value`, the counts and why it stopped.
///
/// The parameters are the method's details and the type of `x`. By default they are those of
/// [`minimize`].
///
/// ```
/// use anneal::{Annealed, Outcome};
///
/// let (f, bounds) = (|x: &[f64]| x[0].abs(), [(-1.0, 2.0)]);
/// let first: Outcome = anneal::minimize(f, &bounds).run()?;
/// let second: Outcome<Annealed> = anneal::Gsa::new().minimize(f, &bounds).run()?;
/// let both: [Outcome<()>; 2] = [first.without_details(), second.without_details()];
/// # Ok::<(), anneal::Error>(())
/// ```
pub type Outcome<D = Effort, X = Vec<f64>> = optim_core::Outcome<D, X>;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
