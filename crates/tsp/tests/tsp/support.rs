use anneal::Stream;
use proptest::test_runner::{Config, RngSeed};
use tsp::{Instance, Metric, Route};

pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) fn scattered(cities: usize, rng: &mut Stream) -> Vec<[f64; 2]> {
    (0..cities)
        .map(|_| [rng.uniform(), rng.uniform()])
        .collect()
}

/// An instance of any kind and route, with ties, duplicates and negative costs among them.
pub(crate) fn any_instance(cities: usize, rng: &mut Stream) -> Instance {
    let points = |side, rng: &mut Stream| {
        Vec::from_iter((0..cities).map(|_| [(); 2].map(|()| rng.below(side) as f64)))
    };
    let entries: Vec<f64> = (0..cities * cities).map(|_| rng.uniform()).collect();
    let instance = match rng.below(9) {
        0 => Instance::from_points(&scattered(cities, rng)),
        1 => Instance::from_points(&points(3, rng)),
        2 => Instance::from_points_with(&points(1000, rng), Metric::Rounded),
        3 => Instance::from_points_with(&points(80, rng), Metric::Geographic),
        4 => Instance::from_points_with(&points(9, rng), Metric::Manhattan),
        5 => Instance::from_fn(cities, |a, b| entries[a.min(b) * cities + a.max(b)] - 0.7),
        6 => Instance::from_fn(cities, |a, b| entries[a * cities + b] - 0.2),
        7 => Instance::from_points_with(&points(80, rng), Metric::GreatCircle),
        _ => Instance::from_fn(cities, |a, b| (entries[a * cities + b] * 3.0).floor()),
    };
    let (first, ahead) = (rng.index(cities), rng.index(cities));
    let route = match rng.below(6) {
        0 => Route::Open,
        1 => Route::From(first),
        2 => Route::Between(first, (first + ahead) % cities),
        _ => Route::Closed,
    };
    instance.unwrap().with_route(route).unwrap()
}

/// The least of `sign` times the length, by Held and Karp's dynamic programme.
pub(crate) fn optimum(instance: &Instance, sign: f64) -> f64 {
    let (n, route) = (instance.cities(), instance.route());
    let leg = |a, b| sign * instance.cost(a, b).unwrap();
    let mut best = vec![vec![f64::INFINITY; n]; 1 << n];
    match route {
        Route::Open => (0..n).for_each(|city| best[1 << city][city] = 0.0),
        Route::From(first) | Route::Between(first, _) => best[1 << first][first] = 0.0,
        _ => best[1][0] = 0.0,
    }
    let legs = Vec::from_iter((0..n).map(|a| Vec::from_iter((0..n).map(|b| leg(a, b)))));
    for seen in 1..1usize << n {
        for (last, legs) in legs.iter().enumerate() {
            let so_far = best[seen][last];
            let mut unseen = if so_far < f64::INFINITY { !seen } else { 0 } & ((1 << n) - 1);
            while unseen != 0 {
                let next = unseen.trailing_zeros() as usize;
                let shortest = &mut best[seen | 1 << next][next];
                *shortest = shortest.min(so_far + legs[next]);
                unseen &= unseen - 1;
            }
        }
    }
    let whole = |last: usize| match route {
        Route::Closed => best[(1 << n) - 1][last] + leg(last, 0),
        Route::Between(first, end) if first == end => best[(1 << n) - 1][last] + leg(last, first),
        Route::Between(_, end) if end != last => f64::INFINITY,
        _ => best[(1 << n) - 1][last],
    };
    sign * (0..n).map(whole).fold(f64::INFINITY, f64::min)
}

pub(crate) fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * (1.0 + b.abs())
}
