//! The project's commands, run as `cargo xtask <command>`.
//!
//! Each task is a module: [`reproduce`] with its [`groups`], [`rng_quality`], [`compare`], [`docs`]
//! and [`bench`](mod@bench). The other modules serve them and know nothing of them.

pub mod bench;
pub mod compare;
pub mod docs;
pub mod groups;
pub mod reproduce;
pub mod rng_quality;

pub mod cluster;
pub mod estimate;
pub mod generated;
pub mod output;
pub mod table;
