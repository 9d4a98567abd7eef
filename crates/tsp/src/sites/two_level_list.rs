//! A closed tour on which a 2-opt move takes `O(√n)` steps, and not an array's `O(n)`.
//!
//! The tour is a ring of segments, each a linked list with a bit that reverses it. Source: Fredman,
//! Johnson, McGeoch and Ostheimer, "Data Structures for Traveling Salesmen" (1995).

#[derive(Clone, Copy, Debug)]
struct Node {
    /// Towards lower and towards higher `index`.
    links: [u32; 2],
    /// Consecutive within a segment.
    index: i32,
    segment: u32,
}

#[derive(Clone, Copy, Debug)]
struct Segment {
    /// The nodes of lowest and of highest index.
    ends: [u32; 2],
    /// Its place in the ring.
    rank: u32,
    reversed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct TwoLevelList {
    nodes: Vec<Node>,
    segments: Vec<Segment>,
    ring: Vec<u32>,
}

impl TwoLevelList {
    pub(crate) fn with_capacity(nodes: usize) -> Self {
        // No shorter tour has more segments than this.
        let segments = 2 * nodes.div_ceil(segment_size(nodes)) + 2;
        Self {
            nodes: Vec::with_capacity(nodes),
            segments: Vec::with_capacity(segments),
            ring: Vec::with_capacity(segments),
        }
    }

    /// Makes this the tour `0, 1, …, len - 1`.
    pub(crate) fn reset(&mut self, len: usize) {
        let (size, last) = (segment_size(len) as u32, len as u32 - 1);
        self.nodes.clear();
        self.nodes.extend((0..=last).map(|node| Node {
            links: [
                node.checked_sub(1).unwrap_or(last),
                if node < last { node + 1 } else { 0 },
            ],
            index: node as i32,
            segment: node / size,
        }));
        self.ring.clear();
        self.ring.extend(0..=last / size);
        self.segments.clear();
        self.segments.extend(self.ring.iter().map(|&rank| Segment {
            ends: [rank * size, last.min(rank * size + size - 1)],
            rank,
            reversed: false,
        }));
    }

    /// The node after `node`, going `forward` or backward.
    #[inline(always)]
    pub(crate) fn next(&self, node: u32, forward: bool) -> u32 {
        self.nodes[node as usize].links[self.side(node, forward)]
    }

    /// A number that rises along the tour, but for one drop.
    #[inline(always)]
    pub(crate) fn sequence(&self, node: u32) -> i64 {
        let Node { index, segment, .. } = self.nodes[node as usize];
        let Segment { rank, reversed, .. } = self.segments[segment as usize];
        (i64::from(rank) << 32) + i64::from(if reversed { -index } else { index })
    }

    /// Whether the path from `first` to `last`, going `forward` or backward, has `node` on it.
    #[inline(always)]
    pub(crate) fn is_between(&self, first: u32, node: u32, last: u32, forward: bool) -> bool {
        let (from, to) = if forward {
            (first, last)
        } else {
            (last, first)
        };
        let origin = self.sequence(from);
        let ahead = |node| (self.sequence(node) - origin) as u64;
        ahead(node) <= ahead(to)
    }

    /// Replaces the legs `a b` and `c d`, which must point the same way, with `a c` and `b d`.
    /// The direction of the whole tour may change.
    pub(crate) fn two_opt(&mut self, [a, b, c, d]: [u32; 4]) {
        if b == c || a == d {
            return;
        }
        let [a, b, c, d] = if self.next(a, true) == b {
            [a, b, c, d]
        } else {
            [d, c, b, a]
        };
        // Reversing either `b … c` or `d … a` will do. Splitting may bring one into one segment.
        for cut in [(a, b), (c, d)] {
            if self.reverse_within_segment(b, c) || self.reverse_within_segment(d, a) {
                return;
            }
            self.split(cut);
        }
        let rank = |node| self.segments[self.segment(node)].rank as usize;
        let (first, after, len) = (rank(b), rank(d), self.ring.len());
        let count = if after > first {
            after - first
        } else {
            after + len - first
        };
        if 2 * count <= len {
            self.reverse_segments(first, count);
        } else {
            self.reverse_segments(after, len - count);
        }
        self.relink([a, b, c, d]);
    }

    #[inline(always)]
    fn segment(&self, node: u32) -> usize {
        self.nodes[node as usize].segment as usize
    }

    /// Which of the links of `node`, or of the ends of its segment, lies in this direction.
    #[inline(always)]
    fn side(&self, node: u32, forward: bool) -> usize {
        usize::from(forward != self.segments[self.segment(node)].reversed)
    }

    /// Points the four links of the two old legs along the two new ones.
    fn relink(&mut self, [a, b, c, d]: [u32; 4]) {
        for (node, old, new) in [(a, b, c), (b, a, d), (c, d, a), (d, c, b)] {
            let links = &mut self.nodes[node as usize].links;
            links[usize::from(links[0] != old)] = new;
        }
    }

    /// Reverses the path from `first` to `last` if one segment holds it, and says whether it did.
    #[inline(always)]
    fn reverse_within_segment(&mut self, first: u32, last: u32) -> bool {
        let segment = self.segment(first);
        if segment != self.segment(last) || self.sequence(first) > self.sequence(last) {
            return false;
        }
        let (before, after) = (self.next(first, false), self.next(last, true));
        let (side, mut node) = (self.side(first, true), first);
        let mirror = self.nodes[first as usize].index + self.nodes[last as usize].index;
        while node != after {
            let Node { links, index, .. } = &mut self.nodes[node as usize];
            node = links[side];
            links.swap(0, 1);
            *index = mirror - *index;
        }
        self.relink([before, first, last, after]);
        for (side, old, new) in [(1 - side, first, last), (side, last, first)] {
            let end = &mut self.segments[segment].ends[side];
            *end = if *end == old { new } else { *end };
        }
        true
    }

    /// Makes `a` end a segment and its successor `b` begin one. The smaller part of the segment
    /// that holds both goes to the adjacent segment.
    fn split(&mut self, (a, b): (u32, u32)) {
        let segment = self.segment(a);
        if segment != self.segment(b) {
            return;
        }
        let (ends, index) = (self.segments[segment].ends, |node: u32| {
            self.nodes[node as usize].index
        });
        let forward = (index(ends[self.side(a, true)]) - index(b)).abs()
            < (index(ends[self.side(a, false)]) - index(a)).abs();
        let (side, kept) = (self.side(a, forward), if forward { a } else { b });
        let (mut node, joint) = (ends[side], self.next(ends[side], forward));
        let (target, growing) = (self.segment(joint), self.side(joint, !forward));
        let mut index = index(joint);
        while node != kept {
            index += if growing == 1 { 1 } else { -1 };
            self.segments[target].ends[growing] = node;
            let moved = &mut self.nodes[node as usize];
            let (inward, outward) = (moved.links[1 - side], moved.links[side]);
            (moved.links[growing], moved.links[1 - growing]) = (inward, outward);
            (moved.index, moved.segment, node) = (index, target as u32, inward);
        }
        self.segments[segment].ends[side] = kept;
    }

    fn reverse_segments(&mut self, first: usize, count: usize) {
        let len = self.ring.len();
        let wrap = |rank: usize| rank.min(rank.wrapping_sub(len));
        for offset in 0..count / 2 {
            self.ring
                .swap(wrap(first + offset), wrap(first + count - 1 - offset));
        }
        for rank in (first..first + count).map(wrap) {
            let segment = &mut self.segments[self.ring[rank] as usize];
            (segment.rank, segment.reversed) = (rank as u32, !segment.reversed);
        }
    }
}

/// Most moves are short, which favours segments somewhat below `√n`.
fn segment_size(nodes: usize) -> usize {
    (nodes.isqrt() / 2).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_an_array_through_any_moves() {
        let mut rng = anneal::Stream::new(1);
        for len in [4, 5, 9, 30, 500] {
            let (mut list, mut array) = (
                TwoLevelList::with_capacity(len),
                Vec::from_iter(0..len as u32),
            );
            list.reset(len);
            for _ in 0..2000 {
                array.rotate_left(rng.index(len));
                let last = 1 + (rng.index(len - 1) >> rng.below(4));
                list.two_opt([0, 1, last, (last + 1) % len].map(|at| array[at]));
                array[1..=last].reverse();
                let forward = list.next(array[0], true) == array[1];
                assert!((0..len).all(|at| list.next(array[at], forward) == array[(at + 1) % len]));
                let (node, end) = (rng.index(len), rng.index(len));
                assert_eq!(
                    list.is_between(array[0], array[node], array[end], forward),
                    node <= end
                );
            }
        }
    }
}
