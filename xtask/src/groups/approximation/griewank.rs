//! Exercise 8.12: plain SPSA on Griewank's function.

use anyhow::Result;
use plot::{Axis, Figure, Series};
use sa_approx::{Approximation, Gains};

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};
use crate::table::{Cell, Table};

const RUNS: usize = 50;
/// `a` and `c`.
const GAINS: [(f64, f64); 2] = [(1000.0, 60.0), (10.0, 0.5)];

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let problem = testfns::offset_griewank();
    let ends = context.sweep("Griewank", &GAINS, RUNS, |&(step, width), job| {
        let mut rng = job.rng();
        let start = [(); 2].map(|()| 600.0 * rng.uniform() - 200.0);
        let spsa = Approximation::spsa(Gains::new(step, width).stability(500.0));
        let run = spsa
            .minimize(|x| problem.eval(x), &start)
            .bounds(problem.bounds());
        Ok(run.seed(job.seed()).max_evals(100_000).run()?.details.last)
    })?;
    let converged = |ends: &[Vec<f64>]| {
        Estimate::share(ends, |x| {
            problem.eval(x) <= -0.99 && libm::hypot(x[0] - 100.0, x[1] - 100.0) <= 0.2
        })
    };
    findings.check(Claim::value(
        "Exercise 8.12: plain SPSA finds Griewank's global minimum",
        "no figure",
        converged(&ends[0]),
        0.5..=1.0,
    ));
    let mut table = Table::new(
        "Runs that end within 0.2 of the global minimum and 0.01 of its value.",
        ["Gains", "Share of runs"],
    );
    let mut figure = Figure::new(
        format!(
            "The last points of {RUNS} SPSA runs from random starts on Griewank's function, which has some 13,000 \
             local minima in this square. The global one is at (100, 100)."
        ),
        Axis::linear("x").range(-200.0, 400.0),
        Axis::linear("y").range(-200.0, 400.0),
    );
    let names = [
        "Wide probes: a = 1000, c = 60",
        "Narrow probes: a = 10, c = 0.5",
    ];
    for (color, (name, ends)) in names.into_iter().zip(&ends).enumerate().rev() {
        table.row([Cell::from(name), converged(ends).into()]);
        let points = Series::points(ends.iter().map(|x| (x[0], x[1])));
        figure = figure.with(points.label(name).color(color));
    }
    findings.heading("Exercise 8.12: Griewank's function");
    findings.figure(figure);
    findings.table(table);
    findings.note(
        "The minima lie near (100 + mπ, 100 + n√2 π) for whole m and n with an even sum, such as (106.3, 100), \
         (103.1, 104.4) and (100, 108.9).",
    );
    Ok(())
}
