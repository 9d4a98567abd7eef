//! Many independent seeded jobs, with the same results on any number of threads.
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

mod error;
mod job;
mod pool;
mod replicas;

pub use error::Error;
pub use job::Job;
pub use pool::Pool;
pub use replicas::Replicas;
