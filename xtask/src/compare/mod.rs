//! `cargo xtask compare`: `anneal::minimize` beside other optimisers, and beside itself with parts
//! switched off, by evaluations and not by time. With `--noisy`, the optimisers for noise.

mod command;
mod contestant;
mod nist;
mod noisy;
mod peer;
mod presentation;
mod standing;
mod suite;
mod trial;

pub use command::{Args, documentation, noisy_documentation, run};
