//! The published methods, one per paper. Ask/tell divides each step where the objective is called,
//! so a method has one function that draws a candidate and one, `step`, that learns from its value.

pub(crate) mod classical;
mod gelfand_mitter;
mod gsa;
pub(crate) mod hypothesis_test;
pub(crate) mod random_search;
pub(crate) mod replica_exchange;

pub use classical::Annealer;
pub use gelfand_mitter::GelfandMitter;
pub use gsa::{Gsa, GsaState};
pub use hypothesis_test::{HypothesisAnnealer, Significance, Test, Tested};
pub use random_search::RandomSearch;
