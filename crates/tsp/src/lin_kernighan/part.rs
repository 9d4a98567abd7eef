//! A stretch of a tour as a problem of its own, whose two ends are tied by a fixed edge.
//!
//! Any tour of it fits where the stretch was. So the parts of one tour can be improved at the same
//! time, in any order and with the same result.

use anneal::Stream;

use super::search::{DEEPEST, Search, Workspace};
use crate::setup::deadline::Deadline;
use crate::sites::array_tour::ArrayTour;
use crate::sites::graph::{Cost, Graph};

/// The clock is read once in this many evaluations.
const EVALS_PER_READING: u64 = 2048;
/// Nodes with consecutive numbers are close in space and in memory, so groups take them in runs.
const RUN: u32 = 64;

/// What to do with a part.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Job {
    /// Improve it until no chain does, starting from one in `of` groups of its nodes. Unless it
    /// `is_deep`, a chain has one step.
    Descend { is_deep: bool, group: u32, of: u32 },
    /// Kick it until the evaluations are spent.
    Kick { temperature: f64 },
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// The number in the whole graph of each node here.
    nodes: Vec<u32>,
    graph: Graph,
    space: Workspace,
    /// Those of the last job.
    pub(crate) evals: u64,
}

impl Part {
    pub(crate) fn with_capacity(nodes: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(nodes),
            graph: Graph::with_capacity(nodes),
            space: Workspace::with_capacity(nodes),
            evals: 0,
        }
    }

    /// Takes the `len` nodes of `tour` from position `first` on, numbered in that order.
    pub(crate) fn load(&mut self, whole: &Graph, tour: &ArrayTour, first: usize, len: usize) {
        let Self { nodes, graph, .. } = self;
        let number = |node: u32| {
            let offset = tour.wrap(tour.position(node as usize) + tour.len() - first);
            (offset < len).then_some(offset as u32)
        };
        nodes.clear();
        nodes.extend((first..first + len).map(|position| tour.at(position) as u32));
        graph.candidates.clear();
        graph.ties.clear();
        graph.scales.clear();
        for (node, own) in nodes.iter().map(|&node| node as usize).zip(0..) {
            graph
                .candidates
                .push(whole.candidates[node].renumbered(number));
            graph
                .ties
                .push(whole.ties[node].map(|tie| number(tie).unwrap_or(own)));
            graph.scales.push(whole.scales[node]);
        }
        if len < tour.len() {
            graph.fix(0, len as u32 - 1);
        }
        self.space.tour.reset(len);
    }

    /// `cost` is that of the whole graph.
    pub(crate) fn work(
        &mut self,
        job: Job,
        cost: impl Cost,
        max_evals: u64,
        mut deadline: Deadline,
        rng: &mut Stream,
    ) {
        let nodes = &self.nodes[..];
        let mut search = Search {
            graph: &self.graph,
            cost: |a: u32, b: u32| cost(nodes[a as usize], nodes[b as usize]),
            space: &mut self.space,
            depth: DEEPEST,
            evals: 0,
            max_evals,
        };
        let mut next_reading = 0;
        let mut has_time = |evals: u64| {
            evals < next_reading || {
                next_reading = evals + EVALS_PER_READING;
                deadline.check().is_some()
            }
        };
        match job {
            Job::Descend { is_deep, group, of } => {
                search.depth = if is_deep { DEEPEST } else { 1 };
                let starts = (0..)
                    .zip(nodes)
                    .filter(|&(_, node)| node / RUN % of == group);
                starts.for_each(|(own, _)| search.enqueue(own));
                while has_time(search.evals) && search.improve_next().is_some() {
                    search.commit();
                }
                search.clear_queue();
            }
            Job::Kick { temperature } => {
                while has_time(search.evals) && search.has_budget() {
                    search.kick(temperature, rng);
                }
            }
        }
        self.evals = search.evals;
    }

    /// The nodes in their new order, from the first of the stretch to its last.
    pub(crate) fn path(&self) -> impl Iterator<Item = u32> {
        let (tour, len) = (&self.space.tour, self.nodes.len());
        let forward = tour.next(0, true) != len as u32 - 1;
        let path = std::iter::successors(Some(0), move |&node| Some(tour.next(node, forward)));
        path.take(len).map(|node| self.nodes[node as usize])
    }
}
