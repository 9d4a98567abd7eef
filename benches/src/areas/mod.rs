//! The benchmarks, one module for each area.

mod annealing;
mod approximation;
mod batches;
mod chains;
mod generators;
mod metropolis;
mod one_call;
mod parallel;
mod samplers;
mod states;
mod tours;

use crate::suite::Suite;

/// Parts of the names of rows that repeat what another shows, or that matter only to us.
const DETAILS: &[&str] = &[
    "prng/lcg",
    "prng/lecuyer",
    "prng/mother",
    "prng/mwc",
    "prng/seed",
    "prng/mt19937-64",
    "prng/mt19937 uniform",
    "prng/stream next_u64,",
    "dyn Rng",
    "q = 2.62",
    "capped at",
    "variates/supply",
    "cauchy",
    "unit_sphere",
    "variates/rejection",
    "allocations",
    "states/tuned",
    "times 1e",
    "worst run",
    "10000-D",
    "100000-D",
    "walks only, by",
];

/// Whether the manual leaves out the row of this `name`.
pub fn is_detail(name: &str) -> bool {
    DETAILS.iter().any(|part| name.contains(part))
}

/// Every benchmark that this build has, in the order of the table.
pub fn all() -> Suite {
    let mut suite = Suite::default();
    generators::add(&mut suite);
    samplers::add(&mut suite);
    annealing::add(&mut suite);
    one_call::add(&mut suite);
    batches::add(&mut suite);
    states::add(&mut suite);
    chains::add(&mut suite);
    metropolis::add(&mut suite);
    tours::add(&mut suite);
    approximation::add(&mut suite);
    parallel::add(&mut suite);
    suite
}
