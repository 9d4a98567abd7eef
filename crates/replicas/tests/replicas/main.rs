//! Tests of the public API.

mod threads;
