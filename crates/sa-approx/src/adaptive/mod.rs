//! The optimiser behind [`minimize`](crate::minimize): random directions, with self-tuning gains.
//!
//! `state` runs the steps, in the coordinates of `transform`. A step evaluates pairs of probes on
//! an `ellipsoid`, in the order of `layout`, puts them through a `screen` for wild values, and keeps
//! `statistics` of them. `axis_scaling` sets the first widths, `width_check` adapts the gain `c`, and
//! `step_gain` the gain `a`.
//!
//! "Tuned", of a constant in this crate, means chosen in designing it, on noisy problems that
//! include the benchmarks'.

pub(crate) mod axis_scaling;
pub(crate) mod ellipsoid;
pub(crate) mod layout;
pub(crate) mod screen;
pub(crate) mod solver;
pub(crate) mod state;
pub(crate) mod statistics;
pub(crate) mod step_gain;
pub(crate) mod transform;
pub(crate) mod width_check;
