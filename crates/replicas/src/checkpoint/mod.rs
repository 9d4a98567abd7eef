//! Files from which a run can be resumed.

mod error;
mod file;
mod format;
mod identity;

pub use error::{CheckpointError, CheckpointFault};
pub use file::Checkpoint;
pub use identity::Identity;
