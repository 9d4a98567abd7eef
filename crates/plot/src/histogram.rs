//! Counts in equal bins.

/// Counts in equal bins over a range. Values beyond it count towards the total only, so the bars
/// stay comparable with a true density.
#[derive(Clone, Debug)]
pub struct Histogram {
    low: f64,
    width: f64,
    counts: Vec<u64>,
    total: u64,
}

impl Histogram {
    /// Sorts `values` into `bins` bins from `low` up to `high`.
    pub fn new(
        values: impl IntoIterator<Item = f64>,
        (low, high): (f64, f64),
        bins: usize,
    ) -> Self {
        assert!(low < high && bins > 0, "{bins} bins from {low} to {high}");
        let width = (high - low) / bins as f64;
        let (mut counts, mut total) = (vec![0; bins], 0);
        for value in values {
            total += 1;
            if (low..=high).contains(&value) {
                counts[(((value - low) / width) as usize).min(bins - 1)] += 1;
            }
        }
        Self {
            low,
            width,
            counts,
            total,
        }
    }

    /// The left edge, right edge and estimated density of each bin.
    pub fn densities(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        let edge = |bin: usize| self.low + self.width * bin as f64;
        let scale = 1.0 / (self.total as f64 * self.width);
        self.counts
            .iter()
            .enumerate()
            .map(move |(bin, &count)| (edge(bin), edge(bin + 1), count as f64 * scale))
    }
}
