//! Workloads that several areas need.

use std::hint::black_box;

use anyhow::{Result, ensure};
use prng::vector::{self, Path};

use crate::timing::Workload;

/// The number of values that one call of a filling workload writes.
pub const BUFFER: usize = 65_536;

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
    fill(move |buffer| buffer.iter_mut().for_each(|value| *value = next()))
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
