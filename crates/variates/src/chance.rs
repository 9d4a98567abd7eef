use crate::math::exp;

/// Whether an event of probability `min(1, exp(ln_probability))` happens, given a `uniform` value
/// from `[0, 1)`. This is the Metropolis test. It is false for NaN.
///
/// ```
/// assert!(variates::happens(-1.0, 0.36) && !variates::happens(-1.0, 0.37));
/// assert!(variates::happens(f64::INFINITY, 0.0) && !variates::happens(f64::NAN, 0.0));
/// ```
#[inline]
pub fn happens(ln_probability: f64, uniform: f64) -> bool {
    let (u, x) = (uniform, -ln_probability);
    // For x > 0, 1 - x <= exp(-x) <= 1 / (1 + x + x²/2 + x³/6), which settles most draws.
    if u * (1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0)))) >= 1.0 {
        return false;
    }
    u < 1.0 - x || u < exp(-x)
}
