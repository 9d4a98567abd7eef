//! Pseudo-random generators whose output is the same on every machine and in every release.
//!
//! ```
//! // One unrelated generator for each job.
//! let mut rng = prng::Streams::new(42).get(7);
//! let (coin, die) = (rng.uniform() < 0.5, 1 + rng.below(6));
//!
//! // The reference Mersenne Twister sequence, in bulk on the vector units.
//! let mut uniforms = [0.0; 1000];
//! prng::Mt19937::new(5489).fill_f64(&mut uniforms);
//! assert_eq!(uniforms[0], 0.8147236863931789);
//! ```
//!
//! | For | Use |
//! |---|---|
//! | New work, serial or parallel | [`Streams`], which hands out [`Mwc64`] |
//! | Long slices of words or uniforms | [`Streams::wide`], which hands out [`WideStream`] |
//! | The sequences of C++, NumPy, Python and MATLAB | [`Mt19937`], [`Mt19937_64`] |
//! | Study | [`Lcg`], [`Lecuyer`], [`Mwc`], [`MotherOfAll`], [`SeedScheme`] |
//!
//! Every generator is a [`rand_core::Rng`] with full-width words. None is fit for cryptography.
//! Where `new` takes a `u64`, `seed_from_u64` is the same; otherwise it hashes its argument.
//!
//! # Features
//!
//! - `std` (default): run-time choice of the [`vector`] path, fresh seeds and the clock. Without it
//!   the crate is `no_std` and needs no allocator.
//! - `serde`: generators can be saved mid-stream, and are validated when loaded.
//! - `rand09`: they also have the traits of rand 0.9. Without it they go with rand 0.10.
#![no_std]

#[cfg(feature = "std")]
extern crate std;

mod affine;
mod error;
mod lcg;
mod lecuyer;
mod mother_of_all;
mod mt19937;
mod mt19937_64;
mod mt_jump;
mod mwc;
mod mwc64;
#[cfg(feature = "rand09")]
mod rand09;
mod seed_scheme;
#[cfg(feature = "serde")]
mod stored;
mod streams;
mod twister;
pub mod vector;
mod wide;
mod words;

pub use error::Error;
pub use lcg::Lcg;
pub use lecuyer::Lecuyer;
pub use mother_of_all::MotherOfAll;
pub use mt19937::Mt19937;
pub use mt19937_64::Mt19937_64;
pub use mwc::Mwc;
pub use mwc64::Mwc64;
pub use rand_core;
pub use seed_scheme::SeedScheme;
#[cfg(feature = "std")]
pub use streams::fresh_seed;
pub use streams::{Stream, Streams};
pub use wide::WideStream;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
