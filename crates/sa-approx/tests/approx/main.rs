//! The tests of `sa_approx`.

mod estimates;
mod gains;
mod minimize;
mod safeguards;
mod support;
mod survival;
