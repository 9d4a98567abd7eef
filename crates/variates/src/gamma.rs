use num_traits::float::FloatCore;
use prng::vector;
use rand_core::Rng;
use rand_distr::Distribution;

use crate::batch::{self, Word};
use crate::kernels::{exp_times, saturate, sqrt};
use crate::law::narrow;
use crate::math::ln;
use crate::{Error, Law, draws};

/// Each attempt succeeds 95% of the time or more, so only a broken generator meets this limit.
const MAX_ATTEMPTS: u32 = 64;
/// Three quarters, with a margin far above the rounding errors of the exact test.
const SURE: f64 = 0.7501;

/// The gamma law, for any shape `k` and scale `θ`.
///
/// ```text
/// density  x^(k-1) exp(-x/θ) / (Γ(k) θ^k),  x > 0
/// ```
///
/// A cubed normal is accepted or rejected; below shape 1, a variate of shape `k + 1` is multiplied
/// by `U^(1/k)`. Tiny shapes put much of their mass below the least `f64` (half of it at 0.001).
/// Such values round to 0, while [`sample_ln`](Self::sample_ln) keeps them.
///
/// ```
/// use variates::{Distribution, Gamma};
///
/// let mut rng = prng::Streams::new(1).get(0);
/// assert!(Gamma::new(2.5, 2.0)?.sample(&mut rng) > 0.0);
/// assert!(Gamma::new(1e-9, 1.0)?.sample_ln(&mut rng) < -1000.0);
/// # Ok::<(), variates::Error>(())
/// ```
///
/// Source: Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables" (2000).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gamma {
    shape: f64,
    scale: f64,
    ln_scale: f64,
    /// The paper's `d`: the shape, raised by 1 if it is below 1, less 1/3.
    center: f64,
    /// The paper's `c`.
    spread: f64,
}

impl Gamma {
    /// The law with this shape and scale.
    ///
    /// # Errors
    /// Unless both are positive and finite.
    pub fn new(shape: f64, scale: f64) -> Result<Self, Error> {
        Ok(Self::valid(
            Error::positive("shape", shape)?,
            Error::positive("scale", scale)?,
        ))
    }

    pub(crate) fn valid(shape: f64, scale: f64) -> Self {
        let center = if shape < 1.0 {
            shape + 2.0 / 3.0
        } else {
            shape - 1.0 / 3.0
        };
        Self {
            shape,
            scale,
            ln_scale: ln(scale),
            center,
            spread: 1.0 / (3.0 * sqrt(center)),
        }
    }

    /// The shape `k`.
    pub fn shape(&self) -> f64 {
        self.shape
    }

    /// The scale `θ`.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// Fills `out` with independent values, on the vector path. The sequence is not that of `sample`.
    pub fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.fill_as(rng, out);
    }

    /// The logarithm of a variate, finite even where the variate itself would underflow.
    pub fn sample_ln<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let (base, ln_shrink) = self.sample_parts(rng);
        saturate(ln(base) + ln_shrink + self.ln_scale)
    }

    /// A variate of scale 1 as `base exp(ln_shrink)`, where `base` is a positive normal number.
    #[inline]
    pub(crate) fn sample_parts<R: Rng + ?Sized>(&self, rng: &mut R) -> (f64, f64) {
        let base = self.sample_base(rng);
        let ln_shrink = match self.is_boosted() {
            true => self.ln_shrink(rng.next_u64()),
            false => 0.0,
        };
        (base, ln_shrink)
    }

    /// Whether a variate is one of shape `k + 1`, times `U^(1/k)`.
    #[inline(always)]
    pub(crate) fn is_boosted(&self) -> bool {
        self.shape < 1.0
    }

    #[inline(always)]
    pub(crate) fn sample_base<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        for _ in 0..MAX_ATTEMPTS {
            let normal = draws::normal([rng.next_u64(), rng.next_u64()]);
            let word = rng.next_u64();
            if self.surely_accepts(normal, word) || self.accepts_with_squeeze(normal, word) {
                return self.candidate(normal);
            }
        }
        self.center
    }

    /// A bound that implies [`accepts`](Self::accepts), and settles nearly all that it accepts:
    /// `ln U <= U - 1`, and the bracket is at least `-y⁴ / (4 min(1, 1 + y))`.
    #[inline(always)]
    fn surely_accepts(&self, normal: f64, word: u64) -> bool {
        let y = self.spread * normal;
        let root = if y < 0.0 { 1.0 + y } else { 1.0 };
        (1.0 - draws::open_unit(word)) * root > (SURE * self.center) * ((y * y) * (y * y))
    }

    #[cold]
    fn accepts_with_squeeze(&self, normal: f64, word: u64) -> bool {
        draws::open_unit(word) < 1.0 - 0.0331 * (normal * normal) * (normal * normal)
            || self.accepts(normal, word)
    }

    #[inline(always)]
    fn candidate(&self, normal: f64) -> f64 {
        let root = 1.0 + self.spread * normal;
        self.center * (root * root * root)
    }

    /// The paper's test, rearranged as `ln U < 3d (ln(1+y) - y + y²/2 - y³/3)`. The bracket cancels
    /// for the small `y` of a large shape, so there its series is used.
    #[inline(always)]
    fn accepts(&self, normal: f64, word: u64) -> bool {
        let y = self.spread * normal;
        let direct = ln(1.0 + y) - y * (1.0 - y * (0.5 - y * (1.0 / 3.0)));
        let series = (y * y) * (y * y) * (-0.25 + y * (0.2 - y * (1.0 / 6.0 - y * (1.0 / 7.0))));
        let bracket = if y.abs() < 0.005 { series } else { direct };
        // False for y <= -1, where the bracket is NaN or -inf.
        -draws::exponential(word) < self.center * (3.0 * bracket)
    }

    #[inline(always)]
    pub(crate) fn ln_shrink(&self, word: u64) -> f64 {
        -draws::exponential(word) / self.shape
    }

    /// One attempt per value, marking the rejected with a minus sign. `W` is 4 if the shape needs `U^(1/k)`.
    fn attempt<const W: usize>(self, words: &[[Word; W]], values: &mut [[f64; 1]]) {
        vector::run(
            #[inline(always)]
            move || {
                let word = |group: &[Word; W], index: usize| u64::from_le_bytes(group[index]);
                // Short loops overlap their iterations better than one long one.
                for ([value], group) in values.iter_mut().zip(words) {
                    *value = draws::open_unit(word(group, 0));
                }
                let [exponents, scratch] = &mut [[0.0; batch::LONG]; 2];
                draws::to_exponentials(values.as_flattened_mut(), [exponents, scratch]);
                for ([value], group) in values.iter_mut().zip(words) {
                    *value = sqrt(2.0 * *value) * draws::arcsine(word(group, 1));
                }
                let mut doubts = [0; batch::LONG];
                for ((doubt, [value]), group) in doubts.iter_mut().zip(&*values).zip(words) {
                    *doubt = u8::from(!self.surely_accepts(*value, word(group, 2)));
                }
                for (eighth, flags) in doubts.as_chunks().0.iter().enumerate() {
                    let mut flags = u64::from_le_bytes(*flags);
                    while flags != 0 {
                        let index = 8 * eighth + flags.trailing_zeros() as usize / 8;
                        let [value] = &mut values[index];
                        let accepted = self.accepts(*value, word(&words[index], 2));
                        *value = if accepted { *value } else { f64::NAN };
                        flags &= flags - 1;
                    }
                }
                for [value] in values.iter_mut() {
                    *value = if value.is_nan() {
                        -1.0
                    } else {
                        self.candidate(*value)
                    };
                }
                if W == 3 {
                    return values.iter_mut().for_each(|[value]| *value *= self.scale);
                }
                for (exponent, group) in exponents.iter_mut().zip(words) {
                    *exponent = self.ln_shrink(word(group, 3)) + self.ln_scale;
                }
                for ([value], &exponent) in values.iter_mut().zip(&*exponents) {
                    *value = exp_times(exponent, *value);
                }
            },
        );
    }

    fn attempt_small_shape(self, words: &[[Word; 4]], values: &mut [[f64; 1]]) {
        self.attempt(words, values);
    }

    fn attempt_large_shape(self, words: &[[Word; 3]], values: &mut [[f64; 1]]) {
        self.attempt(words, values);
    }
}

impl Law for Gamma {
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        if self.shape < 1.0 {
            batch::fill(rng, out, |words, values| {
                self.attempt_small_shape(words, values)
            });
        } else {
            batch::fill(rng, out, |words, values| {
                self.attempt_large_shape(words, values)
            });
        }
        for chunk in out.chunks_mut(64) {
            // A mask costs one hard branch per rejection, and none for the other values.
            let mut rejected = vector::run(
                #[inline(always)]
                || {
                    let signs = chunk
                        .iter()
                        .map(|value| u64::from(value.is_sign_negative()));
                    signs
                        .enumerate()
                        .fold(0, |mask, (index, sign)| mask | sign << index)
                },
            );
            while rejected != 0 {
                chunk[rejected.trailing_zeros() as usize] = narrow(self.sample(rng));
                rejected &= rejected - 1;
            }
        }
    }
}

impl Distribution<f64> for Gamma {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let (base, ln_shrink) = self.sample_parts(rng);
        saturate(if self.shape < 1.0 {
            exp_times(ln_shrink + self.ln_scale, base)
        } else {
            base * self.scale
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Gamma, draws};

    /// The pinned output depends on it. The bound is tightest for a uniform next to its edge.
    #[test]
    fn the_bound_accepts_nothing_that_the_exact_test_rejects() {
        let mut rng = prng::Stream::new(1);
        for shape in [1e-9, 0.3, 1.0, 2.5, 50.0, 1e4, 1e9, 1e18, f64::MAX] {
            let law = Gamma::valid(shape, 1.0);
            for _ in 0..5000 {
                let normal = 17.0 * (rng.uniform() - 0.5) * rng.uniform().powi(4);
                let raise = |word: u64, bit: u32| match law.surely_accepts(normal, word | 1 << bit)
                {
                    true => word | 1 << bit,
                    false => word,
                };
                let edge = (0..64).rev().fold(0, raise);
                let (is_sure, uniform) = (law.surely_accepts(normal, edge), draws::open_unit(edge));
                assert!(
                    !is_sure || law.accepts(normal, edge),
                    "{shape} {normal} {uniform}"
                );
                assert!(is_sure || normal.abs() > 1.0);
            }
        }
    }
}
