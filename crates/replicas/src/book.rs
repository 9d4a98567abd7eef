//! Which jobs have been handed out, and what has come back.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Failure};
use crate::job::Job;

/// Which jobs are finished. Its size follows the number of workers, not of jobs.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Roster {
    pub(crate) seed: u64,
    /// No job from here on has been started.
    pub(crate) next: u64,
    /// The jobs before `next` that have not finished.
    pub(crate) unfinished: BTreeSet<u64>,
}

impl Roster {
    pub(crate) fn new(seed: Option<u64>) -> Self {
        Self {
            seed: seed.unwrap_or_else(prng::fresh_seed),
            next: 0,
            unfinished: BTreeSet::new(),
        }
    }
}

/// Adds the result of the job with this index to the state.
pub(crate) type Merge<'a, T, A> = dyn FnMut(&mut A, u64, T) + Send + 'a;
/// Stores the roster and the state.
pub(crate) type Save<'a, A> = dyn Fn(&Roster, &A) -> Result<(), Error> + Sync + 'a;

pub(crate) struct Page<'a, T, A> {
    pub(crate) state: &'a mut A,
    pub(crate) error: Option<Error>,
    merge: &'a mut Merge<'a, T, A>,
    roster: Roster,
    /// The jobs that an earlier process started and did not finish, last first.
    orphans: Vec<u64>,
    closed: bool,
    unsaved: bool,
}

/// The record that all workers share.
pub(crate) struct Book<'a, T, A> {
    count: u64,
    page: Mutex<Page<'a, T, A>>,
    /// How to save, and whether to do so after every job.
    pub(crate) saving: Option<(&'a Save<'a, A>, bool)>,
}

impl<'a, T, A> Book<'a, T, A> {
    pub(crate) fn new(
        count: u64,
        roster: Roster,
        state: &'a mut A,
        merge: &'a mut Merge<'a, T, A>,
    ) -> Self {
        let orphans = roster.unfinished.iter().rev().copied().collect();
        let page = Page {
            state,
            error: None,
            merge,
            roster,
            orphans,
            closed: false,
            unsaved: true,
        };
        Self {
            count,
            page: Mutex::new(page),
            saving: None,
        }
    }

    pub(crate) fn page(&self) -> MutexGuard<'_, Page<'a, T, A>> {
        self.page.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next job, in the order of the indices, unless there is none or one has failed.
    pub(crate) fn take(&self) -> Option<Job> {
        let mut page = self.page();
        if page.closed || (page.orphans.is_empty() && page.roster.next >= self.count) {
            return None;
        }
        let index = page.orphans.pop().unwrap_or(page.roster.next);
        page.roster.next = page.roster.next.max(index + 1);
        page.roster.unfinished.insert(index);
        Some(Job::new(page.roster.seed, index))
    }

    pub(crate) fn finish(&self, index: u64, rank: Option<u32>, result: Result<T, Failure>) {
        match result {
            Ok(value) => {
                let page = &mut *self.page();
                (page.merge)(page.state, index, value);
                page.roster.unfinished.remove(&index);
                page.unsaved = true;
            }
            Err(source) => self.fail(Error::Job {
                index,
                rank,
                source,
            }),
        }
        // After a failure the process may be killed at any moment.
        if self
            .saving
            .is_some_and(|(_, always)| always || self.page().closed)
        {
            self.save();
        }
    }

    /// Hands out no more jobs. Of several failed jobs the lowest is kept, so that the error does
    /// not depend on timing.
    pub(crate) fn fail(&self, error: Error) {
        let mut page = self.page();
        page.closed = true;
        match (&page.error, &error) {
            (
                Some(Error::Job { index: first, .. }),
                Error::Job {
                    index, rank: None, ..
                },
            ) if index < first => {}
            (Some(_), _) => return,
            (None, _) => {}
        }
        page.error = Some(error);
    }

    pub(crate) fn save(&self) {
        let mut page = self.page();
        // A panic in `merge` poisons the lock, and may have left the state half merged.
        if let Some((save, _)) = self.saving
            && !self.page.is_poisoned()
            && std::mem::take(&mut page.unsaved)
            && let Err(error) = save(&page.roster, page.state)
        {
            drop(page);
            self.fail(error);
        }
    }

    /// Runs jobs on this thread until there are none.
    pub(crate) fn work(&self, rank: Option<u32>, job: impl Fn(Job) -> Result<T, Failure>) {
        let _close = CloseOnPanic(self);
        while let Some(ticket) = self.take() {
            self.finish(ticket.index(), rank, job(ticket));
        }
    }

    pub(crate) fn verdict(&self) -> Result<(), Error> {
        self.save();
        self.page().error.take().map_or(Ok(()), Err)
    }
}

struct CloseOnPanic<'b, 'a, T, A>(&'b Book<'a, T, A>);

impl<T, A> Drop for CloseOnPanic<'_, '_, T, A> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.page().closed = true;
            self.0.save();
        }
    }
}
