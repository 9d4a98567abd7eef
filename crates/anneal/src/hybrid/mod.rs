//! The optimiser behind [`minimize`](crate::minimize).

mod curvature;
mod descent;
mod evolution;
mod jumps;
mod lanes;
mod line_search;
mod part;
mod polish;
mod settings;

pub use part::{Effort, Part};
pub use settings::Hybrid;
