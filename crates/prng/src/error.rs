use core::fmt;

/// Why a parameter, a seed or a saved state was refused.
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A number lies outside the range that the generator allows.
    #[non_exhaustive]
    OutOfRange {
        /// What the number is, such as `"carry"`.
        name: &'static str,
        /// The number given.
        value: u128,
        /// The least value allowed.
        min: u128,
        /// The greatest value allowed.
        max: u128,
    },
    /// The generator would return the same value for ever.
    FixedPoint,
    /// An array seeding was given no words.
    EmptyKey,
    /// RANDU was given an even seed.
    EvenSeed,
}

impl Error {
    /// Checks that `min <= value <= max`.
    pub(crate) fn check_range<T: Into<u128>>(
        name: &'static str,
        value: T,
        min: T,
        max: T,
    ) -> Result<(), Self> {
        let (value, min, max) = (value.into(), min.into(), max.into());
        if (min..=max).contains(&value) {
            return Ok(());
        }
        Err(Self::OutOfRange {
            name,
            value,
            min,
            max,
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange { name, value, min, max } => {
                write!(f, "the {name} is {value}, but must be from {min} to {max}")
            }
            Self::EmptyKey => f.write_str("the key is empty, but needs at least one word"),
            Self::EvenSeed => f.write_str("the seed is even, which shortens the period: it must be odd"),
            Self::FixedPoint => f.write_str(
                "the seed or state leads to a fixed point: the generator would repeat one value for ever",
            ),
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
