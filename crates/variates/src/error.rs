use core::fmt;

/// Why a law could not be built or sampled.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is NaN or outside its range.
    #[non_exhaustive]
    Parameter {
        /// The parameter's name.
        name: &'static str,
        /// The value given.
        value: f64,
        /// What it must be.
        expected: &'static str,
    },
    /// A weight of a discrete law is negative or not finite.
    #[non_exhaustive]
    Weight {
        /// Its position.
        index: usize,
        /// Its value.
        value: f64,
    },
    /// A discrete law has no positive weight.
    NoWeight,
    /// The rejection method met a point where the target lies above the envelope.
    #[non_exhaustive]
    BoundViolated {
        /// The target density there.
        density: f64,
        /// The bound times the proposal density there.
        envelope: f64,
    },
    /// The rejection method accepted none of the proposals that it was allowed.
    #[non_exhaustive]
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
        expected: &'static str,
    ) -> Result<f64, Self> {
        if valid {
            Ok(value)
        } else {
            Err(Self::Parameter {
                name,
                value,
                expected,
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
                expected,
            } => {
                let quote = if name.contains(' ') { "" } else { "`" };
                write!(
                    f,
                    "{quote}{name}{quote} is {value:?}, but must be {expected}"
                )
            }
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

// `unwrap` and `main` print this, so it is the message.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Error {}
