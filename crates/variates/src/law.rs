use core::marker::PhantomData;

use num_traits::float::FloatCore;
use rand_core::Rng;
use rand_distr::Distribution;

/// A continuous law that can write its values in any floating-point type.
///
/// The laws' own methods take and return `f64`, so that plain literals need no annotation. This
/// trait adds `f32`. Values are computed in `f64` from the same random words and then rounded, and
/// those beyond the narrower range saturate.
///
/// ```
/// use variates::{BoxMuller, Distribution, Law};
///
/// let mut rng = prng::Streams::new(1).get(0);
/// let normal = BoxMuller::new(0.0, 1.0)?.cast::<f32>();
/// let one: f32 = normal.sample(&mut rng);
/// let mut many = [0f32; 100];
/// normal.fill(&mut rng, &mut many);
/// # Ok::<(), variates::Error>(())
/// ```
pub trait Law {
    /// As the law's `fill`, into any floating-point type.
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]);

    /// The same law with values of type `F`.
    fn cast<F: FloatCore>(self) -> Cast<Self, F>
    where
        Self: Sized,
    {
        Cast {
            law: self,
            float: PhantomData,
        }
    }
}

/// A law with values of type `F`, made by [`Law::cast`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cast<L, F> {
    law: L,
    float: PhantomData<F>,
}

impl<L: Law, F: FloatCore> Cast<L, F> {
    /// As the law's `fill`.
    pub fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        self.law.fill_as(rng, out);
    }
}

impl<L: Distribution<f64>, F: FloatCore> Distribution<F> for Cast<L, F> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> F {
        narrow(self.law.sample(rng))
    }
}

#[inline(always)]
pub(crate) fn widen<F: FloatCore>(x: F) -> f64 {
    x.to_f64().unwrap_or(f64::MAX)
}

/// Rounds to `F`, saturating.
#[inline(always)]
pub(crate) fn narrow<F: FloatCore>(x: f64) -> F {
    let max = widen(F::max_value());
    let x = if x > max { max } else { x };
    F::from(if x < -max { -max } else { x }).unwrap_or_else(F::zero)
}
