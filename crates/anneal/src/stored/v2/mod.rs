//! The shapes of format 2, as remote twins of the working types. Settings are in `v1`.
//!
//! A `getter` on one field makes serde load the twin itself and convert it with `From`, which
//! rebuilds the fields that are not stored.

mod annealers;
mod cmaes;
mod plan;
mod polish;
mod portfolio;
mod racing;
mod space;
