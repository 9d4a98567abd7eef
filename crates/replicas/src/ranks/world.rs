use std::fmt;
use std::sync::{Arc, Mutex};

use mpi::Threading;

use super::link::Link;
use crate::error::Error;

/// The MPI ranks that this program was started on; just one without `mpirun`.
///
/// Make it once, at the top of `main`, and let it drop there. Clones share it.
///
/// A rank on which jobs end in an error or a panic leaves without finalising MPI. So when `main`
/// returns that error, the launcher kills the other ranks at once, even in the middle of long jobs.
/// (`srun` does so with `--kill-on-bad-exit`.) No more jobs can run on that world.
///
/// ```no_run
/// let world = replicas::World::init()?;
/// let draws = replicas::Replicas::new(100).seed(7).ranks(&world).run(|job| job.rng().uniform())?;
/// if world.rank() == 0 {
///     println!("{draws:?}");
/// }
/// # Ok::<(), replicas::Error>(())
/// ```
#[derive(Clone)]
pub struct World {
    rank: u32,
    size: u32,
    idle_link: Arc<IdleLink>,
}

/// Empty while jobs run, and for good once they have failed.
struct IdleLink(Mutex<Option<Link>>);

impl World {
    /// Starts MPI.
    ///
    /// # Errors
    /// If MPI has been started before, or the library cannot be called from a second thread.
    pub fn init() -> Result<Self, Error> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Serialized)
            .ok_or_else(|| Error::Ranks("MPI can be started only once in a process".into()))?;
        if threading < Threading::Serialized {
            return Err(Error::Ranks(
                "the MPI library lacks MPI_THREAD_SERIALIZED".into(),
            ));
        }
        let link = Link::new(universe);
        Ok(Self {
            rank: link.rank(),
            size: link.size(),
            idle_link: Arc::new(IdleLink(Mutex::new(Some(link)))),
        })
    }

    /// This process's rank, from 0.
    pub fn rank(&self) -> u32 {
        self.rank
    }

    /// The number of ranks.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// Lends out the link, and takes it back only if all went well.
    pub(crate) fn session(
        &self,
        jobs: impl FnOnce(&mut Link) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let idle = || {
            self.idle_link
                .0
                .lock()
                .unwrap_or_else(std::sync::PoisonError::into_inner)
        };
        let link = idle().take().ok_or_else(|| {
            Error::Ranks(
                "the ranks are busy with other jobs, or earlier jobs on them failed".into(),
            )
        })?;
        // Dropping the link finalises MPI, which would wait for every other rank.
        let mut link = std::mem::ManuallyDrop::new(link);
        jobs(&mut link)?;
        *idle() = Some(std::mem::ManuallyDrop::into_inner(link));
        Ok(())
    }
}

impl Drop for IdleLink {
    fn drop(&mut self) {
        match self.0.get_mut().ok().and_then(Option::take) {
            Some(link) if std::thread::panicking() => std::mem::forget(link),
            Some(link) => link.part(),
            None => {}
        }
    }
}

impl fmt::Debug for World {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("World")
            .field("rank", &self.rank)
            .field("size", &self.size)
            .finish()
    }
}
