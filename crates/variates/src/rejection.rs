use core::fmt;

use rand_core::Rng;
use rand_distr::Distribution;

use crate::{Error, draws};

/// How far a tight bound may be exceeded through rounding in the densities.
const ROUNDING: f64 = 1e-12;

/// The rejection method: samples a density `f` under an envelope `c g`.
///
/// A point `x` is drawn from `g` and kept with probability `f(x) / (c g(x))`. Neither density need be
/// normalised; if both are, the acceptance rate is `1/c`. Points may be of any type.
///
/// ```
/// use variates::{Cauchy, Rejection};
///
/// let normal = |x: &f64| (-x * x / 2.0).exp();
/// let cauchy = |x: &f64| 1.0 / (1.0 + x * x);
/// let mut law = Rejection::new(normal, Cauchy::new(0.0, 1.0)?, cauchy, 1.22)?;
///
/// let mut rng = prng::Streams::new(1).get(0);
/// for _ in 0..1000 {
///     assert!(law.sample(&mut rng)?.abs() < 6.0);
/// }
/// assert!(law.acceptance_rate().is_some_and(|rate| rate > 0.6));
/// # Ok::<(), variates::Error>(())
/// ```
///
/// Source: von Neumann, "Various Techniques Used in Connection with Random Digits" (1951).
#[derive(Clone)]
pub struct Rejection<F, P, G> {
    target: F,
    proposal: P,
    proposal_density: G,
    bound: f64,
    max_attempts: u64,
    attempts: u64,
    accepted: u64,
}

impl<F, P, G> Rejection<F, P, G> {
    /// The sampler for the density `target`, given a `proposal` law, its density, and a `bound` with
    /// `target(x) <= bound * proposal_density(x)` everywhere.
    ///
    /// # Errors
    /// Unless the bound is positive and finite.
    pub fn new<T>(target: F, proposal: P, proposal_density: G, bound: f64) -> Result<Self, Error>
    where
        F: FnMut(&T) -> f64,
        P: Distribution<T>,
        G: FnMut(&T) -> f64,
    {
        let bound = Error::positive("bound", bound)?;
        Ok(Self {
            target,
            proposal,
            proposal_density,
            bound,
            max_attempts: 1_000_000,
            attempts: 0,
            accepted: 0,
        })
    }

    /// Limits the proposals for one value. The default is a million.
    #[must_use]
    pub fn max_attempts(self, max_attempts: u64) -> Self {
        Self {
            max_attempts,
            ..self
        }
    }

    /// The number of proposals so far.
    pub fn attempts(&self) -> u64 {
        self.attempts
    }

    /// The share of the proposals so far that were accepted, or `None` before the first.
    pub fn acceptance_rate(&self) -> Option<f64> {
        (self.attempts > 0).then(|| self.accepted as f64 / self.attempts as f64)
    }

    /// Draws one value.
    ///
    /// # Errors
    /// If the target exceeds the envelope at a proposed point, a density there is negative or not
    /// finite, or the limit on attempts is reached.
    pub fn sample<T, R: Rng + ?Sized>(&mut self, rng: &mut R) -> Result<T, Error>
    where
        F: FnMut(&T) -> f64,
        P: Distribution<T>,
        G: FnMut(&T) -> f64,
    {
        for _ in 0..self.max_attempts {
            let point = self.proposal.sample(rng);
            self.attempts += 1;
            let density = Error::non_negative("the target density", (self.target)(&point))?;
            let envelope = self.bound
                * Error::non_negative("the proposal density", (self.proposal_density)(&point))?;
            if density > envelope * (1.0 + ROUNDING) {
                return Err(Error::BoundViolated { density, envelope });
            }
            if draws::open_unit(rng.next_u64()) * envelope < density {
                self.accepted += 1;
                return Ok(point);
            }
        }
        Err(Error::AttemptsExhausted {
            limit: self.max_attempts,
        })
    }
}

impl<F, P, G> fmt::Debug for Rejection<F, P, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rejection")
            .field("bound", &self.bound)
            .field("attempts", &self.attempts)
            .field("accepted", &self.accepted)
            .finish_non_exhaustive()
    }
}
