use alloc::{format, string::String, sync::Arc, vec, vec::Vec};
use core::fmt;

use crate::Error;

pub(crate) type Objective = Arc<dyn Fn(&[f64]) -> f64 + Send + Sync>;

/// A function to minimise, with its box and its optimum.
///
/// ```
/// let problem = testfns::rosenbrock(2)?;
/// assert_eq!(problem.name(), "rosenbrock2");
/// assert_eq!(problem.minimizer(), [1.0, 1.0]);
/// assert_eq!(problem.eval(&[0.0, 1.0]), 101.0);
/// # Ok::<(), testfns::Error>(())
/// ```
#[derive(Clone)]
pub struct Problem {
    pub(crate) name: String,
    pub(crate) bounds: Vec<(f64, f64)>,
    pub(crate) minimizer: Vec<f64>,
    pub(crate) minimum: f64,
    pub(crate) minimum_needs_box: bool,
    pub(crate) objective: Objective,
}

impl Problem {
    /// The most coordinates that a problem may have.
    pub const MAX_DIMENSION: usize = 10_000_000;

    /// A problem of your own. `objective` must be lowest at `minimizer`, also outside the box if
    /// you mean to shift or rotate it.
    ///
    /// ```
    /// let ridge = testfns::Problem::new("ridge", &[(-5.0, 5.0); 2], &[0.0; 2], |x| {
    ///     x[0] * x[0] + 100.0 * x[1].abs()
    /// })?;
    /// assert_eq!(ridge.shifted(&[1.0, 2.0])?.minimizer(), [1.0, 2.0]);
    /// # Ok::<(), testfns::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the box is empty or does not hold `minimizer`.
    pub fn new(
        name: impl Into<String>,
        bounds: &[(f64, f64)],
        minimizer: &[f64],
        objective: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Error::check_dimension(bounds.len(), 1, Self::MAX_DIMENSION)?;
        check_inside(minimizer, bounds)?;
        Ok(Self {
            name: name.into(),
            bounds: bounds.to_vec(),
            minimizer: minimizer.to_vec(),
            minimum: objective(minimizer),
            minimum_needs_box: false,
            objective: Arc::new(objective),
        })
    }

    /// A catalogue entry: the same range in every coordinate, and the dimension after the name.
    pub(crate) fn on_cube(
        family: &str,
        range: (f64, f64),
        (minimizer, minimum): (Vec<f64>, f64),
        objective: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: format!("{family}{}", minimizer.len()),
            bounds: vec![range; minimizer.len()],
            minimizer,
            minimum,
            minimum_needs_box: false,
            objective: Arc::new(objective),
        }
    }

    /// The value at `x`, inside the box or not; NaN if `x` does not have [`dimension`](Self::dimension)
    /// coordinates.
    ///
    /// Nothing is allocated, unless a shifted, mirrored or rotated problem has more than 4096
    /// coordinates.
    #[inline]
    pub fn eval(&self, x: &[f64]) -> f64 {
        if x.len() == self.dimension() {
            (self.objective)(x)
        } else {
            f64::NAN
        }
    }

    /// A short name, such as `rastrigin10`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of coordinates.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.bounds.len()
    }

    /// The lower and upper bound of each coordinate.
    pub fn bounds(&self) -> &[(f64, f64)] {
        &self.bounds
    }

    /// The lowest value in the box.
    pub fn minimum(&self) -> f64 {
        self.minimum
    }

    /// A point at which the [`minimum`](Self::minimum) is taken, up to rounding.
    pub fn minimizer(&self) -> &[f64] {
        &self.minimizer
    }

    /// The same problem under another name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..self
        }
    }

    /// The same function on another box.
    ///
    /// ```
    /// let wide = testfns::styblinski_tang(2)?.with_bounds(&[(-8.0, 8.0); 2])?;
    /// assert_eq!(wide.bounds()[1], (-8.0, 8.0));
    /// # Ok::<(), testfns::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the box does not hold the minimiser, or might hold lower points.
    pub fn with_bounds(self, bounds: &[(f64, f64)]) -> Result<Self, Error> {
        check_inside(&self.minimizer, bounds)?;
        let mut pairs = bounds.iter().zip(&self.bounds);
        if self.minimum_needs_box && pairs.any(|(new, old)| new.0 < old.0 || new.1 > old.1) {
            return Err(Error::MinimumNeedsBox);
        }
        Ok(Self {
            bounds: bounds.to_vec(),
            ..self
        })
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("name", &self.name)
            .field("bounds", &self.bounds)
            .field("minimizer", &self.minimizer)
            .field("minimum", &self.minimum)
            .finish_non_exhaustive()
    }
}

pub(crate) fn check_length(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        Ok(())
    } else {
        Err(Error::Length { expected, found })
    }
}

pub(crate) fn check_inside(minimizer: &[f64], bounds: &[(f64, f64)]) -> Result<(), Error> {
    check_length(minimizer.len(), bounds.len())?;
    for (coordinate, (&value, &bounds)) in minimizer.iter().zip(bounds).enumerate() {
        if !(value.is_finite() && (bounds.0..=bounds.1).contains(&value)) {
            return Err(Error::MinimizerOutside {
                coordinate,
                value,
                bounds,
            });
        }
    }
    Ok(())
}
