//! Every block of Rust in the README and under `docs/`, as a test.
//!
//! A block is the body of a function that returns a `Result`. One marked `rust,no_run` is only
//! compiled, and one marked `rust,mpi` is only compiled with the `mpi` feature.

#[cfg(test)]
#[allow(dead_code, unused_variables)]
mod blocks {
    include!(concat!(env!("OUT_DIR"), "/blocks.rs"));
}
