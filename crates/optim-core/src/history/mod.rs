//! The record of a run, and its picture.

mod page;
mod record;

use std::path::Path;
use std::{fmt, io};

use record::Record;

use crate::outcome::observer::Step;

/// The course of a run, to be drawn: the best value against the evaluations, with the temperature
/// and the acceptance rate of an annealer.
///
/// It takes under 64 kB however long the run is, and allocates only when it is made.
///
/// ```
/// # use optim_core::{History, Run, engine::*};
/// # fn example<M: Method<Search: Advance<F>>, F>(run: Run<M, F>) -> std::io::Result<()> {
/// let mut history = History::new();
/// let best = run.observe(|step| history.record(step)).run();
/// history.plot("run.html")?;
/// # Ok(()) }
/// ```
#[derive(Clone, Default)]
#[doc(alias("trace", "convergence"))]
pub struct History {
    name: String,
    record: Record,
}

impl History {
    /// An empty history.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty history with a name for the legend.
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            record: Record::default(),
        }
    }

    /// Notes a step. Runs that are recorded one after another are laid end to end; runs that go on
    /// at the same time each need a history.
    #[inline]
    pub fn record(&mut self, step: &Step) {
        self.record.add(step);
    }

    /// Writes a self-contained picture or page, as `path` ends in `.svg` or `.html`, in place of
    /// any file there.
    ///
    /// # Errors
    /// Names the path and the cause if it has another ending or cannot be written.
    pub fn plot(&self, path: impl AsRef<Path>) -> io::Result<()> {
        Self::plot_all(path, [self])
    }

    /// Like [`plot`](Self::plot), with several runs in each figure.
    ///
    /// # Errors
    /// As for `plot`.
    pub fn plot_all<'a>(
        path: impl AsRef<Path>,
        histories: impl IntoIterator<Item = &'a Self>,
    ) -> io::Result<()> {
        let runs = histories.into_iter().map(|it| (&*it.name, &it.record));
        page::write(path.as_ref(), &Vec::from_iter(runs))
    }
}

impl fmt::Debug for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("History")
            .field("name", &self.name)
            .field("last", &self.record.windows().last())
            .finish_non_exhaustive()
    }
}
