//! The comparison that the paper leaves out: every method gets the same number of evaluations.

use anyhow::Result;
use plot::{Axis, Figure, Series};

use super::setup::{FIGURES, Setup, distances, ratio};
use crate::estimate::Estimate;
use crate::reproduce::{Context, Findings};
use crate::table::Table;

const RUNS: usize = 200;

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    findings.heading("The same methods at equal cost");
    findings.note(
        "The paper's plain annealer uses a tenth of the evaluations of its rival, or fewer. Here the rule of \
         30 temperatures is off, and each method gets about what averaging alone uses under that rule.",
    );
    let mut table = Table::new(
        format!("Distance to the optimum in {RUNS} runs at equal evaluations, with 95% intervals."),
        [
            "Function",
            "Evaluations",
            "Method",
            "Median",
            "Geometric mean over that of the tested method",
        ],
    );
    for (tested, budget, file) in [
        (FIGURES[2], 40_000, "rosenbrock"),
        (FIGURES[5], 60_000, "schaffer"),
    ] {
        let (name, averaged) = (tested.function.0, tested.untested());
        let setups = [
            Setup {
                repeats: 1,
                ..averaged
            },
            averaged,
            tested,
        ];
        let ends = context.sweep(
            &format!("{name} at equal cost"),
            &setups,
            RUNS,
            |setup, job| setup.run(job, Some(budget)),
        )?;
        for (setup, own) in setups.iter().zip(&ends) {
            let relative = if setup.tested {
                Estimate::exact(1.0)
            } else {
                ratio(own, &ends[2])
            };
            let median = Estimate::median(&distances(own));
            table.row([
                name.into(),
                (budget as usize).into(),
                setup.method().into(),
                median.into(),
                relative.into(),
            ]);
        }
        let caption = format!(
            "How far from the optimum of {name}'s function {RUNS} runs end, with noise {} and {budget} \
             evaluations each. Lower is better. Boxes show the median and quartiles, and dots the outliers.",
            tested.noise
        );
        let x = Axis::categories("How a point is scored", setups.iter().map(Setup::method));
        let boxes = Series::boxes(
            (0..)
                .map(f64::from)
                .zip(ends.iter().map(|ends| distances(ends))),
        );
        findings.docs_figure(
            file,
            Figure::new(caption, x, Axis::log("Distance to the optimum")).with(boxes),
        );
    }
    findings.table(table);
    Ok(())
}
