use anneal::{Problem, Stream};

use super::exchange::Exchange;
use crate::sites::array_tour::ArrayTour;
use crate::sites::site_map::SiteMap;

/// The tour problem as the annealer sees it for one step: with its move already drawn and priced.
pub(super) struct PricedMove<'a> {
    pub(super) map: &'a SiteMap<'a>,
    pub(super) exchange: &'a Exchange,
    pub(super) warmth: f64,
}

impl Problem for PricedMove<'_> {
    type State = ArrayTour;
    type Move = ();

    fn cost(&self, cycle: &ArrayTour) -> f64 {
        self.map.value(cycle)
    }

    #[inline]
    fn propose(&self, _: &ArrayTour, _: &mut Stream, _: f64) {}

    #[inline]
    fn delta(&self, _: &ArrayTour, (): &()) -> f64 {
        self.map.sign * self.exchange.delta
    }

    #[inline]
    fn warmth(&self, _: &ArrayTour, (): &()) -> f64 {
        self.warmth
    }

    #[inline]
    fn apply(&self, cycle: &mut ArrayTour, (): &()) {
        self.exchange.apply(cycle);
    }

    fn save(&self, cycle: &mut ArrayTour, copy: &mut ArrayTour) {
        cycle.save(copy);
    }
}
