//! `cargo xtask rng-quality`: judges generators and seed schemes.
//!
//! A [`Subject`](subject::Subject), or standard input, gives sequences of uniforms. The [`battery`]
//! runs its checks on them, and the report sets each result beside an ideal generator's.

pub mod battery;
mod command;
mod figures;
mod raw;
mod report;
pub mod source;
pub mod subject;

pub use command::{Args, run};
