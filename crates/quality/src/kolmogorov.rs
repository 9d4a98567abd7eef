//! The law of the two-sided one-sample Kolmogorov-Smirnov statistic.

use std::f64::consts::{E, LN_2, PI, TAU};

use libm::{exp, lgamma, log, log1p, pow, sqrt};

use crate::Error;
use crate::special::invert_decreasing;

const LARGEST_EXACT: usize = 1000;
const LARGEST_EXACT_TAIL: usize = 100_000;
/// 1/20! is below rounding error, so Durbin's matrix is a band this wide.
const BAND: usize = 20;

/// The chance that `n` values from a continuous law have a K-S statistic of at least `statistic`.
///
/// Up to `n = 1000` it is exact, by Durbin's matrix; above, the Pelz-Good series is within 1e-7.
/// Small p-values come from Smirnov's one-sided formula and keep their relative accuracy.
///
/// ```
/// assert!((quality::ks_p_value(10_000, 0.0136)? - 0.049036).abs() < 1e-6);
/// # Ok::<(), quality::Error>(())
/// ```
///
/// Source: Simard and L'Ecuyer, "Computing the Two-Sided Kolmogorov-Smirnov Distribution" (2011).
///
/// # Errors
/// If `n` is 0 or the statistic is not from 0 to 1.
pub fn ks_p_value(n: usize, statistic: f64) -> Result<f64, Error> {
    Error::at_least("values", n, 1)?;
    Error::probability("statistic", statistic)?;
    Ok(survival(n, statistic))
}

/// The K-S statistic that `n` values from the right law exceed with probability `level`.
///
/// # Errors
/// If `n` is 0 or the level is not from 0 to 1.
pub fn ks_critical_value(n: usize, level: f64) -> Result<f64, Error> {
    Error::at_least("values", n, 1)?;
    Error::probability("level", level)?;
    Ok(invert_decreasing(|d| survival(n, d), level))
}

/// The mean K-S statistic of `n` values from the right law, about `0.8687 / sqrt(n)`.
///
/// # Errors
/// If `n` is 0.
pub fn ks_expected(n: usize) -> Result<f64, Error> {
    Error::at_least("values", n, 1)?;
    let size = n as f64;
    if n > LARGEST_EXACT {
        return Ok(sqrt(PI / (2.0 * size)) * LN_2 - 1.0 / (6.0 * size));
    }
    const CELLS: u32 = 100;
    let least = 0.5 / size;
    let width = ((3.0 / sqrt(size)).min(1.0) - least) / f64::from(CELLS);
    let midpoints = (0..CELLS).map(|cell| least + (f64::from(cell) + 0.5) * width);
    Ok(least + width * midpoints.map(|d| survival(n, d)).sum::<f64>())
}

pub(crate) fn survival(n: usize, d: f64) -> f64 {
    let size = n as f64;
    let p = if size * d <= 0.5 {
        1.0
    } else if d >= 0.5 || size * d * d >= 4.0 {
        // Crossing both boundaries is impossible, or under 1e-10 of the chance of crossing one.
        2.0 * one_sided(n, d)
    } else if n <= LARGEST_EXACT {
        1.0 - durbin(n, d)
    } else {
        1.0 - pelz_good(size, d)
    };
    p.clamp(0.0, 1.0)
}

/// Smirnov's sum for the chance of crossing one boundary, or its expansion for large `n`.
fn one_sided(n: usize, d: f64) -> f64 {
    let size = n as f64;
    if n > LARGEST_EXACT_TAIL {
        let d2 = d * d;
        return exp(
            -size * d2 * (2.0 + 4.0 / 9.0 * d2) - 2.0 / 3.0 * d + 4.0 / 9.0 * d2
                - 1.0 / (18.0 * size),
        );
    }
    let ln_factorial = lgamma(size + 1.0);
    let terms = (0..n)
        .map(|j| (j as f64, d + j as f64 / size))
        .take_while(|&(_, x)| x < 1.0);
    let term = |(j, x): (f64, f64)| {
        let ln_binomial = ln_factorial - lgamma(j + 1.0) - lgamma(size - j + 1.0);
        exp(ln_binomial + (size - j) * log1p(-x) + (j - 1.0) * log(x))
    };
    d * terms.map(term).sum::<f64>()
}

/// The distribution function as the chance that a Poisson process stays in a band for `n` steps
/// and ends at `n`, over the chance that it ends there.
fn durbin(n: usize, d: f64) -> f64 {
    let size = n as f64;
    let center = (size * d) as usize;
    let (states, overhang) = (2 * center + 1, (center + 1) as f64 - size * d);
    let mut poisson = [1.0 / E; BAND];
    for j in 1..BAND {
        poisson[j] = poisson[j - 1] / j as f64;
    }
    let crossing: [f64; BAND] = std::array::from_fn(|j| pow(overhang, j as f64));
    let crossing_both = pow((2.0 * overhang - 1.0).max(0.0), states as f64);

    let (mut mass, mut next) = (vec![0.0; states], vec![0.0; states]);
    mass[center] = 1.0;
    for _ in 0..n {
        for (to, total) in next.iter_mut().enumerate() {
            *total = 0.0;
            let lowest = (to + 2).saturating_sub(BAND);
            for (from, source) in (lowest..to + 2).zip(&mass[lowest..]) {
                let arrivals = to + 1 - from;
                let staying = match (from == 0, to == states - 1) {
                    (false, false) => 1.0,
                    (true, true) => 1.0 - 2.0 * crossing[arrivals] + crossing_both,
                    _ => 1.0 - crossing[arrivals],
                };
                *total += source * poisson[arrivals] * staying;
            }
        }
        std::mem::swap(&mut mass, &mut next);
    }
    mass[center] * exp(lgamma(size + 1.0) + size - size * log(size))
}

/// The distribution function to order `n^(-3/2)`, for `d sqrt(n) < 2`.
fn pelz_good(n: f64, d: f64) -> f64 {
    let z = d * sqrt(n);
    let (z2, z4, z6) = (z * z, pow(z, 4.0), pow(z, 6.0));
    let mut orders = [0.0; 4];
    for k in (1..=10).map(f64::from) {
        let t = PI * PI * (k - 0.5) * (k - 0.5);
        let weight = exp(-t / (2.0 * z2));
        let second = 6.0 * z6 + 2.0 * z4 + t * (2.0 * z4 - 5.0 * z2 + t * (1.0 - 2.0 * z2));
        let third = -z6 * (30.0 + 90.0 * z2)
            + t * (135.0 * z4 - 96.0 * z6 + t * (212.0 * z4 - 60.0 * z2 + t * (5.0 - 30.0 * z2)));
        orders[0] += weight / z;
        orders[1] += weight * (t - z2) / (6.0 * z4);
        orders[2] += weight * second / (72.0 * z6 * z);
        orders[3] += weight * third / (6480.0 * z6 * z4);

        let t = PI * PI * k * k;
        let weight = t * exp(-t / (2.0 * z2));
        orders[2] -= weight / (36.0 * z2 * z);
        orders[3] += weight * (3.0 * z2 - t) / (216.0 * z6);
    }
    sqrt(TAU)
        * orders
            .iter()
            .rev()
            .fold(0.0, |sum, order| sum / sqrt(n) + order)
}
