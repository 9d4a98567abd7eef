use optim_core::Stream;

use super::hastings::Hastings;

/// A problem whose moves can be priced without being made: the fast way to anneal any state.
///
/// A step copies nothing. The state is [saved](Self::save) only when the walk leaves its best so far.
/// The running cost is refreshed from [`cost`](Self::cost) whenever rounding could have moved it by
/// about 1e-10 of its size, and the outcome's value comes from `cost` itself. Each call of `delta`
/// or `cost` counts as one evaluation.
///
/// ```
/// use anneal::{Annealer, Problem, Stream};
///
/// /// A ring of spins that would all like to agree.
/// struct Ring;
///
/// impl Problem for Ring {
///     type State = Vec<f64>;
///     type Move = usize;
///
///     fn cost(&self, spins: &Vec<f64>) -> f64 {
///         (0..spins.len()).map(|i| -spins[i] * spins[(i + 1) % spins.len()]).sum()
///     }
///     fn propose(&self, spins: &Vec<f64>, rng: &mut Stream, _temperature: f64) -> usize {
///         rng.index(spins.len())
///     }
///     fn delta(&self, spins: &Vec<f64>, &i: &usize) -> f64 {
///         let n = spins.len();
///         2.0 * spins[i] * (spins[(i + 1) % n] + spins[(i + n - 1) % n])
///     }
///     fn apply(&self, spins: &mut Vec<f64>, &i: &usize) {
///         spins[i] = -spins[i];
///     }
/// }
///
/// let best = Annealer::new().solve(Ring, [1.0, -1.0].repeat(20)).seed(7).run()?;
/// assert_eq!(best.value, -40.0);
/// # Ok::<(), anneal::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not implement `anneal::Problem`",
    note = "implement `cost`, `propose`, `delta` and `apply`; or, for closures, call `anneal::minimize_state(start, cost, neighbour)`"
)]
pub trait Problem {
    /// A solution.
    type State: Clone;
    /// A change to a solution, not yet made.
    type Move;

    /// The whole cost of `state`; NaN or +∞ if it is not allowed.
    fn cost(&self, state: &Self::State) -> f64;

    /// Draws a move.
    fn propose(&self, state: &Self::State, rng: &mut Stream, temperature: f64) -> Self::Move;

    /// By how much `change` would raise the cost of `state`; NaN or +∞ if it is not allowed.
    fn delta(&self, state: &Self::State, change: &Self::Move) -> f64;

    /// Makes the move.
    fn apply(&self, state: &mut Self::State, change: &Self::Move);

    /// The correction, if `change` is not as likely as its reverse.
    #[inline]
    fn hastings(&self, _state: &Self::State, _change: &Self::Move) -> Hastings {
        Hastings::SYMMETRIC
    }

    /// The positive factor by which the temperature is multiplied for `change`, for a state whose
    /// parts freeze at different temperatures. Unless it is constant, the walk no longer samples
    /// a Boltzmann law. Observers see the temperature without it.
    #[inline]
    fn warmth(&self, _state: &Self::State, _change: &Self::Move) -> f64 {
        1.0
    }

    /// Makes `copy` equal to `state`. A run always passes the same two values, which begin as
    /// clones and otherwise change only through [`apply`](Self::apply), or by becoming clones again.
    /// So a large state can note there what has changed, and copy only that.
    #[inline]
    fn save(&self, state: &mut Self::State, copy: &mut Self::State) {
        copy.clone_from(state);
    }
}

impl<P: Problem + ?Sized> Problem for &P {
    type State = P::State;
    type Move = P::Move;

    #[inline]
    fn cost(&self, state: &P::State) -> f64 {
        (**self).cost(state)
    }

    #[inline]
    fn propose(&self, state: &P::State, rng: &mut Stream, temperature: f64) -> P::Move {
        (**self).propose(state, rng, temperature)
    }

    #[inline]
    fn delta(&self, state: &P::State, change: &P::Move) -> f64 {
        (**self).delta(state, change)
    }

    #[inline]
    fn apply(&self, state: &mut P::State, change: &P::Move) {
        (**self).apply(state, change);
    }

    #[inline]
    fn hastings(&self, state: &P::State, change: &P::Move) -> Hastings {
        (**self).hastings(state, change)
    }

    #[inline]
    fn warmth(&self, state: &P::State, change: &P::Move) -> f64 {
        (**self).warmth(state, change)
    }

    #[inline]
    fn save(&self, state: &mut P::State, copy: &mut P::State) {
        (**self).save(state, copy);
    }
}
