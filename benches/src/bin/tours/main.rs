//! The gaps of `tsp::solve` and of LKH to TSPLIB's optima, in equal time on one core.
//!
//! Arguments are words that select instances. `large` instead solves a million random points, and
//! times two threads beside one.

mod lkh;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use tsp::{Instance, Metric, Stream};

/// The seconds of each budget, and the seeds for us and for LKH.
const BUDGETS: [(f64, [u64; 2]); 3] = [(0.1, [5, 1]), (1.0, [5, 2]), (10.0, [2, 1])];

/// Files under `TEMPERING_DATA`, with their optima.
const TUNED_ON: [(&str, f64); 8] = [
    ("tsplib-hard/ft70.atsp", 38_673.0),
    ("tsplib/pcb442.tsp", 50_778.0),
    ("tsplib-hard/p654.tsp", 34_643.0),
    ("tsplib/pr1002.tsp", 259_045.0),
    ("tsplib-hard/d1291.tsp", 50_801.0),
    ("tsplib-hard/fl1400.tsp", 20_127.0),
    ("tsplib/pr2392.tsp", 378_032.0),
    ("tsplib/d15112.tsp", 1_573_084.0),
];
const HELD_OUT: [(&str, f64); 7] = [
    ("tsplib-hard/ry48p.atsp", 14_422.0),
    ("tsplib/att532.tsp", 27_686.0),
    ("tsplib/gr666.tsp", 294_358.0),
    ("tsplib/rat783.tsp", 8806.0),
    ("tsplib/dsj1000.tsp", 18_660_188.0),
    ("tsplib-hard/d2103.tsp", 80_450.0),
    ("tsplib/pla7397.tsp", 23_260_728.0),
];

fn main() -> Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    if words == ["large"] {
        return large();
    }
    let data =
        PathBuf::from(std::env::var_os("TEMPERING_DATA").context("TEMPERING_DATA is not set")?);
    for (set, files) in [("Tuned on", &TUNED_ON[..]), ("Held out", &HELD_OUT)] {
        let titles = BUDGETS.map(|(seconds, _)| format!(" {seconds} s | LKH |"));
        println!(
            "\n| {set} |{}\n|---|{}",
            titles.concat(),
            "--:|--:|".repeat(BUDGETS.len())
        );
        for &(file, optimum) in files {
            if words.is_empty() || words.iter().any(|word| file.contains(word)) {
                let listed = Instance::read(data.join(file))?;
                println!("| {} |{}", listed.name(), row(&listed, optimum)?);
            }
        }
    }
    Ok(())
}

/// Our mean and worst gap, and LKH's mean. Both stop at the optimum, which only saves waiting.
fn row(listed: &Instance, optimum: f64) -> Result<String> {
    let gap = |length: f64| 100.0 * (length / optimum - 1.0);
    let mean = |gaps: &[f64]| gaps.iter().sum::<f64>() / gaps.len() as f64;
    let mut cells = String::new();
    for (seconds, [seeds, peer_seeds]) in BUDGETS {
        let (mut ours, mut peers) = (Vec::new(), Vec::new());
        for seed in 1..=seeds {
            let text = shuffled(listed, seed)?;
            let cities = Instance::parse(&text)?;
            let run = tsp::solve(&cities).seed(seed).target(optimum);
            ours.push(gap(run
                .max_time(Duration::from_secs_f64(seconds))
                .run()?
                .value));
            if seed <= peer_seeds {
                let tour = lkh::tour(&text, seconds, seed, optimum)?;
                peers.push(tour.map(|tour| cities.length(&tour)).transpose()?.map(gap));
            }
        }
        let worst = ours.iter().copied().fold(0.0, f64::max);
        let peers: Option<Vec<f64>> = peers.into_iter().collect();
        let peer = peers.map_or("-".into(), |gaps| format!("{:.2}", mean(&gaps)));
        cells += &format!(" {:.2} ({worst:.2}) | {peer} |", mean(&ours));
    }
    Ok(cells)
}

/// The instance as TSPLIB text with other labels, since some files list the best order.
fn shuffled(listed: &Instance, seed: u64) -> Result<String> {
    let mut labels = Vec::from_iter(0..listed.cities());
    Stream::new(seed).shuffle(&mut labels);
    let kind = if listed.is_symmetric() { "TSP" } else { "ATSP" };
    let header = format!(
        "TYPE : {kind}\nDIMENSION : {}\nEDGE_WEIGHT_TYPE :",
        labels.len()
    );
    let metric = match listed.metric() {
        Some(Metric::Rounded) => "EUC_2D",
        Some(Metric::Ceiling) => "CEIL_2D",
        Some(Metric::Att) => "ATT",
        Some(Metric::Geographic) => "GEO",
        Some(other) => bail!("{other:?} is not among the benchmarks"),
        None => {
            let row = |&from: &usize| labels.iter().filter_map(move |&to| listed.cost(from, to));
            let costs =
                String::from_iter(labels.iter().flat_map(row).map(|cost| format!("{cost}\n")));
            return Ok(format!(
                "{header} EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{costs}"
            ));
        }
    };
    let points = labels.iter().filter_map(|&city| listed.position(city));
    let rows = points.zip(1..).map(|([x, y], label)| match metric {
        "GEO" => format!("{label} {y} {x}\n"),
        _ => format!("{label} {x} {y}\n"),
    });
    Ok(format!(
        "{header} {metric}\nNODE_COORD_SECTION\n{}",
        String::from_iter(rows)
    ))
}

fn large() -> Result<()> {
    let scattered = |cities: usize| {
        let mut rng = Stream::new(1);
        Instance::from_points(&Vec::from_iter(
            (0..cities).map(|_| [rng.uniform(), rng.uniform()]),
        ))
    };
    let (million, start) = (scattered(1_000_000)?, Instant::now());
    let best = tsp::solve(&million)
        .seed(1)
        .max_time(Duration::from_secs(30))
        .run()?;
    let excess = 100.0 * (best.value / (0.7124 * 1000.0) - 1.0);
    println!(
        "1000000 points: {excess:.2}% above 0.7124 √n in {:.1?}",
        start.elapsed()
    );

    for (cities, evals) in [(2000, 60_000_000), (100_000, 150_000_000)] {
        let points = scattered(cities)?;
        for threads in [1, 2] {
            let (run, start) = (
                tsp::solve_parallel(&points).threads(threads),
                Instant::now(),
            );
            let length = run.seed(1).max_evals(evals).run()?.value;
            println!(
                "{cities} points on {threads} threads: {length} in {:.2?}",
                start.elapsed()
            );
        }
    }
    Ok(())
}
