//! Every continuous optimiser against every rule. These tests stand here, and not with their crates,
//! because this package is built without optimisation: they are slow to compile and quick to run.

mod annealers;
mod approximations;
mod builders;
mod noise;
mod panics;
mod pictures;
#[cfg(target_os = "linux")]
mod progress;
mod sending;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod serial;
