//! Workloads that several areas need.

use std::hint::black_box;

use anyhow::{Result, ensure};
use prng::vector::{self, Path};
pub use rand_peers::BUFFER;

use crate::timing::Workload;

/// Calls `work`, which returns the units that it did.
pub fn repeat(work: impl FnMut() -> Result<u64> + 'static) -> Result<Workload> {
    Ok(Box::new(work))
}

/// Fills a buffer in bulk.
pub fn fill<T: Clone + Default + 'static>(
    mut fill: impl FnMut(&mut [T]) + 'static,
) -> Result<Workload> {
    let mut buffer = vec![T::default(); BUFFER];
    repeat(move || {
        fill(&mut buffer);
        Ok(black_box(&mut buffer).len() as u64)
    })
}

/// Fills a buffer one value at a time.
pub fn draw<T: Clone + Default + 'static>(
    mut next: impl FnMut() -> T + 'static,
) -> Result<Workload> {
    fill(move |buffer| rand_peers::fill_singly(buffer, &mut next))
}

/// Runs `workload` on the given vector path, if this machine has it.
pub fn on_path(path: Path, mut workload: Workload) -> Result<Workload> {
    ensure!(path <= vector::detected(), "this machine has no {path}");
    repeat(move || {
        vector::set_cap(path);
        let units = workload();
        vector::clear_cap();
        units
    })
}

/// Keeps a core busy for a time in proportion to `rounds`, with one chain of dependent operations.
pub fn burn(rounds: u64) -> f64 {
    black_box((0..rounds).fold(black_box(2.0), |x: f64, _| (x + 1.0).sqrt()))
}

/// The `rounds` for which [`burn`] takes 10 ms here.
pub fn rounds_for_10_ms() -> u64 {
    const PROBE: u64 = 100_000;
    let time = |_| {
        let start = std::time::Instant::now();
        burn(PROBE);
        start.elapsed().as_secs_f64()
    };
    (PROBE as f64 * 0.01 / (0..20).map(time).fold(f64::INFINITY, f64::min)) as u64
}

/// The data of Rubin's eight schools, as the sampler's tests have them.
pub const SCHOOLS: [(f64, f64); 8] = include!("../../crates/mcmc/tests/mcmc/schools.in");
