//! From the neighbours of the sites to the candidate edges of the nodes.

use super::neighbours::Neighbours;
use crate::sites::graph::{Candidates, Cost, Graph};
use crate::sites::site_map::SiteMap;

/// The cost of an edge under asymmetric costs: the price of its leg above the lowest price of
/// leaving. That changes every tour alike, and makes the gains of partial moves comparable.
pub(crate) fn reduced_cost(map: &SiteMap, neighbours: &Neighbours) -> impl Cost {
    move |a: u32, b: u32| {
        let (leaving, arriving) = if a % 2 == 1 { (a, b) } else { (b, a) };
        let (from, to) = (leaving as usize / 2, arriving as usize / 2);
        // No tour has an edge between two nodes of one kind, though the steps of a move may.
        if from == to || a % 2 == b % 2 {
            return 0.0;
        }
        map.loss(from, to) + neighbours.entries[to].dual - neighbours.entries[from].floor
    }
}

pub(crate) fn candidate_graph(map: &SiteMap, neighbours: &Neighbours) -> Graph {
    let (sites, count) = (map.sites() as u32, map.nodes_per_site());
    let (arriving, leaving) = (|site| count * site, |site| count * site + count - 1);
    let spread = |node| neighbours.entries[(node / count) as usize].spread;
    let mut graph = Graph {
        candidates: vec![Candidates::NONE; (count * sites) as usize],
        ties: (0..count * sites).map(|node| [node; 2]).collect(),
        scales: (0..count * sites).map(spread).collect(),
    };
    for &(from, to) in &map.fixed_legs {
        graph.fix(leaving(from as u32), arriving(to as u32));
    }
    let reduced = reduced_cost(map, neighbours);
    for (from, entry) in (0..sites).zip(&neighbours.entries) {
        for to in entry.sites.into_iter().filter(|&to| to != from) {
            let cost = match count {
                1 => map.loss(from as usize, to as usize),
                _ => reduced(leaving(from), arriving(to)),
            };
            graph.candidates[leaving(from) as usize].offer(arriving(to), cost);
        }
        if count == 2 {
            graph.fix(arriving(from), leaving(from));
            for to in (0..sites).filter(|&to| to != from).map(arriving) {
                graph.candidates[to as usize].offer(leaving(from), reduced(leaving(from), to));
            }
        }
    }
    graph
}
