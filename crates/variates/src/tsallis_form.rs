//! The parameters, density and tails that all forms of the Tsallis law share.
//!
//! With `a = 1/(q-1) - 1/2` and `z = (q-1) (x/scale)²`, the mass beyond `±x` is the incomplete beta
//! function `I(1/(1+z); a, 1/2)`. Everything is written in `z` and in logarithms, so that nothing
//! cancels as `q` nears 1 and nothing overflows as it nears 3.

use core::f64::consts::{PI, TAU};

use crate::Error;
use crate::kernels::{saturate, sqrt};
use crate::math::{exp, ln};

/// Stands in for `q - 1` at `q = 1`, where it makes every formula its limit to within rounding.
const LEAST_EXCESS: f64 = 1e-60;
const MAX_TERMS: u32 = 1000;
const MAX_NEWTON_STEPS: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Form {
    pub(crate) q: f64,
    pub(crate) temperature: f64,
    /// `q - 1`, never zero.
    pub(crate) excess: f64,
    /// `a`: half the degrees of freedom.
    pub(crate) shape: f64,
    /// May overflow or underflow; `ln_scale` never does.
    pub(crate) scale: f64,
    pub(crate) ln_scale: f64,
    /// `ln_gamma_ratio(a, 1/2)`.
    ln_ratio: f64,
}

/// A distance from the centre, as `z`, which may be infinite, and `ln(1 + z)`.
#[derive(Clone, Copy)]
struct Distance {
    z: f64,
    ln_1p_z: f64,
}

impl Distance {
    fn from_ln_z(ln_z: f64) -> Self {
        let z = exp(ln_z);
        Self {
            z,
            ln_1p_z: if z.is_finite() { libm::log1p(z) } else { ln_z },
        }
    }
}

impl Form {
    pub(crate) fn new(q: f64, temperature: f64) -> Result<Self, Error> {
        Error::check((1.0..3.0).contains(&q), "q", q, "at least 1 and below 3")?;
        let excess = (q - 1.0).max(LEAST_EXCESS);
        let shape = (3.0 - q) / (2.0 * excess);
        let ln_ratio = ln_gamma_ratio(shape, 0.5);
        let mut form = Self {
            q,
            temperature: 1.0,
            excess,
            shape,
            scale: 1.0,
            ln_scale: 0.0,
            ln_ratio,
        };
        form.set_temperature(temperature)?;
        Ok(form)
    }

    #[inline]
    pub(crate) fn set_temperature(&mut self, temperature: f64) -> Result<(), Error> {
        self.temperature = Error::positive("temperature", temperature)?;
        self.ln_scale = ln(temperature) / (3.0 - self.q);
        self.scale = exp(self.ln_scale);
        Ok(())
    }

    /// The distance of the point `x`, whose norm need not be representable.
    fn distance(&self, x: &[f64]) -> Distance {
        let squares = |unit: f64| x.iter().map(|x| (x / unit) * (x / unit)).sum::<f64>();
        let z = self.excess * squares(self.scale);
        if self.scale.is_normal() && z.is_finite() {
            return Distance {
                z,
                ln_1p_z: libm::log1p(z),
            };
        }
        let unit = x
            .iter()
            .fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()))
            .min(f64::MAX);
        Distance::from_ln_z(ln(self.excess * squares(unit)) + 2.0 * (ln(unit) - self.ln_scale))
    }

    /// The log-density of the isotropic law in `x.len()` dimensions.
    pub(crate) fn ln_pdf(&self, x: &[f64]) -> f64 {
        let half = x.len() as f64 / 2.0;
        let ln_ratio = if x.len() == 1 {
            self.ln_ratio
        } else {
            ln_gamma_ratio(self.shape, half)
        };
        let ln_peak = ln_ratio + half * (ln((3.0 - self.q) / TAU) - 2.0 * self.ln_scale);
        let Distance { z, ln_1p_z } = self.distance(x);
        ln_peak
            - if self.q == 1.0 {
                z / self.excess
            } else {
                (self.shape + half) * ln_1p_z
            }
    }

    pub(crate) fn cdf(&self, x: f64) -> f64 {
        let tail = 0.5 * exp(self.tails(self.distance(&[x])).0);
        if x < 0.0 { tail } else { 1.0 - tail }
    }

    /// The logarithm of the mass in both tails, and its derivative with respect to `ln z`.
    fn tails(&self, Distance { z, ln_1p_z }: Distance) -> (f64, f64) {
        let a = self.shape;
        let ln_kernel = self.ln_ratio - a * ln_1p_z;
        if z * (a + 1.0) < 1.5 {
            let w = z / (1.0 + z);
            let slope = exp(ln_kernel) * sqrt(w * a / PI);
            let inside = 2.0 * slope * center_series(a, w);
            (libm::log1p(-inside), -slope / (1.0 - inside))
        } else {
            let (stretch, fraction) = (1.0 + 1.0 / z, tail_fraction(a, 1.0 / z));
            (
                ln_kernel + ln(fraction * sqrt(stretch / (a * PI))),
                -a / (stretch * fraction),
            )
        }
    }

    pub(crate) fn quantile(&self, p: f64) -> Result<f64, Error> {
        Error::check((0.0..=1.0).contains(&p), "probability", p, "from 0 to 1")?;
        let magnitude = match 2.0 * p.min(1.0 - p) {
            0.0 => f64::INFINITY,
            1.0 => 0.0,
            mass => saturate(exp(self.ln_standard_bound(ln(mass)) + self.ln_scale)),
        };
        Ok(magnitude.copysign(p - 0.5))
    }

    /// `ln(x/scale)` for the `x` whose two tails hold this mass.
    ///
    /// The log-mass is concave in `ln x`, so Newton's method descends to the root from any upper
    /// bound. One is given by the planar law, whose mass beyond the radius is `(1 + z)^-a`.
    fn ln_standard_bound(&self, ln_mass: f64) -> f64 {
        let ln_1p_z = -ln_mass / self.shape;
        let mut ln_x = 0.5 * (ln_1p_z + ln(-libm::expm1(-ln_1p_z) / self.excess));
        for _ in 0..MAX_NEWTON_STEPS {
            let z = self.excess * exp(2.0 * ln_x);
            let ln_1p_z = if z.is_finite() {
                libm::log1p(z)
            } else {
                ln(self.excess) + 2.0 * ln_x
            };
            let (value, slope) = self.tails(Distance { z, ln_1p_z });
            let step = (value - ln_mass) / (2.0 * slope);
            ln_x -= step;
            if step < 1e-9 {
                break;
            }
        }
        ln_x
    }
}

/// `ln(Γ(a + h) / (Γ(a) a^h))`, which tends to 0 as `a` grows.
fn ln_gamma_ratio(a: f64, h: f64) -> f64 {
    if a < 15.0 {
        return libm::lgamma(a + h) - libm::lgamma(a) - h * ln(a);
    }
    let stirling = |x: f64| {
        let terms = [
            1.0 / 1188.0,
            -1.0 / 1680.0,
            1.0 / 1260.0,
            -1.0 / 360.0,
            1.0 / 12.0,
        ];
        terms.iter().fold(0.0, |sum, term| sum / (x * x) + term) / x
    };
    (a + h - 0.5) * libm::log1p(h / a) - h + (stirling(a + h) - stirling(a))
}

/// The hypergeometric series `₂F₁(a + 1/2, 1; 3/2; w)`, for `w <= 0.6`.
fn center_series(a: f64, w: f64) -> f64 {
    let (mut term, mut sum) = (1.0, 1.0);
    for n in (0..MAX_TERMS).map(f64::from) {
        term *= (a + 0.5 + n) * w / (1.5 + n);
        sum += term;
        if term < 1e-17 {
            break;
        }
    }
    sum
}

/// `₂F₁(1/2, 1; a + 1; -y)` by Gauss's continued fraction, whose terms are all positive.
fn tail_fraction(a: f64, y: f64) -> f64 {
    let (mut upper, mut lower, mut value) = (1.0, 0.0, 1.0);
    for n in 1..MAX_TERMS {
        let (half, n_plus_a) = (f64::from(n) / 2.0, f64::from(n) + a);
        let term = half * (y / n_plus_a) * ((a + (half - 0.5)) / (a + f64::from(n - 1)));
        upper = 1.0 + term / upper;
        lower = 1.0 / (1.0 + term * lower);
        value *= upper * lower;
        if (upper * lower - 1.0).abs() <= f64::EPSILON {
            break;
        }
    }
    1.0 / value
}
