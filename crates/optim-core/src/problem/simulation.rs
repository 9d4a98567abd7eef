//! An objective and its constraints from one call.

use crate::problem::objective::{
    Failure, Objective, Parallel, Serial, Threaded, Value, push, push_all,
};
use crate::problem::score::Score;

/// A closure `|x, g, h|` that returns the objective and fills in the constraints. See
/// [`Run::simulation`](crate::Run::simulation).
#[derive(Clone, Debug)]
pub struct Simulation<O> {
    objective: O,
    inequalities: usize,
    /// The number of constraints of both kinds.
    count: usize,
    /// A row for each point of the last call.
    values: Vec<f64>,
}

impl<O> Simulation<O> {
    pub(crate) fn new(objective: O, inequalities: usize, equalities: usize) -> Self {
        Self {
            objective,
            inequalities,
            count: inequalities.saturating_add(equalities),
            values: Vec::new(),
        }
    }

    fn row(&self, index: usize) -> impl Iterator<Item = &f64> {
        self.values.iter().skip(index * self.count).take(self.count)
    }
}

impl<F> Simulation<Serial<F>> {
    fn call<P: ?Sized, V: Value>(&mut self, point: &P) -> Result<Score, Failure>
    where
        F: FnMut(&P, &mut [f64], &mut [f64]) -> V,
    {
        let first = self.values.len();
        self.values.resize(first + self.count, f64::NAN);
        let (g, h) = self.values[first..].split_at_mut(self.inequalities);
        self.objective.0(point, g, h).into_score()
    }
}

impl<P: ?Sized, V: Value, F> Objective<P> for Simulation<Serial<F>>
where
    F: FnMut(&P, &mut [f64], &mut [f64]) -> V,
{
    fn evaluate(&mut self, point: &P, _: impl FnOnce() -> u64) -> Result<Score, Failure> {
        self.values.clear();
        self.call(point)
    }

    fn evaluate_all<'p>(
        &mut self,
        mut points: impl Iterator<Item = &'p P> + Clone,
        _: impl Fn(usize) -> u64,
        scores: &mut Vec<Score>,
    ) -> Result<(), Failure>
    where
        P: 'p,
    {
        self.values.clear();
        points.try_for_each(|point| push(self.call(point), scores))
    }

    fn constraint_values(&self, index: usize, values: &mut Vec<f64>) {
        values.extend(self.row(index));
    }
}

impl<P: ?Sized + Sync, V: Value, F> Objective<P> for Simulation<Parallel<F>>
where
    F: Fn(&P, &mut [f64], &mut [f64]) -> V + Sync,
{
    fn evaluate(&mut self, point: &P, _: impl FnOnce() -> u64) -> Result<Score, Failure> {
        self.values.clear();
        self.values.resize(self.count, f64::NAN);
        let (g, h) = self.values.split_at_mut(self.inequalities);
        let Parallel { f, pool, .. } = &self.objective;
        pool.install(|| f(point, g, h).into_score())
    }

    fn evaluate_all<'p>(
        &mut self,
        points: impl Iterator<Item = &'p P> + Clone,
        _: impl Fn(usize) -> u64,
        scores: &mut Vec<Score>,
    ) -> Result<(), Failure>
    where
        P: 'p,
    {
        let points: Vec<&P> = points.collect();
        let unscored = |_| (Ok(Score::NOT_ALLOWED), Vec::new());
        let mut results: Vec<_> = points.iter().map(unscored).collect();
        let Parallel { f, pool, .. } = &self.objective;
        pool.fill(&mut results, |index| {
            let mut row = vec![f64::NAN; self.count];
            let (g, h) = row.split_at_mut(self.inequalities);
            (f(points[index], g, h).into_score(), row)
        });
        self.values.clear();
        let keep = |(result, row): (_, Vec<f64>)| {
            self.values.extend(row);
            result
        };
        push_all(results.into_iter().map(keep), scores)
    }

    fn constraint_values(&self, index: usize, values: &mut Vec<f64>) {
        values.extend(self.row(index));
    }

    fn prepare(&mut self) -> Result<(), replicas::Error> {
        self.objective.start_threads()
    }
}

#[diagnostic::do_not_recommend]
impl<O: Threaded> Threaded for Simulation<O> {
    fn set_threads(&mut self, threads: usize) {
        self.objective.set_threads(threads);
    }
}
