//! How benchmarks are declared. Nothing is set up or run until a row is chosen.

use std::fmt;

use anyhow::Result;

use crate::reading::{Reading, Target};
use crate::timing::{Workload, race};

/// Prepares a workload, outside the timing.
pub type Setup = Box<dyn Fn() -> Result<Workload>>;

/// Produces a figure.
pub type Measure = Box<dyn Fn() -> Result<f64>>;

/// Our side of a benchmark, with a peer and a target if it has them.
pub struct Row<Side> {
    name: String,
    unit: String,
    ours: Side,
    peer: Option<(String, Side)>,
    target: Option<Target>,
}

impl<Side> Row<Side> {
    /// The least that the ratio should be; without a peer, the least for our own figure.
    pub fn at_least(&mut self, limit: f64) {
        self.target = Some(Target::AtLeast(limit));
    }

    /// The most that the ratio should be; without a peer, the most for our own figure.
    pub fn at_most(&mut self, limit: f64) {
        self.target = Some(Target::AtMost(limit));
    }

    /// Ours and then the peer, each with its name.
    pub fn sides(&self) -> impl Iterator<Item = (&str, &Side)> {
        let peer = self.peer.iter().map(|(name, side)| (name.as_str(), side));
        [("ours", &self.ours)].into_iter().chain(peer)
    }

    fn new(name: String, unit: String, ours: Side) -> Self {
        Self {
            name,
            unit,
            ours,
            peer: None,
            target: None,
        }
    }

    fn reading(&self, values: Result<Vec<f64>>, ratio: fn(f64, f64) -> f64) -> Reading<'_> {
        let peer = self.peer.as_ref().map(|(name, _)| name.as_str());
        Reading {
            name: &self.name,
            unit: &self.unit,
            peer,
            target: self.target,
            values,
            ratio,
        }
    }
}

impl<Side> fmt::Debug for Row<Side> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Row")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

impl Row<Setup> {
    /// Times a peer in turns with ours. The ratio is its time over ours, so "within 1.5x of the
    /// peer" is `at_least(1.0 / 1.5)`.
    pub fn beside(
        &mut self,
        peer: &str,
        setup: impl Fn() -> Result<Workload> + 'static,
    ) -> &mut Self {
        self.peer = Some((peer.to_owned(), Box::new(setup)));
        self
    }
}

impl Row<Measure> {
    /// Measures a peer too. The ratio is our figure over the peer's.
    pub fn beside(&mut self, peer: &str, measure: impl Fn() -> Result<f64> + 'static) -> &mut Self {
        self.peer = Some((peer.to_owned(), Box::new(measure)));
        self
    }
}

/// A row of either kind.
#[derive(Debug)]
pub enum Benchmark {
    /// A time per unit of work.
    Timed(Row<Setup>),
    /// Any other figure.
    Measured(Row<Measure>),
}

impl Benchmark {
    /// The name that filters match, such as `prng/fill_u32`.
    pub fn name(&self) -> &str {
        match self {
            Self::Timed(row) => &row.name,
            Self::Measured(row) => &row.name,
        }
    }

    /// Runs the benchmark.
    pub fn read(&self) -> Reading<'_> {
        match self {
            Self::Timed(row) => {
                let workloads: Result<_> = row.sides().map(|(_, setup)| setup()).collect();
                row.reading(workloads.and_then(race), |ours, peer| peer / ours)
            }
            Self::Measured(row) => {
                let figures = row.sides().map(|(_, measure)| measure()).collect();
                row.reading(figures, |ours, peer| ours / peer)
            }
        }
    }
}

/// Benchmarks in the order of the table.
#[derive(Debug, Default)]
pub struct Suite(Vec<Benchmark>);

impl Suite {
    /// Adds a row of nanoseconds per `unit` of work. If `setup` fails, the row shows why.
    pub fn timed(
        &mut self,
        name: impl Into<String>,
        unit: &str,
        setup: impl Fn() -> Result<Workload> + 'static,
    ) -> &mut Row<Setup> {
        self.0.push(Benchmark::Timed(Row::new(
            name.into(),
            format!("ns/{unit}"),
            Box::new(setup),
        )));
        let Some(Benchmark::Timed(row)) = self.0.last_mut() else {
            unreachable!()
        };
        row
    }

    /// Adds a row for any other figure, such as a tour's gap or a peak of memory.
    pub fn measured(
        &mut self,
        name: impl Into<String>,
        unit: &str,
        measure: impl Fn() -> Result<f64> + 'static,
    ) -> &mut Row<Measure> {
        self.0.push(Benchmark::Measured(Row::new(
            name.into(),
            unit.to_owned(),
            Box::new(measure),
        )));
        let Some(Benchmark::Measured(row)) = self.0.last_mut() else {
            unreachable!()
        };
        row
    }

    /// Every benchmark.
    pub fn benchmarks(&self) -> &[Benchmark] {
        &self.0
    }
}
