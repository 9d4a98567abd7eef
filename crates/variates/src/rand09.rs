//! The laws as distributions of rand 0.9.

use core::convert::Infallible;

use num_traits::float::FloatCore;
use rand_core::TryRng;
use rand_distr::Distribution;

use crate::{BoxMuller, Cast, Cauchy, Discrete, Gamma, MimickingT, Normal, Tsallis};

/// Lets a law's own methods, such as `fill`, draw from a generator of rand 0.9. It needs the
/// `rand09` feature.
///
/// ```
/// fn normals(rng: &mut impl rand09::Rng) -> Result<[f64; 100], variates::Error> {
///     let mut values = [0.0; 100];
///     variates::Normal::new(0.0, 1.0)?.fill(&mut variates::Rand09(rng), &mut values);
///     Ok(values)
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Rand09<R>(pub R);

impl<R: rand09::RngCore> TryRng for Rand09<R> {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0.next_u32())
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.next_u64())
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.fill_bytes(bytes);
        Ok(())
    }
}

macro_rules! distributions {
    ($([$($parameter:tt)*] $law:ty => $value:ty,)*) => {$(
        impl<$($parameter)*> rand09::distr::Distribution<$value> for $law {
            #[inline]
            fn sample<R: rand09::Rng + ?Sized>(&self, rng: &mut R) -> $value {
                Distribution::sample(self, &mut Rand09(rng))
            }
        }
    )*};
}

distributions! {
    [] BoxMuller => f64,
    [] Cauchy => f64,
    [] Gamma => f64,
    [] MimickingT => f64,
    [] Normal => f64,
    [] Tsallis => f64,
    [S: AsRef<[f64]>] Discrete<S> => usize,
    [L: Distribution<f64>, F: FloatCore] Cast<L, F> => F,
}
