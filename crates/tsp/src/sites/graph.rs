//! The symmetric problem that Lin-Kernighan and the crossover work on: nodes, each with its
//! candidate edges and its fixed edges.
//!
//! Under symmetric costs a node is a site. Otherwise site `s` is the node `2s` for arriving and
//! the node `2s + 1` for leaving, with a fixed edge between them, so that the same moves serve.
//! Source: Jonker and Volgenant, "Transforming Asymmetric into Symmetric Traveling Salesman
//! Problems" (1983).

use super::array_tour::ArrayTour;
use super::site_map::SiteMap;

/// The most candidate edges of a node.
pub(crate) const WIDTH: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidates {
    nodes: [u32; WIDTH],
    /// Rising, and infinite where the list has ended.
    costs: [f64; WIDTH],
}

impl Candidates {
    pub(crate) const NONE: Self = Self {
        nodes: [0; WIDTH],
        costs: [f64::INFINITY; WIDTH],
    };

    /// Lists `node`, unless it is listed already or the list is full of cheaper ones.
    #[inline]
    pub(crate) fn offer(&mut self, node: u32, cost: f64) {
        if cost < self.costs[WIDTH - 1] && self.iter().all(|listed| listed.0 != node) {
            let rank = self.costs.partition_point(|&listed| listed <= cost);
            self.nodes.copy_within(rank..WIDTH - 1, rank + 1);
            self.costs.copy_within(rank..WIDTH - 1, rank + 1);
            (self.nodes[rank], self.costs[rank]) = (node, cost);
        }
    }

    /// The nodes that cost less than `limit`, cheapest first, with their costs.
    #[inline(always)]
    pub(crate) fn below(&self, limit: f64) -> impl Iterator<Item = (u32, f64)> {
        let all = (0..WIDTH).map(|rank| (self.nodes[rank], self.costs[rank]));
        all.take_while(move |&(_, cost)| cost < limit)
    }

    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u32, f64)> {
        self.below(f64::INFINITY)
    }

    /// The list under other numbers, without the nodes that have none.
    pub(crate) fn renumbered(&self, number: impl Fn(u32) -> Option<u32>) -> Self {
        let mut list = Self::NONE;
        let kept = self
            .iter()
            .filter_map(|(node, cost)| Some((number(node)?, cost)));
        for (rank, (node, cost)) in kept.enumerate() {
            (list.nodes[rank], list.costs[rank]) = (node, cost);
        }
        list
    }

    /// The node at `rank`, if the list is that long.
    #[inline]
    pub(crate) fn get(&self, rank: usize) -> Option<u32> {
        (self.costs[rank] < f64::INFINITY).then_some(self.nodes[rank])
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub(crate) candidates: Vec<Candidates>,
    /// The other ends of each node's fixed edges, or the node itself.
    pub(crate) ties: Vec<[u32; 2]>,
    /// The size of an ordinary change in cost at each node.
    pub(crate) scales: Vec<f64>,
}

impl Graph {
    pub(crate) fn with_capacity(nodes: usize) -> Self {
        Self {
            candidates: Vec::with_capacity(nodes),
            ties: Vec::with_capacity(nodes),
            scales: Vec::with_capacity(nodes),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.candidates.len()
    }

    #[inline(always)]
    pub(crate) fn is_fixed(&self, a: u32, b: u32) -> bool {
        let [one, other] = self.ties[a as usize];
        (one == b) | (other == b)
    }

    /// Fixes the edge between two nodes that each have at most one other.
    pub(crate) fn fix(&mut self, a: u32, b: u32) {
        for (node, other) in [(a, b), (b, a)] {
            let ties = &mut self.ties[node as usize];
            if !ties.contains(&other) {
                ties[usize::from(ties[0] != node)] = other;
            }
        }
    }
}

/// The cost of an edge between two nodes.
pub(crate) trait Cost: Fn(u32, u32) -> f64 + Copy + Sync {}

impl<F: Fn(u32, u32) -> f64 + Copy + Sync> Cost for F {}

impl SiteMap<'_> {
    pub(crate) fn nodes_per_site(&self) -> u32 {
        if self.costs.is_symmetric() { 1 } else { 2 }
    }

    /// The nodes of `cycle`, in order.
    pub(crate) fn nodes(&self, cycle: &ArrayTour) -> impl Iterator<Item = u32> {
        let count = self.nodes_per_site();
        (cycle.order.iter()).flat_map(move |&site| count * site..count * (site + 1))
    }

    /// Whether a cycle of nodes from elsewhere stands for one that is [admitted](Self::admits).
    pub(crate) fn admits_nodes(&self, nodes: &ArrayTour) -> bool {
        let count = self.nodes_per_site();
        let is_whole = |site: u32| count == 1 || nodes.has_leg(2 * site, 2 * site + 1);
        let alternates = |at: usize| count == 1 || (nodes.at(at) ^ nodes.at(at + 1)) % 2 == 1;
        nodes.len() == count as usize * self.sites()
            && (0..self.sites() as u32).all(is_whole)
            && (0..nodes.len()).all(alternates)
            && self.admits(&ArrayTour::new(self.sites_along(&nodes.order).collect()))
    }

    /// The sites of a cycle through all `nodes`, in the direction of travel.
    pub(crate) fn sites_along(&self, nodes: &[u32]) -> impl Iterator<Item = u32> {
        let shift = self.nodes_per_site() - 1;
        let backwards = shift == 1 && (nodes[0] ^ nodes[1] == 1) != nodes[0].is_multiple_of(2);
        let at = move |at: usize| nodes[if backwards { nodes.len() - 1 - at } else { at }];
        let arrivals = (0..nodes.len())
            .map(at)
            .filter(move |node| node & shift == 0);
        arrivals.map(move |node| node >> shift)
    }
}
