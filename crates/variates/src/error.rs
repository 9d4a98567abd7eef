use core::fmt;

/// Why a law could not be built or sampled.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is NaN or outside its range.
    Parameter {
        /// The parameter's name.
        name: &'static str,
        /// The value given.
        value: f64,
        /// The range allowed, in words.
        allowed: &'static str,
    },
    /// A weight of a discrete law is negative or not finite.
    Weight {
        /// Its position.
        index: usize,
        /// Its value.
        value: f64,
    },
    /// A discrete law has no positive weight.
    NoWeight,
    /// The rejection method met a point where the target lies above the envelope.
    BoundViolated {
        /// The target density there.
        density: f64,
        /// The bound times the proposal density there.
        envelope: f64,
    },
    /// The rejection method accepted none of the proposals that it was allowed.
    AttemptsExhausted {
        /// How many it was allowed.
        limit: u64,
    },
}

impl Error {
    pub(crate) fn check(
        valid: bool,
        name: &'static str,
        value: f64,
        allowed: &'static str,
    ) -> Result<f64, Self> {
        if valid {
            Ok(value)
        } else {
            Err(Self::Parameter {
                name,
                value,
                allowed,
            })
        }
    }

    pub(crate) fn finite(name: &'static str, value: f64) -> Result<f64, Self> {
        Self::check(value.is_finite(), name, value, "finite")
    }

    pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, Self> {
        Self::check(
            value > 0.0 && value.is_finite(),
            name,
            value,
            "positive and finite",
        )
    }

    pub(crate) fn non_negative(name: &'static str, value: f64) -> Result<f64, Self> {
        Self::check(
            value >= 0.0 && value.is_finite(),
            name,
            value,
            "finite and not negative",
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parameter {
                name,
                value,
                allowed,
            } => write!(f, "{name} is {value:?}, but must be {allowed}"),
            Self::Weight { index, value } => write!(
                f,
                "weight {index} is {value:?}, but must be finite and not negative"
            ),
            Self::NoWeight => f.write_str("at least one weight must be positive"),
            Self::BoundViolated { density, envelope } => write!(
                f,
                "the target density {density:?} exceeds the envelope {envelope:?}: raise the bound"
            ),
            Self::AttemptsExhausted { limit } => {
                write!(f, "no proposal was accepted in {limit} attempts")
            }
        }
    }
}

impl core::error::Error for Error {}
