//! CMA-ES with negative weights: the `strategy`, its default `parameters`, its `covariance`, its
//! `embedding` in the box, and the augmented `lagrangian` for constraints. Under noise it has other
//! ways of `sampling` and of keeping within `walls`.
//!
//! Equation numbers are those of Hansen, "The CMA Evolution Strategy: A Tutorial" (2016). The
//! diagonal form is that of Ros and Hansen, "A Simple Modification in CMA-ES Achieving Linear Time
//! and Space Complexity" (2008).

pub(crate) mod covariance;
mod embedding;
pub(crate) mod lagrangian;
mod parameters;
mod sampling;
pub(crate) mod strategy;
mod walls;

pub(crate) use embedding::Embedding;
pub(crate) use strategy::Cmaes;
