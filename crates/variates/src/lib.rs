//! Exact random variates whose bits are the same on every machine and in every release.
#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

mod batch;
mod box_muller;
mod draws;
mod error;
mod gamma;
mod isotropic;
mod kernels;
mod law;
pub mod math;
#[cfg(feature = "serde")]
mod saved;
mod tsallis;
mod tsallis_form;

pub use box_muller::BoxMuller;
pub use error::Error;
pub use gamma::Gamma;
pub use isotropic::{IsotropicTsallis, MimickingT};
pub use law::{Cast, Law};
pub use prng::vector;
pub use rand_core;
pub use rand_distr::Distribution;
pub use tsallis::Tsallis;
