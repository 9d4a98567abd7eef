use num_traits::float::FloatCore;
use prng::vector;
use rand_core::Rng;
use rand_distr::Distribution;

use crate::batch::{self, Word};
use crate::kernels::saturate;
use crate::{Error, IsotropicTsallis, Law, draws};

/// The Cauchy law, as the tangent of a uniform angle.
///
/// ```text
/// density  1 / (π scale (1 + ((x - median) / scale)²))
/// ```
///
/// Each value takes one word. The angle is never a right angle, so values are finite and reach
/// 5.7e15 scales.
///
/// ```
/// use variates::{Cauchy, Distribution};
///
/// let step = Cauchy::new(0.0, 0.1)?.sample(&mut prng::Streams::new(1).get(0));
/// assert!(step.is_finite());
/// # Ok::<(), variates::Error>(())
/// ```
///
/// Source: Devroye, "Non-Uniform Random Variate Generation" (1986), section II.2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cauchy {
    median: f64,
    scale: f64,
}

impl Cauchy {
    /// The law with this median, and quartiles `scale` either side of it.
    ///
    /// # Errors
    /// Unless both are finite and the scale is positive.
    pub fn new(median: f64, scale: f64) -> Result<Self, Error> {
        let scale = Error::positive("scale", scale)?;
        Error::finite("median", median).map(|median| Self { median, scale })
    }

    /// The median.
    pub fn median(&self) -> f64 {
        self.median
    }

    /// Half the distance between the quartiles.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// Fills `out` with independent values, on the vector path.
    pub fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.fill_as(rng, out);
    }

    #[inline(always)]
    fn value(self, word: u64) -> f64 {
        let [x, y] = draws::circle(word);
        self.median + self.scale * (y / x)
    }

    fn transform(self, words: &[[Word; 1]], values: &mut [[f64; 1]]) {
        vector::run(
            #[inline(always)]
            move || {
                for ([value], &[word]) in values.iter_mut().zip(words) {
                    *value = self.value(u64::from_le_bytes(word));
                }
            },
        );
    }
}

impl Distribution<f64> for Cauchy {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        saturate(self.value(rng.next_u64()))
    }
}

impl Law for Cauchy {
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        batch::fill(rng, out, |words, values| self.transform(words, values));
    }
}

/// The isotropic Cauchy law in `D` dimensions: [`IsotropicTsallis`] at `q = 2`.
///
/// ```text
/// density ∝ (1 + |x / scale|²)^(-(D+1)/2)
/// ```
///
/// The projection on any direction is [`Cauchy`]. The dimension is the length of the slice.
///
/// ```
/// let mut step = [0.0; 5];
/// variates::MultivariateCauchy::new(0.1)?.fill(&mut prng::Streams::new(1).get(0), &mut step);
/// # Ok::<(), variates::Error>(())
/// ```
///
/// Source: Szu and Hartley, "Fast Simulated Annealing" (1987).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MultivariateCauchy(IsotropicTsallis);

impl MultivariateCauchy {
    /// The law about the origin with this scale.
    ///
    /// # Errors
    /// Unless the scale is positive and finite.
    pub fn new(scale: f64) -> Result<Self, Error> {
        IsotropicTsallis::new(2.0, Error::positive("scale", scale)?).map(Self)
    }

    /// The scale of each coordinate.
    pub fn scale(&self) -> f64 {
        self.0.temperature()
    }

    /// The logarithm of the density at `x`.
    pub fn ln_pdf(&self, x: &[f64]) -> f64 {
        self.0.ln_pdf(x)
    }

    /// Writes one vector into `out`.
    pub fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.fill_as(rng, out);
    }
}

impl Law for MultivariateCauchy {
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        self.0.fill_as(rng, out);
    }
}
