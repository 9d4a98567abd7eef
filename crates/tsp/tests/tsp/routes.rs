//! Missing roads, fixed legs and the globe.

use std::f64::consts::PI;

use anneal::Stream;
use proptest::prelude::*;
use tsp::textbook::{Annealer, Moves};
use tsp::{Instance, Metric, Route};

use crate::support::{any_instance, close, optimum, scattered, seeded};

/// The cost of every leg of `instance`, changed by `change`.
fn changed(instance: &Instance, change: impl Fn(usize, usize, f64) -> f64) -> Instance {
    let cost = |a, b| change(a, b, instance.cost(a, b).unwrap());
    Instance::from_fn(instance.cities(), cost)
        .unwrap()
        .with_route(instance.route())
        .unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    #[ignore = "slow"]
    fn missing_roads_are_avoided_or_reported(seed: u64, cities in prop_oneof![2..12usize, 12..15usize], share in 0.0..0.7, maximize: bool) {
        let mut rng = Stream::new(seed);
        let whole = any_instance(cities, &mut rng);
        let draws = Vec::from_iter((0..cities * cities).map(|_| rng.uniform()));
        let is_missing = |a: usize, b: usize| match whole.is_symmetric() {
            true => draws[a.min(b) * cities + a.max(b)] < share,
            false => draws[a * cities + b] < share,
        };
        let sign = if maximize { -1.0 } else { 1.0 };
        let roads = changed(&whole, |a, b, cost| if is_missing(a, b) { f64::INFINITY } else { cost });
        let losses = changed(&whole, |a, b, cost| if is_missing(a, b) { f64::INFINITY } else { sign * cost });
        let (run, exact) = (tsp::solve(&roads).seed(seed).max_evals(100_000), optimum(&losses, 1.0));
        let best = if maximize { run.maximize() } else { run }.run().unwrap();
        prop_assert_eq!(best.feasible, exact.is_finite());
        prop_assert_eq!(best.feasible, best.violation == 0.0);
        prop_assert!(sign * best.value == exact || close(sign * best.value, exact));
    }

    #[test]
    #[ignore = "slow"]
    fn fixed_legs_are_kept_by_the_shortest_tour(seed: u64, cities in prop_oneof![3..12usize, 12..15usize], share in 0.0..1.2) {
        let mut rng = Stream::new(seed);
        let free = any_instance(cities, &mut rng);
        let tour = Moves::new(&free).random_tour(&mut rng);
        let pairs = (0..cities - usize::from(!free.route().is_closed())).map(|at| (tour[at], tour[(at + 1) % cities]));
        let legs = Vec::from_iter(pairs.filter(|_| rng.uniform() < share));
        let fixed = free.clone().with_fixed_legs(&legs).unwrap();
        // A bonus above any length makes the exact method take those legs.
        let is_fixed = |a, b| legs.contains(&(a, b)) || free.is_symmetric() && legs.contains(&(b, a));
        let bonus = changed(&free, |a, b, cost| cost - if is_fixed(a, b) { 1e6 } else { 0.0 });
        let exact = optimum(&bonus, 1.0) + 1e6 * legs.len() as f64;
        let best = tsp::solve(&fixed).seed(seed).max_evals(100_000).run().unwrap();
        prop_assert!((fixed.length(&best.x).unwrap() - exact).abs() < 1e-6, "{} for {exact}", best.value);

        let moves = Moves::new(&fixed);
        let textbook = Annealer::new().solve(moves, moves.random_tour(&mut rng)).seed(seed).max_evals(100);
        let hurried = tsp::solve(&fixed).max_time(std::time::Duration::from_nanos(1));
        prop_assert!(fixed.length(&textbook.run().unwrap().x).is_ok() && fixed.length(&hurried.run().unwrap().x).is_ok());
    }
}

#[test]
fn fixed_legs_that_no_tour_can_have_are_refused() {
    let cities = || Instance::from_points(&[[0.0], [1.0], [2.0], [3.0]]).unwrap();
    for (route, legs) in [
        (Route::Closed, &[(0, 1), (0, 2), (0, 3)][..]),
        (Route::Closed, &[(0, 1), (1, 2), (2, 0)]),
        (Route::Open, &[(0, 1), (1, 2), (2, 3), (3, 0)]),
        (Route::From(1), &[(0, 1), (1, 2)]),
        (Route::Between(0, 3), &[(0, 3)]),
    ] {
        assert!(
            cities()
                .with_route(route)
                .unwrap()
                .with_fixed_legs(legs)
                .is_err()
        );
        assert!(
            cities()
                .with_fixed_legs(legs)
                .and_then(|it| it.with_route(route))
                .is_err()
        );
    }
    let across = cities().with_fixed_legs(&[(2, 0)]).unwrap();
    assert!(
        across
            .length(&[0, 1, 2, 3])
            .unwrap_err()
            .to_string()
            .contains("lacks the fixed leg")
    );
}

#[test]
fn the_size_of_a_penalty_does_no_harm() {
    let plane = Instance::from_points(&scattered(150, &mut Stream::new(1))).unwrap();
    let shortest = |cities: &Instance| {
        tsp::solve(cities)
            .seed(1)
            .max_evals(1_000_000)
            .run()
            .unwrap()
    };
    let free = shortest(&plane);
    let mut after = [0; 150];
    (0..150).for_each(|at| after[free.x[at]] = free.x[(at + 1) % 150]);
    for penalty in [20.0, 1e9, 1e20, 1e150, f64::INFINITY] {
        let is_road = |a: usize, b: usize, cost| cost < 0.08 || after[a] == b || after[b] == a;
        let roads = changed(
            &plane,
            |a, b, cost| if is_road(a, b, cost) { cost } else { penalty },
        );
        assert!(close(shortest(&roads).value, free.value), "{penalty}");
    }
}

#[test]
fn great_circles_hold_at_any_size_and_place() {
    let degree = 6371.0088 * PI / 180.0;
    for (from, to, degrees) in [
        ([0.0, 179.5], [0.0, -179.5], 1.0),
        ([0.0, 359.0], [0.0, 1.0], 2.0),
        ([89.0, 10.0], [89.0, -170.0], 2.0),
        ([90.0, 0.0], [90.0, 77.0], 0.0),
        ([90.0, 0.0], [-90.0, 0.0], 180.0),
        ([30.0, 40.0], [-29.999_999, -140.0], 179.999_999),
        ([52.0, 4.0], [52.000_000_1, 4.0], 1e-7),
    ] {
        let pair = Instance::from_points_with(&[from, to], Metric::GreatCircle).unwrap();
        // To a hundredth of a millimetre.
        assert!(
            (pair.cost(0, 1).unwrap() - degrees * degree).abs() < 1e-8,
            "{from:?} to {to:?}"
        );
    }
    let swapped = Instance::from_points_with(&[[151.2, -33.9]], Metric::GreatCircle);
    assert!(swapped.unwrap_err().to_string().contains("latitude first"));

    let equator = Vec::from_iter((0..360).map(|i| [0.0, f64::from(i * 7 % 360) - 180.0]));
    let cities = Instance::from_points_with(&equator, Metric::GreatCircle).unwrap();
    assert!(close(
        tsp::solve(&cities).max_evals(50_000).run().unwrap().value,
        360.0 * degree
    ));
}
