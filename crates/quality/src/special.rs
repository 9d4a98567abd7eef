//! Tail probabilities on `libm`, so that reports do not depend on the platform's mathematics.

use std::f64::consts::FRAC_1_SQRT_2;

use libm::{erfc, exp, lgamma, log, sqrt};

/// The chance that a standard normal value exceeds `|z|` in magnitude.
pub(crate) fn normal_two_sided(z: f64) -> f64 {
    erfc(z.abs() * FRAC_1_SQRT_2)
}

/// The regularised incomplete gamma functions `(P(a, x), Q(a, x))`, for `a > 0` and `x >= 0`.
pub(crate) fn gamma_tails(a: f64, x: f64) -> (f64, f64) {
    if x == f64::INFINITY {
        return (1.0, 0.0);
    }
    let kernel = exp(a * log(x) - x - lgamma(a));
    let terms = (1..200 + 20 * sqrt(a) as u64).map(|n| n as f64);
    if x < a + 1.0 {
        let series: f64 = terms
            .scan(1.0, |term, n| {
                *term *= x / (a + n);
                (*term > 1e-20).then_some(*term)
            })
            .sum();
        let lower = kernel * (1.0 + series) / a;
        return (lower, 1.0 - lower);
    }
    // Legendre's continued fraction, by Lentz's method.
    let (mut fraction, mut above, mut below) = (x + 1.0 - a, x + 1.0 - a, 0.0);
    for n in terms {
        let (numerator, denominator) = (n * (a - n), x + 1.0 - a + 2.0 * n);
        above = denominator + numerator / above;
        below = 1.0 / (denominator + numerator * below);
        fraction *= above * below;
        if (above * below - 1.0).abs() <= f64::EPSILON {
            break;
        }
    }
    (1.0 - kernel / fraction, kernel / fraction)
}

/// Where in `[0, 1]` a decreasing function falls to `target`, by bisection.
pub(crate) fn invert_decreasing(function: impl Fn(f64) -> f64, target: f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..50 {
        let middle = 0.5 * (low + high);
        if function(middle) > target {
            low = middle
        } else {
            high = middle
        }
    }
    high
}
