use optim_core::Invalid;
#[cfg(feature = "serde")]
use optim_core::engine::Identity;

use crate::accept::{Acceptance, Metropolis};
use crate::checks::check_probability;
use crate::schedule::{Fitted, Schedule};

/// Halfway between a descent and a random walk.
const DEFAULT_START_ACCEPTANCE: f64 = 0.5;

/// Where the start temperature comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StartTemperature {
    Given(f64),
    /// The one at which this share of sampled uphill moves would be accepted.
    Sampled(f64),
    /// The same, where the user has spelt out the defaults and so wants them as they are.
    Chosen(f64),
}

impl StartTemperature {
    pub(crate) const DEFAULT: Self = Self::Sampled(DEFAULT_START_ACCEPTANCE);

    pub(crate) fn accepting(share: f64) -> Self {
        match share == DEFAULT_START_ACCEPTANCE {
            true => Self::Chosen(share),
            false => Self::Sampled(share),
        }
    }
}

/// The settings that decide a step.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rules<A, S> {
    pub(crate) acceptance: A,
    pub(crate) schedule: S,
    pub(crate) start_temperature: StartTemperature,
    pub(crate) threshold: f64,
}

impl<A, S> Rules<A, S> {
    pub(crate) fn check_numbers(&self) -> Result<(), Invalid> {
        match self.start_temperature {
            StartTemperature::Given(start) => Invalid::unless_positive("temperature", start)?,
            StartTemperature::Sampled(share) | StartTemperature::Chosen(share) => {
                check_probability("start_acceptance", share)?
            }
        }
        let tau = self.threshold;
        Invalid::unless(tau.is_finite(), "threshold", tau, "finite")
    }
}

impl<A, S: Schedule> Rules<A, S> {
    fn has_default_cooling(&self) -> bool {
        self.start_temperature == StartTemperature::DEFAULT
            && self.schedule.describe() == Fitted::new().describe()
    }

    /// Notes that the schedule is the user's choice, if it could be taken for the default.
    pub(crate) fn keep_schedule(&mut self) {
        if self.has_default_cooling() {
            self.start_temperature = StartTemperature::Chosen(DEFAULT_START_ACCEPTANCE);
        }
    }
}

impl<A: Acceptance, S: Schedule> Rules<A, S> {
    pub(crate) fn new(acceptance: A, schedule: S) -> Self {
        Self {
            acceptance,
            schedule,
            start_temperature: StartTemperature::DEFAULT,
            threshold: 0.0,
        }
    }

    /// Whether the user has left the cooling to the annealer.
    pub(crate) fn are_default(&self) -> bool {
        self.has_default_cooling()
            && self.threshold == 0.0
            && self.acceptance.describe() == Metropolis.describe()
    }

    pub(crate) fn check(&self) -> Result<(), Invalid> {
        self.check_numbers()?;
        self.acceptance.check()?;
        self.schedule.check()
    }

    #[cfg(feature = "serde")]
    pub(crate) fn identify(&self, identity: Identity) -> Identity {
        let start_temperature = match self.start_temperature {
            StartTemperature::Given(temperature) => temperature.to_string(),
            StartTemperature::Sampled(share) | StartTemperature::Chosen(share) => {
                format!("sampled to accept {share}")
            }
        };
        identity
            .with("acceptance rule", self.acceptance.describe())
            .with("schedule", self.schedule.describe())
            .with("start temperature", start_temperature)
            .with("threshold", self.threshold)
    }
}
