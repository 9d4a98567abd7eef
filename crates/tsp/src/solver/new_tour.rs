use anneal::{Problem, Stream};

use crate::sites::array_tour::ArrayTour;
use crate::sites::site_map::SiteMap;

/// The tour problem as the annealer sees it after a round: its one move is to the round's tour.
/// So one walk holds the current and the best tour through all stages.
pub(super) struct NewTour<'a> {
    pub(super) map: &'a SiteMap<'a>,
    pub(super) cycle: &'a ArrayTour,
}

impl Problem for NewTour<'_> {
    type State = ArrayTour;
    type Move = ();

    fn cost(&self, cycle: &ArrayTour) -> f64 {
        self.map.value(cycle)
    }

    fn propose(&self, _: &ArrayTour, _: &mut Stream, _: f64) {}

    fn delta(&self, cycle: &ArrayTour, (): &()) -> f64 {
        // Sites are in spatial order, so this is faster than going by the cities.
        let loss = |cycle: &ArrayTour| {
            let leg = |position| self.map.loss(cycle.at(position), cycle.at(position + 1));
            (0..cycle.len()).map(leg).sum::<f64>()
        };
        self.map.sign * (loss(self.cycle) - loss(cycle))
    }

    // The round has accepted each of its moves already.
    fn warmth(&self, _: &ArrayTour, (): &()) -> f64 {
        f64::MAX
    }

    fn apply(&self, cycle: &mut ArrayTour, (): &()) {
        cycle.refill(self.cycle.order.iter().copied());
    }

    fn save(&self, cycle: &mut ArrayTour, copy: &mut ArrayTour) {
        cycle.save(copy);
    }
}
