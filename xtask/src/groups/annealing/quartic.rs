//! Example 8.2 and table 8.2: annealing against random search, on a bowl with one minimum.

use anneal::moves::Gaussian;
use anneal::schedule::Geometric;
use anneal::{Annealer, RandomSearch, unbounded};
use anyhow::Result;
use plot::{Axis, Figure, Series};
use replicas::Job;

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};
use crate::table::{Cell, Table};

const BUDGETS: [u64; 3] = [100, 1000, 10_000];
/// For each method and budget. A cell near the edge of its range takes more. The last one from
/// T = 0.1 would take some 300,000 long runs, and is left to `--scale`.
const RUNS: [[usize; 3]; 5] = [
    [400, 400, 400],
    [400, 400, 400],
    [400, 100_000, 400],
    [4000, 3000, 800],
    [4000, 3000, 2400],
];
/// The method and budget of the one cell that [`RUNS`] leaves open.
const OPEN_CELL: (usize, u64) = (3, 10_000);
const BOOKS_RUNS: f64 = 40.0;
/// The book prints no step sizes. Exercise 8.6 has the reader fit this one to the middle column.
const STEP: f64 = 0.1;

#[derive(Clone, Copy)]
enum Method {
    B,
    C,
    /// From this temperature.
    Annealing(f64),
}

/// Each with its column of table 8.2.
const METHODS: [(&str, Method, [f64; 3]); 5] = [
    ("Random search B", Method::B, [0.00053, 2.8e-5, 2.7e-6]),
    ("Random search C", Method::C, [0.328, 1.1e-5, 2.5e-7]),
    (
        "Annealing from T = 0.01",
        Method::Annealing(0.01),
        [1.86, 0.0092, 0.00038],
    ),
    (
        "Annealing from T = 0.1",
        Method::Annealing(0.1),
        [0.091, 0.067, 0.0024],
    ),
    (
        "Annealing from T = 1",
        Method::Annealing(1.0),
        [0.763, 0.506, 0.018],
    ),
];

/// The loss at the last point.
fn run(method: Method, budget: u64, job: Job) -> Result<f64> {
    let (quartic, plane, start) = (testfns::simple_quartic(), unbounded(2), [1.0; 2]);
    let loss = |x: &[f64]| quartic.eval(x);
    let search = match method {
        Method::B => RandomSearch::localized(STEP),
        Method::C => RandomSearch::enhanced(STEP),
        Method::Annealing(temperature) => {
            let annealer = Annealer::new()
                .moves(Gaussian::new(STEP))
                .temperature(temperature);
            let run = annealer
                .schedule(Geometric::new(0.98, 50))
                .minimize(loss, &plane)
                .start(&start);
            return Ok(run
                .seed(job.seed())
                .max_evals(budget)
                .run()?
                .details
                .last_value);
        }
    };
    Ok(search
        .minimize(loss, &plane)
        .start(&start)
        .seed(job.seed())
        .max_evals(budget)
        .run()?
        .value)
}

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let caption = format!(
        "The loss at the last point on x⁴ + x² + xy + y², from (1, 1) with normal steps of {STEP}: means of 400 \
         or more runs, with 95% intervals. Lower is better. With one minimum, uphill steps only do harm."
    );
    let mut figure = Figure::new(
        caption,
        Axis::log("Evaluations"),
        Axis::log("Mean last loss"),
    );
    let mut table = Table::new(
        "The same means beside the book's table 8.2.",
        ["Method", "Evaluations", "Book, 40 runs", "Ours"],
    );
    let mut losses = Vec::new();
    for (color, (name, method, printed)) in METHODS.into_iter().enumerate() {
        let mut by_budget = Vec::new();
        for (budget, runs) in BUDGETS.into_iter().zip(RUNS[color]) {
            let name = format!("{name}, {budget} evaluations");
            let is_open = (color, budget) == OPEN_CELL;
            let runs = if is_open { context.runs(runs) } else { runs };
            by_budget.push(context.replicate(&name, runs, |job| run(method, budget, job))?);
        }
        let means = [0, 1, 2].map(|row| {
            (
                BUDGETS[row] as f64,
                Estimate::positive_mean(&by_budget[row]),
            )
        });
        for ((budget, mean), printed) in means.into_iter().zip(printed) {
            table.row([
                Cell::from(name),
                (budget as usize).into(),
                printed.into(),
                mean.into(),
            ]);
        }
        figure = figure
            .with(Series::line(means.map(|(budget, mean)| (budget, mean.value))).color(color))
            .with(Series::error_bars(means).label(name).color(color));
        losses.push(by_budget);
    }

    let cell = |subject: &str, column: usize, row: usize| {
        let (name, _, printed) = METHODS[column];
        // These losses scatter by about their mean, so this is two standard errors of the book's.
        let (printed, error) = (printed[row], 2.0 / BOOKS_RUNS.sqrt());
        let statement = format!(
            "{subject}: {}, {} evaluations",
            name.replace("Ann", "ann"),
            BUDGETS[row]
        );
        let allowed = printed / (1.0 + error)..=printed / (1.0 - error);
        Claim::value(
            &statement,
            &printed.to_string(),
            Estimate::positive_mean(&losses[column][row]),
            allowed,
        )
    };
    let published = |column, row| cell("Table 8.2", column, row);
    findings.claim(published(2, 0).fails_because(
        "the book gives all annealing runs one step size, but no size fits both this cell and the rest. A loss of \
         1.86 needs steps about a tenth as long.",
    ));
    findings.claim(published(2, 1).fails_because(
        "after 1000 evaluations from T = 0.01 our mean is a quarter below the book's. That is only just more than \
         its 40 runs allow, so the book's figure may be chance.",
    ));
    findings.claim(published(2, 2).fails_because(
        "a walk in equilibrium on this bowl has a mean loss equal to its temperature, which by then is 0.00018. \
         The printed loss is twice that.",
    ));
    (0..BUDGETS.len()).for_each(|row| findings.claim(published(4, row)));
    // The step was fitted to this column, which therefore cannot test the book.
    let fitted = |row| cell("Our step fits table 8.2", 3, row);
    findings.check(fitted(0));
    findings.check(fitted(1));
    findings.check(fitted(2).undecided_because(
        "after 10000 evaluations from T = 0.1 our mean is a quarter below the book's. The mean in equilibrium, \
         0.00179, is 2% below the range, so more runs would most likely fail this check.",
    ));
    for (column, name) in ["B", "C"].into_iter().enumerate() {
        let statement =
            format!("Random search {name} beats the best annealer at 10000: ratio of losses");
        let ratio = Estimate::ratio_of_means(&losses[column][2], &losses[2][2]);
        findings.claim(Claim::gain(&statement, "below 1", ratio));
    }
    findings.heading("Example 8.2: annealing against random search");
    findings.docs_figure("quartic", figure);
    findings.table(table);
    Ok(())
}
