//! Jobs whose results can leave the process: into a checkpoint, or to other ranks.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::book::{Book, Merge, Roster};
use crate::checkpoint::{Checkpoint, CheckpointError, Identity};
use crate::error::Error;
use crate::venue::{InMemory, Plan, Venue, Work};

/// The venue of [`Replicas`](crate::Replicas) that have a checkpoint, ranks or both.
#[derive(Clone, Debug, Default)]
pub struct Durable {
    pub(crate) checkpoint: Option<Checkpoint>,
    pub(crate) identity: Identity,
    #[cfg(feature = "mpi")]
    pub(crate) world: Option<crate::ranks::World>,
}

impl From<InMemory> for Durable {
    fn from(_: InMemory) -> Self {
        Self::default()
    }
}

impl<T, A> Venue<T, A> for Durable
where
    T: Serialize + DeserializeOwned,
    A: Serialize + DeserializeOwned + Send,
{
    fn fold<'a>(
        &self,
        plan: Plan,
        state: &'a mut A,
        job: &Work<'_, T>,
        merge: &'a mut Merge<'a, T, A>,
    ) -> Result<(), Error> {
        #[cfg(feature = "mpi")]
        if let Some(world) = &self.world {
            return world.session(|link| match world.rank() {
                0 => self.keep_book(plan, state, merge, |book| {
                    crate::ranks::lead(link, book, job)
                }),
                _ => crate::ranks::follow(link, state, job),
            });
        }
        self.keep_book(plan, state, merge, |book| plan.on_threads(book, job))
    }
}

impl Durable {
    /// Gives `work` a book that is resumed from the checkpoint, if any, and saved to it.
    fn keep_book<T, A: Serialize + DeserializeOwned + Send>(
        &self,
        plan: Plan,
        state: &mut A,
        merge: &mut Merge<'_, T, A>,
        work: impl FnOnce(&Book<'_, T, A>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(checkpoint) = &self.checkpoint else {
            return work(&Book::new(plan.count, Roster::new(plan.seed), state, merge));
        };
        let identity = self.identity.clone().with("number of jobs", plan.count);
        let roster = resume(checkpoint, &identity, plan, state)?;
        // The results are the summary, so that they can be read without the jobs.
        let save = |roster: &Roster, state: &A| Ok(checkpoint.save(&identity, state, roster)?);
        save(&roster, state)?;
        let mut book = Book::new(plan.count, roster, state, merge);
        book.saving = Some((&save, checkpoint.interval().is_zero()));
        every(checkpoint.interval(), || book.save(), || work(&book))
    }
}

fn resume<A: DeserializeOwned>(
    checkpoint: &Checkpoint,
    identity: &Identity,
    plan: Plan,
    state: &mut A,
) -> Result<Roster, CheckpointError> {
    let Some((results, roster)) = checkpoint.load::<A, Roster>(identity)? else {
        return Ok(Roster::new(plan.seed));
    };
    if let Some(seed) = plan.seed.filter(|&seed| seed != roster.seed) {
        return Err(checkpoint.mismatch("seed", roster.seed, seed));
    }
    if roster.next > plan.count
        || roster
            .unfinished
            .last()
            .is_some_and(|&last| last >= roster.next)
    {
        return Err(checkpoint.damaged("its counts contradict each other"));
    }
    *state = results;
    Ok(roster)
}

/// Calls `tick` on a timer while `work` runs, so that a result is saved even if no other follows
/// for hours.
fn every<R>(interval: Duration, tick: impl Fn() + Send, work: impl FnOnce() -> R) -> R {
    if interval.is_zero() {
        return work();
    }
    std::thread::scope(|scope| {
        let (_working, ended) = channel::<()>();
        scope.spawn(move || {
            while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                tick();
            }
        });
        work()
    })
}
