//! A logarithm and an exponential that give the same bits on every machine.
//!
//! The standard library's depend on the platform, and `libm`'s do not vectorise. These are
//! branch-free, take any input, and agree bit for bit between their scalar and slice forms.
//!
//! ```
//! let mut values = [0.0, 1.0, 2.0];
//! variates::math::ln_in_place(&mut values);
//! assert_eq!(values, [f64::NEG_INFINITY, 0.0, variates::math::ln(2.0)]);
//! ```

use prng::vector;

use crate::kernels;

/// The natural logarithm, within 1.5 ulps: −∞ at zero, and NaN below it.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    let subnormal = x < f64::MIN_POSITIVE;
    let (factor, shift) = if subnormal {
        ((1u64 << 54) as f64, -54.0)
    } else {
        (1.0, 0.0)
    };
    let ordinary = kernels::ln_shifted(x * factor, shift);
    let special = if x == 0.0 {
        f64::NEG_INFINITY
    } else if x > 0.0 {
        f64::INFINITY
    } else {
        f64::NAN
    };
    if x > 0.0 && x < f64::INFINITY {
        ordinary
    } else {
        special
    }
}

/// The exponential, within 1.5 ulps. It underflows gradually to 0 and overflows to +∞.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    kernels::exp_times(x, 1.0)
}

/// Replaces each value with its [`ln`], on the vector path.
pub fn ln_in_place(values: &mut [f64]) {
    vector::run(
        #[inline(always)]
        || {
            for value in values {
                *value = ln(*value);
            }
        },
    );
}

/// Replaces each value with its [`exp`], on the vector path.
pub fn exp_in_place(values: &mut [f64]) {
    vector::run(
        #[inline(always)]
        || {
            for value in values {
                *value = exp(*value);
            }
        },
    );
}
