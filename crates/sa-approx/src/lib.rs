//! Stochastic approximation: descent on noisy objectives, from their values alone.
//!
//! ```
//! let mut noise = sa_approx::Stream::new(1);
//! let f = |x: &[f64]| (x[0] - 3.0).powi(2) + 50.0 * x[1].powi(2) + noise.uniform();
//! let best = sa_approx::minimize(f, &[0.0, 1.0]).seed(7).max_evals(5000).run()?;
//! assert!((best.x[0] - 3.0).abs() < 0.05);
//! # Ok::<(), sa_approx::Error>(())
//! ```
//!
//! | Your problem | Use |
//! |---|---|
//! | A noisy function, and no wish to tune | [`minimize`], [`maximize`], [`try_minimize`], [`minimize_parallel`] |
//! | A simulation that takes a seed | [`minimize_simulation`] |
//! | SPSA or a relative, with your own [`Gains`] | [`Approximation`] |
//! | A noisy gradient | [`Approximation::gradient`] |
//! | Many local minima | [`Gains::inject`], wide probes, or a [`multistart`] |
//!
//! Each returns a [`Run`], which takes the box, the seed, the stop rules and observers, and keeps
//! the [rules of every run](optim_core#what-every-run-keeps). Each also has an [`AskTell`] form
//! whose [`ask_batch`](AskTell::ask_batch) hands out the probes of a step together.
//!
//! | Feature | Adds |
//! |---|---|
//! | `serde` (default) | Serialisable states, and `Run::checkpoint` |
//! | `progress` | `Run::progress`, which draws a bar |
//! | `plot` | `History`, which draws the course of a run |
//! | `rand09` | [`Stream`] as a generator of rand 0.9, and not only of 0.10 |
//! | `mpi` | `Run::ranks`; building it needs an MPI library and libclang |

mod adaptive;
mod average;
mod gains;
mod methods;
mod one_call;
mod parts;
mod probes;
mod projection;
#[cfg(feature = "serde")]
mod stored;

pub use adaptive::solver::{Adaptive, Tuned};
pub use gains::{Family, Gain, Gains, Schedule};
pub use methods::{approximation::Approximation, recursion::Iterated};
pub use one_call::{maximize, minimize, minimize_parallel, minimize_simulation, try_minimize};
#[cfg(feature = "plot")]
pub use optim_core::History;
#[cfg(feature = "mpi")]
pub use optim_core::World;
pub use optim_core::{
    AskTell, Bounds, Cancel, Error, Interval, Invalid, Multistart, Run, Score, Step, Stop, Stream,
    SystemError, Warning, engine, multistart, unbounded,
};
#[cfg(feature = "serde")]
pub use optim_core::{CheckpointError, CheckpointFault};
pub use parts::{Gaussian, Gradient, NoGradient, Noise};

/// A pair of probes costs the same in any dimension, so the default budget ignores it.
const DEFAULT_EVALS: u64 = 20_000;

/// The result of a run: the best point `x`, its `value`, the counts and why it stopped.
///
/// The parameter is the method's details: [`Tuned`] for [`minimize`], [`Iterated`] for an
/// [`Approximation`], or `()` for none.
pub type Outcome<D = Tuned> = optim_core::Outcome<D>;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
