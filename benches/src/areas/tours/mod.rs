//! `tsp::solve`: how short its tours are, how fast it moves and how much memory it takes.

mod by_hand;

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Context, Result};
use prng::Stream;
use tsp::{Instance, Metric};

use crate::heap;
use crate::suite::Suite;
use crate::timing::Workload;
use crate::workloads::repeat;
use by_hand::ByHand;

/// How a TSPLIB file is handed to the solver.
#[derive(Clone, Copy)]
enum Form {
    Plane,
    Globe,
    Matrix,
}

/// The file, its form, its optimum and the widest gap allowed, in per cent.
const GAPS: [(&str, Form, f64, f64); 11] = [
    ("berlin52.tsp", Form::Plane, 7542.0, 0.0),
    ("pcb442.tsp", Form::Plane, 50_778.0, 0.5),
    ("pr1002.tsp", Form::Plane, 259_045.0, 0.9),
    ("pr2392.tsp", Form::Plane, 378_032.0, 1.5),
    ("gr96.tsp", Form::Globe, 55_209.0, 0.5),
    ("gr666.tsp", Form::Globe, 294_358.0, 0.9),
    ("gr120.tsp", Form::Matrix, 6942.0, 0.5),
    ("si175.tsp", Form::Matrix, 21_407.0, 0.5),
    ("pcb442.tsp", Form::Matrix, 50_778.0, 0.5),
    ("br17.atsp", Form::Matrix, 39.0, 1.0),
    ("ftv33.atsp", Form::Matrix, 1286.0, 1.0),
];

pub(super) fn add(suite: &mut Suite) {
    const MOVES: u64 = 500_000;
    suite
        .timed("tsp/move, 1000 cities", "move", || {
            moves(&scattered(1000), MOVES)
        })
        .beside("a loop by hand for EUC_2D", || {
            let mut by_hand = ByHand::new(scattered(1000));
            repeat(move || {
                black_box(by_hand.anneal(MOVES, 1));
                Ok(MOVES)
            })
        })
        .at_least(0.5);
    suite.timed("tsp/move, 150,000 cities", "move", || {
        moves(&scattered(150_000), 15_000_000)
    });
    suite.timed("tsp/set-up, 150,000 cities", "city", || {
        let cities = Instance::from_points(&scattered(150_000))?;
        repeat(move || Ok(tsp::solve(&cities).max_evals(1).run()?.x.len() as u64))
    });

    for (file, form, optimum, limit) in GAPS {
        let kind = ["", ", GEO", ", matrix"][form as usize];
        let name = format!("tsp/gap, {file}{kind}, 60M moves");
        suite
            .measured(name, "%", move || {
                median_gap(&shuffled(file, form)?, optimum, 60_000_000, 5)
            })
            .at_most(limit);
    }
    let d15112 = || shuffled("d15112.tsp", Form::Plane);
    suite
        .measured(
            "tsp/long run, gap, d15112.tsp, 600M moves",
            "%",
            move || median_gap(&d15112()?, 1_573_084.0, 600_000_000, 1),
        )
        .at_most(4.0);

    suite
        .measured("tsp/peak heap, d15112.tsp", "MB", move || {
            Ok(peak_bytes(d15112)? / 1e6)
        })
        .at_most(50.0);
    let per_city =
        |cities| Ok(peak_bytes(|| Ok(Instance::from_points(&scattered(cities))?))? / cities as f64);
    suite
        .measured("tsp/peak heap, 150,000 cities", "B/city", move || {
            per_city(150_000)
        })
        .beside("15,000 cities", move || per_city(15_000))
        .at_most(1.2);
}

fn scattered(cities: usize) -> Vec<[f64; 2]> {
    let mut rng = Stream::new(1);
    (0..cities)
        .map(|_| [(); 2].map(|()| rng.below(1_000_000) as f64))
        .collect()
}

/// A whole run from hot to cold, without its set-up.
fn moves(points: &[[f64; 2]], count: u64) -> Result<Workload> {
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

/// Some files list their cities in the best order.
fn shuffled(file: &str, form: Form) -> Result<Instance> {
    let data = std::env::var_os("TEMPERING_DATA").context("TEMPERING_DATA is not set")?;
    let listed = Instance::read(PathBuf::from(data).join("tsplib").join(file))?;
    let mut labels = Vec::from_iter(0..listed.cities());
    Stream::new(1).shuffle(&mut labels);
    let points = labels.iter().filter_map(|&city| listed.position(city));
    Ok(match form {
        Form::Plane => Instance::from_points_with(&Vec::from_iter(points), Metric::Rounded),
        Form::Globe => Instance::from_points_with(
            &Vec::from_iter(points.map(|[east, north]| [north, east])),
            Metric::Geographic,
        ),
        Form::Matrix => Instance::from_fn(labels.len(), |a, b| {
            listed.cost(labels[a], labels[b]).unwrap_or(f64::NAN)
        }),
    }?)
}

/// A run stops if it reaches the optimum, which changes nothing but the wait.
fn median_gap(cities: &Instance, optimum: f64, moves: u64, seeds: u64) -> Result<f64> {
    let length = |seed| {
        Ok(tsp::solve(cities)
            .seed(seed)
            .max_evals(moves)
            .target(optimum)
            .run()?
            .value)
    };
    let mut lengths = (1..=seeds).map(length).collect::<Result<Vec<f64>>>()?;
    lengths.sort_by(f64::total_cmp);
    Ok(100.0 * (lengths[lengths.len() / 2] / optimum - 1.0))
}

/// Of making the instance and solving it. A step allocates nothing, so a short run shows the peak.
fn peak_bytes(cities: impl FnOnce() -> Result<Instance>) -> Result<f64> {
    heap::peak_bytes(|| {
        Ok(tsp::solve(&cities()?)
            .seed(1)
            .max_evals(1_000_000)
            .run()
            .map(drop)?)
    })
}
