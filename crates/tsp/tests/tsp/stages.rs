//! Kicks on the parts of a tour, merging, and threads.

use anneal::Stream;
use tsp::{Instance, Route};

use crate::support::scattered;

#[test]
fn threads_do_not_change_the_tour() {
    let large = Instance::from_points(&scattered(13_000, &mut Stream::new(1))).unwrap();
    let legs = Vec::from_iter((0..50).map(|leg| (2 * leg, 2 * leg + 1)));
    let large = large
        .with_route(Route::Between(7, 500))
        .unwrap()
        .with_fixed_legs(&legs)
        .unwrap();
    let one_way =
        Instance::from_fn(80, |a, b| ((a * 37 + b * b * 11 + a * b) % 101) as f64).unwrap();
    // The first budget goes to four parts, and the second to a population.
    for (cities, evals) in [(large, 4_000_000), (one_way, 500_000)] {
        let serial = tsp::solve(&cities).seed(1).max_evals(evals).run().unwrap();
        assert_eq!(cities.length(&serial.x), Ok(serial.value));
        for threads in [2, 3] {
            let run = tsp::solve_parallel(&cities)
                .threads(threads)
                .seed(1)
                .max_evals(evals);
            assert_eq!(run.run().unwrap(), serial);
        }
    }
}

#[test]
fn kicks_improve_on_the_descent() {
    let cities = Instance::from_points(&scattered(7000, &mut Stream::new(1))).unwrap();
    let mut solver = tsp::solve(&cities)
        .seed(1)
        .max_evals(7_000_000)
        .begin()
        .unwrap();
    // The first tour, and the two rounds of the descent.
    let descended = (0..3).filter_map(|_| solver.step()).last().unwrap().best;
    while solver.step().is_some() {}
    assert!(solver.outcome().unwrap().value < 0.995 * descended);
}

/// Random costs have no geometry, and so many deep local minima.
#[test]
fn merging_finds_what_kicks_miss() {
    let mut rng = Stream::new(1);
    let costs = Vec::from_iter((0..300 * 300).map(|_| rng.uniform()));
    let cities = Instance::from_fn(300, |a, b| costs[a.min(b) * 300 + a.max(b)]).unwrap();
    let length = |evals, seed| {
        tsp::solve(&cities)
            .seed(seed)
            .max_evals(evals)
            .run()
            .unwrap()
            .value
    };
    // Five runs that are too short for a population, beside one with their whole budget.
    let kicked = (0..5)
        .map(|seed| length(280_000, seed))
        .fold(f64::MAX, f64::min);
    let merged = length(1_400_000, 0);
    assert!(merged < kicked, "{merged} for {kicked}");
}
