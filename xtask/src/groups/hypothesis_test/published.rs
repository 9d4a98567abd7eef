//! The paper's seven scatter plots, and what it concludes from them.

use anyhow::Result;
use plot::{Axis, Figure, Series};

use super::setup::{End, FIGURES, Setup, distances, ratio};
use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};
use crate::table::Table;

const PAPERS_RUNS: usize = 20;
/// The smaller a gain, the more runs it takes to show.
const RUNS: [usize; 7] = [7000, 300, 3200, 150, 150, 400, 2500];
/// The set-ups with more noise, whose gain is too costly to show by default.
const SCALED: [usize; 2] = [4, 5];

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let mut ends = Vec::new();
    for (number, (setup, runs)) in (1..).zip(FIGURES.iter().zip(RUNS)) {
        let runs = if SCALED.contains(&number) {
            context.runs(runs)
        } else {
            runs
        };
        ends.push(context.replicate(&format!("figure {number}"), runs, |job| {
            setup.run(job, None)
        })?);
    }
    findings.heading("Where twenty runs end");
    findings.note(
        "Each evaluation is the function plus normal noise. The annealer scores a point by the mean of several \
         evaluations. With the test, it ignores a neighbour whose mean does not differ significantly from the \
         current one. A run stops when its best mean has stood for 30 temperatures. Rosenbrock's optimum lies \
         in a flat, curved valley; Schaffer's at the bottom of a round bowl.",
    );
    for (number, (setup, ends)) in (1..).zip(FIGURES.iter().zip(&ends)) {
        findings.figure(scatter(number, setup, &ends[..PAPERS_RUNS]));
    }
    findings.table(table(&ends));

    let gain = |statement: &str, above: usize, below: usize| {
        Claim::gain(
            &format!("{statement} (distance, set-up {above} over {below})"),
            "below 1",
            ratio(&ends[above - 1], &ends[below - 1]),
        )
    };
    findings.claim(gain("Rosenbrock: ends nearer than plain annealing", 3, 1));
    findings.claim(gain("Schaffer: ends nearer than plain annealing", 6, 7));
    let claim = gain("Under more noise, 20 evaluations end nearer than 10", 5, 4);
    findings.claim(claim.undecided_because(
        "a gain from 20 evaluations over 10 takes thousands of long runs to show. `--scale 80` takes them.",
    ));
    Ok(())
}

fn evals(ends: &[End]) -> Vec<f64> {
    ends.iter().map(|end| end.evals).collect()
}

fn scatter(number: usize, setup: &Setup, ends: &[End]) -> Figure {
    let (name, problem) = (setup.function.0, setup.function.1());
    let optimum = problem.minimizer();
    // One window for each function, so that its figures compare.
    let reach = if name == "Schaffer" { 0.15 } else { 0.8 };
    let axis =
        |i: usize| Axis::linear(["x₁", "x₂"][i]).range(optimum[i] - reach, optimum[i] + reach);
    let outside = |end: &&End| {
        (end.point.0 - optimum[0])
            .abs()
            .max((end.point.1 - optimum[1]).abs())
            > reach
    };
    let beyond = match ends.iter().filter(outside).count() {
        0 => String::new(),
        count => format!(" Beyond the frame: {count}."),
    };
    let caption = format!(
        "Set-up {number}: {name} with noise {}, {}. The results of {} runs (the paper's figure {number}).{beyond}",
        setup.noise,
        setup.method(),
        ends.len()
    );
    Figure::new(caption, axis(0), axis(1))
        .half_width()
        .with(Series::points(ends.iter().map(|end| end.point)).label("Result of a run"))
        .with(Series::points([(optimum[0], optimum[1])]).label("Optimum"))
}

fn table(ends: &[Vec<End>]) -> Table {
    let mut table = Table::new(
        "The seven set-ups with more runs, and 95% intervals.",
        [
            "Set-up",
            "Function",
            "Noise",
            "Method",
            "Runs",
            "Median distance to the optimum",
            "Median evaluations",
        ],
    );
    for (number, (setup, ends)) in (1usize..).zip(FIGURES.iter().zip(ends)) {
        table.row([
            number.into(),
            setup.function.0.into(),
            setup.noise.into(),
            setup.method().into(),
            ends.len().into(),
            Estimate::median(&distances(ends)).into(),
            Estimate::median(&evals(ends)).into(),
        ]);
    }
    table
}
