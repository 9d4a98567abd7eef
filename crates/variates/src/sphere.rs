use num_traits::float::FloatCore;
use rand_core::Rng;

use crate::kernels::sqrt;
use crate::law::{narrow, widen};
use crate::{BoxMuller, Law};

/// A uniform direction: a point on the unit sphere, as `Z / |Z|` for a standard normal vector `Z`.
///
/// The dimension is the length of the slice. In one dimension the value is ±1.
///
/// ```
/// let mut direction = [0.0; 10];
/// variates::UnitSphere.fill(&mut prng::Streams::new(1).get(0), &mut direction);
/// assert!((direction.iter().map(|x| x * x).sum::<f64>() - 1.0).abs() < 1e-15);
/// ```
///
/// Source: Muller, "A Note on a Method for Generating Points Uniformly on N-Dimensional Spheres"
/// (1959).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct UnitSphere;

impl UnitSphere {
    /// Writes one direction into `out`.
    pub fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.fill_as(rng, out);
    }
}

impl Law for UnitSphere {
    fn fill_as<F: FloatCore, R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [F]) {
        BoxMuller::STANDARD.fill_as(rng, out);
        // Box-Muller values exceed 1e-24 in magnitude, so the norm is never zero.
        let norm = sqrt(out.iter().map(|&x| widen(x) * widen(x)).sum());
        out.iter_mut().for_each(|x| *x = narrow(widen(*x) / norm));
    }
}
