//! The instance as the search sees it: a closed tour through *sites*.
//!
//! Cities at one point share a site, and sites that are close in space are close in memory. An open
//! path is closed through one more site, the *dummy*, whose legs cost nothing. A missing road costs
//! more than any tour without one, so that a search can start from a tour that takes some.

use std::borrow::Cow;

use super::array_tour::ArrayTour;
use super::kd_tree::KdTree;
use crate::problem::costs::Costs;
use crate::problem::instance::Instance;
use crate::problem::metric::Point;

/// Evaluates `$body` with `$loss` as a closure for [`SiteMap::loss`]. The commonest costs get code
/// of their own, without its branches.
macro_rules! with_loss {
    ($map:expr, |$loss:ident| $body:expr) => {{
        use $crate::problem::costs::Costs;
        use $crate::problem::metric::{Metric, round, squared_distance};
        let (map, sign): (&SiteMap, _) = ($map, $map.sign);
        match (&*map.costs, map.dummy) {
            (Costs::Points(points, Metric::Rounded), None) if sign > 0.0 => {
                let points = &points[..];
                let $loss = move |a: usize, b: usize| {
                    round(squared_distance(&points[a], &points[b]).sqrt())
                };
                $body
            }
            (Costs::Points(points, Metric::Euclidean), None) => {
                let points = &points[..];
                let $loss = move |a: usize, b: usize| {
                    sign * squared_distance(&points[a], &points[b]).sqrt()
                };
                $body
            }
            (
                &Costs::Matrix {
                    ref entries,
                    cities,
                    ..
                },
                None,
            ) => {
                let $loss = move |a: usize, b: usize| sign * entries[a * cities + b];
                $body
            }
            _ => {
                let $loss = move |a: usize, b: usize| map.loss(a, b);
                $body
            }
        }
    }};
}
pub(crate) use with_loss;

#[derive(Clone, Debug)]
pub(crate) struct SiteMap<'a> {
    pub(crate) instance: &'a Instance,
    /// Between sites, the dummy aside.
    pub(crate) costs: Cow<'a, Costs>,
    /// -1 if the costs are rewards, or else 1.
    pub(crate) sign: f64,
    pub(crate) dummy: Option<usize>,
    /// The sites that must follow and precede the dummy.
    pub(crate) ends: [Option<usize>; 2],
    /// The legs that every cycle must have, those of the dummy included.
    pub(crate) fixed_legs: Vec<(usize, usize)>,
    /// The sites to which each is tied by them, or itself. Empty if there are none.
    ties: Vec<[u32; 2]>,
    /// The loss of a missing road; infinite if none is missing.
    pub(crate) no_road: f64,
    /// The cities, site by site.
    cities: Vec<u32>,
    /// Where each site's cities begin in `cities`, and where the last ones end.
    starts: Vec<u32>,
    /// The site where a closed tour begins.
    home: usize,
}

impl<'a> SiteMap<'a> {
    pub(crate) fn new(instance: &'a Instance, sign: f64) -> Self {
        let (count, route) = (instance.cities() as u32, instance.route());
        let (cities, starts) = match instance.costs.positions().filter(|_| sign > 0.0) {
            Some(points) => group_cities(&points, instance),
            None => ((0..count).collect(), (0..=count).collect()),
        };
        let sites = &starts[..starts.len() - 1];
        let firsts: Vec<u32> = sites.iter().map(|&start| cities[start as usize]).collect();
        // The cities looked up here come first at their sites. The last entry is the dummy's.
        let mut site_of = vec![firsts.len(); cities.len() + 1];
        for (site, &first) in firsts.iter().enumerate() {
            site_of[first as usize] = site;
        }
        let required = instance.required_legs();
        let fixed_legs = Vec::from_iter(required.map(|(from, to)| (site_of[from], site_of[to])));
        let (costs, no_road) = match instance.costs.among(&firsts) {
            Some(costs) => (Cow::Owned(costs), f64::INFINITY),
            None => without_infinity(&instance.costs, sign),
        };
        let dummy = (!route.is_closed()).then_some(firsts.len());
        Self {
            instance,
            costs,
            sign,
            dummy,
            ends: route.ends().map(|end| Some(site_of[dummy.and(end)?])),
            ties: ties(firsts.len() + 1, &fixed_legs),
            fixed_legs,
            no_road,
            home: site_of[route.ends()[0].unwrap_or(0)],
            cities,
            starts,
        }
    }

    /// The number of sites, the dummy aside.
    pub(crate) fn places(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn sites(&self) -> usize {
        self.places() + usize::from(self.dummy.is_some())
    }

    /// The cost of a leg between sites, or minus its reward.
    #[inline]
    pub(crate) fn loss(&self, from: usize, to: usize) -> f64 {
        if self.dummy == Some(from.max(to)) {
            0.0
        } else {
            self.sign * self.costs.leg(from, to)
        }
    }

    /// The length or reward of `cycle`, with its penalties for missing roads.
    pub(crate) fn value(&self, cycle: &ArrayTour) -> f64 {
        match self.costs {
            Cow::Owned(Costs::Matrix { .. }) => {
                let legs = self.instance.legs(self.tour(cycle));
                legs.map(|(from, to)| self.costs.leg(from, to)).sum()
            }
            _ => self.instance.sum(self.tour(cycle)),
        }
    }

    /// A [`value`](Self::value) as users see it: infinitely bad if it holds a penalty.
    #[inline]
    pub(crate) fn reported(&self, value: f64) -> f64 {
        if self.sign * value > 0.5 * self.no_road {
            self.sign * f64::INFINITY
        } else {
            value
        }
    }

    /// Whether every cycle must have the leg between these two sites.
    #[inline]
    pub(crate) fn is_fixed(&self, a: usize, b: usize) -> bool {
        (self.ties.get(a)).is_some_and(|ties| ties.contains(&(b as u32)))
    }

    /// The cities of `cycle`, from where the tour or the path begins.
    pub(crate) fn tour(&self, cycle: &ArrayTour) -> impl Iterator<Item = usize> {
        let (len, skip) = (cycle.len(), usize::from(self.dummy.is_some()));
        let origin = cycle.position(self.dummy.unwrap_or(self.home));
        let backwards = self.ends[0].is_some_and(|first| cycle.at(origin + 1) != first);
        (skip..len)
            .map(move |step| cycle.at(origin + if backwards { len - step } else { step }))
            .flat_map(|site| self.cities_at(site))
    }

    fn cities_at(&self, site: usize) -> impl Iterator<Item = usize> {
        let range = self.starts[site] as usize..self.starts[site + 1] as usize;
        self.cities[range].iter().map(|&city| city as usize)
    }

    /// The cycle that visits each site where `tour` visits its first city.
    pub(crate) fn cycle(&self, tour: &[usize]) -> ArrayTour {
        let mut site_of = vec![None; tour.len()];
        for (&start, site) in self.starts[..self.places()].iter().zip(0..) {
            site_of[self.cities[start as usize] as usize] = Some(site);
        }
        let path = tour.iter().filter_map(|&city| site_of[city]);
        ArrayTour::new(path.chain(self.dummy.map(|dummy| dummy as u32)).collect())
    }

    /// The cycle through `path`, once its fixed ends and legs are in their places.
    pub(crate) fn close(&self, mut path: Vec<u32>) -> ArrayTour {
        let [first, last] = self.ends.map(|end| end.map(|site| site as u32));
        if let Some(start) = path.iter().position(|&site| Some(site) == first) {
            path.rotate_left(start);
        }
        path.retain(|&site| Some(site) != last);
        path.extend(last.into_iter().chain(self.dummy.map(|dummy| dummy as u32)));
        let cycle = ArrayTour::new(path);
        if self.instance.fixed_legs().is_empty() {
            return cycle;
        }
        self.cycle(&(self.instance).with_fixed_legs_joined(self.tour(&cycle).collect()))
    }

    /// Whether a cycle from elsewhere has these sites, and the fixed ends and legs.
    pub(crate) fn admits(&self, cycle: &ArrayTour) -> bool {
        cycle.len() == self.sites()
            && self
                .instance
                .check(&self.tour(cycle).collect::<Vec<_>>())
                .is_ok()
    }
}

fn ties(sites: usize, fixed_legs: &[(usize, usize)]) -> Vec<[u32; 2]> {
    let tied = if fixed_legs.is_empty() { 0 } else { sites };
    let mut ties = Vec::from_iter((0..tied as u32).map(|site| [site; 2]));
    for (site, other) in fixed_legs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        if !ties[site].contains(&(other as u32)) {
            ties[site] = [other as u32, ties[site][0]];
        }
    }
    ties
}

/// A matrix with a penalty for each missing road, and its loss. That is at least four times the
/// size of any tour without one.
fn without_infinity(matrix: &Costs, sign: f64) -> (Cow<'_, Costs>, f64) {
    match matrix {
        Costs::Matrix {
            entries, cities, ..
        } if entries.contains(&f64::INFINITY) => {
            let roads = entries.iter().filter(|cost| cost.is_finite());
            let largest = roads.fold(f64::MIN_POSITIVE, |most, cost| most.max(cost.abs()));
            let no_road = 4.0 * *cities as f64 * largest;
            let finite = |&cost: &f64| {
                if cost.is_finite() {
                    cost
                } else {
                    sign * no_road
                }
            };
            let entries = entries.iter().map(finite).collect();
            (Cow::Owned(Costs::of_matrix(entries, *cities)), no_road)
        }
        _ => (Cow::Borrowed(matrix), f64::INFINITY),
    }
}

/// The cities in spatial order, and where each run of equal points begins. A fixed end stays
/// alone, and so does a city with a fixed leg.
fn group_cities(points: &[Point], instance: &Instance) -> (Vec<u32>, Vec<u32>) {
    // Zero for most cities, and a number of its own for each that stays alone.
    let mut tags = vec![0; points.len()];
    let tied = instance.fixed_legs().iter().flat_map(|&(a, b)| [a, b]);
    let ends = instance.route().ends().into_iter().flatten();
    for (city, tag) in ends.chain(tied).zip(1u32..) {
        tags[city] = tag;
    }
    let key = |&city: &u32| {
        let city = city as usize;
        (points[city].map(|x| (x + 0.0).to_bits()), tags[city])
    };
    // With the keys beside the cities, the sort does not wait for memory.
    let mut sorted: Vec<_> = (0..points.len() as u32)
        .map(|city| (key(&city), city))
        .collect();
    sorted.sort_unstable();
    let groups: Vec<_> = sorted.chunk_by(|a, b| a.0 == b.0).collect();
    let (mut cities, mut starts) = (Vec::with_capacity(points.len()), vec![0]);
    for group in KdTree::new(groups.iter().map(|group| points[group[0].1 as usize])).order() {
        cities.extend(groups[group].iter().map(|&(_, city)| city));
        starts.push(cities.len() as u32);
    }
    (cities, starts)
}
