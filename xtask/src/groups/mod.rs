//! The experiments of `cargo xtask reproduce`, one module for each source.

mod annealing;
mod approximation;
mod generators;
mod hypothesis_test;
mod markov;
mod tsallis;

use crate::reproduce::Group;

/// Every group, in the order of the report.
pub const ALL: &[Group] = &[
    tsallis::GROUP,
    generators::GROUP,
    hypothesis_test::GROUP,
    annealing::GROUP,
    approximation::GROUP,
    markov::GROUP,
];
