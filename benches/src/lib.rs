//! Speed and memory, measured beside peers. Each benchmark is defined once, under `areas/`.
//!
//! - `cargo xtask bench [FILTER…]` prints every row with its ratio and target.
//! - `cargo bench -p benches --features peers [FILTER]` runs the timed rows under criterion.

mod areas;
pub mod heap;
mod programs;
mod reading;
mod suite;
mod timing;
pub mod workloads;

pub use areas::{all, is_detail};
pub use reading::Reading;
pub use suite::{Benchmark, Measure, Row, Setup, Suite};
pub use timing::{Workload, quartiles, time_per_unit};
