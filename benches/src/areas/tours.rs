//! `tsp::solve`: how long an evaluation takes, and how much memory a run. The gaps of its tours
//! are measured beside LKH by the program `tours`.

use anyhow::Result;
use prng::Stream;
use tsp::{Instance, Metric};

use crate::heap;
use crate::suite::Suite;
use crate::timing::Workload;
use crate::workloads::repeat;

pub(super) fn add(suite: &mut Suite) {
    suite.timed("tsp/evaluation, 1000 cities", "eval", || {
        evaluations(&scattered(1000), 2_000_000)
    });
    suite.timed("tsp/evaluation, 150,000 cities", "eval", || {
        evaluations(&scattered(150_000), 15_000_000)
    });
    suite.timed("tsp/set-up, 150,000 cities", "city", || {
        let cities = Instance::from_points(&scattered(150_000))?;
        repeat(move || Ok(tsp::solve(&cities).max_evals(1).run()?.x.len() as u64))
    });

    suite
        .measured("tsp/peak heap, 150,000 cities", "B/city", || {
            peak_bytes_per_city(150_000)
        })
        .beside("15,000 cities", || peak_bytes_per_city(15_000))
        .at_most(1.2);
}

fn scattered(cities: usize) -> Vec<[f64; 2]> {
    let mut rng = Stream::new(1);
    (0..cities)
        .map(|_| [(); 2].map(|()| rng.below(1_000_000) as f64))
        .collect()
}

/// A whole run, without its set-up.
fn evaluations(points: &[[f64; 2]], count: u64) -> Result<Workload> {
    // The solver borrows the cities for as long as the workload lives.
    let cities = Box::leak(Box::new(Instance::from_points_with(
        points,
        Metric::Rounded,
    )?));
    let ready = tsp::solve(cities).seed(1).max_evals(count).begin()?;
    repeat(move || {
        let mut solver = ready.clone();
        while solver.step().is_some() {}
        Ok(solver.outcome()?.evals)
    })
}

/// Of making the instance and solving it, on a budget too short for a population.
fn peak_bytes_per_city(cities: usize) -> Result<f64> {
    let bytes = heap::peak_bytes(|| {
        let points = Instance::from_points(&scattered(cities))?;
        Ok(tsp::solve(&points)
            .seed(1)
            .max_evals(1_000_000)
            .run()
            .map(drop)?)
    });
    Ok(bytes? / cities as f64)
}
