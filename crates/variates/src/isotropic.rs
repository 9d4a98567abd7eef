use num_traits::float::FloatCore;
use prng::vector;
use rand_core::Rng;
use rand_distr::Distribution;

use crate::kernels::{exp_times, saturate, sqrt};
use crate::law::{narrow, widen};
use crate::tsallis_form::Form;
use crate::{BoxMuller, Error, Gamma, Law, draws, math};

/// The values that [`MimickingT`] finishes together.
const BLOCK: usize = 64;

/// The Tsallis visiting law in `D` dimensions, with no preferred direction.
///
/// ```text
/// density ∝ (1 + (q-1) |x/s|²)^(-1/(q-1) - (D-1)/2),   s = T^(1/(3-q))
/// x = s Z / sqrt((q-1) V),   Z standard normal in D dimensions,  V ~ Gamma(1/(q-1) - 1/2, 2)
/// ```
///
/// The coordinates share one `V`, so they are large or small together. For independent coordinates
/// use [`Tsallis::fill`](crate::Tsallis::fill). The dimension is the length of the slice.
///
/// A vector too long for `f64` keeps its direction, and its largest coordinate is `±f64::MAX`.
///
/// ```
/// let visit = variates::IsotropicTsallis::new(2.3, 1.0)?;
/// let mut step = [0.0; 10];
/// visit.fill(&mut prng::Streams::new(1).get(0), &mut step);
/// assert!(visit.ln_pdf(&step) < visit.ln_pdf(&[0.0; 10]));
/// # Ok::<(), variates::Error>(())
/// ```
///
/// Source: Deng, Chang and Yang, "An Exact Random Number Generator for Visiting Distribution in
/// GSA", equation 1. The power of `T` there does not normalise the density;
/// `T^(-D/(3-q))` does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IsotropicTsallis {
    form: Form,
    /// The law of `V/2`.
    mixing: Gamma,
}

impl IsotropicTsallis {
    /// The law with visiting parameter `q` at temperature `T`.
    ///
    /// # Errors
    /// Unless `1 <= q < 3` and the temperature is positive and finite.
    pub fn new(q: f64, temperature: f64) -> Result<Self, Error> {
        Form::new(q, temperature).map(Self::from_form)
    }

    pub(crate) fn from_form(form: Form) -> Self {
        Self {
            form,
            mixing: Gamma::valid(form.shape, 1.0),
        }
    }

    /// The visiting parameter `q`.
    pub fn q(&self) -> f64 {
        self.form.q
    }

    /// The temperature `T`.
    pub fn temperature(&self) -> f64 {
        self.form.temperature
    }

    /// As [`Tsallis::scale`](crate::Tsallis::scale).
    pub fn scale(&self) -> f64 {
        self.form.scale
    }

    /// As [`Tsallis::set_temperature`](crate::Tsallis::set_temperature).
    ///
    /// # Errors
    /// Unless the temperature is positive and finite.
    #[inline]
    pub fn set_temperature(&mut self, temperature: f64) -> Result<(), Error> {
        self.form.set_temperature(temperature)
    }

    /// The density at `x`.
    pub fn pdf(&self, x: &[f64]) -> f64 {
        math::exp(self.ln_pdf(x))
    }

    /// The logarithm of the density at `x`.
    pub fn ln_pdf(&self, x: &[f64]) -> f64 {
        self.form.ln_pdf(x)
    }

    /// Writes one vector into `out`.
    pub fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.fill_as(rng, out);
    }

    /// `s / sqrt((q-1) V)` as `factor exp(ln_factor)`, since `V` underflows near `q = 3`.
    #[inline]
    fn sample_stretch<R: Rng + ?Sized>(&self, rng: &mut R) -> (f64, f64) {
        let (base, ln_shrink) = self.mixing.sample_parts(rng);
        self.stretch(base, ln_shrink)
    }

    #[inline(always)]
    fn stretch(&self, base: f64, ln_shrink: f64) -> (f64, f64) {
        (
            self.form.ln_scale - 0.5 * ln_shrink,
            1.0 / sqrt(2.0 * self.form.excess * base),
        )
    }
}

impl Law for IsotropicTsallis {
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        let (ln_factor, factor) = self.sample_stretch(rng);
        BoxMuller::STANDARD.fill_as(rng, out);
        let (stretch, max) = (exp_times(ln_factor, factor), widen(F::max_value()));
        // No normal value reaches 9.
        if stretch < max / 9.0 {
            out.iter_mut()
                .for_each(|x| *x = narrow(widen(*x) * stretch));
            return;
        }
        let largest = out.iter().fold(0.0, |most, &x| widen(x).abs().max(most));
        let reach = exp_times(ln_factor, factor * largest).min(max);
        out.iter_mut()
            .for_each(|x| *x = narrow(widen(*x) / largest * reach));
    }
}

/// The one-dimensional Tsallis law by the mimicking-t construction: `s Z / sqrt((q-1) V)`, a normal
/// over the root of a gamma variate.
///
/// It has the same law as [`Tsallis`](crate::Tsallis), which is faster, and saturates likewise.
///
/// ```
/// use variates::{Distribution, MimickingT};
///
/// let step = MimickingT::new(2.6, 1.0)?.sample(&mut prng::Mt19937::new(5489));
/// assert!(step.is_finite());
/// # Ok::<(), variates::Error>(())
/// ```
///
/// Source: Deng, Chang and Yang, "An Exact Random Number Generator for Visiting Distribution in GSA".
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "mimicking t")]
pub struct MimickingT(pub(crate) IsotropicTsallis);

impl MimickingT {
    /// The law with visiting parameter `q` at temperature `T`.
    ///
    /// # Errors
    /// Unless `1 <= q < 3` and the temperature is positive and finite.
    pub fn new(q: f64, temperature: f64) -> Result<Self, Error> {
        IsotropicTsallis::new(q, temperature).map(Self)
    }

    /// The visiting parameter `q`.
    pub fn q(&self) -> f64 {
        self.0.q()
    }

    /// The temperature `T`.
    pub fn temperature(&self) -> f64 {
        self.0.temperature()
    }

    /// Fills `out` with the values of repeated `sample` calls.
    pub fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.fill_as(rng, out);
    }

    /// Turns the base of each gamma variate into a value. The rows of `words` give the gamma's
    /// `U^(1/k)`, and the radius and the angle of the normal.
    fn finish(self, words: &[[u64; BLOCK]; 3], values: &mut [f64]) {
        let [shrinks, radii, angles] = words;
        vector::run(
            #[inline(always)]
            move || {
                // Short loops overlap their iterations better than one long one.
                let (mixing, mut ln_shrinks, mut normals) =
                    (self.0.mixing, [0.0; BLOCK], [0.0; BLOCK]);
                let normals = &mut normals[..values.len()];
                for (z, &word) in normals.iter_mut().zip(radii) {
                    *z = draws::rayleigh(word);
                }
                for (z, &word) in normals.iter_mut().zip(angles) {
                    *z *= draws::arcsine(word);
                }
                if mixing.is_boosted() {
                    for (ln_shrink, &word) in ln_shrinks[..values.len()].iter_mut().zip(shrinks) {
                        *ln_shrink = mixing.ln_shrink(word);
                    }
                }
                for ((value, &ln_shrink), z) in values.iter_mut().zip(&ln_shrinks).zip(normals) {
                    let (ln_factor, factor) = self.0.stretch(*value, ln_shrink);
                    *value = exp_times(ln_factor, factor * *z);
                }
            },
        );
    }
}

impl Law for MimickingT {
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        let (mixing, mut words, mut values) = (self.0.mixing, [[0; BLOCK]; 3], [0.0; BLOCK]);
        for block in out.chunks_mut(BLOCK) {
            // Rejection decides which words come next, so only what follows it is vectorised.
            let values = &mut values[..block.len()];
            for (index, base) in values.iter_mut().enumerate() {
                *base = mixing.sample_base(rng);
                if mixing.is_boosted() {
                    words[0][index] = rng.next_u64();
                }
                (words[1][index], words[2][index]) = (rng.next_u64(), rng.next_u64());
            }
            self.finish(&words, values);
            for (slot, &value) in block.iter_mut().zip(&*values) {
                *slot = narrow(value);
            }
        }
    }
}

impl Distribution<f64> for MimickingT {
    /// Lemma 1 of Deng, Chang and Yang, times the scale `s`: `s Z / sqrt((q-1) V)`.
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        // V ~ Gamma(shape 1/(q-1) - 1/2, scale 2), eq. 12, gives s / sqrt((q-1) V).
        let (ln_factor, factor) = self.0.sample_stretch(rng);
        // Z ~ N(0, 1), eq. 11.
        let z = BoxMuller::STANDARD.sample(rng);
        saturate(exp_times(ln_factor, factor * z))
    }
}
