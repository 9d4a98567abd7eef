//! Checks the pinned output of the `no_std` crates from a library that has no `std`.
//!
//! If any of them pulled `std` in, its panic handler would clash with the one here.
#![cfg_attr(not(feature = "std"), no_std)]

#[path = "../../../crates/prng/tests/prng/pinned.rs"]
mod generators;
#[path = "../../../crates/variates/tests/variates/pinned.rs"]
mod laws;
#[cfg(not(feature = "std"))]
mod runtime;

use core::ffi::{c_char, c_int};

unsafe extern "C" {
    fn printf(format: *const c_char, ...) -> c_int;
}

/// The entry point of the linked program. Returns the number of cases that differ.
#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    let mut failures = 0;
    let mut compare = |name: &str, found: u64, pinned: u64| {
        if found != pinned {
            failures += 1;
            let format = c"%.*s: found 0x%016llx, pinned 0x%016llx\n".as_ptr();
            // SAFETY: the arguments match the format, which bounds the name by its length.
            unsafe { printf(format, name.len() as c_int, name.as_ptr(), found, pinned) };
        }
    };
    generators::check(&mut compare);
    laws::check(&mut compare);
    #[cfg(feature = "testfns")]
    compare("testfns", suite_digest(), 0);
    failures
}

/// Each problem at a random point of its box, plain and with noise.
#[cfg(feature = "testfns")]
fn suite_digest() -> u64 {
    let mut rng = prng::Streams::new(1).get(0);
    laws::digest(testfns::suite().iter().flat_map(|problem| {
        let mut point = problem.minimizer().to_vec();
        for (x, (low, high)) in point.iter_mut().zip(problem.bounds()) {
            *x = low + (high - low) * rng.uniform();
        }
        let noisy = problem.noisy(0.5, &mut rng).unwrap().eval(&point);
        [problem.eval(&point), noisy]
    }))
}
