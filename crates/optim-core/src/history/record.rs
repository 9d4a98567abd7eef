//! The steps of a run, summed up in windows of evaluations.
//!
//! The windows are narrow both beside their own place and beside the whole run, so they serve a
//! logarithmic axis and an even one. Their widths are powers of two, so old ones merge exactly.

use crate::outcome::observer::Step;

/// No window is wider than `2^-OF_PLACE` of its place, or than `2^-OF_RUN` of the run.
const OF_PLACE: u32 = 4;
const OF_RUN: u32 = 7;
/// The even windows, and those of each doubling of the evaluations before them.
const MOST_WINDOWS: usize = (2 << OF_RUN) + ((u64::BITS - OF_RUN) << OF_PLACE) as usize;

/// The last of some steps, and their counts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Window {
    pub(super) evals: u64,
    pub(super) best: f64,
    pub(super) violation: f64,
    /// NaN for none.
    pub(super) temperature: f64,
    pub(super) steps: u64,
    pub(super) accepted: u64,
}

impl Window {
    /// The two as one, if `self` is the earlier.
    #[inline]
    pub(super) fn and(self, later: Self) -> Self {
        Self {
            steps: self.steps + later.steps,
            accepted: self.accepted + later.accepted,
            ..later
        }
    }
}

#[derive(Clone)]
pub(super) struct Record {
    /// Not a `Vec`, whose clone would have to grow.
    closed: Box<[Window]>,
    count: usize,
    open: Window,
    /// The last evaluation of the open window.
    end: u64,
    /// The evaluations of earlier runs.
    earlier: u64,
    /// The number of the last step in its own run.
    last_step: u64,
}

impl Default for Record {
    fn default() -> Self {
        Self {
            closed: vec![Window::default(); MOST_WINDOWS].into(),
            count: 0,
            open: Window::default(),
            end: 0,
            earlier: 0,
            last_step: 0,
        }
    }
}

impl Record {
    #[inline]
    pub(super) fn add(&mut self, step: &Step) {
        if step.steps <= self.last_step {
            self.earlier = self.open.evals;
        }
        self.last_step = step.steps;
        let evals = self.earlier.saturating_add(step.evals);
        if evals > self.end {
            self.close(evals);
        }
        self.open = self.open.and(Window {
            evals: evals.max(self.open.evals),
            best: step.best,
            violation: step.violation,
            temperature: step.temperature.unwrap_or(f64::NAN),
            steps: 1,
            accepted: step.accepted.into(),
        });
    }

    /// In order. Each has a step.
    pub(super) fn windows(&self) -> impl Iterator<Item = Window> {
        let open = Some(self.open).filter(|open| open.steps > 0);
        self.closed[..self.count].iter().copied().chain(open)
    }

    /// Opens the window of `evals`, and widens the others if the run has doubled.
    #[cold]
    fn close(&mut self, evals: u64) {
        if self.open.steps > 0 {
            self.closed[self.count] = self.open;
            self.count += 1;
        }
        if evals.leading_zeros() < self.open.evals.leading_zeros() {
            let end = |window: Window| end_of_window(window.evals, evals);
            for index in 0..std::mem::take(&mut self.count) {
                let window = self.closed[index];
                match self.closed[..self.count].last_mut() {
                    Some(last) if end(*last) == end(window) => *last = last.and(window),
                    _ => {
                        self.closed[self.count] = window;
                        self.count += 1;
                    }
                }
            }
        }
        self.open = Window::default();
        self.end = end_of_window(evals, evals);
    }
}

/// The last evaluation in the window of `evals`, in a run that has made `total`.
fn end_of_window(evals: u64, total: u64) -> u64 {
    let widest = (evals >> OF_PLACE).min(total >> OF_RUN).max(1);
    evals | ((1 << widest.ilog2()) - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step(steps: u64, evals: u64) -> Step {
        Step {
            steps,
            evals,
            spent: 0.0,
            current: 0.0,
            best: -(evals as f64),
            violation: 0.0,
            temperature: None,
            accepted: steps.is_multiple_of(4),
        }
    }

    #[test]
    fn the_longest_run_fits_and_keeps_its_detail_and_its_counts() {
        let (mut record, mut steps, mut evals) = (Record::default(), 0, 0_u64);
        while evals < u64::MAX {
            (steps, evals) = (steps + 1, evals.saturating_add(1 + evals / 1000));
            record.add(&step(steps, evals));
        }
        let windows = Vec::from_iter(record.windows());
        assert!(size_of_val(&*record.closed) < 64_000);
        assert!(windows.iter().all(|it| it.best == -(it.evals as f64)));
        for pair in windows.windows(2) {
            let gap = pair[1].evals - pair[0].evals;
            assert!(gap > 0 && gap <= (pair[1].evals / 15).clamp(1, evals / 200));
        }
        let whole = windows.into_iter().reduce(Window::and).unwrap();
        assert_eq!(
            (whole.evals, whole.steps, whole.accepted),
            (evals, steps, steps / 4)
        );
    }

    #[test]
    fn runs_are_laid_end_to_end() {
        let mut record = Record::default();
        for (steps, evals) in [(1, 0), (2, 5), (1, 2), (2, 4), (1, 7)] {
            record.add(&step(steps, evals));
        }
        assert!(record.windows().map(|it| it.evals).eq([0, 5, 7, 9, 16]));
    }
}
