//! The tests of `sa_approx`.

mod estimates;
mod gains;
mod minimize;
mod rules;
mod safeguards;
mod support;
mod survival;
