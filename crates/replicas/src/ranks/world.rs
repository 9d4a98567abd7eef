use std::mem::ManuallyDrop;

use super::lifetime;
use super::link::Link;
use super::protocol::Ending;
use crate::error::Error;

/// The MPI ranks that this program was started on; just one without `mpirun`.
///
/// Make it once, on every rank. Clones share it. Jobs use a communicator of their own, so your
/// program may use MPI's too, while no jobs run.
///
/// MPI is finalised when the process exits with success. A rank that exits with an error or a
/// panic, or whose jobs failed, leaves without that. Its message is printed, and the launcher then
/// kills the other ranks, even in the middle of long jobs. (`srun` does so with
/// `--kill-on-bad-exit`.) After a job has failed, no more can run on that world.
///
/// ```no_run
/// let world = replicas::World::init()?;
/// let draws = replicas::Replicas::new(100).seed(7).ranks(&world).run(|job| job.rng().uniform())?;
/// if world.rank() == 0 {
///     println!("{draws:?}");
/// }
/// # Ok::<(), replicas::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct World {
    rank: u32,
    size: u32,
}

impl World {
    /// Starts MPI.
    ///
    /// # Errors
    /// If MPI has been started before, or the library cannot be called from a second thread.
    pub fn init() -> Result<Self, Error> {
        let link = lifetime::start()?;
        let (rank, size) = (link.rank(), link.size());
        lifetime::return_link(link);
        Ok(Self { rank, size })
    }

    /// This process's rank, from 0.
    pub fn rank(&self) -> u32 {
        self.rank
    }

    /// The number of ranks.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// The link must not be dropped: freeing its communicator may wait for every other rank.
    pub(super) fn link() -> Result<ManuallyDrop<Link>, Error> {
        let busy = "the ranks are busy with other jobs, or earlier jobs on them failed";
        let link = lifetime::take_link().ok_or_else(|| Error::Ranks(busy.into()))?;
        Ok(ManuallyDrop::new(link))
    }

    /// Lends out the link, and takes it back unless the ranks may be out of step.
    pub(crate) fn session(&self, jobs: impl FnOnce(&mut Link) -> Ending) -> Result<(), Error> {
        let mut link = Self::link()?;
        let result = match jobs(&mut link) {
            Ending::Finished => Ok(()),
            Ending::Refused(error) => Err(error),
            Ending::Failed(error) => return Err(error),
        };
        lifetime::return_link(ManuallyDrop::into_inner(link));
        result
    }
}
