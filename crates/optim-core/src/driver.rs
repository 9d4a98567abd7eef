//! The one loop behind every optimiser.

use crate::error::{Ending, Error, ending};
use crate::invalid::Invalid;
use crate::observer::Observer;
use crate::outcome::Outcome;
use crate::search::Advance;
use crate::stop::{Cancel, Stop};

/// What the loop attends to between evaluations.
#[derive(Debug, Default)]
pub(crate) struct Watch {
    pub(crate) cancel: Option<Cancel>,
}

impl Watch {
    /// Refuses what only the loop can honour, for a run that the user will step.
    pub(crate) fn require_idle(&self) -> Result<(), Invalid> {
        match self.cancel {
            Some(_) => Err(Invalid::Other(
                "`cancel_on` needs `run`; to end a run that you step yourself, stop asking".into(),
            )),
            None => Ok(()),
        }
    }
}

pub(crate) fn drive<S: Advance<F>, F>(
    mut search: S,
    objective: &mut F,
    observer: &mut impl Observer,
    watch: Watch,
) -> Ending<S> {
    search.prepare(objective)?;
    while !search.is_over() {
        match search.advance(objective) {
            Ok(Some(step)) if observer.observe(&step).is_break() => {
                search.ledger_mut().halt(Stop::Observer);
            }
            Ok(_) => {}
            Err(source) => {
                let best = search.conclude().map(Outcome::into_failed);
                return Err(Error::Objective { source, best });
            }
        }
        if watch.cancel.as_ref().is_some_and(Cancel::is_cancelled) && !search.is_over() {
            search.ledger_mut().cancel();
        }
    }
    ending(&search)
}
