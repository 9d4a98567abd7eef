use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Cities, costs or a tour that make no sense. Cities count from 0.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub enum InputError {
    /// There are no cities, or too many.
    #[non_exhaustive]
    Size {
        /// How many there are.
        cities: usize,
        /// The most there may be.
        limit: usize,
    },
    /// Points have a number of coordinates that the metric does not take.
    #[non_exhaustive]
    Axes {
        /// How many they have.
        found: usize,
    },
    /// A coordinate is NaN, infinite or beyond ±1e150.
    #[non_exhaustive]
    Coordinate {
        /// The city.
        city: usize,
        /// The coordinate.
        value: f64,
    },
    /// A cost is NaN, minus infinity, or finite and beyond ±1e150.
    #[non_exhaustive]
    Cost {
        /// The row.
        from: usize,
        /// The column.
        to: usize,
        /// The cost.
        value: f64,
    },
    /// The matrix is not square.
    #[non_exhaustive]
    Row {
        /// The first row at fault.
        row: usize,
        /// Its length.
        found: usize,
        /// The number of rows.
        expected: usize,
    },
    /// A tour has too few or too many cities.
    #[non_exhaustive]
    TourSize {
        /// How many it has.
        found: usize,
        /// How many the instance has.
        expected: usize,
    },
    /// A tour or a route names a city that does not exist.
    #[non_exhaustive]
    NoSuchCity {
        /// The city.
        city: usize,
        /// How many there are.
        cities: usize,
    },
    /// A tour or a route has a city twice.
    #[non_exhaustive]
    Repeated {
        /// The city.
        city: usize,
    },
    /// A path does not start or end where its route says.
    #[non_exhaustive]
    End {
        /// The city at that end.
        found: usize,
        /// The city that must be there.
        expected: usize,
    },
    /// A latitude is beyond ±90 degrees, or a longitude beyond ±360.
    #[non_exhaustive]
    OffGlobe {
        /// The city.
        city: usize,
        /// Its first coordinate.
        latitude: f64,
        /// Its second.
        longitude: f64,
    },
    /// A metric was given for a matrix.
    NoCoordinates,
    /// No tour can have this fixed leg as well as the earlier ones and the ends of the route.
    #[non_exhaustive]
    FixedLeg {
        /// Where it starts.
        from: usize,
        /// Where it ends.
        to: usize,
    },
    /// A tour does not take this fixed leg.
    #[non_exhaustive]
    LacksFixedLeg {
        /// Where it starts.
        from: usize,
        /// Where it ends.
        to: usize,
    },
    /// A drawing was asked for, but the cities have no positions.
    NothingToDraw,
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Size { cities, limit } => {
                write!(f, "there are {cities} cities, but must be 1 to {limit}")
            }
            Self::Axes { found } => write!(
                f,
                "the points have {found} coordinates, but must have 1 to 3, or 2 on the globe"
            ),
            Self::Coordinate { city, value } => write!(
                f,
                "city {city} has the coordinate {value:?}, which is not within ±1e150"
            ),
            Self::Cost { from, to, value } => write!(
                f,
                "the cost from city {from} to city {to} is {value:?}, which is not within ±1e150; \
                 to forbid a leg, give it the cost `f64::INFINITY`"
            ),
            Self::Row {
                row,
                found,
                expected,
            } => write!(
                f,
                "row {row} has {found} costs, but the matrix has {expected} rows"
            ),
            Self::TourSize { found, expected } => write!(
                f,
                "the tour has {found} cities, but the instance has {expected}"
            ),
            Self::NoSuchCity { city, cities } => write!(
                f,
                "there is no city {city}: the {cities} cities count from 0"
            ),
            Self::Repeated { city } => write!(f, "city {city} comes twice"),
            Self::End { found, expected } => write!(
                f,
                "the path has city {found} at the end where its route has city {expected}"
            ),
            Self::OffGlobe {
                city,
                latitude,
                longitude,
            } => write!(
                f,
                "city {city} has the latitude {latitude} and the longitude {longitude}, \
                 but they must be within ±90 and ±360 degrees, with the latitude first"
            ),
            Self::NoCoordinates => f.write_str("the costs are a matrix, so no metric applies"),
            Self::NothingToDraw => {
                f.write_str("the costs are a matrix, so the cities have no positions to draw")
            }
            Self::FixedLeg { from, to } => write!(
                f,
                "no tour can have the fixed leg from city {from} to city {to}: with the other \
                 fixed legs and the ends of the route, it makes a branch or a loop"
            ),
            Self::LacksFixedLeg { from, to } => {
                write!(
                    f,
                    "the tour lacks the fixed leg from city {from} to city {to}"
                )
            }
        }
    }
}

// `unwrap` and `main` print this, so it is the message.
impl fmt::Debug for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for InputError {}

/// What is wrong with a file.
#[derive(Debug)]
#[non_exhaustive]
pub enum Fault {
    /// It could not be read or written.
    Io(io::Error),
    /// It uses this feature of TSPLIB, which is not supported.
    Unsupported(String),
    /// It is truncated, inconsistent or too large, for this reason.
    Malformed(String),
    /// The tour to be written does not fit the instance.
    Input(InputError),
}

/// Why a file could not be read or written, and where.
pub struct FileError {
    path: Option<PathBuf>,
    line: Option<usize>,
    fault: Fault,
}

impl FileError {
    pub(crate) fn new(line: Option<usize>, fault: Fault) -> Self {
        Self {
            path: None,
            line,
            fault,
        }
    }

    pub(crate) fn malformed(line: usize, cause: impl Into<String>) -> Self {
        Self::new(Some(line), Fault::Malformed(cause.into()))
    }

    pub(crate) fn unsupported(line: usize, feature: impl Into<String>) -> Self {
        Self::new(Some(line), Fault::Unsupported(feature.into()))
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.path = Some(path.to_owned());
        self
    }

    /// The file, unless the text came from memory.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause.
    pub fn fault(&self) -> &Fault {
        &self.fault
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        match &self.fault {
            Fault::Io(error) => error.fmt(f),
            Fault::Unsupported(feature) => write!(f, "{feature} is not supported"),
            Fault::Malformed(cause) => f.write_str(cause),
            Fault::Input(error) => error.fmt(f),
        }
    }
}

// `unwrap` and `main` print this, so it is the message.
impl fmt::Debug for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for FileError {}
