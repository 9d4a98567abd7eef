//! How moves are drawn.
//!
//! A move is a chain, as in Lin and Kernighan's search. It cuts the leg `a b`, joins `a` to a
//! neighbour `c`, and cuts a leg `d c`. Then it either closes with `d b` (2-opt), or joins `d` to a
//! site `e`, cuts a leg `f e` and closes with `f b` (3-opt). The site `e` is a neighbour of `d`, or
//! lies just behind `a`, so that a short section moves (Or-opt).
//!
//! Nearly all moves are refused, and pricing one is mostly waiting for memory and square roots. So
//! several that begin alike are priced together, and offered until one is taken.
//!
//! Source: Lin and Kernighan, "An Effective Heuristic Algorithm for the Traveling-Salesman Problem"
//! (1973).

use std::hint::select_unpredictable as select;

use super::exchange::{Exchange, View};
use crate::setup::neighbours::Neighbours;
use crate::sites::array_tour::ArrayTour;
use crate::sites::site_map::{SiteMap, with_loss};

/// One 2-opt move and three 3-opt moves can begin alike.
pub(super) const MOST_MOVES: usize = 4;
/// In this many draws of 64, `c` is any site at all, so that no tour is out of reach.
const ANY_SITE: usize = 1;
/// The same when the cut leg is long, as between clusters, whose other ends no list holds.
const ANY_SITE_FOR_A_LONG_LEG: usize = 32;
/// In this many draws of 64, `c` is a neighbour's neighbour, which reaches beyond the short lists.
const SECOND_NEIGHBOUR: usize = 12;
/// Under asymmetric costs a reversal is priced leg by leg, so it spans at most this many sites.
const LONGEST_REVERSAL: usize = 32;

/// Moves on the current cycle, at least one.
#[derive(Clone, Debug)]
pub(super) struct CandidateMoves {
    moves: [Exchange; MOST_MOVES],
    count: usize,
    /// The size of change that is ordinary for these moves, in the units of the costs.
    pub(super) scale: f64,
    /// Whether the first leg that they cut is a long one.
    pub(super) long: bool,
}

/// Small random numbers, cut from one word.
struct RandomBits(u64);

impl RandomBits {
    #[inline(always)]
    fn take(&mut self, bits: u32) -> usize {
        let value = self.0 & ((1 << bits) - 1);
        self.0 >>= bits;
        value as usize
    }
}

/// The beginning that the candidate moves share: `a b` is cut, and `c` is at offset `k`.
struct FirstCut<'a, L> {
    map: &'a SiteMap<'a>,
    cycle: &'a ArrayTour,
    loss: L,
    view: View,
    b: usize,
    c: usize,
    k: usize,
    delta: f64,
}

/// A first cut with the leg `d c` cut too.
#[derive(Clone, Copy)]
struct SecondCut {
    d: usize,
    delta: f64,
    allowed: bool,
}

impl CandidateMoves {
    pub(super) fn new() -> Self {
        Self {
            moves: [Exchange::NOTHING; MOST_MOVES],
            count: 1,
            scale: 0.0,
            long: false,
        }
    }

    #[inline]
    pub(super) fn moves(&self) -> &[Exchange] {
        &self.moves[..self.count]
    }

    /// Prices moves from `site`. The random `bits` decide which.
    pub(super) fn draw(
        &mut self,
        map: &SiteMap,
        neighbours: &Neighbours,
        cycle: &ArrayTour,
        site: usize,
        bits: u64,
    ) {
        with_loss!(map, |loss| self.price(
            map,
            neighbours,
            cycle,
            site,
            RandomBits(bits),
            loss
        ));
    }

    #[inline(never)]
    fn price(
        &mut self,
        map: &SiteMap,
        neighbours: &Neighbours,
        cycle: &ArrayTour,
        a: usize,
        mut bits: RandomBits,
        loss: impl Fn(usize, usize) -> f64,
    ) {
        let (len, symmetric) = (cycle.len(), map.costs.is_symmetric());
        let view = View {
            origin: cycle.position(a),
            forward: (bits.take(1) == 0) | !symmetric,
        };
        let b = view.site(cycle, 1);
        let (cut, chance) = (loss(a, b), bits.take(6));
        self.long = neighbours.is_long(a, b, cut);
        let c = if neighbours.arbitrary
            || chance < ANY_SITE
            || self.long && chance < ANY_SITE_FOR_A_LONG_LEG
        {
            ((bits.take(30) as u64 * len as u64) >> 30) as usize
        } else {
            let behind = if symmetric {
                view.site(cycle, len - 1)
            } else {
                b
            };
            let near = neighbours.pick(a, b, behind, bits.take(4));
            let further = neighbours.entries[near].sites[bits.take(3)] as usize;
            select(chance >= 64 - SECOND_NEIGHBOUR, further, near)
        };
        let k = view.offset(cycle, c);
        self.count = 0;
        if k == 1 || k == len || map.is_fixed(a, b) {
            return self.offer(Exchange::NOTHING, true);
        }
        let joined = loss(a, c);
        self.scale = neighbours.scale(a, [(b, cut), (c, joined)]);
        let first_cut = FirstCut {
            map,
            cycle,
            loss,
            view,
            b,
            c,
            k,
            delta: joined - cut,
        };
        if symmetric {
            self.symmetric_moves(&first_cut, neighbours, bits);
        } else {
            self.asymmetric_moves(&first_cut, neighbours, bits);
        }
        if self.count == 0 {
            self.offer(Exchange::NOTHING, true);
        }
    }

    #[inline(always)]
    fn symmetric_moves(
        &mut self,
        first_cut: &FirstCut<impl Fn(usize, usize) -> f64>,
        neighbours: &Neighbours,
        mut bits: RandomBits,
    ) {
        let (len, k) = (first_cut.cycle.len(), first_cut.k);

        // With `d` after `c` the cycle has become a path, which any `e` can rejoin.
        let after = first_cut.second_cut(k + 1);
        let delta = after.delta + (first_cut.loss)(after.d, first_cut.b);
        self.offer(first_cut.two_opt(delta), after.allowed);
        let j = first_cut.offset(neighbours.pick(
            after.d,
            first_cut.c,
            first_cut.site((k + 2).min(len)),
            bits.take(4),
        ));
        let inside = j < k;
        let (cuts, reversed) = ([j.min(k), k.max(j - 1)], [true, !inside, inside]);
        let (exchange, allowed) =
            first_cut.close(after, j, select(inside, j + 1, j - 1), cuts, reversed);
        self.offer(exchange, allowed & (inside | (j > k + 2)));

        // With `d` before `c`, the sites from `c` to `a` form a loop, which `e` must lie on.
        let before = first_cut.second_cut(k - 1);
        let j = first_cut.on_loop(
            neighbours.pick(before.d, first_cut.c, first_cut.site(k - 2), bits.take(4)),
            &mut bits,
        );
        let (exchange, allowed) = first_cut.swap_sections(before, j);
        self.offer(exchange, allowed);
        let j = select(j < len, j, (k + 1).min(len - 1));
        let (exchange, allowed) =
            first_cut.close(before, j, j + 1, [k - 1, j], [false, true, true]);
        self.offer(exchange, allowed);
    }

    #[inline(always)]
    fn asymmetric_moves(
        &mut self,
        first_cut: &FirstCut<impl Fn(usize, usize) -> f64>,
        neighbours: &Neighbours,
        mut bits: RandomBits,
    ) {
        let before = first_cut.second_cut(first_cut.k - 1);
        let mut last = first_cut.c;
        for _ in 0..2 {
            last = neighbours.pick(before.d, first_cut.c, last, bits.take(4));
            let (exchange, allowed) =
                first_cut.swap_sections(before, first_cut.on_loop(last, &mut bits));
            self.offer(exchange, allowed);
        }
        // Costs are often nearly symmetric, so short reversals are tried too. They must span less
        // than half the tour, since `apply` would otherwise reverse the rest.
        let k = first_cut.k;
        let turns_the_start = |first| first_cut.offset(first) <= k;
        if k <= LONGEST_REVERSAL
            && 2 * k < first_cut.cycle.len()
            && bits.take(1) == 0
            && first_cut.map.instance.fixed_legs().is_empty()
            && !first_cut.map.ends[0].is_some_and(turns_the_start)
        {
            let (after, loss) = (first_cut.second_cut(k + 1), &first_cut.loss);
            let turn = |(from, to)| loss(to, from) - loss(from, to);
            let inside: f64 = (1..k)
                .map(|i| turn((first_cut.site(i), first_cut.site(i + 1))))
                .sum();
            let delta =
                after.delta + turn((first_cut.c, after.d)) + inside + loss(first_cut.b, after.d);
            self.offer(first_cut.two_opt(delta), after.allowed);
        }
    }

    #[inline(always)]
    fn offer(&mut self, exchange: Exchange, allowed: bool) {
        self.moves[self.count % MOST_MOVES] = exchange;
        self.count += usize::from(allowed);
    }
}

impl<L: Fn(usize, usize) -> f64> FirstCut<'_, L> {
    #[inline(always)]
    fn site(&self, offset: usize) -> usize {
        self.view.site(self.cycle, offset)
    }

    #[inline(always)]
    fn offset(&self, site: usize) -> usize {
        self.view.offset(self.cycle, site)
    }

    #[inline(always)]
    fn second_cut(&self, offset: usize) -> SecondCut {
        let d = self.site(offset);
        SecondCut {
            d,
            delta: self.delta - (self.loss)(d, self.c),
            allowed: !self.map.is_fixed(d, self.c),
        }
    }

    /// The offset of `e` if it comes after `c`; or else that of `a` or one of the two before it.
    #[inline(always)]
    fn on_loop(&self, e: usize, bits: &mut RandomBits) -> usize {
        let (j, near_a) = (
            self.offset(e),
            self.cycle.len() - bits.take(2).saturating_sub(1),
        );
        select(j > self.k, j, near_a.max(self.k + 1))
    }

    /// The move that reverses `b … c`.
    #[inline(always)]
    fn two_opt(&self, delta: f64) -> Exchange {
        Exchange {
            view: self.view,
            cuts: [self.k; 2],
            reversed: [true, false, false],
            delta,
        }
    }

    /// The move in which the sections `b … d` and `c … f` trade places.
    #[inline(always)]
    fn swap_sections(&self, second_cut: SecondCut, j: usize) -> (Exchange, bool) {
        self.close(second_cut, j, j - 1, [self.k - 1, j - 1], [true; 3])
    }

    /// The 3-opt move with `e` and `f` at these offsets, and whether the route allows it.
    #[inline(always)]
    fn close(
        &self,
        second_cut: SecondCut,
        e: usize,
        f: usize,
        cuts: [usize; 2],
        reversed: [bool; 3],
    ) -> (Exchange, bool) {
        let (e, f, loss) = (self.site(e), self.site(f), &self.loss);
        let delta = (second_cut.delta + loss(second_cut.d, e)) + (loss(f, self.b) - loss(f, e));
        let exchange = Exchange {
            view: self.view,
            cuts,
            reversed,
            delta,
        };
        (exchange, second_cut.allowed & !self.map.is_fixed(e, f))
    }
}
