//! Example 8.1 and the lecture's reward tour, on ten cities whose best tour is known.

use anneal::Annealer;
use anneal::schedule::Geometric;
use anyhow::Result;
use plot::{Axis, Figure, Series};
use tsp::Instance;
use tsp::textbook::{Moves, swap_annealer};

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};
use crate::table::Table;

const CITIES: usize = 10;

/// The least of `sign` times the length over all tours, by Held and Karp's dynamic programme.
fn optimum(costs: &[[f64; CITIES]; CITIES], sign: f64) -> f64 {
    let mut paths = vec![[f64::INFINITY; CITIES]; 1 << CITIES];
    paths[1][0] = 0.0;
    for seen in (1..paths.len()).step_by(2) {
        for next in (1..CITIES).filter(|next| seen >> next & 1 == 0) {
            let ways = (0..CITIES).map(|last| paths[seen][last] + sign * costs[last][next]);
            paths[seen | 1 << next][next] = ways.fold(f64::INFINITY, f64::min);
        }
    }
    let tours = (1..CITIES).map(|last| paths[paths.len() - 1][last] + sign * costs[last][0]);
    sign * tours.fold(f64::INFINITY, f64::min)
}

pub(super) fn ten_cities(context: &Context, findings: &mut Findings) -> Result<()> {
    const RUNS: usize = 500;
    let shares = [0.75, 0.5, 0.0];
    let excesses = context.sweep("ten cities", &shares, RUNS, |&inversion, job| {
        let mut rng = job.rng();
        let drawn = [[(); CITIES]; CITIES].map(|row| row.map(|()| (10 + rng.below(116)) as f64));
        let costs = std::array::from_fn(|a| std::array::from_fn(|b| drawn[a.min(b)][a.max(b)]));
        let cities = Instance::from_matrix(&costs)?;
        let rest = (1.0 - inversion) / 2.0;
        let moves = Moves::new(&cities).weights(inversion, rest, rest)?;
        let annealer = Annealer::new()
            .temperature(70.0)
            .schedule(Geometric::new(0.95, 40));
        let run = annealer
            .solve(moves, moves.random_tour(&mut rng))
            .seed(job.seed());
        Ok(run.max_evals(8000).run()?.details.last_value / optimum(&costs, 1.0) - 1.0)
    })?;
    let optimal = |case: usize| Estimate::share(&excesses[case], |&excess| excess == 0.0);
    // The book's counts belong to one matrix, which it does not print.
    let statement = "Example 8.1's share of optimal tours carries over to random matrices";
    findings.check(Claim::count(statement, (8, 10), optimal(0)));
    let statement = "So does its share with inversion in half of the moves";
    findings.check(Claim::count(statement, (0, 10), optimal(1)).fails_because(
        "on random ten-city matrices, a half of inversions does about as well as three quarters. That does \
         not refute the book, whose own matrix is not printed.",
    ));

    findings.heading("Example 8.1: ten cities");
    let mut table = Table::new(
        format!(
            "The last tour of {RUNS} runs of 8000 evaluations, each on its own matrix of costs from 10 to 125. \
             The moves that are not inversions are translations and switchings in equal parts."
        ),
        [
            "Share of inversions",
            "Share of runs that end at the optimum",
            "Mean excess over the optimum, %",
        ],
    );
    for (case, share) in shares.into_iter().enumerate() {
        table.row([
            share.into(),
            optimal(case).into(),
            Estimate::mean(&excesses[case]).map(|x| 100.0 * x).into(),
        ]);
    }
    findings.table(table);
    Ok(())
}

pub(super) fn rewards(context: &Context, findings: &mut Findings) -> Result<()> {
    const RUNS: usize = 120;
    const STEPS: [u64; 5] = [10, 100, 1000, 10_000, 100_000];
    let runs = context.replicate("reward tour", RUNS, |job| {
        let mut rng = job.rng();
        let rewards = [[(); CITIES]; CITIES].map(|row| row.map(|()| rng.uniform()));
        let (cities, highest) = (Instance::from_matrix(&rewards)?, optimum(&rewards, -1.0));
        let mut shares = Vec::new();
        let record = |step: &tsp::Step| {
            if STEPS.contains(&step.steps) {
                shares.push([step.best / highest, step.current / highest]);
            }
        };
        swap_annealer(&cities)
            .seed(job.seed())
            .max_evals(101_000)
            .observe(record)
            .run()?;
        Ok(shares)
    })?;
    let found = Estimate::share(&runs, |shares| shares[STEPS.len() - 1][0] > 1.0 - 1e-9);
    // What as many tours, drawn blindly, would achieve.
    let tours = (1..CITIES).product::<usize>() as f64;
    let blind = -libm::expm1(STEPS[STEPS.len() - 1] as f64 * libm::log1p(-1.0 / tours));
    let statement = "Lecture: 100,000 swaps find the best reward tour more often than blind draws";
    findings.check(Claim::value(statement, "no figure", found, blind..=1.0));

    findings.heading("The lecture's reward tour");
    let caption = format!(
        "Swap annealing of a ten-city tour whose legs have rewards uniform between 0 and 1: means of {RUNS} runs, \
         with 95% intervals. Step n has the temperature 1 / ln(1 + n). That cools so slowly that the walk is \
         still wandering long after it has seen the best tour."
    );
    let mut figure = Figure::new(
        caption,
        Axis::log("Steps"),
        Axis::linear("Reward, as a share of the highest"),
    );
    for (which, label) in ["Best tour so far", "Current tour"].into_iter().enumerate() {
        let mean = |at: usize| {
            Estimate::mean(&Vec::from_iter(runs.iter().map(|shares| shares[at][which])))
        };
        let means = Vec::from_iter((0..STEPS.len()).map(|at| (STEPS[at] as f64, mean(at))));
        figure = figure
            .with(Series::line(means.iter().map(|(steps, mean)| (*steps, mean.value))).color(which))
            .with(Series::error_bars(means).label(label).color(which));
    }
    findings.figure(figure);
    Ok(())
}
