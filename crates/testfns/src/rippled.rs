//! Bowls covered with a regular pattern of local minima.

use alloc::{vec, vec::Vec};
use core::f64::consts::{E, PI, SQRT_2, TAU};

use libm::{cos, exp, sin, sqrt};

use crate::math::{square, sum_of};
use crate::{Error, Problem};

/// `Σ x_i² + 10 - 10 cos(2π x_i)` on `[-5.12, 5.12]`; 0 at the origin.
///
/// # Errors
/// Unless `dimension` is from 1 to [`Problem::MAX_DIMENSION`].
pub fn rastrigin(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 1, Problem::MAX_DIMENSION)?;
    Ok(Problem::on_cube(
        "rastrigin",
        (-5.12, 5.12),
        (vec![0.0; dimension], 0.0),
        |x| sum_of(x, |x| x * x + 10.0 - 10.0 * cos(TAU * x)),
    ))
}

/// `20 + e - 20 exp(-0.2 sqrt(mean x_i²)) - exp(mean cos(2π x_i))` on `[-32.768, 32.768]`; 0 at the
/// origin.
///
/// # Errors
/// Unless `dimension` is from 1 to [`Problem::MAX_DIMENSION`].
pub fn ackley(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 1, Problem::MAX_DIMENSION)?;
    let n = dimension as f64;
    Ok(Problem::on_cube(
        "ackley",
        (-32.768, 32.768),
        (vec![0.0; dimension], 0.0),
        move |x| {
            let radius = sqrt(sum_of(x, square) / n);
            let ripple = sum_of(x, |x| cos(TAU * x)) / n;
            20.0 + E - 20.0 * exp(-0.2 * radius) - exp(ripple)
        },
    ))
}

/// `1 + Σ x_i² / 4000 - Π cos(x_i / √i)` on `[-600, 600]`; 0 at the origin.
///
/// # Errors
/// Unless `dimension` is from 1 to [`Problem::MAX_DIMENSION`].
pub fn griewank(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 1, Problem::MAX_DIMENSION)?;
    let roots: Vec<f64> = (1..=dimension).map(|i| sqrt(i as f64)).collect();
    Ok(Problem::on_cube(
        "griewank",
        (-600.0, 600.0),
        (vec![0.0; dimension], 0.0),
        move |x| {
            let ripple: f64 = x
                .iter()
                .zip(&roots)
                .map(|(x, root)| cos(x / root))
                .product();
            1.0 + sum_of(x, square) / 4000.0 - ripple
        },
    ))
}

/// `(u² + v²) / 4000 - cos u cos(v / √2)` with `(u, v) = x - 100`, on `[-200, 400]`; -1 at
/// `(100, 100)`.
///
/// Spall, *Introduction to Stochastic Search and Optimization*, exercise 8.12.
pub fn offset_griewank() -> Problem {
    Problem::on_cube(
        "offset_griewank",
        (-200.0, 400.0),
        (vec![100.0; 2], -1.0),
        |x| {
            let (u, v) = (x[0] - 100.0, x[1] - 100.0);
            (u * u + v * v) / 4000.0 - cos(u) * cos(v / SQRT_2)
        },
    )
}

/// `sin²(π w_1) + Σ_{i<n} (w_i - 1)² (1 + 10 sin²(π w_i + 1)) + (w_n - 1)² (1 + sin²(2π w_n))`
/// with `w = 1 + (x - 1) / 4`, on `[-10, 10]`; 0 at `(1, …, 1)`.
///
/// # Errors
/// Unless `dimension` is from 1 to [`Problem::MAX_DIMENSION`].
pub fn levy(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 1, Problem::MAX_DIMENSION)?;
    Ok(Problem::on_cube(
        "levy",
        (-10.0, 10.0),
        (vec![1.0; dimension], 0.0),
        |x| {
            let (rest, last) = (&x[..x.len() - 1], x[x.len() - 1]);
            let w = |x: f64| 1.0 + (x - 1.0) / 4.0;
            square(sin(PI * w(x[0])))
                + sum_of(rest, |x| {
                    square(w(x) - 1.0) * (1.0 + 10.0 * square(sin(PI * w(x) + 1.0)))
                })
                + square(w(last) - 1.0) * (1.0 + square(sin(TAU * w(last))))
        },
    ))
}

/// `(sin² r - ½) / (1 + 0.001 r²)² - ½` with `r = |x|`, in two dimensions; -1 at the origin.
///
/// The box, `[-2.048, 2.048]`, is that of Wang and Zheng's study of hypothesis-test annealing.
pub fn schaffer() -> Problem {
    Problem::on_cube("schaffer", (-2.048, 2.048), (vec![0.0; 2], -1.0), |x| {
        let r2 = sum_of(x, square);
        (square(sin(sqrt(r2))) - 0.5) / square(1.0 + 0.001 * r2) - 0.5
    })
}

/// `x² + 2 y² - 0.3 cos(3π x) - 0.4 cos(4π y)` on `[-1, 1]`; -0.7 at the origin.
///
/// Spall, *Introduction to Stochastic Search and Optimization*, example 8.3.
pub fn bohachevsky() -> Problem {
    Problem::on_cube("bohachevsky", (-1.0, 1.0), (vec![0.0; 2], -0.7), |x| {
        square(x[0]) + 2.0 * square(x[1]) - 0.3 * cos(3.0 * PI * x[0]) - 0.4 * cos(4.0 * PI * x[1])
    })
}

/// `0.05 Σ x_i² - 40 Π cos x_i`; -40 at the origin.
///
/// Spall, *Introduction to Stochastic Search and Optimization*, equation 8.8. The book sets no box;
/// ours is `[-8, 12]`, which holds its start, the local minimum at `x_i = 6.2676`.
///
/// # Errors
/// Unless `dimension` is from 1 to [`Problem::MAX_DIMENSION`].
pub fn cosine_product(dimension: usize) -> Result<Problem, Error> {
    Error::check_dimension(dimension, 1, Problem::MAX_DIMENSION)?;
    Ok(Problem::on_cube(
        "cosine_product",
        (-8.0, 12.0),
        (vec![0.0; dimension], -40.0),
        |x| 0.05 * sum_of(x, square) - 40.0 * x.iter().map(|&x| cos(x)).product::<f64>(),
    ))
}
