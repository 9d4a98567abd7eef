use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use crate::error::Error;
use crate::job::Job;
use crate::pool::Pool;

/// A number of independent jobs, each with its own random stream.
///
/// A free thread takes the next job, so jobs of uneven length are balanced. A panic in a job
/// stops further jobs from starting and resumes in the caller.
#[derive(Clone, Debug)]
#[must_use = "no job starts until `run` is called"]
pub struct Replicas {
    count: u64,
    seed: u64,
    threads: Option<usize>,
}

impl Replicas {
    /// Plans `count` jobs, with a freshly drawn seed, on every core.
    pub fn new(count: u64) -> Self {
        Self {
            count,
            seed: prng::fresh_seed(),
            threads: None,
        }
    }

    /// Fixes the randomness of every job.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The seed that the jobs get, whether it was given or drawn.
    pub fn seed_in_use(&self) -> u64 {
        self.seed
    }

    /// Uses this many threads. The results do not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Runs the jobs and returns their results in the order of their indices.
    ///
    /// # Errors
    /// If the threads cannot start or the results cannot fit in memory.
    pub fn run<T: Send>(&self, job: impl Fn(Job) -> T + Sync) -> Result<Vec<T>, Error> {
        self.try_run(|ticket| Ok::<T, Infallible>(job(ticket)))
    }

    /// Like [`run`](Self::run), for jobs that can fail. No job starts after a failure.
    ///
    /// # Errors
    /// Also [`Error::Job`], for the failed job with the lowest index.
    pub fn try_run<T: Send, E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        &self,
        job: impl Fn(Job) -> Result<T, E> + Sync,
    ) -> Result<Vec<T>, Error> {
        let mut slots = empty_slots(self.count)?;
        let mut failure = None;
        self.for_each(
            |ticket| job(ticket).map_err(Into::into),
            |index, result| match result {
                Ok(value) => {
                    slots[index as usize] = Some(value);
                    ControlFlow::Continue(())
                }
                Err(source) => {
                    if failure.as_ref().is_none_or(|&(first, _)| index < first) {
                        failure = Some((index, source));
                    }
                    ControlFlow::Break(())
                }
            },
        )?;
        match failure {
            Some((index, source)) => Err(Error::Job { index, source }),
            None => Ok(slots.into_iter().flatten().collect()),
        }
    }

    /// Hands each result to `sink` with its index as soon as it is ready, and keeps none, so
    /// memory does not grow with the number of jobs.
    ///
    /// Results arrive in no fixed order: for a reproducible answer, keep something that does not
    /// depend on it, such as a minimum with ties settled by index. Once `sink` breaks no job
    /// starts; those under way, which include every lower index, still arrive.
    ///
    /// # Errors
    /// If the threads cannot start.
    pub fn for_each<T>(
        &self,
        job: impl Fn(Job) -> T + Sync,
        sink: impl FnMut(u64, T) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        let useful = usize::try_from(self.count.max(1)).unwrap_or(usize::MAX);
        let pool = match self.threads {
            Some(threads) => Pool::new(threads.min(useful))?,
            None => Pool::default(),
        };
        let sink = Mutex::new(sink);
        pool.deal(self.count, |index| {
            let result = job(Job::new(self.seed, index));
            sink.lock().unwrap_or_else(PoisonError::into_inner)(index, result)
        });
        Ok(())
    }
}

fn empty_slots<T>(count: u64) -> Result<Vec<Option<T>>, Error> {
    let mut slots = Vec::new();
    let len = usize::try_from(count)
        .ok()
        .filter(|&len| slots.try_reserve_exact(len).is_ok())
        .ok_or(Error::TooManyJobs { count })?;
    slots.resize_with(len, || None);
    Ok(slots)
}
