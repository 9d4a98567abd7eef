//! Pseudo-random generators whose output is the same on every machine and in every release.
#![no_std]

#[cfg(feature = "std")]
extern crate std;

mod error;
mod mwc64;
mod streams;
mod words;

pub use error::Error;
pub use mwc64::Mwc64;
pub use rand_core;
#[cfg(feature = "std")]
pub use streams::fresh_seed;
pub use streams::{Stream, Streams};
