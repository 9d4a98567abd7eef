//! The Metropolis walk that the annealers share. `cooling` sets temperatures and decides on moves
//! by the `rules`, or by a `plan` of its own. A `chain` calls an objective, in a `neighbourhood`:
//! `in_box` or on `any_state`.
//! A `delta_walk` adds up the changes in cost of a `problem`, and `deltas` makes a run of it.

pub(crate) mod any_state;
mod chain;
pub(crate) mod cooling;
pub(crate) mod delta_walk;
mod deltas;
mod hastings;
mod in_box;
pub(crate) mod neighbourhood;
pub(crate) mod plan;
mod problem;
mod rules;

pub use any_state::Neighbour;
pub(crate) use chain::{Chain, ChainOf, Owned};
pub use cooling::Annealed;
pub use deltas::{DeltaState, DeltaTask};
pub use hastings::{Hastings, MoveResult};
pub(crate) use in_box::BoxWalker;
pub(crate) use neighbourhood::Neighbourhood;
pub use problem::Problem;
pub(crate) use rules::{Rules, StartTemperature};
