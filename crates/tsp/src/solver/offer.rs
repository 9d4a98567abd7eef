use anneal::{Problem, Stream};

use super::cycle::Cycle;
use super::exchange::Exchange;
use super::map::Map;

/// The tour problem as the annealer sees it for one step: with its move already drawn.
pub(super) struct Offer<'a> {
    pub(super) map: &'a Map<'a>,
    pub(super) exchange: &'a Exchange,
    pub(super) warmth: f64,
}

impl Problem for Offer<'_> {
    type State = Cycle;
    type Move = ();

    fn cost(&self, cycle: &Cycle) -> f64 {
        self.map.instance.sum(self.map.tour(cycle))
    }

    #[inline]
    fn propose(&self, _: &Cycle, _: &mut Stream, _: f64) {}

    #[inline]
    fn delta(&self, _: &Cycle, (): &()) -> f64 {
        self.map.sign * self.exchange.delta
    }

    #[inline]
    fn warmth(&self, _: &Cycle, (): &()) -> f64 {
        self.warmth
    }

    #[inline]
    fn apply(&self, cycle: &mut Cycle, (): &()) {
        self.exchange.apply(cycle);
    }

    fn save(&self, cycle: &mut Cycle, copy: &mut Cycle) {
        cycle.save(copy);
    }
}
