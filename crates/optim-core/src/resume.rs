//! Checkpoints of a search.

use std::path::Path;
use std::time::Duration;

use replicas::{Checkpoint, Identity};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::ask_tell::AskTell;
use crate::driver::Keeper;
use crate::error::Error;
use crate::outcome::Outcome;
use crate::progress::{Progress, Solution};
use crate::search::Search;
use crate::solver::Solver;
use crate::stop::Stop;

/// A search that takes [`Run::checkpoint`](crate::Run::checkpoint).
pub trait Resume: Search<Solution: Serialize> {
    /// All that changes during the run, its [`Ledger`](crate::engine::Ledger) included.
    type Saved: Serialize + DeserializeOwned;

    /// What a checkpoint must agree on: the method, its settings and its domain. It must not
    /// change during the run, nor between releases.
    fn identity(&self) -> Identity;

    /// What to save.
    fn saved(&self) -> &Self::Saved;

    /// Goes on from `saved`. Returns false if that is unsound; the search is then dropped.
    fn restore(&mut self, saved: Self::Saved) -> bool;
}

/// A solver whose runs take [`Run::checkpoint`](crate::Run::checkpoint).
pub trait Identify: Solver {
    /// As [`Resume::identity`].
    fn identity(&self, state: &Self::State) -> Identity;
}

impl<S: Identify<State: Serialize + DeserializeOwned>> Resume for AskTell<S>
where
    Solution<S>: Serialize + DeserializeOwned,
{
    type Saved = Progress<S::State, Solution<S>>;

    fn identity(&self) -> Identity {
        self.solver.identity(&self.progress.state)
    }

    fn saved(&self) -> &Self::Saved {
        &self.progress
    }

    fn restore(&mut self, saved: Self::Saved) -> bool {
        self.progress = saved;
        self.progress.is_sound(&self.solver)
    }
}

/// The part of a checkpoint that does not depend on the method.
#[derive(Serialize, Deserialize)]
struct Summary<O> {
    evals: u64,
    // Required, or a sampler's summary would pass for a run that found nothing.
    #[serde(
        deserialize_with = "Option::deserialize",
        bound(deserialize = "O: Deserialize<'de>")
    )]
    best: Option<O>,
}

pub(crate) fn keeper<S: Resume>(path: &Path, interval: Duration) -> Keeper<S> {
    Keeper {
        path: path.to_owned(),
        interval,
        resume,
        save,
    }
}

fn resume<S: Resume>(
    keeper: &Keeper<S>,
    search: &mut S,
    seed_given: bool,
) -> Result<(), replicas::Error> {
    let (file, fresh) = (
        Checkpoint::new(&keeper.path, keeper.interval),
        search.ledger().clone(),
    );
    let identity = search.identity();
    let Some((IgnoredAny, saved)) = file.load(&identity)? else {
        return Ok(());
    };
    if !search.restore(saved) || search.identity() != identity {
        return Err(file.damaged("its parts contradict each other").into());
    }
    Ok(search.ledger_mut().resume(fresh, seed_given, &file)?)
}

fn save<S: Resume>(keeper: &Keeper<S>, search: &S) -> Result<(), replicas::Error> {
    let best = search.conclude().map(Outcome::without_details);
    let summary = Summary {
        evals: search.ledger().evals(),
        best,
    };
    Ok(Checkpoint::new(&keeper.path, keeper.interval).save(
        &search.identity(),
        &summary,
        search.saved(),
    )?)
}

impl<X: DeserializeOwned> Outcome<(), X> {
    /// The best point and the counts in the checkpoint of a run, without the method or the
    /// objective. The run may still be going. Call it as `Outcome::<()>::from_checkpoint(path)`.
    ///
    /// # Errors
    /// If the file cannot be read, or the run had seen no finite value.
    pub fn from_checkpoint(path: impl AsRef<Path>) -> Result<Self, Error<X>> {
        let summary: Summary<Self> = Checkpoint::summary(path).map_err(replicas::Error::from)?;
        summary.best.ok_or(Error::NoFiniteValue {
            evals: summary.evals,
            stop: Stop::Running,
        })
    }
}
