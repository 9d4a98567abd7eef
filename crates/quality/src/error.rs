use std::fmt;

/// Why a test could not be carried out.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// There is too little data.
    #[non_exhaustive]
    TooFew {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        found: usize,
        /// How many are needed.
        needed: usize,
    },
    /// An element of a slice is NaN or outside its range.
    #[non_exhaustive]
    Element {
        /// Its position.
        index: usize,
        /// Its value.
        value: f64,
        /// What it must be.
        expected: &'static str,
    },
    /// An argument is NaN or outside its range.
    #[non_exhaustive]
    Parameter {
        /// The argument's name.
        name: &'static str,
        /// The value given.
        value: f64,
        /// What it must be.
        expected: &'static str,
    },
    /// The distribution function returned something that is not a probability.
    #[non_exhaustive]
    Cdf {
        /// Its argument.
        x: f64,
        /// What it returned.
        value: f64,
    },
    /// Two slices that must be equally long are not.
    #[non_exhaustive]
    Length {
        /// The length of the first.
        first: usize,
        /// The length of the other.
        other: usize,
    },
    /// A sequence is constant, so it has no correlation.
    #[non_exhaustive]
    Constant {
        /// Its position among the sequences given.
        sequence: usize,
    },
}

impl Error {
    pub(crate) fn at_least(what: &'static str, found: usize, needed: usize) -> Result<(), Self> {
        if found >= needed {
            Ok(())
        } else {
            Err(Self::TooFew {
                what,
                found,
                needed,
            })
        }
    }

    pub(crate) fn same_length(first: usize, other: usize) -> Result<(), Self> {
        if first == other {
            Ok(())
        } else {
            Err(Self::Length { first, other })
        }
    }

    pub(crate) fn check(
        valid: bool,
        name: &'static str,
        value: f64,
        expected: &'static str,
    ) -> Result<(), Self> {
        if valid {
            Ok(())
        } else {
            Err(Self::Parameter {
                name,
                value,
                expected,
            })
        }
    }

    pub(crate) fn probability(name: &'static str, value: f64) -> Result<(), Self> {
        Self::check((0.0..=1.0).contains(&value), name, value, "from 0 to 1")
    }

    pub(crate) fn levels(levels: f64) -> Result<(), Self> {
        Self::check(
            levels >= 2.0 && levels.fract() == 0.0,
            "levels",
            levels,
            "a whole number from 2 up",
        )
    }

    pub(crate) fn each(
        values: &[f64],
        expected: &'static str,
        valid: impl Fn(f64) -> bool,
    ) -> Result<(), Self> {
        match values.iter().position(|&value| !valid(value)) {
            Some(index) => Err(Self::Element {
                index,
                value: values[index],
                expected,
            }),
            None => Ok(()),
        }
    }

    pub(crate) fn no_nan(values: &[f64]) -> Result<(), Self> {
        Self::each(values, "a number", |value| !value.is_nan())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooFew {
                what,
                found,
                needed,
            } => write!(f, "too few {what}: found {found}, need at least {needed}"),
            Self::Element {
                index,
                value,
                expected,
            } => write!(f, "element {index} is {value:?}, but must be {expected}"),
            Self::Parameter {
                name,
                value,
                expected,
            } => {
                let value = format!("{value:?}");
                write!(
                    f,
                    "`{name}` is {}, but must be {expected}",
                    value.trim_end_matches(".0")
                )
            }
            Self::Cdf { x, value } => write!(
                f,
                "the distribution function is {value:?} at {x:?}, but must be from 0 to 1"
            ),
            Self::Length { first, other } => {
                write!(f, "the lengths {first} and {other} must be equal")
            }
            Self::Constant { sequence } => write!(
                f,
                "sequence {sequence} is constant, so it has no correlation"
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

impl std::error::Error for Error {}
