//! The moves of the textbooks, drawn blindly, for use with any [`Annealer`]. They are here to be
//! studied; [`solve`](crate::solve) finds far shorter tours.

use anneal::accept::Metropolis;
use anneal::schedule::Logarithmic;
pub use anneal::{Annealer, Problem, accept, schedule};
use anneal::{DeltaTask, Invalid, Run, Stream};

use crate::problem::instance::Instance;
use crate::problem::route::Route;

/// A change to a tour, by positions `first <= last`.
///
/// ```
/// use tsp::textbook::Change;
///
/// let mut tour = [0, 1, 2, 3, 4, 5];
/// Change::Inversion { first: 1, last: 4 }.apply(&mut tour);
/// assert_eq!(tour, [0, 4, 3, 2, 1, 5]);
/// Change::Translation { first: 1, middle: 3, last: 5 }.apply(&mut tour);
/// assert_eq!(tour, [0, 2, 1, 5, 4, 3]);
/// Change::Switching { first: 0, last: 5 }.apply(&mut tour);
/// assert_eq!(tour, [3, 2, 1, 5, 4, 0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Reverses a section.
    Inversion {
        /// Its first position.
        first: usize,
        /// Its last position.
        last: usize,
    },
    /// Moves a section to behind the one that follows it.
    Translation {
        /// The first position of the first section.
        first: usize,
        /// The first position of the second.
        middle: usize,
        /// The last position of the second.
        last: usize,
    },
    /// Swaps two cities.
    Switching {
        /// The position of one.
        first: usize,
        /// The position of the other.
        last: usize,
    },
}

impl Change {
    /// Makes the change, unless its positions are out of order or beyond the tour.
    pub fn apply(self, tour: &mut [usize]) {
        let (first, last) = self.span();
        match (self, tour.get_mut(first..=last)) {
            (Self::Inversion { .. }, Some(section)) => section.reverse(),
            (Self::Translation { middle, .. }, Some(section))
                if (first..=last).contains(&middle) =>
            {
                section.rotate_left(middle - first);
            }
            (Self::Switching { .. }, Some([one, .., other])) => std::mem::swap(one, other),
            _ => {}
        }
    }

    fn span(self) -> (usize, usize) {
        let (Self::Inversion { first, last }
        | Self::Translation { first, last, .. }
        | Self::Switching { first, last }) = self;
        (first, last)
    }
}

/// Inversion, translation and switching, each at uniformly random positions. The ends that the
/// route fixes stay where they are. A move is priced in constant time, except for an inversion
/// under asymmetric costs, and any move if there are fixed legs.
///
/// ```
/// use tsp::textbook::{Annealer, Moves, schedule::Geometric};
///
/// let cities = tsp::Instance::from_points(&[[0.0], [3.0], [1.0], [4.0], [2.0]])?;
/// let moves = Moves::new(&cities);
/// let annealer = Annealer::new().temperature(2.0).schedule(Geometric::new(0.95, 40));
/// let best = annealer.solve(moves, moves.in_order()).seed(7).max_evals(8000).run()?;
/// assert_eq!(best.value, 8.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Source: Spall, "Introduction to Stochastic Search and Optimization" (2003), example 8.1.
#[derive(Clone, Copy, Debug)]
pub struct Moves<'a> {
    instance: &'a Instance,
    inversion: f64,
    translation: f64,
    /// How many positions at the front and at the back never change.
    fixed: [usize; 2],
}

impl<'a> Moves<'a> {
    /// The book's shares: 0.75 inversions, 0.125 translations and 0.125 switchings.
    pub fn new(instance: &'a Instance) -> Self {
        let fixed = instance
            .route()
            .ends()
            .map(|end| usize::from(end.is_some()));
        Self {
            instance,
            inversion: 0.75,
            translation: 0.125,
            fixed,
        }
    }

    /// Draws the three kinds in proportion to these weights.
    ///
    /// # Errors
    /// If a weight is negative, or their sum is not positive and finite.
    pub fn weights(
        self,
        inversion: f64,
        translation: f64,
        switching: f64,
    ) -> Result<Self, Invalid> {
        for (name, weight) in [
            ("inversion", inversion),
            ("translation", translation),
            ("switching", switching),
        ] {
            Invalid::unless(weight >= 0.0, name, weight, "at least 0")?;
        }
        let sum = inversion + translation + switching;
        Invalid::unless_positive("the sum of the weights", sum)?;
        Ok(Self {
            inversion: inversion / sum,
            translation: translation / sum,
            ..self
        })
    }

    /// The cities in their own order, but for the ends of the route and the fixed legs.
    pub fn in_order(&self) -> Vec<usize> {
        let ends @ [first, last] = self.instance.route().ends();
        let others = (0..self.instance.cities()).filter(|&city| !ends.contains(&Some(city)));
        (self.instance)
            .with_fixed_legs_joined(first.into_iter().chain(others).chain(last).collect())
    }

    /// A random tour, which is uniform if there are no fixed legs.
    pub fn random_tour(&self, rng: &mut Stream) -> Vec<usize> {
        let mut tour = self.in_order();
        rng.shuffle(&mut tour[self.fixed[0]..self.instance.cities() - self.fixed[1]]);
        self.instance.with_fixed_legs_joined(tour)
    }

    /// The cost of the legs into, between and out of `sections`, each given by its first and last
    /// city, which fill the positions from `first` to `last`.
    fn joints(
        &self,
        tour: &[usize],
        (first, last): (usize, usize),
        sections: &[(usize, usize)],
    ) -> f64 {
        let (cities, closed) = (tour.len(), self.instance.route().is_closed());
        let before = if last - first + 1 == cities {
            sections.last().filter(|_| closed).map(|section| section.1)
        } else {
            (closed || first > 0).then(|| tour[(first + cities - 1) % cities])
        };
        let after = (last - first + 1 < cities && (closed || last + 1 < cities))
            .then(|| tour[(last + 1) % cities]);
        let exits = [before]
            .into_iter()
            .chain(sections.iter().map(|section| Some(section.1)));
        let entries = sections
            .iter()
            .map(|section| Some(section.0))
            .chain([after]);
        exits
            .zip(entries)
            .filter_map(|(from, to)| self.instance.cost(from?, to?))
            .sum()
    }
}

impl Problem for Moves<'_> {
    type State = Vec<usize>;
    type Move = Change;

    /// A list that is not a tour is not allowed.
    fn cost(&self, tour: &Vec<usize>) -> f64 {
        self.instance.length(tour).unwrap_or(f64::NAN)
    }

    fn propose(&self, tour: &Vec<usize>, rng: &mut Stream, _: f64) -> Change {
        let [front, back] = self.fixed;
        let free = tour.len().saturating_sub(front + back);
        if free < 2 {
            return Change::Inversion { first: 0, last: 0 };
        }
        let (one, other) = (front + rng.index(free), front + rng.index(free - 1));
        let (first, last) = if other < one {
            (other, one)
        } else {
            (one, other + 1)
        };
        match rng.uniform() {
            u if u < self.inversion => Change::Inversion { first, last },
            u if u < self.inversion + self.translation => {
                let middle = first + 1 + rng.index(last - first);
                Change::Translation {
                    first,
                    middle,
                    last,
                }
            }
            _ => Change::Switching { first, last },
        }
    }

    fn delta(&self, tour: &Vec<usize>, &change: &Change) -> f64 {
        if !self.instance.fixed_legs().is_empty() {
            let mut changed = tour.clone();
            change.apply(&mut changed);
            return self.cost(&changed) - self.cost(tour);
        }
        let span @ (first, last) = change.span();
        let Some(section @ &[a, .., z]) = tour.get(first..=last) else {
            return 0.0;
        };
        let rejoin =
            |old: &[_], new: &[_]| self.joints(tour, span, new) - self.joints(tour, span, old);
        match (change, section) {
            (Change::Inversion { .. }, _) if self.instance.is_symmetric() => {
                rejoin(&[(a, z)], &[(z, a)])
            }
            (Change::Inversion { .. }, _) => {
                let turn = |leg: &[usize]| {
                    Some(self.instance.cost(leg[1], leg[0])? - self.instance.cost(leg[0], leg[1])?)
                };
                rejoin(&[(a, z)], &[(z, a)]) + section.windows(2).filter_map(turn).sum::<f64>()
            }
            (Change::Translation { middle, .. }, _) if first < middle && middle <= last => {
                let (front, back) = ((a, tour[middle - 1]), (tour[middle], z));
                rejoin(&[front, back], &[back, front])
            }
            (Change::Translation { .. }, _) => 0.0,
            (Change::Switching { .. }, [_, _]) => rejoin(&[(a, a), (z, z)], &[(z, z), (a, a)]),
            (Change::Switching { .. }, _) => {
                let between = (tour[first + 1], tour[last - 1]);
                rejoin(&[(a, a), between, (z, z)], &[(z, z), between, (a, a)])
            }
        }
    }

    fn apply(&self, tour: &mut Vec<usize>, change: &Change) {
        change.apply(tour);
    }
}

/// Seeks the tour of highest reward `f` by swapping two cities at a time. Step `n` goes from `x` to
/// `y` with probability `min(1, (n + 1)^(f(y) - f(x)))`, which suits rewards of about 1 per leg.
///
/// It starts from the cities [in order](Moves::in_order), and a closed tour keeps its first city.
/// The default budget is 100,000 evaluations.
///
/// ```
/// let rewards = tsp::Instance::from_matrix(&[[0.0, 0.1, 0.9], [0.8, 0.0, 0.2], [0.3, 0.7, 0.0]])?;
/// let best = tsp::textbook::swap_annealer(&rewards).seed(7).max_evals(100).run()?;
/// assert_eq!(best.x, [0, 2, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Source: Pattichis, lecture notes on stochastic methods in optimisation.
pub fn swap_annealer(
    rewards: &Instance,
) -> Run<DeltaTask<Vec<usize>, Metropolis, Logarithmic>, Moves<'_>> {
    let mut swaps = Moves {
        inversion: 0.0,
        translation: 0.0,
        ..Moves::new(rewards)
    };
    swaps.fixed[0] |= usize::from(rewards.route() == Route::Closed);
    Annealer::new()
        .temperature(std::f64::consts::LOG2_E)
        .schedule(Logarithmic)
        .solve(swaps, swaps.in_order())
        .maximize()
}
