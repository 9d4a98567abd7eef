//! The first tour: the cheapest legs that fit together, taken in turn.
//!
//! Source: Bentley, "Fast Algorithms for Geometric Traveling Salesman Problems" (1992).

use super::assignment::Matcher;
use super::deadline::Deadline;
use super::neighbours::{Neighbours, cheapest};
use crate::problem::paths::Paths;
use crate::sites::array_tour::ArrayTour;
use crate::sites::kd_tree::KdTree;
use crate::sites::site_map::SiteMap;

/// Each round joins most of the paths that are left, except on matrices made to defeat it.
const MOST_ROUNDS: usize = 30;
/// The nearest ends that each end of a path may be joined to in a round. More are seldom used.
const NEAREST: usize = 5;
/// The share of a time limit by which the assignment must stop improving.
const SUBTOUR_TIME: f64 = 0.25;

/// A price, and the sites at the two ends.
type Leg = (f64, u32, u32);

/// Under asymmetric costs it begins from an assignment. `None` if the time ends first, which it
/// does only on a matrix: for points, the work that is left is small beside that of the lists.
pub(crate) fn first_tour(
    map: &SiteMap,
    neighbours: &Neighbours,
    deadline: &mut Deadline,
) -> Option<ArrayTour> {
    let (places, symmetric) = (map.places(), map.costs.is_symmetric());
    let real = |&(from, to): &(usize, usize)| from.max(to) < places;
    let mut paths = Paths::new(places, symmetric);
    for (from, to) in map.fixed_legs.iter().copied().filter(real) {
        paths.join(from, to);
    }
    let leg = |from: usize, to: usize| {
        let duals = if symmetric {
            0.0
        } else {
            neighbours.entries[to].dual - neighbours.entries[from].floor
        };
        (map.loss(from, to) + duals, from as u32, to as u32)
    };
    if let Some(cheapest) = &neighbours.assignment {
        let matcher = Matcher::new(map.sites(), |from, to| map.loss(from, to));
        let has_time = || deadline.spent() < SUBTOUR_TIME;
        let after = matcher.break_subtours(cheapest.clone(), has_time).after;
        let assigned = after
            .into_iter()
            .enumerate()
            .filter_map(|(from, to)| Some((from, to?)));
        join_cheapest(
            &mut paths,
            assigned
                .filter(real)
                .map(|(from, to)| leg(from, to))
                .collect(),
        );
    }
    let listed = neighbours.entries.iter().enumerate();
    let listed = listed.flat_map(|(from, entry)| {
        entry.sites[..NEAREST]
            .iter()
            .map(move |&to| (from, to as usize))
    });
    join_cheapest(
        &mut paths,
        listed
            .filter(real)
            .map(|(from, to)| leg(from, to))
            .collect(),
    );

    let points = map.costs.positions();
    for _ in 0..if neighbours.arbitrary { 0 } else { MOST_ROUNDS } {
        if paths.is_whole() {
            break;
        }
        let [tails, heads] = [0, 1].map(|side| {
            Vec::from_iter((0..places).filter(|&site| paths.slot(site, side).is_some()))
        });
        let mut legs = Vec::new();
        if let Some(points) = &points {
            let (tree, mut buffer) = (
                KdTree::new(heads.iter().map(|&head| points[head])),
                [(0.0, 0); NEAREST],
            );
            for (own, &from) in tails.iter().enumerate() {
                let found = tree.nearest(&points[from], own, &[], &mut buffer);
                legs.extend(
                    found
                        .iter()
                        .map(|&(_, head)| leg(from, heads[head as usize])),
                );
            }
        } else {
            for &from in &tails {
                deadline.check()?;
                let offers = heads.iter().map(|&to| (leg(from, to).0, to));
                legs.extend(cheapest::<NEAREST>(offers).map(|to| leg(from, to)));
            }
        }
        join_cheapest(&mut paths, legs);
    }
    Some(map.close(paths.end_to_end(0..places)))
}

fn join_cheapest(paths: &mut Paths, mut legs: Vec<Leg>) {
    legs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    for (_, from, to) in legs {
        paths.join(from as usize, to as usize);
    }
}
