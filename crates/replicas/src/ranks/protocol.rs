//! Each rank reports to rank 0 and gets an order in return, until the order is to stop.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::link::Link;
use crate::book::Book;
use crate::error::{Error, Failure};
use crate::job::Job;
use crate::venue::Work;

/// The last job's index and result; `None` before the first.
type Report<T> = Option<(u64, Result<T, String>)>;

#[derive(Serialize, Deserialize)]
enum Order<A> {
    Run(Job),
    /// The state so far, and the failure if there was one.
    Stop(A, Option<Halt>),
}

#[derive(Serialize, Deserialize)]
enum Halt {
    Job(u64, Option<u32>, String),
    Other(String),
}

/// Rank 0 runs jobs like any other, while a second thread answers the rest.
pub(crate) fn lead<T, A>(
    link: &mut Link,
    book: &Book<'_, T, A>,
    job: &Work<'_, T>,
) -> Result<(), Error>
where
    T: DeserializeOwned,
    A: Serialize + Send,
{
    let failed_here = AtomicBool::new(false);
    let idle = std::thread::scope(|scope| {
        let clerk = scope.spawn(|| serve(link, book, &failed_here));
        let release = OnExit(|| {
            // Only this rank's exit can end the others promptly, so it must not wait for them.
            let failed = std::thread::panicking() || book.page().error.is_some();
            failed_here.store(failed, Ordering::Relaxed);
        });
        book.work(Some(0), |ticket| guarded(job, ticket));
        drop(release);
        clerk
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    book.save();
    match idle {
        Ok(idle) => dismiss(link, book, idle)?,
        Err(error) => book.fail(error),
    }
    book.verdict()
}

/// Hands out jobs until every other rank is idle or stopped, and returns the idle ones.
fn serve<T: DeserializeOwned, A: Serialize>(
    link: &mut Link,
    book: &Book<'_, T, A>,
    give_up: &AtomicBool,
) -> Result<Vec<u32>, Error> {
    let mut idle = Vec::new();
    while idle.len() + 1 < link.size() as usize {
        let received = link.receive::<Report<T>>(|| give_up.load(Ordering::Relaxed));
        let Some((rank, report)) =
            received.inspect_err(|error| book.fail(Error::Ranks(error.to_string())))?
        else {
            break;
        };
        if let Some((index, result)) = report {
            book.finish(index, Some(rank), result.map_err(Failure::from));
        }
        match book.take() {
            Some(job) => link.send(rank, &Order::<()>::Run(job))?,
            None => idle.push(rank),
        }
        // The ranks that hear of a failure exit, and that ends the rest. Their work is saved first.
        if book.page().error.is_some() {
            book.save();
            return dismiss(link, book, idle).map(|()| Vec::new());
        }
    }
    Ok(idle)
}

fn dismiss<T, A: Serialize>(
    link: &mut Link,
    book: &Book<'_, T, A>,
    ranks: Vec<u32>,
) -> Result<(), Error> {
    let page = book.page();
    let halt = page.error.as_ref().map(|error| match error {
        Error::Job {
            index,
            rank,
            source,
        } => Halt::Job(*index, *rank, source.to_string()),
        other => Halt::Other(other.to_string()),
    });
    let order = Order::Stop(&*page.state, halt);
    ranks
        .into_iter()
        .try_for_each(|rank| link.send(rank, &order))
}

/// Any other rank runs what it is told to, and ends with rank 0's state.
pub(crate) fn follow<T: Serialize, A: DeserializeOwned>(
    link: &mut Link,
    state: &mut A,
    job: &Work<'_, T>,
) -> Result<(), Error> {
    let mut report: Report<T> = None;
    loop {
        link.send(0, &report)?;
        match link.receive::<Order<A>>(|| false)? {
            Some((_, Order::Run(ticket))) => {
                report = Some((
                    ticket.index(),
                    guarded(job, ticket).map_err(|error| error.to_string()),
                ));
            }
            Some((_, Order::Stop(results, halt))) => {
                *state = results;
                return match halt {
                    None => Ok(()),
                    Some(Halt::Job(index, rank, words)) => Err(Error::Job {
                        index,
                        rank,
                        source: words.into(),
                    }),
                    Some(Halt::Other(words)) => Err(Error::Ranks(words)),
                };
            }
            None => unreachable!("this rank never gives up waiting"),
        }
    }
}

/// A panic becomes a failure, so that it too names the rank and the job and saves the others' work.
fn guarded<T>(job: &Work<'_, T>, ticket: Job) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(|| job(ticket))).unwrap_or_else(|panic| {
        let words = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(format!("it panicked: {}", words.unwrap_or("no message")).into())
    })
}

struct OnExit<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnExit<F> {
    fn drop(&mut self) {
        self.0();
    }
}
