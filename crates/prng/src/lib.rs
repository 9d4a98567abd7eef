//! Pseudo-random generators whose output is the same on every machine and in every release.
#![no_std]

#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "serde")]
mod array;
mod error;
mod mt19937;
mod mt_jump;
mod mwc64;
mod streams;
mod twister;
pub mod vector;
mod words;

pub use error::Error;
pub use mt19937::Mt19937;
pub use mwc64::Mwc64;
pub use rand_core;
#[cfg(feature = "std")]
pub use streams::fresh_seed;
pub use streams::{Stream, Streams};
