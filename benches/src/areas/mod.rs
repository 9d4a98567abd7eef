//! The benchmarks, one module for each area.

mod annealing;
mod approximation;
mod chains;
mod generators;
mod one_call;
mod parallel;
mod samplers;
mod states;
mod tours;

use crate::suite::Suite;

/// Every benchmark that this build has, in the order of the table.
pub fn all() -> Suite {
    let mut suite = Suite::default();
    generators::add(&mut suite);
    samplers::add(&mut suite);
    annealing::add(&mut suite);
    one_call::add(&mut suite);
    states::add(&mut suite);
    chains::add(&mut suite);
    tours::add(&mut suite);
    approximation::add(&mut suite);
    parallel::add(&mut suite);
    suite
}
