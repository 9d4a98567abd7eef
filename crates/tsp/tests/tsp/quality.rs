//! Tours against optima that are known exactly.

use std::f64::consts::TAU;

use anneal::Stream;
use tsp::{Instance, Route, Stop};

use crate::support::{any_instance, close, optimum, scattered};

fn shortest(instance: &Instance, moves_per_city: u64) -> f64 {
    let budget = moves_per_city * instance.cities() as u64;
    tsp::solve(instance)
        .seed(1)
        .max_evals(budget)
        .run()
        .unwrap()
        .value
}

fn shuffled<T>(mut items: Vec<T>) -> Vec<T> {
    Stream::new(1).shuffle(&mut items);
    items
}

#[test]
#[ignore = "slow"]
fn small_instances_of_every_kind_are_solved_exactly() {
    for seed in 0..336 {
        let instance = any_instance(1 + seed as usize % 14, &mut Stream::new(seed));
        // From twelve cities on, where Lin-Kernighan takes over, it is the default budget.
        let budget = match instance.cities() as u64 {
            ..12 => 30_000,
            cities => 20_000 * cities,
        };
        let run = || tsp::solve(&instance).seed(seed).max_evals(budget);
        for (sign, best) in [(1.0, run().run()), (-1.0, run().maximize().run())] {
            let (found, exact) = (best.unwrap().value, optimum(&instance, sign));
            assert!(
                close(found, exact),
                "seed {seed}, sign {sign}: {found} for {exact}"
            );
        }
    }
}

#[test]
fn a_single_possible_tour_ends_the_run() {
    let points = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]];
    for (points, length) in [
        (&points[..1], 0.0),
        (&points[..2], 6.0),
        (&points, 12.0),
        (&[[1.0; 2]; 5000], 0.0),
    ] {
        let best = tsp::solve(&Instance::from_points(points).unwrap())
            .run()
            .unwrap();
        assert_eq!(
            (best.value, best.x.len(), best.stop),
            (length, points.len(), Stop::Converged)
        );
    }
}

#[test]
fn a_grid_is_solved_through_duplicates_and_near_duplicates() {
    for (copies, jitter) in [(1, 0.0), (20, 0.0), (3, 1e-7)] {
        let mut rng = Stream::new(1);
        let point = |i: u32| [i % 10, i / 10 % 10].map(|x| f64::from(x) + jitter * rng.uniform());
        let grid =
            Instance::from_points(&shuffled((0..100 * copies).map(point).collect())).unwrap();
        let length = shortest(&grid, 10_000 / u64::from(copies));
        assert!(length < 100.001, "{copies} copies: {length}");
    }
}

#[test]
fn lines_and_circles_are_solved() {
    let line = Instance::from_points(&shuffled(
        (0..=2000)
            .map(|i| [3.0, 4.0].map(|x| x * f64::from(i * i)))
            .collect(),
    ))
    .unwrap();
    assert!(close(shortest(&line, 100), 4e7));
    assert!(close(
        shortest(&line.with_route(Route::Open).unwrap(), 100),
        2e7
    ));
    let corner = |i| {
        [
            (TAU * f64::from(i) / 500.0).cos(),
            (TAU * f64::from(i) / 500.0).sin(),
        ]
    };
    let circle = Instance::from_points(&shuffled((0..500).map(corner).collect())).unwrap();
    assert!(close(shortest(&circle, 100), 1000.0 * (TAU / 1000.0).sin()));
}

#[test]
fn tight_clusters_are_visited_in_the_best_order() {
    for seed in 0..5 {
        let mut rng = Stream::new(seed);
        let centres = scattered(13, &mut rng);
        let points =
            Vec::from_iter((0..13 * 15).map(|i| centres[i % 13].map(|x| x + 1e-5 * rng.uniform())));
        let clustered = Instance::from_points(&points).unwrap();
        let as_matrix =
            Instance::from_fn(points.len(), |a, b| clustered.cost(a, b).unwrap()).unwrap();
        let bound = 1.001 * optimum(&Instance::from_points(&centres).unwrap(), 1.0);
        let lengths = [shortest(&clustered, 5000), shortest(&as_matrix, 5000)];
        assert!(
            lengths.iter().all(|&length| length < bound),
            "seed {seed}: {lengths:?} for {bound}"
        );
    }
}

/// Heights make the costs asymmetric and partly negative, but cancel on every closed tour.
#[test]
fn a_grid_on_hills_is_solved() {
    let mut rng = Stream::new(1);
    let places = shuffled(
        (0..64)
            .map(|i| [f64::from(i % 8), f64::from(i / 8), 50.0 * rng.uniform()])
            .collect(),
    );
    let climb = |[x, y, z]: [f64; 3], [u, v, w]: [f64; 3]| (x - u).hypot(y - v) + w - z;
    let hills = Instance::from_fn(64, |a, b| climb(places[a], places[b])).unwrap();
    let length = shortest(&hills, 20_000);
    assert!(close(length, 64.0), "{length}");
}

#[test]
fn a_tour_is_found_among_forbidden_legs() {
    for symmetric in [true, false] {
        let (mut rng, place) = (Stream::new(1), shuffled((0..60).collect()));
        let open: Vec<bool> = (0..3600).map(|_| rng.uniform() < 0.04).collect();
        let allowed = |a: usize, b: usize| place[b] == (place[a] + 1) % 60 || open[a * 60 + b];
        let cost = |a, b| {
            if allowed(a, b) || symmetric && allowed(b, a) {
                1.0 + ((a + b) % 7) as f64
            } else {
                1e9
            }
        };
        assert!(shortest(&Instance::from_fn(60, cost).unwrap(), 20_000) < 1e9);
    }
}

/// The shortest tour of `n` points in the unit square tends to `0.7124 √n`.
#[test]
fn ten_thousand_points_come_close_to_the_limit() {
    let n = 10_000f64;
    let bound = 0.7124 * n.sqrt();
    let cities = Instance::from_points(&scattered(n as usize, &mut Stream::new(1))).unwrap();
    let (greedy, annealed) = (
        tsp::solve(&cities).max_evals(1).run().unwrap().value,
        shortest(&cities, 500),
    );
    assert!(
        annealed < 1.05 * bound && greedy > 1.1 * bound && greedy < 1.2 * bound,
        "{greedy}, {annealed}"
    );
}
