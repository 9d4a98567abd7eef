use optim_core::engine::{Serial, Task};
use optim_core::{Run, Stream};

use crate::annealer::Annealer;
use crate::hastings::Hastings;
use crate::neighbour::Neighbour;

/// Anneals any state, given its `cost` and a way to turn it into a `neighbour`. The temperatures
/// set themselves from the costs and the budget, which by default is 100,000 evaluations.
///
/// ```
/// // Split these numbers into two heaps of equal weight.
/// let weights = [31.0, 7.0, 22.0, 14.0, 9.0, 48.0, 3.0, 26.0];
/// let best = anneal::minimize_state(
///     [1.0; 8],
///     |signs| signs.iter().zip(weights).map(|(sign, weight)| sign * weight).sum::<f64>().abs(),
///     |signs, rng, _temperature| signs[rng.index(8)] *= -1.0,
/// )
/// .seed(7)
/// .run()?;
/// assert_eq!(best.value, 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// This is short for `Annealer::new().neighbour(neighbour).minimize(cost, start)`: see
/// [`Annealer::neighbour`].
pub fn minimize_state<X, C, N, H>(
    start: X,
    cost: C,
    neighbour: N,
) -> Run<Task<Annealer<Neighbour<X, N>>>, Serial<C>>
where
    X: Clone,
    C: FnMut(&X) -> f64,
    N: FnMut(&mut X, &mut Stream, f64) -> H,
    H: Into<Hastings>,
{
    Annealer::new().neighbour(neighbour).minimize(cost, start)
}
