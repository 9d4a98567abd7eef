//! `minimize_state` and `Problem`: the costs that they reach, and the time of a step.

mod instances;
mod step;

use std::path::Path;

use anneal::schedule::Fitted;
use anneal::{Annealer, Problem, ReplicaExchange, Stream};
use anyhow::{Context, Result, ensure};

use self::instances::{
    Instance, assignment, colouring, job_shop, knapsack, load_balance, max_cut, max_sat, tardiness,
    timetable, tour,
};
use crate::suite::Suite;

const EVALS: u64 = 100_000;
const SEEDS: u64 = 11;
const NUG30: f64 = 6124.0;

type Read = fn(&[f64]) -> Instance;
type Generate = fn() -> Instance;
type Method = fn(&Instance, Vec<usize>, u64) -> Result<f64>;

/// The file, its optimum, and the target for the gap in percent.
const PUBLISHED: [(&str, Read, f64, f64); 3] = [
    ("els19", assignment, 17_212_548.0, 0.0),
    ("nug30", assignment, NUG30, 0.5),
    ("ft10", job_shop, 930.0, 4.0),
];

/// The defaults were tuned on the published and the "tuned" instances, and on others of these
/// kinds. The "new" instances and the "new kinds" were first run after that.
const GENERATED: [(&str, Generate); 16] = [
    ("tuned, max-cut 300", || max_cut(300, 1500, 10, 1)),
    ("tuned, colouring 100", || colouring(100, 750, 5, 1)),
    ("tuned, knapsack 200", || knapsack(200, f64::NAN, 1)),
    ("tuned, timetable 100", || timetable(100, 400, 8, 1)),
    ("tuned, tour 200", || tour(200, 1)),
    ("new, max-cut 120", || max_cut(120, 2000, 1, 2)),
    ("new, max-cut 800", || max_cut(800, 4800, 100, 3)),
    ("new, colouring 125", || colouring(125, 3900, 15, 4)),
    ("new, colouring 300", || colouring(300, 800, 3, 5)),
    ("new, knapsack 80", || knapsack(80, f64::NAN, 6)),
    ("new, knapsack 150, penalty", || knapsack(150, 1e9, 7)),
    ("new, timetable 200", || timetable(200, 1200, 10, 8)),
    ("new, tour 100", || tour(100, 9)),
    ("new kind, max-sat 200", || max_sat(200, 1200, 10)),
    ("new kind, tardiness 60", || tardiness(60, 11)),
    ("new kind, load balance 60", || load_balance(60, 12)),
];

pub(super) fn add(suite: &mut Suite) {
    for (name, read, optimum, target) in PUBLISHED {
        let gap = move |method: Method| {
            let instance = read(&numbers(name)?);
            let cost = median(|seed| method(&instance, instance.start(seed), seed))?;
            Ok(100.0 * (cost / optimum - 1.0))
        };
        (suite.measured(format!("states/{name}"), "%", move || gap(by_closures))).at_most(target);
        let row = format!("states/{name}, replica exchange");
        suite.measured(row, "%", move || gap(by_exchange));
    }
    (suite.measured("states/nug30, two swaps from the optimum", "%", warm_start)).at_most(0.0);
    for (name, generate) in GENERATED {
        let cost = move |method: Method| {
            let instance = generate();
            median(|seed| method(&instance, instance.start(seed), seed))
        };
        let rivals = move || {
            Ok(cost(one_cooling)?
                .min(cost(ten_coolings)?)
                .min(cost(descent)?))
        };
        suite
            .measured(format!("states/{name}"), "cost", move || cost(by_default))
            .beside("best of one cooling, ten, and descent", rivals)
            .at_most(1.0);
    }
    step::add(suite);
}

fn numbers(name: &str) -> Result<Vec<f64>> {
    let data = std::env::var_os("TEMPERING_DATA").context("TEMPERING_DATA is not set")?;
    let text = std::fs::read_to_string(Path::new(&data).join(format!("discrete/{name}.txt")))?;
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let words = lines.flat_map(str::split_whitespace);
    words.map(|word| Ok(word.parse()?)).collect()
}

fn median(cost: impl Fn(u64) -> Result<f64>) -> Result<f64> {
    let mut costs = (0..SEEDS).map(cost).collect::<Result<Vec<_>>>()?;
    costs.sort_by(f64::total_cmp);
    Ok(costs[costs.len() / 2])
}

fn warm_start() -> Result<f64> {
    let instance = assignment(&numbers("nug30")?);
    let search = ReplicaExchange::new().solve(&instance, instance.start(0));
    let optimum = search.seed(0).max_evals(1000 * EVALS).target(NUG30).run()?;
    ensure!(optimum.value == NUG30, "the optimum was not found");
    let cost = median(|seed| {
        let (mut start, mut places) = (optimum.x.clone(), instance.start(seed));
        places.truncate(4);
        places.chunks(2).for_each(|it| start.swap(it[0], it[1]));
        by_closures(&instance, start, seed)
    })?;
    Ok(100.0 * (cost / NUG30 - 1.0))
}

fn by_closures(instance: &Instance, start: Vec<usize>, seed: u64) -> Result<f64> {
    let neighbour = |x: &mut Vec<usize>, rng: &mut Stream, temperature| {
        let change = instance.propose(x, rng, temperature);
        instance.apply(x, &change);
    };
    let run = anneal::minimize_state(start, |x| instance.cost(x), neighbour);
    Ok(run.seed(seed).max_evals(EVALS).run()?.value)
}

fn by_exchange(instance: &Instance, start: Vec<usize>, seed: u64) -> Result<f64> {
    let run = ReplicaExchange::new().solve(instance, start);
    Ok(run.seed(seed).max_evals(EVALS).run()?.value)
}

fn by_default(instance: &Instance, start: Vec<usize>, seed: u64) -> Result<f64> {
    let run = Annealer::new().solve(instance, start);
    Ok(run.seed(seed).max_evals(EVALS).run()?.value)
}

/// The best of `count` textbook coolings from sampled start temperatures.
fn coolings(count: u64, instance: &Instance, start: &[usize], seed: u64) -> Result<f64> {
    (0..count).try_fold(f64::INFINITY, |best, index| {
        let run = Annealer::new()
            .schedule(Fitted::new())
            .solve(instance, start.to_vec());
        let run = run.seed(seed * count + index).max_evals(EVALS / count);
        Ok(best.min(run.run()?.value))
    })
}

fn one_cooling(instance: &Instance, start: Vec<usize>, seed: u64) -> Result<f64> {
    coolings(1, instance, &start, seed)
}

fn ten_coolings(instance: &Instance, start: Vec<usize>, seed: u64) -> Result<f64> {
    coolings(10, instance, &start, seed)
}

/// It also takes moves that change nothing, which is the stronger kind of descent.
fn descent(instance: &Instance, start: Vec<usize>, seed: u64) -> Result<f64> {
    let run = Annealer::new().temperature(1e-200).solve(instance, start);
    Ok(run.seed(seed).max_evals(EVALS).run()?.value)
}
