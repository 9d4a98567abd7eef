//! Smooth functions with one main valley.

use alloc::vec;

use crate::math::{square, sum_of};
use crate::{Error, Problem};

/// `Σ x_i²` on `[-5.12, 5.12]`; 0 at the origin.
///
/// # Errors
/// Unless `dimension` is from 1 to [`Problem::MAX_DIMENSION`].
pub fn sphere(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 1, Problem::MAX_DIMENSION)?;
    Ok(Problem::on_cube(
        "sphere",
        (-5.12, 5.12),
        (vec![0.0; dimension], 0.0),
        |x| sum_of(x, square),
    ))
}

/// `Σ 100 (x_{i+1} - x_i²)² + (1 - x_i)²` on `[-5, 10]`; 0 at `(1, …, 1)`.
///
/// Rosenbrock, *An automatic method for finding the greatest or least value of a function* (1960).
///
/// # Errors
/// Unless `dimension` is from 2 to [`Problem::MAX_DIMENSION`].
pub fn rosenbrock(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 2, Problem::MAX_DIMENSION)?;
    Ok(rosenbrock_on((-5.0, 10.0), dimension))
}

/// [`rosenbrock`] in two dimensions on De Jong's box, `[-2.048, 2.048]`.
pub fn rosenbrock_de_jong() -> Problem {
    rosenbrock_on((-2.048, 2.048), 2).named("rosenbrock_de_jong")
}

fn rosenbrock_on(range: (f64, f64), dimension: usize) -> Problem {
    Problem::on_cube("rosenbrock", range, (vec![1.0; dimension], 0.0), |x| {
        x.windows(2)
            .map(|x| 100.0 * square(x[1] - x[0] * x[0]) + square(1.0 - x[0]))
            .sum()
    })
}

/// `x⁴ + x² + x y + y²`; 0 at the origin.
///
/// Spall, *Introduction to Stochastic Search and Optimization*, example 8.2. The book sets no box;
/// ours is `[-10, 10]`.
pub fn simple_quartic() -> Problem {
    Problem::on_cube("simple_quartic", (-10.0, 10.0), (vec![0.0; 2], 0.0), |x| {
        square(square(x[0])) + square(x[0]) + x[0] * x[1] + square(x[1])
    })
}

/// `Σ z_i² + 0.1 z_i³ + 0.01 z_i⁴` with `z_i = (x_i + … + x_n) / n`, in linear time; 0 at the origin.
///
/// Spall, *Introduction to Stochastic Search and Optimization*, exercise 8.7. The book sets no box;
/// ours is `[-10, 10]`.
///
/// # Errors
/// Unless `dimension` is from 1 to [`Problem::MAX_DIMENSION`].
pub fn skewed_quartic(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 1, Problem::MAX_DIMENSION)?;
    let scale = 1.0 / dimension as f64;
    Ok(Problem::on_cube(
        "skewed_quartic",
        (-10.0, 10.0),
        (vec![0.0; dimension], 0.0),
        move |x| {
            let (mut tail, mut total) = (0.0, 0.0);
            for x in x.iter().rev() {
                tail += x;
                let z = tail * scale;
                total += z * z * (1.0 + z * (0.1 + 0.01 * z));
            }
            total
        },
    ))
}
