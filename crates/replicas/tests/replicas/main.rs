//! Tests of the public API.

mod checkpoints;
mod threads;
