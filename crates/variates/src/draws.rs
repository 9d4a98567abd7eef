//! Elementary variates from raw words. Every word is safe: none gives zero, infinity or NaN.

use core::f64::consts::{FRAC_PI_2, PI};

use crate::kernels::{self, sqrt};

/// Above every value of [`exponential`], which reaches 53 ln 2.
pub(crate) const EXPONENTIAL_LIMIT: f64 = 37.0;

/// Uniform on (0, 1): the midpoint of the one cell in 2⁵² that the top bits choose.
#[inline(always)]
pub(crate) fn open_unit(word: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | (word >> 12)) - (1.0 - f64::EPSILON / 2.0)
}

/// Exponential with mean 1.
#[inline(always)]
pub(crate) fn exponential(word: u64) -> f64 {
    -kernels::ln_shifted(open_unit(word), 0.0)
}

/// Replaces each [`open_unit`] value with its [`exponential`]. The scratch space is overwritten.
#[inline(always)]
pub(crate) fn to_exponentials(values: &mut [f64], [ks, fs]: [&mut [f64]; 2]) {
    // The division gets a loop of its own, so that the series need not wait for it.
    for ((value, k), f) in values.iter_mut().zip(&mut *ks).zip(&mut *fs) {
        [*k, *f, *value] = kernels::reduce_ln(*value, 0.0);
    }
    for ((value, k), f) in values.iter_mut().zip(ks).zip(fs) {
        *value = -kernels::ln_reduced([*k, *f, *value]);
    }
}

/// A uniform point on the unit circle.
#[inline(always)]
pub(crate) fn circle(word: u64) -> [f64; 2] {
    // The top two bits reflect the arc around (1, 0) onto the other three quarters.
    let (sin, cos) = kernels::sin_cos((open_unit(word << 2) - 0.5) * FRAC_PI_2);
    let cos = f64::from_bits(cos.to_bits() ^ ((word << 1) & (1 << 63)));
    if (word as i64) < 0 {
        [sin, cos]
    } else {
        [cos, sin]
    }
}

/// One coordinate of a uniform point on the unit circle, at less cost than both.
#[inline(always)]
pub(crate) fn arcsine(word: u64) -> f64 {
    kernels::sin(half_turn(word))
}

/// Uniform on (-π/2, π/2).
#[inline(always)]
pub(crate) fn half_turn(word: u64) -> f64 {
    (open_unit(word) - 0.5) * PI
}

/// The length of a standard normal vector in the plane.
#[inline(always)]
pub(crate) fn rayleigh(word: u64) -> f64 {
    sqrt(2.0 * exponential(word))
}

/// Standard normal.
#[inline(always)]
pub(crate) fn normal([radial, angular]: [u64; 2]) -> f64 {
    rayleigh(radial) * arcsine(angular)
}
