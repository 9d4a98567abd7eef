//! A double bridge among nearby nodes, its repair by Lin-Kernighan, and the Metropolis rule.
//!
//! Sources: Martin, Otto and Felten, "Large-Step Markov Chains for the Traveling Salesman Problem"
//! (1991); Applegate, Cook and Rohe, "Chained Lin-Kernighan for Large Traveling Salesman Problems"
//! (2003), for choosing the nodes by random walks.

use anneal::Stream;
use anneal::accept::{Acceptance, Metropolis};

use super::search::Search;
use crate::sites::graph::{Cost, WIDTH};

/// The steps along candidate edges from one cut of a kick to the next. From 20 to 50 do alike.
const WALK: usize = 30;

impl<C: Cost> Search<'_, C> {
    /// `temperature` is in units of the graph's local scale.
    pub(super) fn kick(&mut self, temperature: f64, rng: &mut Stream) {
        self.evals += 1;
        let Some(cuts) = self.draw_cuts(rng) else {
            return;
        };
        self.double_bridge(cuts);
        self.enqueue_since(0);
        let mut change = self.change_since(0);
        while let Some(repair) = self.improve_next() {
            change.merge(repair);
            // The repair has most likely just undone the kick.
            if change.value() == 0.0 {
                break;
            }
        }
        self.clear_queue();
        let temperature = temperature * self.graph.scales[cuts[0] as usize];
        if libm::log(rng.uniform()) <= Metropolis.ln_probability(change.value(), temperature) {
            self.commit();
        } else {
            self.undo_since(0);
        }
    }

    /// Four nodes in the order of the tour, whose edges onward are free to be cut.
    fn draw_cuts(&self, rng: &mut Stream) -> Option<[u32; 4]> {
        let (graph, tour) = (self.graph, &self.space.tour);
        let is_free = |&node: &u32| !graph.is_fixed(node, tour.next(node, true));
        let (mut node, mut cuts) = (rng.index(graph.len()) as u32, [0; 4]);
        for found in 0..cuts.len() {
            for _ in 0..WALK {
                let candidate = graph.candidates[node as usize].get(rng.index(WIDTH));
                node = candidate.unwrap_or(tour.next(node, true));
            }
            let onward = std::iter::successors(Some(node), |&node| Some(tour.next(node, true)));
            let mut free = onward.take(2 * WIDTH).filter(is_free);
            cuts[found] = free.find(|node| !cuts[..found].contains(node))?;
        }
        cuts.sort_unstable_by_key(|&node| tour.sequence(node));
        Some(cuts)
    }

    /// Turns the paths `A B C D` between the cuts into `A D C B`, each in its own direction.
    fn double_bridge(&mut self, cuts: [u32; 4]) {
        let [a, b, c, d] = cuts;
        let [after_a, after_b, after_c, after_d] = cuts.map(|cut| self.space.tour.next(cut, true));
        self.flip([a, after_a, d, after_d]);
        self.flip([a, d, after_c, c]);
        self.flip([d, c, after_b, b]);
        self.flip([c, b, after_a, after_d]);
    }
}
