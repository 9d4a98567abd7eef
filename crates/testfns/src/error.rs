use core::fmt;

/// Why a problem could not be built or changed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A box, shift or rotation has another dimension than the problem.
    Dimension {
        /// The problem's dimension.
        expected: usize,
        /// The argument's dimension.
        found: usize,
    },
    /// The box would not hold the minimiser. Reversed and NaN bounds hold nothing.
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
    Unbounded {
        /// The first such coordinate, from 0.
        coordinate: usize,
    },
    /// A standard deviation is negative, infinite or NaN.
    Noise(f64),
    /// A matrix is not square with orthonormal rows.
    NotOrthogonal,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Dimension { expected, found } => {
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
            Self::Noise(sd) => {
                write!(f, "the noise's standard deviation must be finite and at least 0, not {sd}")
            }
            Self::NotOrthogonal => f.write_str("a rotation must be square with orthonormal rows"),
        }
    }
}

impl core::error::Error for Error {}
