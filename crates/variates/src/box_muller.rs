use num_traits::float::FloatCore;
use prng::vector;
use rand_core::Rng;
use rand_distr::Distribution;

use crate::batch::{self, Word};
use crate::kernels::saturate;
use crate::{Error, Law, draws};

/// The normal law, by the Box-Muller transform.
///
/// ```text
/// mean + std_dev sqrt(-2 ln U) (cos 2πV, sin 2πV)
/// ```
///
/// [`fill`](Self::fill) keeps both values of each pair. `sample` has nowhere to store the second,
/// so it computes only one, and the two give different sequences. `U` has 52 bits, so values reach
/// 8.57 standard deviations.
///
/// ```
/// let mut rng = prng::Mt19937::new(5489);
/// let mut normals = [0.0; 1000];
/// variates::BoxMuller::new(10.0, 2.0)?.fill(&mut rng, &mut normals);
/// assert!((normals.iter().sum::<f64>() / 1000.0 - 10.0).abs() < 0.3);
/// # Ok::<(), variates::Error>(())
/// ```
///
/// Source: Box and Muller, "A Note on the Generation of Random Normal Deviates" (1958).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoxMuller {
    mean: f64,
    std_dev: f64,
}

impl BoxMuller {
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

    fn transform(self, words: &[[Word; 2]], pairs: &mut [[f64; 2]]) {
        vector::run(
            #[inline(always)]
            move || {
                for (pair, &[radial, angular]) in pairs.iter_mut().zip(words) {
                    let radius = draws::rayleigh(u64::from_le_bytes(radial));
                    let [x, y] = draws::circle(u64::from_le_bytes(angular));
                    *pair = [self.place(radius * x), self.place(radius * y)];
                }
            },
        );
    }

    #[inline(always)]
    fn place(self, standard: f64) -> f64 {
        self.mean + self.std_dev * standard
    }
}

impl Law for BoxMuller {
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        batch::fill(rng, out, |words, pairs| self.transform(words, pairs));
    }
}

impl Distribution<f64> for BoxMuller {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        saturate(self.place(draws::normal([rng.next_u64(), rng.next_u64()])))
    }
}
