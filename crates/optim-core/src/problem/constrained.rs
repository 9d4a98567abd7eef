//! Objectives with constraints that are closures of their own.

use std::fmt;

use crate::problem::objective::{Failure, Objective, Parallel, Seeded, Serial, Threaded};
use crate::problem::score::Score;
use crate::problem::simulation::Simulation;

/// An objective with more constraints: one closure `excess(x) <= 0`, or a [`ConstraintList`].
#[derive(Clone, Debug)]
pub struct Constrained<O, G> {
    objective: O,
    pub(crate) constraints: G,
    /// A row for each point of the last call.
    values: Vec<f64>,
}

impl<O, G> Constrained<O, G> {
    pub(crate) fn new(objective: O, constraints: G) -> Self {
        Self {
            objective,
            constraints,
            values: Vec::new(),
        }
    }
}

type Fill<'a, P> = Box<dyn FnMut(&P, &mut [f64]) + 'a>;

/// The closures given to [`inequalities`](crate::Run::inequalities) and
/// [`equalities`](crate::Run::equalities).
pub struct ConstraintList<'a, P: ?Sized = [f64]>(pub(crate) Vec<(usize, Fill<'a, P>)>);

impl<P: ?Sized> fmt::Debug for ConstraintList<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConstraintList").finish_non_exhaustive()
    }
}

/// Constraints on points of type `P`.
pub trait Measure<P: ?Sized> {
    fn count(&self) -> usize;

    fn append_values(&mut self, point: &P, values: &mut Vec<f64>);
}

impl<P: ?Sized, G: FnMut(&P) -> f64> Measure<P> for G {
    fn count(&self) -> usize {
        1
    }

    fn append_values(&mut self, point: &P, values: &mut Vec<f64>) {
        values.push(self(point));
    }
}

impl<P: ?Sized> Measure<P> for ConstraintList<'_, P> {
    fn count(&self) -> usize {
        self.0.iter().map(|(count, _)| count).sum()
    }

    fn append_values(&mut self, point: &P, values: &mut Vec<f64>) {
        for (count, fill) in &mut self.0 {
            // A value that the closure forgets must not pass for a constraint that is met.
            let first = values.len();
            values.resize(first + *count, f64::NAN);
            fill(point, &mut values[first..]);
        }
    }
}

/// An objective that takes [`inequalities`](crate::Run::inequalities) and
/// [`equalities`](crate::Run::equalities).
#[diagnostic::on_unimplemented(
    message = "this run takes no closures for its constraints",
    label = "not for this run",
    note = "after `ask_tell`, declare them with `constraint_counts` and give their values to `tell_constrained`"
)]
pub trait WithConstraints<'a, P: ?Sized> {
    /// The objective under the list.
    type Inner;

    /// The objective with a list of constraints, which is empty unless it had one.
    fn with_list(self) -> Constrained<Self::Inner, ConstraintList<'a, P>>;
}

impl<'a, P: ?Sized, O> WithConstraints<'a, P> for Constrained<O, ConstraintList<'a, P>> {
    type Inner = O;

    fn with_list(self) -> Self {
        self
    }
}

macro_rules! take_a_new_list {
    ($([$($parameter:tt)*] $objective:ty,)*) => {$(
        impl<'a, P: ?Sized, $($parameter)*> WithConstraints<'a, P> for $objective {
            type Inner = Self;

            fn with_list(self) -> Constrained<Self, ConstraintList<'a, P>> {
                Constrained::new(self, ConstraintList(Vec::new()))
            }
        }
    )*};
}

take_a_new_list! {
    [F] Serial<F>,
    [F] Seeded<F>,
    [F] Parallel<F>,
    [F] Simulation<F>,
    [O, G: FnMut(&P) -> f64] Constrained<O, G>,
}

#[cfg(feature = "mpi")]
take_a_new_list! {
    [F] crate::run::ranks::OnRanks<F>,
}

#[diagnostic::do_not_recommend]
impl<O: Threaded, G> Threaded for Constrained<O, G> {
    fn set_threads(&mut self, threads: usize) {
        self.objective.set_threads(threads);
    }
}

impl<P: ?Sized, O: Objective<P>, G: Measure<P>> Objective<P> for Constrained<O, G> {
    fn evaluate(&mut self, point: &P, replicate: impl FnOnce() -> u64) -> Result<Score, Failure> {
        let score = self.objective.evaluate(point, replicate)?;
        self.values.clear();
        self.constraints.append_values(point, &mut self.values);
        Ok(score)
    }

    fn evaluate_all<'p>(
        &mut self,
        points: impl Iterator<Item = &'p P> + Clone,
        replicate: impl Fn(usize) -> u64,
        scores: &mut Vec<Score>,
    ) -> Result<(), Failure>
    where
        P: 'p,
    {
        let first = scores.len();
        let result = (self.objective).evaluate_all(points.clone(), replicate, scores);
        self.values.clear();
        for point in points.take(scores.len() - first) {
            self.constraints.append_values(point, &mut self.values);
        }
        result
    }

    fn constraint_values(&self, index: usize, values: &mut Vec<f64>) {
        self.objective.constraint_values(index, values);
        let count = self.constraints.count();
        values.extend(self.values.iter().skip(index * count).take(count));
    }

    fn prepare(&mut self) -> Result<(), replicas::Error> {
        self.objective.prepare()
    }
}
