//! The default way to cool any state. A `descent` finds the start's valley and samples the moves
//! there, which gives the `levels` of temperature worth visiting. A `cycle` cools through some of
//! them, and a `sequence` of cycles shares the rest of the budget.
//!
//! All times are shares of the budget, so that a time limit is planned like any other. The
//! constants were tuned on the "tuned" rows of the `states/` benchmarks.

pub(crate) mod cycle;
pub(crate) mod descent;
pub(crate) mod levels;
pub(crate) mod sequence;

pub(crate) use sequence::Plan;
