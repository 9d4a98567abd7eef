use anneal::engine::Ledger;

/// A light loop looks at the clock once in this many turns.
const TURNS_PER_READING: usize = 256;

/// Tells set-up and long steps how much of the run's time limit is spent. Without a limit, none ever is.
pub(crate) struct Deadline(Option<Ledger>);

impl Deadline {
    pub(crate) const NONE: Self = Self(None);

    /// It works on a copy, since even a run that is out of time must score its first tour.
    pub(crate) fn of(ledger: &Ledger) -> Self {
        Self(Some(ledger.clone()))
    }

    /// From 0 to 1.
    pub(crate) fn spent(&mut self) -> f64 {
        self.0.as_mut().map_or(0.0, |ledger| {
            ledger.check_time();
            ledger.spent()
        })
    }

    /// `None` once the time is up, so that `?` cuts the work short.
    pub(crate) fn check(&mut self) -> Option<()> {
        (self.spent() < 1.0).then_some(())
    }

    /// The same for this `turn` of a light loop.
    pub(crate) fn check_sparingly(&mut self, turn: usize) -> Option<()> {
        if turn.is_multiple_of(TURNS_PER_READING) {
            self.check()
        } else {
            Some(())
        }
    }
}
