//! Benchmark objectives for optimisers, each with its box and optimum as data.
//!
//! ```
//! use testfns::Rotation;
//!
//! let problem = testfns::rastrigin(10)?.rotated(&Rotation::dct(10)?)?.off_center()?;
//! assert_eq!(problem.bounds(), [(-5.12, 5.12); 10]);
//! assert_eq!(problem.eval(problem.minimizer()), problem.minimum());
//! assert!(problem.eval(&[0.0; 10]) > problem.minimum());
//! # Ok::<(), testfns::Error>(())
//! ```
//!
//! | Kind | Problems |
//! |---|---|
//! | One valley | [`sphere`], [`rosenbrock`], [`rosenbrock_de_jong`], [`simple_quartic`], [`skewed_quartic`] |
//! | Ripples on a bowl | [`rastrigin`], [`ackley`], [`griewank`], [`offset_griewank`], [`levy`], [`schaffer`], [`bohachevsky`], [`cosine_product`] |
//! | Distant wells | [`tsallis_quartic`], [`tsallis_quartic_as_printed`], [`styblinski_tang`], [`schwefel`], [`eggholder`], [`hartmann6`], [`shekel10`], [`lennard_jones7`] |
//!
//! [`suite`] gives 17 of them with their optima moved off the centre and the diagonal of the box.
//! [`coupled_suite`] draws rotated, ill-conditioned and non-smooth ones at random.
//! [`hock_schittkowski`] and [`rough_constrained_suite`] have constraints.
//! [`noisy_suite`] has eight kinds of [`Noise`].
//! Any [`Problem`] can be [shifted](Problem::shifted), [mirrored](Problem::mirrored),
//! [rotated](Problem::rotated) or made [noisy](Problem::noisy).
//!
//! All maths comes from `libm`, so a value has the same bits on every machine. The crate needs
//! only `alloc`; the `serde` feature makes a [`Rotation`] serialisable.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod constrained;
mod coupled;
mod error;
mod math;
mod noise;
mod noisy_problem;
mod noisy_suite;
mod problem;
mod rippled;
mod rotation;
mod suite;
mod transform;
mod valleys;
mod wells;

pub use constrained::{ConstrainedProblem, hock_schittkowski, rough_constrained_suite};
pub use coupled::coupled_suite;
#[doc(hidden)]
pub use coupled::second_coupled_suite;
pub use error::Error;
pub use noise::Noisy;
pub use noisy_problem::{Noise, NoisyProblem};
pub use noisy_suite::noisy_suite;
#[doc(hidden)]
pub use noisy_suite::second_noisy_suite;
pub use problem::Problem;
pub use rippled::{
    ackley, bohachevsky, cosine_product, griewank, levy, offset_griewank, rastrigin, schaffer,
};
pub use rotation::Rotation;
pub use suite::suite;
pub use valleys::{rosenbrock, rosenbrock_de_jong, simple_quartic, skewed_quartic, sphere};
pub use wells::{
    TSALLIS_E0, TSALLIS_E0_PRINTED, eggholder, hartmann6, lennard_jones7, schwefel, shekel10,
    styblinski_tang, tsallis_quartic, tsallis_quartic_as_printed,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
