use rayon::prelude::*;

use crate::error::Error;

/// More threads than this cannot help, and starting them can exhaust the machine.
const MOST_THREADS: usize = 1024;

/// Threads that stay alive between calls, for work that comes in many small batches.
///
/// ```
/// let mut squares = [0; 4];
/// replicas::Pool::new(2)?.fill(&mut squares, |i| i * i);
/// assert_eq!(squares, [0, 1, 4, 9]);
/// # Ok::<(), replicas::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Pool(Threads);

#[derive(Debug, Default)]
enum Threads {
    /// The process's shared pool, so that nested jobs do not multiply threads.
    #[default]
    Shared,
    Caller,
    Own(rayon::ThreadPool),
}

impl Pool {
    /// A pool of `threads` threads, of which at most 1024 start. One thread means the caller's.
    /// [`Pool::default`] uses every core.
    ///
    /// # Errors
    /// If `threads` is zero or the threads cannot be started.
    pub fn new(threads: usize) -> Result<Self, Error> {
        match threads {
            0 => Err(Error::ZeroThreads),
            1 => Ok(Self(Threads::Caller)),
            _ => rayon::ThreadPoolBuilder::new()
                .num_threads(threads.min(MOST_THREADS))
                .build()
                .map(|pool| Self(Threads::Own(pool)))
                .map_err(|error| Error::Spawn {
                    threads,
                    reason: error.to_string(),
                }),
        }
    }

    /// Sets `slots[i]` to `value(i)`, in parallel.
    pub fn fill<T: Send>(&self, slots: &mut [T], value: impl Fn(usize) -> T + Sync) {
        let set = |(index, slot): (usize, &mut T)| *slot = value(index);
        if matches!(self.0, Threads::Caller) {
            slots.iter_mut().enumerate().for_each(set);
        } else {
            self.install(|| {
                slots
                    .par_iter_mut()
                    .enumerate()
                    .with_max_len(1)
                    .for_each(set)
            });
        }
    }

    /// Calls `work` once on each of up to `most` threads.
    pub(crate) fn on_each_thread(&self, most: u64, work: impl Fn() + Sync) {
        if matches!(self.0, Threads::Caller) {
            return work();
        }
        self.install(|| {
            rayon::scope(|scope| {
                for _ in 0..most.min(rayon::current_num_threads() as u64) {
                    scope.spawn(|_| work());
                }
            });
        });
    }

    fn install(&self, work: impl FnOnce() + Send) {
        match &self.0 {
            Threads::Own(pool) => pool.install(work),
            Threads::Shared | Threads::Caller => work(),
        }
    }
}
