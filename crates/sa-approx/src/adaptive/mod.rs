//! Stochastic approximation that chooses its own gains.

mod audit;
mod chart;
mod descent;
mod gauges;
mod layout;
mod pace;
mod settings;
mod shape;
mod survey;
mod tuned;

pub use settings::Adaptive;
pub use tuned::Tuned;
