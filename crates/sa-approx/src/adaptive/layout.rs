//! The order of the points in a step.

use optim_core::Score;

use super::gauges::{Gauges, Pair};

/// The iterate comes first, then the pairs; then the first pair farther out, if the step is
/// audited; then the first pair again, if it is repeated.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Layout {
    pub(super) pairs: usize,
    pub(super) audited: bool,
    pub(super) repeated: bool,
}

impl Layout {
    /// The points of the largest step with this many pairs.
    pub(super) fn room(pairs: usize) -> usize {
        pairs.saturating_mul(2).saturating_add(5)
    }

    pub(super) fn audit(self) -> Option<usize> {
        self.audited.then_some(self.pairs)
    }

    pub(super) fn repeat(self) -> Option<usize> {
        (self.repeated).then_some(self.pairs + usize::from(self.audited))
    }

    pub(super) fn points(self) -> usize {
        1 + 2 * (self.pairs + usize::from(self.audited) + usize::from(self.repeated))
    }

    /// Tells `gauges` how the first pair differs from its repeat.
    pub(super) fn compare_repeat(self, scores: &[Score], gauges: &mut Gauges) {
        let Some(repeat) = self.repeat() else {
            return;
        };
        let is_allowed = |index: usize| scores[index].loss().is_finite();
        gauges.flaky |= (1..=2).any(|side| is_allowed(side) != is_allowed(side + 2 * repeat));
        if let [Some(first), Some(second)] = [0, repeat].map(|index| read(scores, index))
            && first.whole
            && second.whole
        {
            gauges.repeat(first, second);
        }
    }

    /// The iterate, the first pair and its audit share one seed. Every other pair has its own.
    pub(super) fn partner(self, index: usize) -> usize {
        match index.saturating_sub(1) / 2 {
            pair if pair == 0 || Some(pair) == self.audit() => 0,
            pair => 1 + 2 * pair,
        }
    }
}

/// Pair number `index` of a step.
pub(super) fn read(scores: &[Score], index: usize) -> Option<Pair> {
    let [center, plus, minus] = [0, 1 + 2 * index, 2 + 2 * index].map(|at| scores[at].loss());
    Pair::new(center, plus, minus)
}

/// The pairs of a step, with their directions.
pub(super) struct Readings<'a> {
    pub(super) layout: Layout,
    scores: &'a [Score],
    directions: &'a [f64],
    dimension: usize,
    /// Whether probes fail by chance, so that a failure says nothing about the place.
    pub(super) flaky: bool,
}

impl<'a> Readings<'a> {
    pub(super) fn new(
        layout: Layout,
        scores: &'a [Score],
        directions: &'a [f64],
        dimension: usize,
        flaky: bool,
    ) -> Self {
        Self {
            layout,
            scores,
            directions,
            dimension,
            flaky,
        }
    }

    pub(super) fn get(&self, index: usize) -> Option<Pair> {
        read(self.scores, index).filter(|pair| pair.whole || !self.flaky)
    }

    /// The usable pairs with their numbers, without the audit and the repeat.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, Pair)> {
        (0..self.layout.pairs).filter_map(|index| Some((index, self.get(index)?)))
    }

    pub(super) fn repeat(&self) -> Option<Pair> {
        self.get(self.layout.repeat()?)
    }

    pub(super) fn direction(&self, index: usize) -> &[f64] {
        &self.directions[index * self.dimension..][..self.dimension]
    }
}
