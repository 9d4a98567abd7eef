//! The project's commands, run as `cargo xtask <command>`.
//!
//! Each task is a module: [`reproduce`] with its [`groups`], [`rng_quality`], [`docs`] and
//! [`bench`](mod@bench). The other modules present results and know nothing of the tasks.

pub mod bench;
pub mod docs;
pub mod groups;
pub mod reproduce;
pub mod rng_quality;

pub mod estimate;
pub mod number;
pub mod output;
pub mod page;
pub mod plot;
pub mod table;
