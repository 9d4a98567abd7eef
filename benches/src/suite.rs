//! How benchmarks are declared. Nothing is set up or run until a row is chosen.

use std::fmt;

use anyhow::Result;

use crate::programs;
use crate::reading::{Compared, Figures, Reading, Target};
use crate::timing::{Turn, Workload, compare, race, turn};

/// Prepares a workload, outside the timing.
pub type Setup = Box<dyn Fn() -> Result<Workload>>;

/// Produces a figure.
pub type Measure = Box<dyn Fn() -> Result<f64>>;

/// Our side of a benchmark, with a peer and a target if it has them.
pub struct Row<Side> {
    name: String,
    unit: String,
    ours: Side,
    peer: Option<String>,
    /// The peer in this process, and in one of its own. If it has both, the faster counts.
    theirs: Option<Side>,
    program: Option<Box<dyn Fn() -> Result<Turn>>>,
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

    /// Ours and then the peer in this process, each with its name.
    pub fn sides(&self) -> impl Iterator<Item = (&str, &Side)> {
        let peer = self.peer.as_deref().zip(self.theirs.as_ref());
        [("ours", &self.ours)].into_iter().chain(peer)
    }

    fn new(name: String, unit: String, ours: Side) -> Self {
        Self {
            name,
            unit,
            ours,
            peer: None,
            theirs: None,
            program: None,
            target: None,
        }
    }

    fn reading(&self, figures: Result<Figures>) -> Reading<'_> {
        let peer = self.peer.as_deref();
        Reading {
            name: &self.name,
            unit: &self.unit,
            peer,
            target: self.target,
            figures,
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
        self.peer = Some(peer.to_owned());
        self.theirs = Some(Box::new(setup));
        self
    }

    /// Times a workload of `rand_peers`, with and without link-time optimisation.
    pub(crate) fn beside_rand(
        &mut self,
        peer: &str,
        name: &'static str,
        parameter: f64,
    ) -> &mut Self {
        self.program = Some(Box::new(move || programs::with_lto(name, parameter)));
        self.beside(peer, move || {
            let mut fill = rand_peers::workload(name, parameter)?;
            Ok(Box::new(move || Ok(fill())))
        })
    }

    /// Times a law of `MKL` or `NumPy`.
    pub(crate) fn beside_python(
        &mut self,
        library: &'static str,
        law: &'static str,
        parameter: f64,
    ) -> &mut Self {
        self.program = Some(Box::new(move || {
            programs::in_python(library, law, parameter)
        }));
        self.peer = Some(library.to_owned());
        self
    }

    fn time(&self) -> Result<Figures> {
        let here = self.sides().map(|(_, setup)| setup().map(turn));
        let sides = here.chain(self.program.iter().map(|start| start()));
        Ok(compare(&race(sides.collect::<Result<_>>()?)?))
    }
}

impl Row<Measure> {
    /// Measures a peer too. The ratio is our figure over the peer's.
    pub fn beside(&mut self, peer: &str, measure: impl Fn() -> Result<f64> + 'static) -> &mut Self {
        self.peer = Some(peer.to_owned());
        self.theirs = Some(Box::new(measure));
        self
    }

    fn measure(&self) -> Result<Figures> {
        let ours = (self.ours)()?;
        let theirs = self.theirs.as_ref().map(|measure| measure()).transpose()?;
        let peer = theirs.map(|figure| Compared {
            figure,
            ratio: ours / figure,
            spread: None,
        });
        Ok(Figures { ours, peer })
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
            Self::Timed(row) => row.reading(row.time()),
            Self::Measured(row) => row.reading(row.measure()),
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
