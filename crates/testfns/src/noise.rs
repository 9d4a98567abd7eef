use rand_core::Rng;

use crate::math::normal;
use crate::{Error, Problem};

/// A problem seen through Gaussian noise, made by [`Problem::noisy`].
#[derive(Clone, Debug)]
pub struct Noisy<'a, R> {
    problem: &'a Problem,
    std_dev: f64,
    rng: R,
}

impl Problem {
    /// `f(x) + std_dev N(0, 1)`, with fresh noise from `rng` at each evaluation. The problem itself
    /// still gives the true value.
    ///
    /// ```
    /// # use rand_core::SeedableRng;
    /// # let rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    /// let problem = testfns::sphere(2)?;
    /// let mut noisy = problem.noisy(0.05, rng)?;
    /// assert_ne!(noisy.eval(&[1.0, 1.0]), noisy.eval(&[1.0, 1.0]));
    /// # Ok::<(), testfns::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless `std_dev` is finite and at least 0.
    pub fn noisy<R: Rng>(&self, std_dev: f64, rng: R) -> Result<Noisy<'_, R>, Error> {
        if !(0.0..f64::INFINITY).contains(&std_dev) {
            return Err(Error::Noise(std_dev));
        }
        Ok(Noisy {
            problem: self,
            std_dev,
            rng,
        })
    }
}

impl<R: Rng> Noisy<'_, R> {
    /// One measurement at `x`. It takes two 64-bit words from the generator, whatever `x` is.
    pub fn eval(&mut self, x: &[f64]) -> f64 {
        self.problem.eval(x) + self.std_dev * normal(&mut self.rng)
    }
}
