//! Timing that holds up on a busy machine.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::reading::{Compared, Figures};

/// Does some work and returns how many units it did. Each call should do the same work, in a few
/// milliseconds at most and in no less than a microsecond.
pub type Workload = Box<dyn FnMut() -> Result<u64>>;

/// Works for one [`TURN`], and returns the nanoseconds per unit.
pub(crate) type Turn = Box<dyn FnMut() -> Result<f64>>;

/// Short enough that most turns escape the scheduler.
pub(crate) const TURN: Duration = Duration::from_millis(1);
const RACE: Duration = Duration::from_millis(700);
const FEWEST_ROUNDS: usize = 5;

pub(crate) fn turn(mut workload: Workload) -> Turn {
    Box::new(move || time_per_unit(&mut workload, |elapsed, _| elapsed >= TURN))
}

/// The times of each side in many rounds. All take a turn in each round, so that they meet the same
/// machine, and a different one goes first.
pub(crate) fn race(mut sides: Vec<Turn>) -> Result<Vec<Vec<f64>>> {
    let mut times = vec![Vec::new(); sides.len()];
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < FEWEST_ROUNDS || start.elapsed() < RACE {
        for place in 0..sides.len() {
            let side = (place + rounds) % sides.len();
            times[side].push(sides[side]()?);
        }
        rounds += 1;
    }
    Ok(times)
}

/// The lower quartile, the median and the upper quartile.
pub fn quartiles(values: impl IntoIterator<Item = f64>) -> [f64; 3] {
    let mut sorted = Vec::from_iter(values);
    sorted.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarter| sorted[(quarter * (sorted.len() - 1) + 2) / 4])
}

/// Compares the first side with the fastest of the others, round by round.
pub(crate) fn compare(times: &[Vec<f64>]) -> Figures {
    let median = |times: &[f64]| quartiles(times.iter().copied())[1];
    let fastest = (times[1..].iter()).min_by(|a, b| median(a).total_cmp(&median(b)));
    let peer = fastest.map(|theirs| {
        let ratios = theirs
            .iter()
            .zip(&times[0])
            .map(|(theirs, ours)| theirs / ours);
        let [lower, ratio, upper] = quartiles(ratios);
        Compared {
            figure: median(theirs),
            ratio,
            spread: Some((lower, upper)),
        }
    });
    Figures {
        ours: median(&times[0]),
        peer,
    }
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

#[cfg(test)]
mod tests {
    #[test]
    fn the_ratio_is_the_median_of_paired_rounds_with_the_faster_peer() {
        let ours = vec![1.0, 1.0, 2.0, 4.0, 4.0];
        let (slow, fast) = (vec![50.0; 5], vec![0.5, 3.0, 8.0, 12.0, 8.0]);
        let figures = super::compare(&[ours, slow, fast]);
        let peer = figures.peer.unwrap();
        assert_eq!((figures.ours, peer.figure), (2.0, 8.0));
        assert_eq!((peer.ratio, peer.spread), (3.0, Some((2.0, 3.0))));
    }
}
