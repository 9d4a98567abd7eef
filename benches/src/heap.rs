//! Heap use of the calling thread, from a counting allocator.

use allocation_counter::AllocationInfo;
use anyhow::Result;

/// The most bytes that `work` held at once.
pub fn peak_bytes(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    Ok(watch(work)?.bytes_max as f64)
}

/// The allocations per step of `run(steps)`. A run twice as long is set against it, so that set-up
/// does not count.
pub fn allocations_per_step(steps: u64, run: impl Fn(u64) -> Result<()>) -> Result<f64> {
    let count = |steps| watch(|| run(steps)).map(|heap| heap.count_total as f64);
    // The first run may also initialise statics.
    run(steps)?;
    Ok((count(2 * steps)? - count(steps)?) / steps as f64)
}

fn watch(work: impl FnOnce() -> Result<()>) -> Result<AllocationInfo> {
    let mut result = Ok(());
    let heap = allocation_counter::measure(|| result = work());
    result.map(|()| heap)
}
