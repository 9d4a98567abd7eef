//! Timing that holds up on a busy machine.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

/// Does some work and returns how many units it did. Each call should do the same work, in a few
/// milliseconds at most and in no less than a microsecond.
pub type Workload = Box<dyn FnMut() -> Result<u64>>;

/// Short enough that many turns escape the scheduler.
const TURN: Duration = Duration::from_millis(1);
const RACE: Duration = Duration::from_millis(700);
const FEWEST_ROUNDS: u32 = 5;

/// The nanoseconds per unit of each workload: its best of many turns, taken in rotation so that all
/// meet the same machine. Interference only ever adds time.
pub(crate) fn race(mut workloads: Vec<Workload>) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; workloads.len()];
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < FEWEST_ROUNDS || start.elapsed() < RACE {
        for (workload, best) in workloads.iter_mut().zip(&mut best) {
            *best = best.min(time_per_unit(workload, |elapsed, _| elapsed >= TURN)?);
        }
        rounds += 1;
    }
    Ok(best)
}

/// Nanoseconds per unit, over as many calls as it takes until the time and the units are `enough`.
pub fn time_per_unit(
    workload: &mut Workload,
    enough: impl Fn(Duration, u64) -> bool,
) -> Result<f64> {
    let mut time = || {
        let (start, mut units) = (Instant::now(), 0);
        loop {
            let done = workload()?;
            ensure!(done > 0, "the workload did no work");
            units += done;
            let elapsed = start.elapsed();
            if enough(elapsed, units) {
                return Ok(elapsed.as_nanos() as f64 / units as f64);
            }
        }
    };
    // Counting would slow a peer that allocates.
    let mut result = Ok(f64::NAN);
    allocation_counter::opt_out(|| result = time());
    result
}
