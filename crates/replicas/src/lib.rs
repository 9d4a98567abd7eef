//! Many independent seeded jobs, with the same results on any number of threads or MPI ranks.
//!
//! Job `i` draws from stream `i` of the seed, so its result does not depend on when or where it
//! runs.
//!
//! ```
//! use replicas::Replicas;
//!
//! let draws = Replicas::new(100).seed(7).run(|job| job.rng().uniform())?;
//! let serial = Replicas::new(100).seed(7).threads(1).run(|job| job.rng().uniform())?;
//! assert_eq!(draws, serial);
//! # Ok::<(), replicas::Error>(())
//! ```
//!
//! | Feature | Adds |
//! |---|---|
//! | `serde` (default) | `Replicas::checkpoint`, and the `Checkpoint` files that optimisers and samplers use too |
//! | `mpi` | `World` and `Replicas::ranks`; building it needs an MPI library and libclang |

mod book;
#[cfg(feature = "serde")]
mod checkpoint;
#[cfg(feature = "serde")]
mod durable;
#[cfg(feature = "serde")]
mod encoding;
mod error;
mod job;
mod pool;
#[cfg(feature = "mpi")]
mod ranks;
mod replicas;
mod venue;

#[cfg(feature = "serde")]
pub use checkpoint::{Checkpoint, CheckpointError, CheckpointFault, Identity};
#[cfg(feature = "serde")]
pub use durable::Durable;
pub use error::Error;
pub use job::Job;
pub use pool::Pool;
#[cfg(feature = "mpi")]
pub use ranks::World;
pub use replicas::Replicas;
pub use venue::{InMemory, Venue};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
