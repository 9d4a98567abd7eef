//! Whether draws can be trusted, and how far.

mod defects;
mod derived;
mod fourier;
mod parameter;
mod pareto;
mod ranks;
mod split;
mod summary;

pub use parameter::Parameter;
pub use summary::Summary;
#[cfg(feature = "plot")]
pub(crate) use {
    ranks::order,
    summary::{HEADINGS, cells, remark},
};
