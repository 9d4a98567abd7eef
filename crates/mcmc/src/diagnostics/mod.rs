//! Whether draws can be trusted, and how far.

mod fourier;
mod parameter;
mod split;
mod summary;
mod warning;

pub use parameter::Parameter;
pub use summary::Summary;
pub use warning::Warning;
