//! For each site, the few others that a good tour is likely to go to next.
//!
//! The nearest alone would never lead out of a cluster. So a list first takes the sites that no
//! nearer one hides, and is then filled up with the nearest.

use super::assignment::{Assignment, Matcher};
use super::deadline::Deadline;
use crate::problem::costs::Costs;
use crate::problem::metric::Point;
use crate::sites::kd_tree::{HalfSpace, KdTree};
use crate::sites::site_map::SiteMap;

/// The length of a list, whose ranks then fit in a byte.
const WIDTH: usize = 8;
/// In space, the most places in a list that go to sites for not being hidden.
const MOST_UNHIDDEN: usize = 6;
/// A new leg ranks less than this far below the one that it replaces.
const REACH: u32 = 4;
/// A leg is long from this many spreads above the cheapest, where it has left the lists far behind.
const LONG: f64 = 5.0;
/// The share of a long leg that counts as an ordinary change to it. At the local temperature,
/// legs between clusters would be frozen from the start.
const LONG_SHARE: f64 = 0.15;

/// The spread of a list is measured at this rank: in the plane, about one leg of a good tour.
const SPREAD_RANK: usize = 5;
/// Prices beyond a jump by this factor belong to forbidden legs or to other clusters.
const PENALTY_JUMP: f64 = 1e3;
/// One site's spread is noisy, so it is averaged with those of this many neighbours.
const SMOOTHED: usize = 4;
/// Stands in where all prices tie. The walk then only wanders and descends.
const NO_SPREAD: f64 = 1e-300;
/// The share of a time limit that the assignment may take. The lists and the annealing need the rest.
const ASSIGNMENT_TIME: f64 = 0.5;

/// The price of a leg is its loss plus the dual value of the site that it enters.
#[derive(Clone, Debug)]
pub(crate) struct CandidateList {
    /// By rising price. A short list repeats its last.
    pub(crate) sites: [u32; WIDTH],
    pub(crate) dual: f64,
    /// The lowest price of leaving.
    pub(crate) floor: f64,
    /// How far apart the prices of leaving lie hereabouts.
    pub(crate) spread: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    pub(crate) entries: Vec<CandidateList>,
    /// Under asymmetric costs, the source of the dual values.
    pub(crate) assignment: Option<Assignment>,
    /// The median spread, which is positive.
    pub(crate) unit: f64,
    /// Whether the lists are arbitrary, as when far points are sought.
    pub(crate) arbitrary: bool,
}

impl Neighbours {
    /// Stand-ins for a run whose time ended before it had lists: every move goes to any site.
    pub(crate) fn arbitrary(map: &SiteMap) -> Self {
        let entry = CandidateList {
            sites: [0; WIDTH],
            dual: 0.0,
            floor: 0.0,
            spread: 1.0,
        };
        Self {
            entries: vec![entry; map.sites()],
            assignment: None,
            unit: 1.0,
            arbitrary: true,
        }
    }

    /// `None` if the time ends first. Arbitrary lists take no search, and are always finished.
    pub(crate) fn new(map: &SiteMap, deadline: &mut Deadline) -> Option<Self> {
        let (places, points) = (map.places(), map.costs.positions());
        let arbitrary = points.is_some() && map.sign < 0.0;
        let mut unlimited = Deadline::NONE;
        let deadline = if arbitrary { &mut unlimited } else { deadline };
        deadline.check()?;
        let matcher = || Matcher::new(map.sites(), |from, to| map.loss(from, to));
        let assignment = (!map.costs.is_symmetric())
            .then(|| matcher().cheapest(|| deadline.spent() < ASSIGNMENT_TIME));
        let dual = |site: usize| assignment.as_ref().map_or(0.0, |found| found.duals[site]);
        let index = points
            .filter(|_| !arbitrary)
            .map(|points| (KdTree::new(points.iter().copied()), points));
        let price = |from, to| map.loss(from, to) + dual(to);
        let (mut chosen, penalty) = (Vec::new(), highest_entry(map));
        let entry = |site| {
            // A row of a matrix takes far longer than a look at the clock.
            deadline.check_sparingly(if index.is_some() { site } else { 0 })?;
            chosen.clear();
            match &index {
                _ if arbitrary || site == places => chosen.extend(
                    (1..=WIDTH).map(|rank| (site + rank * (places / (WIDTH + 1)).max(1)) % places),
                ),
                Some((tree, points)) => in_space(site, tree, points, &mut chosen),
                None => in_matrix(site, places, price, &mut chosen),
            }
            let last = chosen.last().copied().unwrap_or(site);
            let mut legs: [_; WIDTH] = std::array::from_fn(|rank| {
                let to = chosen.get(rank).copied().unwrap_or(last);
                (price(site, to), to as u32)
            });
            legs.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (floor, mut sites) = (legs[0].0, legs.map(|leg| leg.1));
            let is_ordinary = |leg: &&(f64, u32)| map.loss(site, leg.1 as usize) < penalty;
            let spread = spread(legs.iter().filter(is_ordinary).map(|leg| leg.0 - floor));
            // Any site may become an end of the path.
            if let Some(dummy) = map.dummy.filter(|_| map.ends[1].is_none()) {
                sites[WIDTH / 2..].rotate_right(1);
                sites[WIDTH - 1] = std::mem::replace(&mut sites[WIDTH / 2], dummy as u32);
            }
            Some(CandidateList {
                sites,
                dual: dual(site),
                floor,
                spread,
            })
        };
        let mut entries = Vec::with_capacity(map.sites());
        for entry in (0..map.sites()).map(entry) {
            entries.push(entry?);
        }
        let unit = smooth(&mut entries);
        Some(Self {
            entries,
            assignment,
            unit,
            arbitrary,
        })
    }

    /// A neighbour of `from` to take the place of `cut`, for four random `bits`. It is
    /// not `kept`, and at most a few ranks dearer than `cut`: good moves begin with a gain.
    #[inline(always)]
    pub(crate) fn pick(&self, from: usize, cut: usize, kept: usize, bits: usize) -> usize {
        let sites = &self.entries[from].sites;
        let (cut, kept) = (ranks_of(sites, cut as u32), ranks_of(sites, kept as u32));
        let choices = (cut << REACH).wrapping_sub(1) & !(cut | kept);
        sites[usize::from(RANKS[usize::from(choices)][bits]) % WIDTH] as usize
    }

    /// Whether the leg from `from` to `to`, with this `loss`, is far dearer than the listed ones.
    #[inline(always)]
    pub(crate) fn is_long(&self, from: usize, to: usize, loss: f64) -> bool {
        let CandidateList { floor, spread, .. } = self.entries[from];
        loss + self.entries[to].dual - floor > LONG * spread
    }

    /// The ordinary size of a change that swaps two `legs` from a site, each given by its far end
    /// and its loss. Where both are long, as between clusters, it is theirs.
    #[inline(always)]
    pub(crate) fn scale(&self, from: usize, legs: [(usize, f64); 2]) -> f64 {
        let CandidateList { floor, spread, .. } = self.entries[from];
        let [one, other] = [
            legs[0].1 + self.entries[legs[0].0].dual,
            legs[1].1 + self.entries[legs[1].0].dual,
        ];
        let long = LONG_SHARE * (if one < other { one } else { other } - floor);
        if long > spread { long } else { spread }
    }
}

/// The set of ranks at which `site` is listed. In this form it compiles to a vector comparison.
#[inline(always)]
fn ranks_of(sites: &[u32; WIDTH], site: u32) -> u8 {
    let flags: [u8; WIDTH] = std::array::from_fn(|rank| u8::from(sites[rank] == site));
    (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
}

/// `RANKS[set][bits]` is one of the ranks in the bit set, about uniformly.
static RANKS: [[u8; 16]; 1 << WIDTH] = {
    let mut table = [[0; 16]; 1 << WIDTH];
    let mut set = 1;
    while set < table.len() {
        let (mut bits, mut left) = (0, set);
        while bits < 16 {
            table[set][bits] = left.trailing_zeros() as u8;
            left &= left - 1;
            if left == 0 {
                left = set;
            }
            bits += 1;
        }
        set += 1;
    }
    table
};

/// The highest loss in a matrix, which is often a penalty that says nothing of the other costs.
fn highest_entry(map: &SiteMap) -> f64 {
    match &*map.costs {
        Costs::Matrix { entries, .. } => {
            (entries.iter().map(|entry| map.sign * entry)).fold(f64::MIN, f64::max)
        }
        _ => f64::INFINITY,
    }
}

/// The typical one of the rising `excesses` of a list's prices over its first, penalties aside.
fn spread(excesses: impl Iterator<Item = f64>) -> f64 {
    let mut spread = 0.0;
    for (rank, excess) in excesses.enumerate() {
        if spread > 0.0 && (rank > SPREAD_RANK || excess > PENALTY_JUMP * spread) {
            break;
        }
        spread = excess;
    }
    spread
}

/// Evens the spreads out among neighbours, draws them towards their median, and returns that.
fn smooth(entries: &mut [CandidateList]) -> f64 {
    let own: Vec<f64> = entries.iter().map(|entry| entry.spread).collect();
    let mut positive: Vec<f64> = own.iter().copied().filter(|&spread| spread > 0.0).collect();
    positive.sort_unstable_by(f64::total_cmp);
    let median = positive
        .get(positive.len() / 2)
        .map_or(NO_SPREAD, |&median| median);
    for (entry, own_spread) in entries.iter_mut().zip(&own) {
        let near = entry.sites[..SMOOTHED]
            .iter()
            .map(|&site| own[site as usize]);
        let mean = (own_spread + near.sum::<f64>()) / (SMOOTHED + 1) as f64;
        entry.spread = if mean > 0.0 {
            median * (mean / median).sqrt()
        } else {
            median
        };
    }
    median
}

fn in_space(site: usize, tree: &KdTree, points: &[Point], chosen: &mut Vec<usize>) {
    let (origin, mut buffer) = (&points[site], [(0.0, 0); WIDTH]);
    let nearest = tree
        .nearest(origin, site, &[], &mut buffer)
        .iter()
        .map(|found| found.1 as usize);
    let (mut excluded, mut near) = (
        [HalfSpace::new(origin, origin); MOST_UNHIDDEN],
        nearest.clone(),
    );
    while chosen.len() < MOST_UNHIDDEN {
        let cast = &excluded[..chosen.len()];
        let Some(next) = near
            .find(|&other| {
                !cast
                    .iter()
                    .any(|half_space| half_space.hides(&points[other]))
            })
            .or_else(|| {
                Some(tree.nearest(origin, site, cast, &mut [(0.0, 0)]).first()?.1 as usize)
            })
        else {
            break;
        };
        excluded[chosen.len()] = HalfSpace::new(origin, &points[next]);
        chosen.push(next);
    }
    fill(chosen, nearest);
}

/// Here a site hides those that are cheaper to reach from it.
fn in_matrix(
    site: usize,
    places: usize,
    price: impl Fn(usize, usize) -> f64,
    chosen: &mut Vec<usize>,
) {
    // Ties go to the next sites in turn, so that no few sites fill every list.
    let others = (site + 1..places).chain(0..site);
    let mut visible: Vec<(f64, usize)> = others.map(|other| (price(site, other), other)).collect();
    let nearest = cheapest::<WIDTH>(visible.iter().copied());
    while chosen.len() < WIDTH / 2
        && let Some(next) = cheapest::<1>(visible.iter().copied()).next()
    {
        chosen.push(next);
        visible.retain(|&(direct, other)| other != next && direct < price(next, other));
    }
    fill(chosen, nearest);
}

/// The `N` sites of lowest price, cheapest first. Of equals, the earlier wins.
pub(crate) fn cheapest<const N: usize>(
    offers: impl Iterator<Item = (f64, usize)>,
) -> std::vec::IntoIter<usize> {
    let mut best = [(f64::INFINITY, None); N];
    for (price, site) in offers {
        if price < best[N - 1].0 {
            let rank = best.partition_point(|offer| offer.0 <= price);
            best[rank..].rotate_right(1);
            best[rank] = (price, Some(site));
        }
    }
    Vec::from_iter(best.into_iter().filter_map(|offer| offer.1)).into_iter()
}

fn fill(chosen: &mut Vec<usize>, nearest: impl Iterator<Item = usize>) {
    for site in nearest {
        if chosen.len() < WIDTH && !chosen.contains(&site) {
            chosen.push(site);
        }
    }
}
