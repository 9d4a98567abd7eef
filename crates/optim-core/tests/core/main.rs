//! Tests of the driver, on the simplest solver there is.

mod blind;
mod bounds;
mod driver;
mod multistart;
