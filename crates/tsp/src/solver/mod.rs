//! The tuned annealer.

mod assignment;
mod cooling;
mod cycle;
mod exchange;
mod fan;
mod greedy;
mod kd_tree;
mod map;
mod neighbours;
mod offer;
mod run;

pub use run::{Solver, State, Task, solve};
