//! The difference between two tours, as cycles that take their edges from each in turn.

use anneal::Stream;

use crate::sites::array_tour::ArrayTour;

const NONE: u32 = u32::MAX;

/// Up to `most` AB-cycles, found by a random walk. In each, the edge from an even index is `a`'s.
pub(super) fn ab_cycles(
    a: &ArrayTour,
    b: &ArrayTour,
    most: usize,
    rng: &mut Stream,
) -> Vec<Vec<u32>> {
    let (mut edges, mut starts) = (Vec::with_capacity(a.len()), Vec::new());
    for node in 0..a.len() as u32 {
        let (in_a, in_b) = (a.neighbours(node), b.neighbours(node));
        let only = |own: [u32; 2], other: [u32; 2]| {
            own.map(|end| if other.contains(&end) { NONE } else { end })
        };
        // The other ends of the unused edges that only `a` has, and of those that only `b` has.
        edges.push([only(in_a, in_b), only(in_b, in_a)]);
        if edges[node as usize][0] != [NONE; 2] {
            starts.push(node);
        }
    }
    // Where each node is on the path, at an even and at an odd index.
    let mut indices = vec![[NONE; 2]; a.len()];
    let (mut cycles, mut path) = (Vec::new(), Vec::new());
    while cycles.len() < most && !starts.is_empty() {
        let mut next = Some(starts.swap_remove(rng.index(starts.len())));
        while let Some(node) = next {
            let parity = path.len() % 2;
            let earlier = indices[node as usize][parity];
            if earlier != NONE {
                let mut cycle = truncate(&mut path, earlier as usize, &mut indices);
                cycle.rotate_left(parity);
                cycles.push(cycle);
            }
            indices[node as usize][parity] = path.len() as u32;
            path.push(node);
            next = take_edge(&mut edges, node, parity, rng);
        }
        // The walk can only be stuck at its start.
        truncate(&mut path, 0, &mut indices);
    }
    rng.shuffle(&mut cycles);
    cycles.truncate(most);
    cycles
}

/// Removes and returns the end of `path` from index `first` on.
fn truncate(path: &mut Vec<u32>, first: usize, indices: &mut [[u32; 2]]) -> Vec<u32> {
    for (index, &node) in path.iter().enumerate().skip(first) {
        indices[node as usize][index % 2] = NONE;
    }
    path.split_off(first)
}

/// Uses up a random edge of one `parent` at `node`, and returns its other end.
fn take_edge(
    edges: &mut [[[u32; 2]; 2]],
    node: u32,
    parent: usize,
    rng: &mut Stream,
) -> Option<u32> {
    let ends = &mut edges[node as usize][parent];
    let slot = match *ends {
        [NONE, NONE] => return None,
        [_, NONE] => 0,
        [NONE, _] => 1,
        _ => rng.index(2),
    };
    let end = std::mem::replace(&mut ends[slot], NONE);
    let back = &mut edges[end as usize][parent];
    back[usize::from(back[0] != node)] = NONE;
    Some(end)
}
