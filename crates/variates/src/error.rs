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
        }
    }
}

impl core::error::Error for Error {}
