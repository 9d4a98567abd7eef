use std::fmt;

/// A setting, box or start with which a run cannot begin. Coordinates count from 0.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub enum Invalid {
    /// A number is outside its range.
    #[non_exhaustive]
    Setting {
        /// The setting, by the name of the call that takes it.
        name: &'static str,
        /// What was given.
        value: f64,
        /// What it must be.
        expected: &'static str,
    },
    /// The box or the start has no coordinates.
    NoVariables,
    /// A coordinate's bounds are reversed, NaN or otherwise of no use to the method.
    #[non_exhaustive]
    Bounds {
        /// The coordinate.
        coordinate: usize,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
        /// What the bounds must be.
        expected: &'static str,
        /// The coordinate's name, if it was given one.
        name: Option<Box<str>>,
    },
    /// The start is outside the box, or not finite.
    #[non_exhaustive]
    Start {
        /// The first coordinate at fault.
        coordinate: usize,
        /// The start's value there.
        value: f64,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
        /// The coordinate's name, if it was given one.
        name: Option<Box<str>>,
    },
    /// Two things that must be equally long are not.
    #[non_exhaustive]
    Length {
        /// What has the wrong length.
        name: &'static str,
        /// Its length.
        found: usize,
        /// The length it must have.
        expected: usize,
    },
    /// A fault particular to one method, in its own words.
    Other(String),
}

impl Invalid {
    /// Gives the coordinate at fault, if there is one, its name among `names`.
    #[doc(hidden)]
    #[must_use]
    pub fn named(mut self, names: &[String]) -> Self {
        if let Self::Bounds {
            coordinate, name, ..
        }
        | Self::Start {
            coordinate, name, ..
        } = &mut self
        {
            *name = names.get(*coordinate).map(|name| name.as_str().into());
        }
        self
    }

    /// Refuses the setting `name` unless `holds`. Write the condition so that NaN fails it.
    ///
    /// # Errors
    /// [`Invalid::Setting`], which reads "`name` is `value`, but must be `expected`".
    pub fn unless(
        holds: bool,
        name: &'static str,
        value: f64,
        expected: &'static str,
    ) -> Result<(), Self> {
        if holds {
            Ok(())
        } else {
            Err(Self::Setting {
                name,
                value,
                expected,
            })
        }
    }

    /// Refuses a setting that is not positive and finite.
    ///
    /// # Errors
    /// [`Invalid::Setting`].
    pub fn unless_positive(name: &'static str, value: f64) -> Result<(), Self> {
        Self::unless(
            value > 0.0 && value.is_finite(),
            name,
            value,
            "positive and finite",
        )
    }

    /// Refuses a setting that is negative or not finite.
    ///
    /// # Errors
    /// [`Invalid::Setting`].
    pub fn unless_non_negative(name: &'static str, value: f64) -> Result<(), Self> {
        let holds = (0.0..f64::INFINITY).contains(&value);
        Self::unless(holds, name, value, "finite and at least 0")
    }

    /// Refuses a count of zero.
    ///
    /// # Errors
    /// [`Invalid::Setting`].
    pub fn unless_some(name: &'static str, count: u64) -> Result<(), Self> {
        Self::unless(count > 0, name, count as f64, "at least 1")
    }

    /// Refuses a list whose length is not `expected`.
    ///
    /// # Errors
    /// [`Invalid::Length`].
    pub fn unless_length(name: &'static str, found: usize, expected: usize) -> Result<(), Self> {
        if found == expected {
            Ok(())
        } else {
            Err(Self::Length {
                name,
                found,
                expected,
            })
        }
    }
}

/// Prints 3 as `3` and 1e300 as `1e300`; neither `{}` nor `{:?}` does both.
struct Short(f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(format!("{:?}", self.0).trim_end_matches(".0"))
    }
}

/// Quotes the name of a setting as code, and leaves a phrase as it is.
struct Name(&'static str);

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quote = if self.0.contains(' ') { "" } else { "`" };
        write!(f, "{quote}{}{quote}", self.0)
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Bounds {
            name: Some(name), ..
        }
        | Self::Start {
            name: Some(name), ..
        } = self
        {
            write!(f, "{name}: ")?;
        }
        match *self {
            Self::Setting {
                name,
                value,
                expected,
            } => {
                write!(
                    f,
                    "{} is {}, but must be {expected}",
                    Name(name),
                    Short(value)
                )
            }
            Self::NoVariables => write!(f, "the problem has no variables"),
            Self::Bounds {
                coordinate,
                lower,
                upper,
                expected,
                ..
            } => write!(
                f,
                "the bounds of coordinate {coordinate} are ({}, {}), but must be {expected}",
                Short(lower),
                Short(upper),
            ),
            Self::Start {
                coordinate,
                value,
                lower,
                upper,
                ..
            } => write!(
                f,
                "coordinate {coordinate} of the start is {}, but must be finite and within ({}, {})",
                Short(value),
                Short(lower),
                Short(upper),
            ),
            Self::Length {
                name,
                found,
                expected,
            } => {
                write!(
                    f,
                    "{} has length {found}, but must have length {expected}",
                    Name(name)
                )
            }
            Self::Other(ref words) => f.write_str(words),
        }
    }
}

// `unwrap` and `main` print this, so it is the message.
impl fmt::Debug for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Invalid {}
