//! Branch-free elementary functions on restricted ranges.
//!
//! They use only operations that IEEE 754 defines exactly, so scalar and vector code agree bit for
//! bit. The coefficients are Chebyshev fits, and the polynomials are evaluated in Estrin's order to
//! keep dependency chains short.

use core::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

/// ln 2 in two parts. The first has 32 bits, so its multiples by an exponent are exact.
const LN_2_HIGH: f64 = 0.6931471803691238;
const LN_2_LOW: f64 = 1.9082149292705877e-10;

const TWO_52: f64 = (1u64 << 52) as f64;
/// Adding this rounds to an integer, and leaves that integer in the low bits of the sum.
const ROUNDER: f64 = 1.5 * TWO_52;

/// The square root, which IEEE 754 fixes exactly; only std's vectorises.
#[inline(always)]
pub(crate) fn sqrt(x: f64) -> f64 {
    #[cfg(feature = "std")]
    return x.sqrt();
    #[cfg(not(feature = "std"))]
    return libm::sqrt(x);
}

/// Turns an overflow into the largest finite value of its sign.
#[inline(always)]
pub(crate) fn saturate(x: f64) -> f64 {
    x.clamp(f64::MIN, f64::MAX)
}

#[inline(always)]
const fn cubic(x: f64, [a, b, c, d]: [f64; 4]) -> f64 {
    (a + b * x) + (c + d * x) * (x * x)
}

#[inline(always)]
const fn quadratic(x: f64, [a, b, c]: [f64; 3]) -> f64 {
    (a + b * x) + c * (x * x)
}

/// `ln(x 2^shift)` for a positive normal `x` and a whole `shift`.
#[inline(always)]
pub(crate) const fn ln_shifted(x: f64, shift: f64) -> f64 {
    ln_reduced(reduce_ln(x, shift))
}

/// `[k, f, s]`, where `x 2^shift = 2^k (1 + f)` with `1 + f` in `[1/√2, √2)`, and `s = f / (2 + f)`.
#[inline(always)]
pub(crate) const fn reduce_ln(x: f64, shift: f64) -> [f64; 3] {
    let bits = x
        .to_bits()
        .wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let k = f64::from_bits(TWO_52.to_bits() | (bits >> 52)) - (TWO_52 + 1023.0 - shift);
    let f = f64::from_bits((bits & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits()) - 1.0;
    [k, f, f / (2.0 + f)]
}

/// The logarithm, from the parts that [`reduce_ln`] gives.
#[inline(always)]
pub(crate) const fn ln_reduced([k, f, s]: [f64; 3]) -> f64 {
    // ln(1 + f) = 2 atanh s = f - s (f - z P(z)).
    let z = s * s;
    let low = cubic(
        z,
        [
            0.666666666666667,
            0.39999999999899505,
            0.28571428625975487,
            0.2222221113479508,
        ],
    );
    let high = quadratic(
        z,
        [
            0.18182889125261723,
            0.15331721600556042,
            0.14616449685043406,
        ],
    );
    let series = z * (low + high * ((z * z) * (z * z)));
    k * LN_2_HIGH + (f - (s * (f - series) - k * LN_2_LOW))
}

/// The whole `k` and the small `r` with `e^x = 2^k e^r`.
#[inline(always)]
pub(crate) const fn reduce_exp(x: f64) -> [f64; 2] {
    let k = (x * LOG2_E + ROUNDER) - ROUNDER;
    [k, (x - k * LN_2_HIGH) - k * LN_2_LOW]
}

/// `e^r - 1` for `|r| <= ln 2 / 2`.
#[inline(always)]
const fn small_exp_m1(r: f64) -> f64 {
    let r4 = (r * r) * (r * r);
    let low = cubic(
        r,
        [
            0.5,
            0.1666666666666667,
            0.04166666666666667,
            0.008333333333326141,
        ],
    );
    let middle = cubic(
        r,
        [
            0.0013888888888883752,
            0.00019841269874800493,
            2.4801587325533363e-5,
            2.7557255425746435e-6,
        ],
    );
    let high = quadratic(
        r,
        [
            2.7557273661348637e-7,
            2.510520637395701e-8,
            2.0914679376583935e-9,
        ],
    );
    r + (r * r) * (low + (middle + high * r4) * r4)
}

/// 2^k, with `k` in [-1022, 1023] rounded to a whole number.
#[inline(always)]
const fn power_of_two(k: f64) -> f64 {
    f64::from_bits((k + ROUNDER).to_bits().wrapping_add(1023) << 52)
}

/// `factor e^x` for any `x`, out of range only if the product is. `|factor|` is 0 or within 1e±280.
#[inline(always)]
pub(crate) const fn exp_times(x: f64, factor: f64) -> f64 {
    let [k, r] = reduce_exp(x.clamp(-1400.0, 1400.0));
    let half = (0.5 * k + ROUNDER) - ROUNDER;
    (1.0 + small_exp_m1(r)) * factor * power_of_two(half) * power_of_two(k - half)
}

/// `e^x - 1` for `|x| <= 708`.
#[inline(always)]
pub(crate) fn exp_m1(x: f64) -> f64 {
    exp_m1_reduced(reduce_exp(x))
}

/// The same, from the parts that [`reduce_exp`] gives.
#[inline(always)]
pub(crate) fn exp_m1_reduced([k, r]: [f64; 2]) -> f64 {
    let power = power_of_two(k);
    power * small_exp_m1(r) + (power - 1.0)
}

/// `sin x` for `|x| <= π/2`.
#[inline(always)]
pub(crate) fn sin(x: f64) -> f64 {
    let z = x * x;
    let low = cubic(
        z,
        [
            -0.16666666666666666,
            0.008333333333333316,
            -0.00019841269841254974,
            2.7557319219163234e-6,
        ],
    );
    let high = cubic(
        z,
        [
            -2.5052107616996182e-8,
            1.6058977312464087e-10,
            -7.643970296798572e-13,
            2.7314447669863995e-15,
        ],
    );
    x + (x * z) * (low + high * ((z * z) * (z * z)))
}

/// `(sin x, cos x)` for `|x| <= π/4`.
#[inline(always)]
pub(crate) fn sin_cos(x: f64) -> (f64, f64) {
    let z = x * x;
    let z4 = (z * z) * (z * z);
    let odd = cubic(
        z,
        [
            -0.16666666666666666,
            0.008333333333330948,
            -0.00019841269836758574,
            2.755731610255244e-6,
        ],
    ) + (-2.5051131845003624e-8 + 1.5918129294866608e-10 * z) * z4;
    let even = cubic(
        z,
        [
            0.041666666666666664,
            -0.0013888888888887398,
            2.480158729876569e-5,
            -2.7557317271729793e-7,
        ],
    ) + (2.08761462684032e-9 - 1.1382632425521717e-11 * z) * z4;
    (x + (x * z) * odd, 1.0 - (0.5 * z - (z * z) * even))
}
