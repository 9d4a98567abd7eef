use crate::book::{Book, Merge, Roster};
use crate::error::{Error, Failure};
use crate::job::Job;
use crate::pool::Pool;

/// What was asked for.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub(crate) count: u64,
    pub(crate) seed: Option<u64>,
    pub(crate) threads: Option<usize>,
}

pub(crate) type Work<'a, T> = dyn Fn(Job) -> Result<T, Failure> + Sync + 'a;

impl Plan {
    pub(crate) fn on_threads<T, A: Send>(
        &self,
        book: &Book<'_, T, A>,
        job: &Work<'_, T>,
    ) -> Result<(), Error> {
        let useful = usize::try_from(self.count.max(1)).unwrap_or(usize::MAX);
        let pool = self.threads.map_or(Ok(Pool::default()), |threads| {
            Pool::new(threads.min(useful))
        })?;
        pool.on_each_thread(self.count, || book.work(None, job));
        book.verdict()
    }
}

/// Where [`Replicas`](crate::Replicas) can run jobs whose results `T` fold into a state `A`.
///
/// [`InMemory`] takes any types. With a checkpoint or ranks, both must be serialisable. Only this
/// crate can implement it.
pub trait Venue<T, A> {
    #[doc(hidden)]
    fn fold<'a>(
        &self,
        plan: Plan,
        state: &'a mut A,
        job: &Work<'_, T>,
        merge: &'a mut Merge<'a, T, A>,
    ) -> Result<(), Error>;
}

/// The threads of this process, with nothing stored.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct InMemory;

impl<T, A: Send> Venue<T, A> for InMemory {
    fn fold<'a>(
        &self,
        plan: Plan,
        state: &'a mut A,
        job: &Work<'_, T>,
        merge: &'a mut Merge<'a, T, A>,
    ) -> Result<(), Error> {
        plan.on_threads(
            &Book::new(plan.count, Roster::new(plan.seed), state, merge),
            job,
        )
    }
}
