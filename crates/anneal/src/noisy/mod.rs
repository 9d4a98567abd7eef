//! The optimiser behind [`minimize_noisy`](crate::minimize_noisy).

mod campaign;
mod contender;
mod duel;
mod heat;
mod settings;

pub use settings::{Raced, Racing};
