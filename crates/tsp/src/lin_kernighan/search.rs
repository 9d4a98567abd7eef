//! Lin and Kernighan's search, with a 3-opt move as its step (Or-3opt).
//!
//! A chain cuts the edge `t1 t2`. Each step joins `t2 t3`, cuts `t3 t4`, joins `t4 t5` and cuts
//! `t5 t6`, always with more cut than joined so far. If joining `t6 t1` then shortens the tour, the
//! chain is kept. Otherwise the step of highest gain is made, and `t6` is the next `t2`.
//!
//! Sources: Lin and Kernighan, "An Effective Heuristic Algorithm for the Traveling-Salesman Problem"
//! (1973); Helsgaun, "An Effective Implementation of the Lin-Kernighan Traveling Salesman
//! Heuristic" (2000).

use std::collections::VecDeque;

use super::change::Change;
use crate::sites::graph::{Cost, Graph, WIDTH};
use crate::sites::two_level_list::TwoLevelList;

/// The most steps in a chain. Few come near it, and a lower limit gives longer tours in equal time.
pub(super) const DEEPEST: usize = 30;
/// The most 2-opt moves that are held for undoing. A repair that needs more ends early.
const MOST_FLIPS: usize = 4096;
/// What a choice of `t4` with all that follows from it counts as, and what a 2-opt move with its
/// undoing does. An evaluation then takes about as long as a move of the annealer.
const EVALS_PER_T4: u64 = 2;
const EVALS_PER_FLIP: u64 = 4;
/// Enough for any step, and for a kick.
const MOST_EVALS_PER_STEP: u64 = 2 * WIDTH as u64 * EVALS_PER_T4 + 3 * EVALS_PER_FLIP;

/// A tour and the buffers of the search, which are kept from one job to the next.
#[derive(Clone, Debug)]
pub(super) struct Workspace {
    pub(super) tour: TwoLevelList,
    /// The nodes to start chains from, and for each node whether it is among them.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// The 2-opt moves that may yet be undone.
    flips: Vec<[u32; 4]>,
    /// The edges that the chain has joined, and may not cut again.
    joined: Vec<[u32; 2]>,
}

impl Workspace {
    pub(super) fn with_capacity(nodes: usize) -> Self {
        Self {
            tour: TwoLevelList::with_capacity(nodes),
            queue: VecDeque::with_capacity(nodes),
            is_queued: vec![false; nodes],
            flips: Vec::with_capacity(MOST_FLIPS + 3 * DEEPEST),
            joined: Vec::with_capacity(2 * DEEPEST),
        }
    }
}

/// How the three paths between the cuts of a step are put together again.
#[derive(Clone, Copy)]
enum Shape {
    /// It ends at `t4`.
    TwoOpt,
    TwoOptTwice,
    /// Two paths trade places. This is Or-opt for paths of any length.
    Swap,
    /// Two paths are reversed where they lie.
    ReverseBoth,
}

#[derive(Clone, Copy)]
struct Step {
    shape: Shape,
    /// `t3` to `t6`.
    nodes: [u32; 4],
    /// What the chain has cut less what it has joined, before it is closed.
    gain: f64,
    /// Whether closing it shortens the tour.
    improves: bool,
}

/// A search on the tour in a workspace, within a budget.
pub(super) struct Search<'a, C> {
    pub(super) graph: &'a Graph,
    pub(super) cost: C,
    pub(super) space: &'a mut Workspace,
    /// The most steps in a chain.
    pub(super) depth: usize,
    pub(super) evals: u64,
    pub(super) max_evals: u64,
}

impl<C: Cost> Search<'_, C> {
    pub(super) fn has_budget(&self) -> bool {
        self.evals + MOST_EVALS_PER_STEP <= self.max_evals
    }

    pub(super) fn enqueue(&mut self, node: u32) {
        if !std::mem::replace(&mut self.space.is_queued[node as usize], true) {
            self.space.queue.push_back(node);
        }
    }

    fn dequeue(&mut self) -> Option<u32> {
        let node = self.space.queue.pop_front()?;
        self.space.is_queued[node as usize] = false;
        Some(node)
    }

    /// Tries chains from the next node in the queue, and returns the change in length. `None` if
    /// the queue is empty, or the search must stop.
    pub(super) fn improve_next(&mut self) -> Option<Change> {
        if !self.has_budget() || self.space.flips.len() > MOST_FLIPS {
            return None;
        }
        let t1 = self.dequeue()?;
        let ends = [true, false].map(|forward| self.space.tour.next(t1, forward));
        let change = ends.into_iter().find_map(|t2| self.chain(t1, t2));
        Some(change.unwrap_or_default())
    }

    pub(super) fn clear_queue(&mut self) {
        while self.dequeue().is_some() {}
    }

    fn chain(&mut self, t1: u32, mut t2: u32) -> Option<Change> {
        if self.graph.is_fixed(t1, t2) {
            return None;
        }
        let (start, mut gain) = (self.space.flips.len(), (self.cost)(t1, t2));
        self.space.joined.clear();
        for steps_left in (0..self.depth).rev() {
            let step = self
                .has_budget()
                .then(|| self.best_step(t1, t2, gain))
                .flatten();
            let Some(step) = step.filter(|step| step.improves || steps_left > 0) else {
                break;
            };
            self.make(t1, t2, step);
            if step.improves {
                // The gain is rounded, so it only suggests an improvement.
                let change = self.change_since(start);
                if change.value() >= 0.0 {
                    break;
                }
                self.enqueue_since(start);
                return Some(change);
            }
            (t2, gain) = (step.nodes[3], step.gain);
        }
        self.undo_since(start);
        None
    }

    /// The first step that improves the tour, or else the one of highest gain.
    fn best_step(&mut self, t1: u32, t2: u32, gain: f64) -> Option<Step> {
        let (graph, tour, cost) = (self.graph, &self.space.tour, self.cost);
        let forward = tour.next(t1, true) == t2;
        let (after, before) = (|t| tour.next(t, forward), |t| tour.next(t, !forward));
        let mut best: Option<Step> = None;
        for (t3, joined) in graph.candidates[t2 as usize].below(gain) {
            if t3 == t1 || t3 == after(t2) {
                continue;
            }
            for (t4, is_tour) in [(before(t3), true), (after(t3), false)] {
                if graph.is_fixed(t3, t4) {
                    continue;
                }
                self.evals += EVALS_PER_T4;
                let gain = gain - joined + cost(t3, t4);
                if is_tour && gain > cost(t4, t1) {
                    let (shape, nodes) = (Shape::TwoOpt, [t3, t4, t3, t4]);
                    return Some(Step {
                        shape,
                        nodes,
                        gain,
                        improves: true,
                    });
                }
                for (t5, joined) in graph.candidates[t4 as usize].below(gain) {
                    if t5 == t1 || t5 == after(t4) || t5 == before(t4) {
                        continue;
                    }
                    // With `t4` after `t3`, the path from `t2` to `t3` is a loop, which must be cut.
                    let endings: &[_] = match (is_tour, tour.is_between(t2, t5, t3, forward)) {
                        (true, true) => &[(Shape::TwoOptTwice, true)],
                        (true, false) => &[(Shape::TwoOptTwice, false)],
                        (false, true) => &[(Shape::Swap, true), (Shape::ReverseBoth, false)],
                        (false, false) => &[],
                    };
                    for &(shape, is_after) in endings {
                        let t6 = tour.next(t5, forward == is_after);
                        if t6 == t1 || graph.is_fixed(t5, t6) {
                            continue;
                        }
                        let gain = gain - joined + cost(t5, t6);
                        let (nodes, improves) = ([t3, t4, t5, t6], gain > cost(t6, t1));
                        let step = Step {
                            shape,
                            nodes,
                            gain,
                            improves,
                        };
                        if improves {
                            return Some(step);
                        }
                        if best.is_none_or(|best| gain > best.gain) && !self.space.undoes(nodes) {
                            best = Some(step);
                        }
                    }
                }
            }
        }
        best
    }

    fn make(&mut self, t1: u32, t2: u32, step: Step) {
        let [t3, t4, t5, t6] = step.nodes;
        let flips: &[_] = match step.shape {
            Shape::TwoOpt => &[[t1, t2, t4, t3]],
            Shape::TwoOptTwice => &[[t1, t2, t4, t3], [t1, t4, t6, t5]],
            Shape::Swap => &[[t1, t2, t3, t4], [t1, t3, t6, t5], [t3, t5, t2, t4]],
            Shape::ReverseBoth => &[[t1, t2, t6, t5], [t2, t5, t3, t4]],
        };
        flips.iter().for_each(|&flip| self.flip(flip));
        self.space.joined.extend([[t2, t3], [t4, t5]]);
    }

    /// Makes a [2-opt move](TwoLevelList::two_opt) that can be undone.
    pub(super) fn flip(&mut self, flip: [u32; 4]) {
        self.space.tour.two_opt(flip);
        self.space.flips.push(flip);
        self.evals += EVALS_PER_FLIP;
    }

    /// Of the 2-opt moves from number `start` on.
    pub(super) fn change_since(&self, start: usize) -> Change {
        let (mut change, cost) = (Change::default(), self.cost);
        for &[a, b, c, d] in &self.space.flips[start..] {
            for term in [cost(a, c), -cost(a, b), cost(b, d), -cost(c, d)] {
                change.add(term);
            }
        }
        change
    }

    pub(super) fn enqueue_since(&mut self, start: usize) {
        for flip in start..self.space.flips.len() {
            for node in self.space.flips[flip] {
                self.enqueue(node);
            }
        }
    }

    pub(super) fn undo_since(&mut self, start: usize) {
        for [a, b, c, d] in self.space.flips.drain(start..).rev() {
            self.space.tour.two_opt([a, c, b, d]);
        }
    }

    /// Keeps the moves so far for good.
    pub(super) fn commit(&mut self) {
        self.space.flips.clear();
    }
}

impl Workspace {
    /// Whether a step cuts an edge that its chain has joined.
    fn undoes(&self, [t3, t4, t5, t6]: [u32; 4]) -> bool {
        let cuts = [[t3, t4], [t4, t3], [t5, t6], [t6, t5]];
        self.joined.iter().any(|edge| cuts.contains(edge))
    }
}
