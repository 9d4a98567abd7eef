use optim_core::Stream;

use super::ensemble::Ladder;
use crate::walk::{MoveResult, Neighbour};

/// Fixed, and not the number of cores, so that a seed gives the same path on every machine.
const DEFAULT_REPLICAS: usize = 8;

/// Replica exchange, or parallel tempering, for any state or a [`Problem`](crate::Problem).
///
/// Several replicas walk at a ladder of fixed temperatures, and neighbours on the ladder trade
/// states by the Metropolis rule. So a state that is stuck can warm up and cool down again, and the
/// replicas can walk on threads. The number of threads never changes the result. They share
/// the budget, so on one thread [`minimize_state`](crate::minimize_state) usually ends lower.
///
/// By default the ladder sets itself. One replica first descends from the start, and the changes in
/// cost around its valley give the temperatures between frozen and melted. The last 3% of the budget
/// quench all replicas. The budget is for all of them together, and is 100,000 evaluations by default.
///
/// ```
/// use anneal::ReplicaExchange;
///
/// // Eight queens, one in each row and column, and none on another's diagonal.
/// let attacks = |row: &[usize; 8]| {
///     let pairs = (0..8).flat_map(|i| (0..i).map(move |j| (i, j)));
///     pairs.filter(|&(i, j)| row[i].abs_diff(row[j]) == i - j).count() as f64
/// };
/// let best = ReplicaExchange::new()
///     .neighbour(|row: &mut [usize; 8], rng, _| row.swap(rng.index(8), rng.index(8)))
///     .minimize_parallel(attacks, [0, 1, 2, 3, 4, 5, 6, 7])
///     .seed(7)
///     .target(0.0)
///     .run()?;
/// assert_eq!(best.value, 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// An observer sees the coldest replica.
///
/// Source: Hukushima and Nemoto, "Exchange Monte Carlo Method and Application to Spin Glass
/// Simulations" (1996).
#[derive(Clone, Debug, PartialEq)]
#[must_use]
#[doc(alias("parallel tempering", "PT"))]
pub struct ReplicaExchange<M = ()> {
    pub(crate) moves: M,
    pub(crate) ladder: Ladder,
}

impl ReplicaExchange {
    /// Eight replicas, on a ladder that sets itself.
    pub fn new() -> Self {
        Self {
            moves: (),
            ladder: Ladder::Found(DEFAULT_REPLICAS),
        }
    }

    /// Steps through states of any type `X`, as [`Annealer::neighbour`](crate::Annealer::neighbour)
    /// does.
    pub fn neighbour<X, F, H>(self, change: F) -> ReplicaExchange<Neighbour<X, F>>
    where
        F: FnMut(&mut X, &mut Stream, f64) -> H,
        H: MoveResult,
    {
        ReplicaExchange {
            moves: Neighbour::new(change),
            ladder: self.ladder,
        }
    }
}

impl Default for ReplicaExchange {
    fn default() -> Self {
        Self::new()
    }
}

impl<M> ReplicaExchange<M> {
    /// Has this many replicas, from 2 to 1024, on a ladder that sets itself.
    pub fn replicas(mut self, count: usize) -> Self {
        self.ladder = Ladder::Found(count);
        self
    }

    /// Has one replica at each of these positive temperatures, in any order. There is then no
    /// descent and no quench, so each replica samples the Boltzmann law of its temperature.
    pub fn temperatures(mut self, temperatures: &[f64]) -> Self {
        let mut temperatures = temperatures.to_vec();
        temperatures.sort_unstable_by(f64::total_cmp);
        self.ladder = Ladder::Given(temperatures);
        self
    }
}
