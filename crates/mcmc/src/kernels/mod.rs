//! Kernels over any type of state.

mod compose;
pub mod gibbs;
mod metropolis;
pub mod proposal;
mod slice;
mod tempering;

pub use compose::{Cycle, Mixture};
pub use gibbs::Gibbs;
pub use metropolis::MetropolisHastings;
pub use tempering::ParallelTempering;
