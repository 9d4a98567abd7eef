//! Adaptive Metropolis.

mod chart;
mod curvature;
mod frame;
mod kernel;
mod moments;
mod tuner;

pub(crate) use chart::size_of;
pub use kernel::AdaptiveMetropolis;
