//! What [`MetropolisHastings`](crate::MetropolisHastings) proposes. Its constructors make these.

use std::fmt;

use optim_core::{Invalid, Stream};

/// A way to draw a candidate `y` from a state `x`, with density `q(x → y)`.
pub trait Proposal<S> {
    /// Overwrites `to`, which holds some earlier state, with a candidate, and returns the Hastings
    /// term `ln q(y → x) − ln q(x → y)`. −∞ means that there is no candidate.
    ///
    /// # Errors
    /// If `from` is not a state that the proposal knows.
    fn propose(&mut self, from: &S, to: &mut S, rng: &mut Stream) -> Result<f64, Invalid>;
}

/// See [`MetropolisHastings::symmetric`](crate::MetropolisHastings::symmetric).
#[derive(Clone)]
pub struct Symmetric<F>(pub(super) F);

impl<S: Clone, F: FnMut(&mut S, &mut Stream)> Proposal<S> for Symmetric<F> {
    fn propose(&mut self, from: &S, to: &mut S, rng: &mut Stream) -> Result<f64, Invalid> {
        to.clone_from(from);
        (self.0)(to, rng);
        Ok(0.0)
    }
}

/// See [`MetropolisHastings::asymmetric`](crate::MetropolisHastings::asymmetric).
#[derive(Clone)]
pub struct Asymmetric<F, Q>(pub(super) Symmetric<F>, pub(super) Q);

impl<S: Clone, F: FnMut(&mut S, &mut Stream), Q: FnMut(&S, &S) -> f64> Proposal<S>
    for Asymmetric<F, Q>
{
    fn propose(&mut self, from: &S, to: &mut S, rng: &mut Stream) -> Result<f64, Invalid> {
        self.0.propose(from, to, rng)?;
        Ok((self.1)(to, from) - (self.1)(from, to))
    }
}

/// See [`MetropolisHastings::independent`](crate::MetropolisHastings::independent).
#[derive(Clone)]
pub struct Independent<F, Q>(pub(super) F, pub(super) Q);

impl<S, F: FnMut(&mut S, &mut Stream), Q: FnMut(&S) -> f64> Proposal<S> for Independent<F, Q> {
    fn propose(&mut self, from: &S, to: &mut S, rng: &mut Stream) -> Result<f64, Invalid> {
        (self.0)(to, rng);
        Ok((self.1)(from) - (self.1)(to))
    }
}

/// See [`MetropolisHastings::neighbours`](crate::MetropolisHastings::neighbours).
#[derive(Clone)]
pub struct Neighbours<S, F> {
    pub(super) moves: usize,
    pub(super) apply: F,
    pub(super) trial: Option<S>,
}

impl<S: Clone, F: FnMut(&mut S, usize) -> bool> Proposal<S> for Neighbours<S, F> {
    fn propose(&mut self, from: &S, to: &mut S, rng: &mut Stream) -> Result<f64, Invalid> {
        let trial = self.trial.get_or_insert_with(|| from.clone());
        let mut is_feasible = |state: &S, index, trial: &mut S| {
            trial.clone_from(state);
            (self.apply)(trial, index)
        };
        let mut here = 0;
        for index in 0..self.moves {
            if is_feasible(from, index, trial) {
                here += 1;
                // Keeping the k-th with probability 1/k leaves each equally likely.
                if rng.below(here) == 0 {
                    std::mem::swap(to, trial);
                }
            }
        }
        if here == 0 {
            return Ok(f64::NEG_INFINITY);
        }
        match (0..self.moves)
            .filter(|&index| is_feasible(to, index, trial))
            .count()
        {
            0 => Err(Invalid::Other(
                "a neighbour has no feasible move, but every move needs one that undoes it".into(),
            )),
            there => Ok(variates::math::ln(here as f64 / there as f64)),
        }
    }
}

macro_rules! debug_by_name {
    ($($name:ident<$($closure:ident),*>),*) => {$(
        impl<$($closure),*> fmt::Debug for $name<$($closure),*> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

debug_by_name!(Symmetric<F>, Asymmetric<F, Q>, Independent<F, Q>, Neighbours<S, F>);
