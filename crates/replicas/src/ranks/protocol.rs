//! Each rank tells rank 0 which jobs it is about to run. If all agree, each gets one order after
//! another and reports on it, until the order is to stop.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::link::Link;
use crate::checkpoint::Identity;
use crate::error::{Error, Failure};
use crate::jobs::job::Job;
use crate::jobs::queue::JobQueue;
use crate::jobs::venue::Work;

/// A job's index and result.
type Report<T> = (u64, Result<T, String>);

#[derive(Serialize, Deserialize)]
enum Order<A> {
    /// No job will start, for this reason.
    Refuse(String),
    /// The seed of the jobs, and the index of the one to run.
    Run(u64, u64),
    /// The state so far, and the failure if there was one.
    Stop(A, Option<SharedError>),
}

#[derive(Serialize, Deserialize)]
enum SharedError {
    Job(u64, Option<u32>, String),
    Other(String),
}

/// How a set of jobs ended on one rank.
pub(crate) enum Ending {
    Finished,
    /// No job started, and every rank knows it.
    Refused(Error),
    /// Some ranks may still be at work.
    Failed(Error),
}

impl Ending {
    pub(crate) fn of_jobs(result: Result<(), Error>) -> Self {
        result.map_or_else(Self::Failed, |()| Self::Finished)
    }
}

/// Rank 0 checks that every rank has made this `call`, and then does `open`. If either fails, it
/// tells the others why.
pub(crate) fn roll_call<R>(
    link: &mut Link,
    call: &Identity,
    open: impl FnOnce() -> Result<R, Error>,
) -> Result<R, Error> {
    let compare = |(rank, theirs): &(u32, Identity)| {
        let (name, theirs, ours) = call.difference(theirs)?;
        Some(format!(
            "rank {rank} is not running the same jobs: its {name} is {theirs}, but rank 0 has {ours}"
        ))
    };
    let opened = link.gather().and_then(|calls| {
        let unknown = call
            .fault()
            .map(|fault| format!("the ranks cannot compare their run: {fault}"));
        unknown
            .or_else(|| calls.iter().find_map(compare))
            .map_or_else(open, |words| Err(Error::Ranks(words)))
    });
    if let Err(error) = &opened {
        link.send(link.peers(), &Order::<()>::Refuse(error.to_string()))?;
    }
    opened
}

/// A roll call with no jobs, whose verdict every rank gets.
pub(super) fn agree(link: &mut Link, call: &Identity) -> Result<(), Error> {
    if link.rank() == 0 {
        roll_call(link, call, || Ok(()))?;
        return link.send(link.peers(), &Order::Stop((), None));
    }
    link.send([0], call)?;
    match link.next::<Order<()>>()? {
        (_, Order::Refuse(words)) => Err(Error::Ranks(words)),
        _ => Ok(()),
    }
}

/// Rank 0 runs jobs like any other, while a second thread answers the rest.
pub(crate) fn lead<T: DeserializeOwned, A: Serialize + Send>(
    link: &mut Link,
    queue: &JobQueue<'_, T, A>,
    job: &Work<'_, T>,
) -> Result<(), Error> {
    let give_up = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let server = scope.spawn(|| {
            let mut idle = Vec::new();
            if let Err(error) = serve(link, queue, &mut idle, &give_up) {
                queue.fail(error);
            }
            // The ranks that hear of a failure exit, and that ends the rest, this one included.
            match queue.is_closed() {
                true => dismiss(link, queue, idle).map(|()| Vec::new()),
                false => Ok(idle),
            }
        });
        let work = || queue.work(Some(0), |next| guarded(|| job(next)), &|| ());
        let worked = catch_unwind(AssertUnwindSafe(work));
        // Only this rank's exit can end the others promptly, so it must not wait for them.
        give_up.store(queue.is_closed(), Ordering::Relaxed);
        worked
            .and(server.join())
            .unwrap_or_else(|panic| resume_unwind(panic))
    })
    .and_then(|idle| dismiss(link, queue, idle))
}

/// Hands out jobs until every other rank is `idle`, or the queue is closed.
fn serve<T: DeserializeOwned, A>(
    link: &mut Link,
    queue: &JobQueue<'_, T, A>,
    idle: &mut Vec<u32>,
    give_up: &AtomicBool,
) -> Result<(), Error> {
    let mut free: Vec<u32> = link.peers().collect();
    loop {
        for rank in free.drain(..) {
            match queue.take() {
                Some(job) => link.send([rank], &Order::<()>::Run(job.base_seed(), job.index()))?,
                None => idle.push(rank),
            }
        }
        if idle.len() == link.peers().len() || queue.is_closed() {
            return Ok(());
        }
        let received = link.receive::<Report<T>>(|| give_up.load(Ordering::Relaxed))?;
        if let Some((rank, (index, result))) = received {
            queue.finish(index, Some(rank), result.map_err(Failure::from));
            free.push(rank);
        }
    }
}

/// Saves, and then gives `ranks` the results and the error, if there was one.
fn dismiss<T, A: Serialize>(
    link: &mut Link,
    queue: &JobQueue<'_, T, A>,
    ranks: Vec<u32>,
) -> Result<(), Error> {
    let result = queue.conclude();
    let shared = result.as_ref().err().map(|error| match error {
        Error::Job {
            index,
            rank,
            source,
        } => SharedError::Job(*index, *rank, source.to_string()),
        other => SharedError::Other(other.to_string()),
    });
    let sent = queue.with_state(|state| link.send(ranks, &Order::Stop(state, shared)));
    result.and(sent.unwrap_or(Ok(())))
}

/// Any other rank runs what it is told to, and ends with rank 0's state.
pub(crate) fn follow<T: Serialize, A: DeserializeOwned>(
    link: &mut Link,
    call: &Identity,
    state: &mut A,
    job: &Work<'_, T>,
) -> Ending {
    let mut obey = || {
        link.send([0], call)?;
        loop {
            match link.receive::<Order<A>>(|| false)? {
                Some((_, Order::Refuse(words))) => return Ok(Ending::Refused(Error::Ranks(words))),
                Some((_, Order::Run(seed, index))) => {
                    let result = guarded(|| job(Job::new(seed, index)));
                    let report: Report<T> = (index, result.map_err(|error| error.to_string()));
                    link.send([0], &report)?;
                }
                Some((_, Order::Stop(results, error))) => {
                    *state = results;
                    return match error {
                        None => Ok(Ending::Finished),
                        Some(SharedError::Job(index, rank, words)) => Err(Error::Job {
                            index,
                            rank,
                            source: words.into(),
                        }),
                        Some(SharedError::Other(words)) => Err(Error::Ranks(words)),
                    };
                }
                None => {}
            }
        }
    };
    obey().unwrap_or_else(Ending::Failed)
}

/// A panic becomes a failure, so that it too names the rank and the job and saves the others' work.
pub fn guarded<T>(job: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let words = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(format!("it panicked: {}", words.unwrap_or("no message")).into())
    })
}
