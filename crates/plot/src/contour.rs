//! The densest regions of points in the unit square.

use std::collections::BTreeMap;

use crate::drawing::Point;

/// A bin by its column and row. Those at -1 and at the size lie around the square.
type Bin = (i32, i32);

/// A smoothed histogram of square bins.
pub(crate) struct Density {
    size: usize,
    /// Row after row.
    counts: Vec<f64>,
    unsmoothed: Vec<f64>,
    total: f64,
}

impl Density {
    /// Points beyond the square count towards the total only.
    pub(crate) fn new(points: impl Iterator<Item = Point>, size: usize) -> Self {
        let (mut counts, mut total) = (vec![0.0; size * size], 0.0);
        let bin = |at: f64| {
            (0.0..1.0)
                .contains(&at)
                .then_some((at * size as f64) as usize)
        };
        for (x, y) in points {
            total += 1.0;
            if let (Some(column), Some(row)) = (bin(x), bin(y)) {
                counts[row * size + column] += 1.0;
            }
        }
        let unsmoothed = counts.clone();
        // A binomial kernel along the rows. The result is transposed, so the second pass does the columns.
        for _ in 0..2 {
            let smoothed = |index: usize| {
                let (at, row) = (index / size, &counts[index % size * size..][..size]);
                0.25 * (row[at.saturating_sub(1)] + 2.0 * row[at] + row[(at + 1).min(size - 1)])
            };
            counts = (0..size * size).map(smoothed).collect();
        }
        Self {
            size,
            counts,
            unsmoothed,
            total,
        }
    }

    /// The outlines of the smallest region that holds `share` of the points, by marching squares.
    pub(crate) fn region(&self, share: f64) -> Vec<Vec<Point>> {
        let level = self.level(share);
        let is_inside = |bin: Bin| self.count(bin).is_some_and(|count| count >= level);
        // An outline crosses between a bin inside and one outside, and keeps the inside on one hand.
        let mut next = BTreeMap::new();
        let squares = || -1..self.size as i32;
        for (x, y) in squares().flat_map(|x| squares().map(move |y| (x, y))) {
            let around = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)];
            let side = |k: usize| (around[k % 4], around[(k + 1) % 4]);
            let leaves = |&(from, to): &(Bin, Bin)| is_inside(from) && !is_inside(to);
            for k in (0..4).filter(|&k| leaves(&side(k))) {
                let mut reversed = (k + 1..k + 4).map(side).map(|(from, to)| (to, from));
                next.extend(reversed.find(leaves).map(|exit| (side(k), exit)));
            }
        }
        let mut outlines = Vec::new();
        while let Some((first, mut crossing)) = next.pop_first() {
            let mut outline = vec![self.crossing(first, level)];
            while let Some(following) = next.remove(&crossing) {
                outline.push(self.crossing(crossing, level));
                crossing = following;
            }
            outlines.push(outline);
        }
        outlines
    }

    /// Halfway between the last bin that the region needs and the next, and above zero. The points
    /// themselves are counted, so that smoothing does not make the region larger.
    fn level(&self, share: f64) -> f64 {
        let mut bins = Vec::from_iter(self.counts.iter().zip(&self.unsmoothed));
        bins.retain(|bin| *bin.1 > 0.0);
        bins.sort_by(|a, b| b.0.total_cmp(a.0));
        let (mut left, mut level) = (share * self.total, f64::INFINITY);
        for (index, &(count, points)) in bins.iter().enumerate() {
            level = count.midpoint(bins.get(index + 1).map_or(0.0, |next| *next.0));
            left -= points;
            if left <= 0.0 {
                break;
            }
        }
        level
    }

    fn count(&self, (x, y): Bin) -> Option<f64> {
        let index = |at: i32| usize::try_from(at).ok().filter(|&at| at < self.size);
        Some(self.counts[index(y)? * self.size + index(x)?])
    }

    /// Where the density passes `level` between two bins, or else the edge of the square.
    fn crossing(&self, (inside, outside): (Bin, Bin), level: f64) -> Point {
        let share = match (self.count(inside), self.count(outside)) {
            (Some(high), Some(low)) => (high - level) / (high - low),
            _ => 0.5,
        };
        let between = |from: i32, to: i32| {
            (f64::from(from) + 0.5 + share * f64::from(to - from)) / self.size as f64
        };
        (between(inside.0, outside.0), between(inside.1, outside.1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_regions_of_two_normal_modes_are_circles_of_the_right_size() {
        let (count, sd) = (20_000, 0.06);
        // A sunflower's spiral, with the radii of a normal law.
        let point = |i: i32| {
            let radius = sd * (-2.0 * ((f64::from(i) + 0.5) / f64::from(count)).ln()).sqrt();
            let (sin, cos) = (2.399_963_229_7 * f64::from(i)).sin_cos();
            (radius * cos, radius * sin)
        };
        let centers = [(0.25, 0.3), (0.75, 0.6)];
        let mode = |&(x, y): &Point| (0..count).map(point).map(move |it| (x + it.0, y + it.1));
        let density = Density::new(centers.iter().flat_map(mode), 80);
        for share in [0.5, 0.95] {
            let (outlines, radius) = (
                density.region(share),
                sd * (-2.0 * f64::ln(1.0 - share)).sqrt(),
            );
            assert_eq!(outlines.len(), 2);
            for (outline, (x, y)) in outlines.iter().zip(centers) {
                // Within half a bin.
                let is_near = |at: &Point| ((at.0 - x).hypot(at.1 - y) - radius).abs() < 0.5 / 80.0;
                assert!(outline.len() > 20 && outline.iter().all(is_near));
            }
        }
    }
}
