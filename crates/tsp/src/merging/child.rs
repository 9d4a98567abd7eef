//! A child of two tours: the first with the second's edges along one AB-cycle, and with the
//! subtours that result joined again by the cheapest 2-opt moves.

use std::ops::Range;

use crate::sites::array_tour::ArrayTour;
use crate::sites::graph::{Cost, Graph};

/// The edges in which a child differs from its parent.
#[derive(Clone, Default)]
pub(super) struct Difference {
    pub(super) cut: Vec<[u32; 2]>,
    pub(super) joined: Vec<[u32; 2]>,
}

impl Difference {
    pub(super) fn gain(&self, cost: impl Cost) -> f64 {
        let sum = |edges: &[[u32; 2]]| edges.iter().map(|&[a, b]| cost(a, b)).sum::<f64>();
        sum(&self.cut) - sum(&self.joined)
    }

    /// Notes an edge as cut or joined, unless that only takes back an earlier change.
    fn note(&mut self, [a, b]: [u32; 2], is_cut: bool) {
        let (same, opposite) = match is_cut {
            true => (&mut self.cut, &mut self.joined),
            false => (&mut self.joined, &mut self.cut),
        };
        match opposite
            .iter()
            .position(|&edge| edge == [a, b] || edge == [b, a])
        {
            Some(earlier) => _ = opposite.swap_remove(earlier),
            None => same.push([a, b]),
        }
    }
}

/// Makes children of one parent, each in time proportional to its smaller subtours.
pub(super) struct Crossover<'a, C> {
    graph: &'a Graph,
    cost: C,
    parent: &'a ArrayTour,
    /// The two neighbours of each node: the parent's, but while a child is being made.
    links: Vec<[u32; 2]>,
    /// The parent's positions at which its paths between cuts begin, in order.
    starts: Vec<usize>,
    /// The subtour that each of those paths lies on.
    subtours: Vec<usize>,
    is_inside: Vec<bool>,
    inside: Vec<u32>,
    /// The nodes that have been looked at.
    pub(super) visits: u64,
}

impl<'a, C: Cost> Crossover<'a, C> {
    pub(super) fn new(graph: &'a Graph, cost: C, parent: &'a ArrayTour) -> Self {
        Self {
            graph,
            cost,
            parent,
            links: (0..parent.len() as u32)
                .map(|node| parent.neighbours(node))
                .collect(),
            starts: Vec::new(),
            subtours: Vec::new(),
            is_inside: vec![false; parent.len()],
            inside: Vec::new(),
            visits: 0,
        }
    }

    /// `None` if some subtour has no candidate edge that leads out of it.
    pub(super) fn child(&mut self, ab_cycle: &[u32]) -> Option<Difference> {
        let edge = |at: usize| [ab_cycle[at], ab_cycle[(at + 1) % ab_cycle.len()]];
        let edges = |first: usize| (first..ab_cycle.len()).step_by(2).map(edge).collect();
        let mut child = Difference {
            cut: edges(0),
            joined: edges(1),
        };
        self.relink(&child.cut, &child.joined);
        let sizes = self.find_subtours(&child.cut);
        let joined = self.join_subtours(sizes, &mut child);
        self.relink(&child.joined, &child.cut);
        self.visits += 4 * child.cut.len() as u64;
        joined.map(|()| child)
    }

    pub(super) fn into_tour(mut self, child: &Difference) -> ArrayTour {
        self.relink(&child.cut, &child.joined);
        let (mut before, mut node) = (self.links[0][0], 0);
        let visit = |_| {
            (before, node) = (node, self.onward(before, node));
            before
        };
        ArrayTour::new((0..self.links.len()).map(visit).collect())
    }

    fn onward(&self, before: u32, node: u32) -> u32 {
        let [one, other] = self.links[node as usize];
        one ^ other ^ before
    }

    fn relink(&mut self, cut: &[[u32; 2]], joined: &[[u32; 2]]) {
        // A free link points at its own node.
        let mut replace = |node: u32, old: u32, new: u32| {
            let links = &mut self.links[node as usize];
            links[usize::from(links[0] != old)] = new;
        };
        for &[a, b] in cut {
            replace(a, b, a);
            replace(b, a, b);
        }
        for &[a, b] in joined {
            replace(a, a, b);
            replace(b, b, a);
        }
    }

    /// The parent's positions on a path. Those of the last path may run past the end.
    fn positions(&self, path: usize) -> Range<usize> {
        let end = self.starts.get(path + 1).copied();
        self.starts[path]..end.unwrap_or(self.starts[0] + self.parent.len())
    }

    fn path_of(&self, node: u32) -> usize {
        let position = self.parent.position(node as usize);
        let begun = self.starts.partition_point(|&start| start <= position);
        begun.checked_sub(1).unwrap_or(self.starts.len() - 1)
    }

    /// Follows the links from path to path, and returns the size of each subtour.
    fn find_subtours(&mut self, cut: &[[u32; 2]]) -> Vec<usize> {
        let (parent, at) = (self.parent, |position| self.parent.at(position) as u32);
        self.starts.clear();
        self.starts.extend(cut.iter().map(|&[a, b]| {
            parent.position(if parent.neighbours(a)[1] == b { b } else { a } as usize)
        }));
        self.starts.sort_unstable();
        self.subtours.clear();
        self.subtours.resize(cut.len(), usize::MAX);
        let mut sizes = Vec::new();
        for first in 0..cut.len() {
            let (mut path, mut size, mut entry) = (first, 0, at(self.starts[first]));
            let mut before = self.links[entry as usize][0];
            while self.subtours[path] == usize::MAX {
                let Range { start, end } = self.positions(path);
                (self.subtours[path], size) = (sizes.len(), size + end - start);
                let (inner, exit) = match end - start {
                    1 => (before, entry),
                    _ if entry == at(start) => (at(end - 2), at(end - 1)),
                    _ => (at(start + 1), at(start)),
                };
                (before, entry) = (exit, self.onward(inner, exit));
                path = self.path_of(entry);
            }
            sizes.extend((size > 0).then_some(size));
        }
        sizes
    }

    /// Joins the smallest subtour to another until one is left.
    fn join_subtours(&mut self, mut sizes: Vec<usize>, child: &mut Difference) -> Option<()> {
        for _ in 1..sizes.len() {
            let left = (0..sizes.len()).filter(|&subtour| sizes[subtour] > 0);
            let smallest = left.min_by_key(|&subtour| sizes[subtour])?;
            let [a, b, c, d] = self.cheapest_way_out(smallest)?;
            self.relink(&[[a, b], [c, d]], &[[a, c], [b, d]]);
            for (edge, is_cut) in [
                ([a, b], true),
                ([c, d], true),
                ([a, c], false),
                ([b, d], false),
            ] {
                child.note(edge, is_cut);
            }
            let other = self.subtours[self.path_of(c)];
            sizes[other] += std::mem::take(&mut sizes[smallest]);
            for subtour in self
                .subtours
                .iter_mut()
                .filter(|subtour| **subtour == smallest)
            {
                *subtour = other;
            }
        }
        Some(())
    }

    /// The edges `a b` on `subtour` and `c d` off it that are cheapest to trade for `a c` and `b d`.
    fn cheapest_way_out(&mut self, subtour: usize) -> Option<[u32; 4]> {
        self.inside.clear();
        for path in (0..self.starts.len()).filter(|&path| self.subtours[path] == subtour) {
            let nodes = self
                .positions(path)
                .map(|position| self.parent.at(position) as u32);
            self.inside.extend(nodes);
        }
        self.inside
            .iter()
            .for_each(|&node| self.is_inside[node as usize] = true);
        let (graph, links, cost) = (self.graph, &self.links, self.cost);
        let free_edges = |node: u32| {
            let ends = links[node as usize].into_iter();
            ends.filter(move |&end| !graph.is_fixed(node, end))
                .map(move |end| (end, cost(node, end)))
        };
        let (mut lowest, mut cheapest) = (f64::INFINITY, None);
        for &a in &self.inside {
            let candidates = graph.candidates[a as usize].iter();
            for (c, joined) in candidates.filter(|&(c, _)| !self.is_inside[c as usize]) {
                self.visits += 2;
                for (b, first_cut) in free_edges(a) {
                    for (d, second_cut) in free_edges(c) {
                        let change = joined + cost(b, d) - first_cut - second_cut;
                        if change < lowest {
                            (lowest, cheapest) = (change, Some([a, b, c, d]));
                        }
                    }
                }
            }
        }
        self.inside
            .iter()
            .for_each(|&node| self.is_inside[node as usize] = false);
        self.visits += self.inside.len() as u64;
        cheapest
    }
}
