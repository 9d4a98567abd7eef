use num_traits::float::FloatCore;
use rand_core::Rng;
use rand_distr::Distribution;

use crate::kernels::saturate;
use crate::law::narrow;
use crate::{Error, Law, ziggurat};

/// The normal law, by the ziggurat method.
///
/// ```text
/// density  exp(-(x - mean)² / (2 std_dev²)) / (std_dev sqrt(2π))
/// ```
///
/// Nearly every value takes one word, whose bits choose the layer and the point in it separately.
/// [`fill`](Self::fill) gives the values of repeated `sample` calls, provided that the generator's
/// bytes are its 64-bit words in little-endian order. They reach 12.6 standard deviations.
///
/// ```
/// use variates::{Distribution, Normal};
///
/// let mut rng = prng::Streams::new(42).get(0);
/// let normal = Normal::new(10.0, 2.0)?;
/// let one: f64 = normal.sample(&mut rng);
/// let mut many = [0.0; 1000];
/// normal.fill(&mut rng, &mut many);
/// assert!((many.iter().sum::<f64>() / 1000.0 - 10.0).abs() < 0.3);
/// # Ok::<(), variates::Error>(())
/// ```
///
/// Sources: Marsaglia and Tsang, "The Ziggurat Method for Generating Random Variables" (2000);
/// Doornik, "An Improved Ziggurat Method to Generate Normal Random Samples" (2005).
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias("Gaussian", "ziggurat", "StandardNormal"))]
pub struct Normal {
    mean: f64,
    std_dev: f64,
}

impl Normal {
    /// Mean 0 and standard deviation 1.
    pub const STANDARD: Self = Self {
        mean: 0.0,
        std_dev: 1.0,
    };

    /// The law with this mean and standard deviation.
    ///
    /// # Errors
    /// Unless both are finite and `std_dev >= 0`.
    pub fn new(mean: f64, std_dev: f64) -> Result<Self, Error> {
        Ok(Self {
            mean: Error::finite("mean", mean)?,
            std_dev: Error::non_negative("std_dev", std_dev)?,
        })
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard deviation.
    pub fn std_dev(&self) -> f64 {
        self.std_dev
    }

    /// Fills `out` with independent values, on the vector path.
    pub fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.fill_as(rng, out);
    }

    #[inline(always)]
    fn place(self, standard: f64) -> f64 {
        self.mean + self.std_dev * standard
    }
}

impl Law for Normal {
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        let law = *self;
        ziggurat::fill(rng, out, move |x| narrow(law.place(x)));
    }
}

impl Distribution<f64> for Normal {
    #[inline(always)]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        saturate(self.place(ziggurat::normal(|| rng.next_u64())))
    }
}
