use num_traits::float::FloatCore;
use prng::vector;
use rand_core::Rng;
use rand_distr::Distribution;

use crate::batch::{self, Word};
use crate::draws::{self, EXPONENTIAL_LIMIT};
use crate::kernels::{exp_m1, exp_m1_reduced, exp_times, reduce_exp, saturate, sin, sqrt};
use crate::tsallis_form::Form;
use crate::{Error, IsotropicTsallis, Law, MimickingT, math};

/// The largest exponent that is safe in `exp_m1`.
const EXPONENT_LIMIT: f64 = 700.0;

/// The Tsallis visiting law in one dimension, sampled exactly for `1 <= q < 3`.
///
/// ```text
/// density ∝ (1 + (q-1) (x/s)²)^(-1/(q-1)),   s = T^(1/(3-q))
/// ```
///
/// This is Student's t with `ν = (3-q)/(q-1)` degrees of freedom, times `s / sqrt(3-q)`. At `q = 1`
/// it is normal with variance `T/2`, and at `q = 2` Cauchy with scale `T`.
///
/// `sample` and [`fill`](Self::fill) take two words per value and reject none:
/// `s sqrt((U^(-2/ν) - 1) / (q-1)) cos 2πV`. The paper's construction is [`MimickingT`].
///
/// No value is NaN or infinite. Those beyond the range of `f64` become `±f64::MAX`, at the rate that
/// the law implies: 2.8% at `q = 2.99` and `T = 1`.
///
/// ```
/// use variates::{Distribution, Tsallis};
///
/// let mut rng = prng::Mt19937::new(5489);
/// let mut visit = Tsallis::new(2.3, 1.0)?;
/// let step = visit.sample(&mut rng);
/// assert!((visit.quantile(visit.cdf(step))? / step - 1.0).abs() < 1e-9);
///
/// visit.set_temperature(0.5)?;
/// visit.fill(&mut rng, &mut [0.0; 256]);
/// # Ok::<(), variates::Error>(())
/// ```
///
/// Sources: Tsallis and Stariolo, "Generalized Simulated Annealing" (1996); Bailey, "Polar
/// Generation of Random Variates with the t-Distribution" (1994).
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias("q-Gaussian", "visiting distribution", "Student t"))]
pub struct Tsallis {
    form: Form,
    /// `2/ν`.
    growth: f64,
    /// `1 / sqrt(q-1)`.
    width: f64,
}

impl Tsallis {
    /// The law with visiting parameter `q` at temperature `T`.
    ///
    /// # Errors
    /// Unless `1 <= q < 3` and the temperature is positive and finite.
    pub fn new(q: f64, temperature: f64) -> Result<Self, Error> {
        let form = Form::new(q, temperature)?;
        Ok(Self {
            form,
            growth: 1.0 / form.shape,
            width: 1.0 / sqrt(form.excess),
        })
    }

    /// The visiting parameter `q`.
    pub fn q(&self) -> f64 {
        self.form.q
    }

    /// The temperature `T`.
    pub fn temperature(&self) -> f64 {
        self.form.temperature
    }

    /// `T^(1/(3-q))`, the factor by which values at temperature 1 become values at `T`.
    ///
    /// Near `q = 3` it may round to 0 or infinity. The law itself then works from
    /// [`ln_scale`](Self::ln_scale), and stays exact.
    #[inline]
    pub fn scale(&self) -> f64 {
        self.form.scale
    }

    /// The logarithm of the [`scale`](Self::scale), which is always finite.
    #[inline]
    pub fn ln_scale(&self) -> f64 {
        self.form.ln_scale
    }

    /// Changes the temperature, for the cost of a logarithm and an exponential.
    ///
    /// # Errors
    /// Unless it is positive and finite. The law is then unchanged.
    #[inline]
    pub fn set_temperature(&mut self, temperature: f64) -> Result<(), Error> {
        self.form.set_temperature(temperature)
    }

    /// The law of vectors with no preferred direction, each of whose coordinates has this law.
    pub fn isotropic(&self) -> IsotropicTsallis {
        IsotropicTsallis::from_form(self.form)
    }

    /// This law, sampled as a normal over the root of a gamma variate.
    pub fn mimicking_t(&self) -> MimickingT {
        MimickingT(self.isotropic())
    }

    /// The density at `x`.
    pub fn pdf(&self, x: f64) -> f64 {
        math::exp(self.ln_pdf(x))
    }

    /// The logarithm of the density at `x`, accurate where the density itself underflows.
    pub fn ln_pdf(&self, x: f64) -> f64 {
        self.form.ln_pdf(&[x])
    }

    /// The probability of a value at most `x`. For an accurate upper tail, use `cdf(-x)`.
    pub fn cdf(&self, x: f64) -> f64 {
        self.form.cdf(x)
    }

    /// The inverse of [`cdf`](Self::cdf): infinite at 0 and 1, and saturating in between.
    ///
    /// ```
    /// // Student's t with 18 degrees of freedom.
    /// let q: f64 = (18.0 + 3.0) / (18.0 + 1.0);
    /// let t = variates::Tsallis::new(q, 1.0)?.quantile(0.975)? * (3.0 - q).sqrt();
    /// assert!((t - 2.10092204024).abs() < 1e-10);
    /// # Ok::<(), variates::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless `0 <= p <= 1`.
    pub fn quantile(&self, p: f64) -> Result<f64, Error> {
        self.form.quantile(p)
    }

    /// Fills `out` with independent values, on the vector path: those of repeated `sample` calls,
    /// provided that the generator's bytes are its 64-bit words in little-endian order.
    pub fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.fill_as(rng, out);
    }

    /// Whether the scale and every radius are within the range of `f64`.
    #[inline(always)]
    fn is_moderate(&self) -> bool {
        self.growth * EXPONENTIAL_LIMIT < EXPONENT_LIMIT && self.form.scale.is_normal()
    }

    /// `square` is `U^(-2/ν) - 1`.
    #[inline(always)]
    fn moderate(&self, square: f64, angle: f64) -> f64 {
        sqrt(square) * (self.width * sin(angle)) * self.form.scale
    }

    /// Takes `U^(-1/ν)` out of the root and joins it to the scale as a logarithm. `exponent` is
    /// `ln U^(-2/ν)`.
    #[inline(always)]
    fn extreme(&self, exponent: f64, angle: f64) -> f64 {
        let root = sqrt(-exp_m1(-exponent.min(EXPONENT_LIMIT)));
        exp_times(
            0.5 * exponent + self.form.ln_scale,
            root * (self.width * sin(angle)),
        )
    }

    fn transform(self, words: &[[Word; 2]], values: &mut [[f64; 1]]) {
        vector::run(
            #[inline(always)]
            move || {
                // Short loops overlap their iterations better than one long one.
                let values = values.as_flattened_mut();
                let [angles, powers, scratch] = &mut [[0.0; batch::LONG]; 3];
                for ((value, angle), &[radial, angular]) in
                    values.iter_mut().zip(&mut *angles).zip(words)
                {
                    *value = draws::open_unit(u64::from_le_bytes(radial));
                    *angle = draws::half_turn(u64::from_le_bytes(angular));
                }
                draws::to_exponentials(values, [powers, scratch]);
                if !self.is_moderate() {
                    for (value, &angle) in values.iter_mut().zip(&*angles) {
                        *value = self.extreme(self.growth * *value, angle);
                    }
                    return;
                }
                for (value, power) in values.iter_mut().zip(&mut *powers) {
                    [*power, *value] = reduce_exp(self.growth * *value);
                }
                for (value, &power) in values.iter_mut().zip(&*powers) {
                    *value = exp_m1_reduced([power, *value]);
                }
                for (value, &angle) in values.iter_mut().zip(&*angles) {
                    *value = self.moderate(*value, angle);
                }
            },
        );
    }
}

impl Law for Tsallis {
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        batch::fill(rng, out, |words, values| self.transform(words, values));
    }
}

impl Distribution<f64> for Tsallis {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let exponent = self.growth * draws::exponential(rng.next_u64());
        let angle = draws::half_turn(rng.next_u64());
        saturate(if self.is_moderate() {
            self.moderate(exp_m1(exponent), angle)
        } else {
            self.extreme(exponent, angle)
        })
    }
}
