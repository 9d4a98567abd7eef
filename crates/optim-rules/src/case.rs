//! The optimiser under test, and the awkward problems that it is given.

use std::fmt::Debug;

use optim_core::engine::{Identify, Serial, Solver, Task};
use optim_core::{Error, Outcome, Run};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// An optimiser, as a closure from a box and a start to its `ask_tell` run.
pub trait Subject {
    /// The optimiser's solver.
    type Solver: Identify<Point = [f64], State: Clone + Serialize + DeserializeOwned, Details: Debug>
        + Clone
        + Serialize
        + DeserializeOwned;

    /// The run in `bounds` from `start`.
    fn setup(&self, bounds: &[(f64, f64)], start: &[f64]) -> Setup<Self>;
}

pub(crate) type Setup<T> = Run<Task<<T as Subject>::Solver>, ()>;
pub(crate) type Found<T> = Outcome<<<T as Subject>::Solver as Solver>::Details>;

impl<S, F> Subject for F
where
    F: Fn(&[(f64, f64)], &[f64]) -> Run<Task<S>, ()>,
    S: Identify<Point = [f64], State: Clone + Serialize + DeserializeOwned, Details: Debug>,
    S: Clone + Serialize + DeserializeOwned,
{
    type Solver = S;

    fn setup(&self, bounds: &[(f64, f64)], start: &[f64]) -> Run<Task<S>, ()> {
        self(bounds, start)
    }
}

/// Checks `property` on the same `cases` values of `strategy` every time, and shrinks a failure.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let config = Config {
        cases,
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let result = runner.run(&strategy, |value| {
        property(value);
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Terrain {
    Bowl,
    Slope,
    Flat,
    Stairs,
    Rugged,
    /// Values of both signs near the largest float.
    Cliffs,
    /// NaN and infinity over much of the box, often at the start too.
    Holes,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) bounds: Vec<(f64, f64)>,
    pub(crate) start: Vec<f64>,
    pub(crate) terrain: Terrain,
    pub(crate) maximize: bool,
    pub(crate) max_evals: u64,
    pub(crate) batch: Option<usize>,
    pub(crate) seed: u64,
}

impl Case {
    /// A plain problem, for rules that do not depend on the terrain.
    pub(crate) fn ordinary(max_evals: u64) -> Self {
        Self {
            bounds: vec![(-1.0, 2.0), (0.5, 0.5), (-3.0, 1.0), (0.0, 4.0)],
            start: vec![1.5, 0.5, -2.5, 3.0],
            terrain: Terrain::Rugged,
            maximize: false,
            max_evals,
            batch: None,
            seed: 1,
        }
    }

    /// The objective as a loss, whichever way the run goes.
    pub(crate) fn loss(&self, x: &[f64]) -> f64 {
        let shares = x
            .iter()
            .zip(&self.bounds)
            .filter(|(_, (lower, upper))| lower < upper);
        let shares =
            shares.map(|(x, (lower, upper))| (x / 2.0 - lower / 2.0) / (upper / 2.0 - lower / 2.0));
        let bowl: f64 = shares.clone().map(|u| (u - 0.3) * (u - 0.3)).sum();
        let sum: f64 = shares.clone().sum();
        match self.terrain {
            Terrain::Bowl => bowl,
            Terrain::Slope => -sum,
            Terrain::Flat => 1.0,
            Terrain::Stairs => (8.0 * bowl).floor(),
            Terrain::Rugged => bowl + shares.map(|u| ((7.0 * u).fract() - 0.5).abs()).sum::<f64>(),
            Terrain::Cliffs => f64::MAX * (2.0 * (3.0 * sum).fract() - 1.0),
            Terrain::Holes => match (5.0 * sum) as u32 % 3 {
                0 => f64::NAN,
                1 => bowl,
                _ => f64::INFINITY,
            },
        }
    }

    pub(crate) fn signed(&self, value: f64) -> f64 {
        if self.maximize { -value } else { value }
    }

    pub(crate) fn value(&self, x: &[f64]) -> f64 {
        self.assert_inside(x);
        self.signed(self.loss(x))
    }

    pub(crate) fn assert_inside(&self, x: &[f64]) {
        let inside = |(x, (lower, upper)): (&f64, &(f64, f64))| lower <= x && x <= upper;
        assert!(
            x.len() == self.bounds.len() && x.iter().zip(&self.bounds).all(inside),
            "{x:?} is outside the box"
        );
    }

    pub(crate) fn unseeded<T: Subject>(&self, subject: &T) -> Setup<T> {
        let run = subject
            .setup(&self.bounds, &self.start)
            .max_evals(self.max_evals);
        let run = if self.maximize { run.maximize() } else { run };
        match self.batch {
            Some(batch) => run.batch(batch),
            None => run,
        }
    }

    pub(crate) fn setup<T: Subject>(&self, subject: &T) -> Setup<T> {
        self.unseeded(subject).seed(self.seed)
    }

    /// Runs to the end, and returns also every point evaluated.
    pub(crate) fn trace<T: Subject>(
        &self,
        run: Setup<T>,
    ) -> (Result<Found<T>, Error>, Vec<Vec<f64>>) {
        let mut points = Vec::new();
        let objective = |x: &[f64]| {
            points.push(x.to_vec());
            self.value(x)
        };
        (run.objective(Serial::new(objective)).run(), points)
    }

    /// The lowest loss among `points`; infinite if none is allowed.
    pub(crate) fn lowest(&self, points: &[Vec<f64>]) -> f64 {
        points
            .iter()
            .map(|x| self.loss(x))
            .fold(f64::INFINITY, f64::min)
    }
}

fn intervals() -> impl Strategy<Value = (f64, f64)> {
    prop_oneof![
        8 => (-10.0..10.0, 0.1..20.0).prop_map(|(lower, width): (f64, f64)| (lower, lower + width)),
        2 => (-10.0..10.0).prop_map(|fixed: f64| (fixed, fixed)),
        2 => (-300..300).prop_map(|power: i32| (-10_f64.powi(power), 3.0 * 10_f64.powi(power))),
        1 => Just((1e9, 1e9 + 1e-6)),
        1 => Just((f64::MIN, f64::MAX)),
    ]
}

pub(crate) fn cases() -> impl Strategy<Value = Case> {
    use Terrain::{Bowl, Cliffs, Flat, Holes, Rugged, Slope, Stairs};
    let shares = prop_oneof![4 => 0.0..1.0, 1 => Just(0.0), 1 => Just(1.0)];
    (
        prop::collection::vec((intervals(), shares), 1..6),
        prop::sample::select(vec![Bowl, Slope, Flat, Stairs, Rugged, Cliffs, Holes]),
        any::<bool>(),
        prop_oneof![1_u64..12, 12_u64..2000],
        prop::option::weighted(0.3, 1_usize..9),
        any::<u64>(),
    )
        .prop_map(|(coordinates, terrain, maximize, max_evals, batch, seed)| {
            let at = |&((lower, upper), share): &((f64, f64), f64)| {
                (lower * (1.0 - share) + upper * share).clamp(lower, upper)
            };
            let start = coordinates.iter().map(at).collect();
            let bounds = coordinates.iter().map(|&(interval, _)| interval).collect();
            Case {
                bounds,
                start,
                terrain,
                maximize,
                max_evals,
                batch,
                seed,
            }
        })
}

/// Results as text, in which NaN equals itself and every bit of a float shows.
pub(crate) fn text(result: &impl Debug) -> String {
    format!("{result:?}")
}
