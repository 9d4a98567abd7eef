//! When rank 0 can expect an answer. Until then it need not poll, which takes a tenth of a core or
//! more from the job beside it.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// The shortest of so many turnarounds is seldom undercut, even if jobs vary in length.
const REMEMBERED: usize = 8;
/// No answer is expected within this share of it.
const MARGIN: f64 = 0.85;
/// Bounds the delay of an answer that comes early all the same.
const LONGEST_SLEEP: Duration = Duration::from_millis(10);

/// The times from a message to a rank until its answer.
#[derive(Default)]
pub(super) struct Turnarounds {
    /// When each rank that has not answered was sent its message.
    sent: BTreeMap<u32, Instant>,
    latest: [Duration; REMEMBERED],
}

impl Turnarounds {
    pub(super) fn note_message(&mut self, rank: u32) {
        self.sent.insert(rank, Instant::now());
    }

    pub(super) fn note_answer(&mut self, rank: u32) {
        if let Some(sent) = self.sent.remove(&rank) {
            self.latest.rotate_right(1);
            self.latest[0] = sent.elapsed();
        }
    }

    /// For how long no answer is expected.
    pub(super) fn quiet_time(&self) -> Duration {
        let (Some(shortest), Some(first)) = (self.latest.iter().min(), self.sent.values().min())
        else {
            return Duration::ZERO;
        };
        (shortest.mul_f64(MARGIN).saturating_sub(first.elapsed())).min(LONGEST_SLEEP)
    }
}
