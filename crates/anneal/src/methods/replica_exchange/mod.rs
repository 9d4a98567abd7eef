//! Replica exchange: its `settings`, the `ensemble` of replicas that trade temperatures, and the
//! runs on two `closures` and on a `problem`.

mod closures;
pub(crate) mod ensemble;
mod problem;
mod settings;

pub use ensemble::Exchanged;
pub use problem::{ExchangeState, ExchangeTask};
pub use settings::ReplicaExchange;
