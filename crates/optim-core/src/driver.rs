//! The one loop behind every optimiser.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::error::{Ending, Error, ending};
use crate::invalid::Invalid;
use crate::observer::Observer;
use crate::search::{Advance, Search};
use crate::stop::{Cancel, Stop};

/// What the loop attends to between evaluations.
pub(crate) struct Watch<S> {
    pub(crate) cancel: Option<Cancel>,
    pub(crate) keeper: Option<Keeper<S>>,
}

/// Writes a search to its checkpoint.
pub(crate) type Save<S> = fn(&Keeper<S>, &S) -> Result<(), replicas::Error>;

/// The checkpoint of a search `S`. Function pointers spare the loop any bound on `S`.
pub(crate) struct Keeper<S> {
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    pub(crate) path: PathBuf,
    pub(crate) interval: Duration,
    /// Its last argument says whether the user gave a seed.
    pub(crate) resume: fn(&Self, &mut S, bool) -> Result<(), replicas::Error>,
    pub(crate) save: Save<S>,
}

impl<S> Default for Watch<S> {
    fn default() -> Self {
        Self {
            cancel: None,
            keeper: None,
        }
    }
}

impl<S> Watch<S> {
    /// Refuses what only the loop can honour, for a run that the user will step.
    pub(crate) fn require_idle(&self) -> Result<(), Invalid> {
        let words = match (&self.cancel, &self.keeper) {
            (None, None) => return Ok(()),
            (Some(_), _) => {
                "`cancel_on` needs `run`; to end a run that you step yourself, stop asking"
            }
            (_, Some(_)) => {
                "`checkpoint` needs `run`; to keep a run that you step yourself, serialise it"
            }
        };
        Err(Invalid::Other(words.into()))
    }
}

pub(crate) fn drive<S: Advance<F>, F>(
    mut search: S,
    objective: &mut F,
    observer: &mut impl Observer,
    Watch { cancel, mut keeper }: Watch<S>,
    seed_given: bool,
) -> Ending<S> {
    if let Some(keeper) = &keeper {
        (keeper.resume)(keeper, &mut search, seed_given)?;
    }
    search.prepare(objective)?;
    // A path that cannot be written is best found before any evaluation is spent.
    save(&keeper, &search)?;
    let (mut saved_at, mut advances) = (Instant::now(), 0_u32);
    while !search.is_over() {
        let observed = match search.advance(objective) {
            Ok(step) => step.is_none_or(|step| observer.observe(&step).is_continue()),
            Err(source) => {
                // The objective's error is the news; the last checkpoint is whole either way.
                let _ = save(&keeper, &search);
                search.count_failure();
                return Err(Error::Objective { source, best: None }.with_best(search.conclude()));
            }
        };
        let cancelled = cancel.as_ref().is_some_and(Cancel::is_cancelled);
        if (cancelled || !observed) && !search.is_over() {
            // The file keeps the run as it was before the interruption, so that it can go on.
            save(&keeper.take(), &search)?;
            match cancelled {
                true => search.ledger_mut().cancel(),
                false => search.ledger_mut().halt(Stop::Observer),
            }
        }
        if let Some(Keeper { interval, .. }) = keeper {
            advances = advances.wrapping_add(1);
            if advances.is_multiple_of(S::ADVANCES_PER_READING) && saved_at.elapsed() >= interval {
                save(&keeper, &search)?;
                saved_at = Instant::now();
            }
        }
    }
    save(&keeper, &search)?;
    ending(&search)
}

#[cold]
fn save<S: Search>(keeper: &Option<Keeper<S>>, search: &S) -> Result<(), Error<S::Solution>> {
    let saved = keeper
        .as_ref()
        .map_or(Ok(()), |keeper| (keeper.save)(keeper, search));
    saved.map_err(|error| Error::from(error).with_best(search.conclude()))
}
