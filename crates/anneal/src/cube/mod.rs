//! The unit cube in which the one-call optimisers search, so that units cannot matter.

mod covariance;
mod mapping;
mod population;
mod trials;

pub(crate) use mapping::Cube;
pub(crate) use population::Population;
pub(crate) use trials::{Spot, Trials};
