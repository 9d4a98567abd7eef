use core::fmt;

/// Why a problem could not be built or changed.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// There is no such problem or rotation in this dimension.
    #[non_exhaustive]
    Dimension {
        /// The dimension given.
        found: usize,
        /// The least allowed.
        min: usize,
        /// The greatest allowed.
        max: usize,
    },
    /// A box, shift or rotation has another dimension than the problem.
    #[non_exhaustive]
    Length {
        /// The problem's dimension.
        expected: usize,
        /// The argument's dimension.
        found: usize,
    },
    /// The box would not hold the minimiser. Reversed and NaN bounds hold nothing.
    #[non_exhaustive]
    MinimizerOutside {
        /// The first such coordinate, from 0.
        coordinate: usize,
        /// The minimiser's value there.
        value: f64,
        /// The bounds there.
        bounds: (f64, f64),
    },
    /// The function falls lower outside its box, and the change would let such points in.
    MinimumNeedsBox,
    /// A bound is infinite, so the box has no centre to mirror in.
    #[non_exhaustive]
    Unbounded {
        /// The first such coordinate, from 0.
        coordinate: usize,
    },
    /// A standard deviation is negative, infinite or NaN.
    Noise(f64),
    /// A matrix is not square with orthonormal rows.
    NotOrthogonal,
    /// A start is not a point of the box.
    Start,
}

impl Error {
    pub(crate) fn check_dimension(found: usize, min: usize, max: usize) -> Result<(), Self> {
        if (min..=max).contains(&found) {
            Ok(())
        } else {
            Err(Self::Dimension { found, min, max })
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Dimension { found, min, max } => {
                write!(f, "`dimension` is {found}, but must be from {min} to {max}")
            }
            Self::Length { expected, found } => {
                write!(f, "the problem has {expected} coordinates, but the argument has {found}")
            }
            Self::MinimizerOutside { coordinate, value, bounds: (low, high) } => write!(
                f,
                "coordinate {coordinate} of the minimiser would be {value}, outside [{low}, {high}]"
            ),
            Self::MinimumNeedsBox => f.write_str(
                "this function falls lower outside its box, so it cannot be shifted, rotated or given a wider box",
            ),
            Self::Unbounded { coordinate } => {
                write!(f, "coordinate {coordinate} has an infinite bound, so it cannot be mirrored")
            }
            Self::Noise(std_dev) => {
                write!(f, "`std_dev` is {std_dev:?}, but must be finite and at least 0")
            }
            Self::Start => f.write_str("`start` must be a point of the problem's box"),
            Self::NotOrthogonal => f.write_str("a rotation must be square with orthonormal rows"),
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
