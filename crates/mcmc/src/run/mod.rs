//! Several adaptive chains, run from start to end.

mod driver;
mod plan;
#[cfg(feature = "mpi")]
mod ranks;
#[cfg(feature = "serde")]
mod resume;
mod sample;
mod sink;
mod state;
mod threads;
mod walker;

pub use driver::Progress;
pub use sample::{Sample, sample, try_sample};
pub use walker::Density;
