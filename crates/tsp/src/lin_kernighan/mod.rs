//! Chained Lin-Kernighan: `search` improves a tour by chains of 3-opt moves, `kick` perturbs it
//! and repairs it again, and `part` does either on a stretch of a larger tour.

mod change;
mod kick;
mod part;
mod search;

pub(crate) use part::{Job, Part};
