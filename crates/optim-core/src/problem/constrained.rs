//! Objectives with constraints that are closures of their own.

use std::fmt;

use crate::problem::objective::{Failure, Objective, Parallel, Seeded, Serial, Threaded};
use crate::problem::score::Score;
use crate::problem::simulation::Simulation;

/// An objective with more constraints: one closure `excess(x) <= 0`, or a list of closures.
#[derive(Clone, Debug)]
pub struct Constrained<O, G> {
    objective: O,
    constraints: G,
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

pub(crate) type Fill<'a, P> = dyn FnMut(&P, &mut [f64]) + 'a;
pub(crate) type SendFill<'a, P> = dyn FnMut(&P, &mut [f64]) + Send + 'a;

/// The closures given to [`inequalities`](crate::Run::inequalities) and
/// [`equalities`](crate::Run::equalities), each with its count. They are boxed as `G`, so that a
/// loop can add to them without changing the type of the run.
pub struct ConstraintList<G: ?Sized>(Vec<(usize, Box<G>)>);

impl<G: ?Sized> Default for ConstraintList<G> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<G: ?Sized> fmt::Debug for ConstraintList<G> {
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

impl<P: ?Sized, G: FnMut(&P, &mut [f64]) + ?Sized> Measure<P> for ConstraintList<G> {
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
pub trait WithConstraints<'a, P: ?Sized, G = fn(&P, &mut [f64])> {
    /// The objective with a list of constraints.
    type Listed;

    /// Adds `fill` to the list, which is begun if there was none.
    fn with_constraints(self, count: usize, fill: G) -> Self::Listed;
}

impl<O, G: ?Sized> Constrained<O, ConstraintList<G>> {
    fn with(mut self, count: usize, fill: Box<G>) -> Self {
        if count > 0 {
            self.constraints.0.push((count, fill));
        }
        self
    }
}

impl<'a, P: ?Sized, O, G> WithConstraints<'a, P, G> for Constrained<O, ConstraintList<Fill<'a, P>>>
where
    G: FnMut(&P, &mut [f64]) + 'a,
{
    type Listed = Self;

    fn with_constraints(self, count: usize, fill: G) -> Self {
        self.with(count, Box::new(fill))
    }
}

impl<'a, P: ?Sized, O, G> WithConstraints<'a, P, G>
    for Constrained<O, ConstraintList<SendFill<'a, P>>>
where
    G: FnMut(&P, &mut [f64]) + Send + 'a,
{
    type Listed = Self;

    fn with_constraints(self, count: usize, fill: G) -> Self {
        self.with(count, Box::new(fill))
    }
}

macro_rules! take_a_new_list {
    ($([$($parameter:tt)*] $objective:ty,)*) => {$(
        impl<'a, P: ?Sized, G, $($parameter)*> WithConstraints<'a, P, G> for $objective
        where
            G: FnMut(&P, &mut [f64]) + 'a,
        {
            type Listed = Constrained<Self, ConstraintList<Fill<'a, P>>>;

            fn with_constraints(self, count: usize, fill: G) -> Self::Listed {
                Self::Listed::new(self, ConstraintList::default()).with(count, Box::new(fill))
            }
        }
    )*};
}

take_a_new_list! {
    [F] Serial<F>,
    [F] Seeded<F>,
    [F] Parallel<F>,
    [F] Simulation<F>,
    [O, E: FnMut(&P) -> f64] Constrained<O, E>,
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
