//! The sweeps as figures and tables.

use plot::{Axis, Figure, Series};

use super::sweep::{CAP, FINE, Runs, Sweep, THRESHOLDS};
use crate::estimate::Estimate;
use crate::table::{Cell, Table};

const Q_LABEL: &str = "Visiting parameter q (1 is Gaussian, 2 is Cauchy)";

/// One of the paper's figures 3 to 5.
pub(super) fn box_plot(sweep: &Sweep, threshold: usize) -> Figure {
    let level = THRESHOLDS[threshold];
    let caption = format!(
        "Iterations to come within {level} of zero, in {} runs at each q with per-coordinate steps (the \
         paper's figure {}). Lower is better; a run that fails counts as {CAP}. Boxes show the median and \
         quartiles, whiskers the furthest runs within 1.5 box lengths, and dots the rest.",
        sweep.runs(),
        threshold + 3
    );
    let x = Axis::categories(Q_LABEL, sweep.0.iter().map(|runs| format!("{:.1}", runs.q)));
    let y = Axis::linear(format!("Iterations to reach {level}")).range(0.0, CAP as f64);
    let samples = sweep.0.iter().map(|runs| runs.iterations(threshold));
    Figure::new(caption, x, y).with(Series::boxes((0..).map(f64::from).zip(samples)))
}

pub(super) fn success_curves(per_coordinate: &Sweep, isotropic: &Sweep) -> Figure {
    let caption = format!(
        "The share of annealing runs that come within 0.001 of zero in {CAP} iterations, on a quartic with \
         16 minima, with 95% intervals. Heavy-tailed steps succeed where Gaussian ones never do, provided \
         that each coordinate is drawn on its own."
    );
    let mut figure = Figure::new(
        caption,
        Axis::linear(Q_LABEL),
        Axis::linear("Share of runs that reach 0.001"),
    );
    for (color, (name, sweep)) in [("Per-coordinate", per_coordinate), ("Isotropic", isotropic)]
        .iter()
        .enumerate()
    {
        let label = format!("{name} steps, {} runs", sweep.runs());
        figure = with_curve(figure, sweep, &label, color, |runs| runs.share(FINE));
    }
    figure.with(Series::points([(1.0, 0.0), (2.0, 0.2), (2.3, 1.0)]).label("Published, 20 runs"))
}

pub(super) fn mean_curves(sweep: &Sweep) -> Figure {
    let caption = format!(
        "Mean iterations to each threshold in {} runs with per-coordinate steps, with 95% intervals; a run \
         that fails counts as {CAP}. Lower is better, and the lowest means lie around q = 2.3.",
        sweep.runs()
    );
    let y = Axis::linear("Mean iterations").range(0.0, CAP as f64);
    let mut figure = Figure::new(caption, Axis::linear(Q_LABEL), y);
    for (threshold, level) in THRESHOLDS.iter().enumerate() {
        let label = format!("To {level}");
        figure = with_curve(figure, sweep, &label, threshold, |runs| {
            runs.mean_iterations(threshold)
        });
    }
    figure.with(Series::vertical(2.3).label("The paper's best q"))
}

fn with_curve(
    figure: Figure,
    sweep: &Sweep,
    label: &str,
    color: usize,
    measure: impl Fn(&Runs) -> Estimate,
) -> Figure {
    let estimates: Vec<_> = sweep.0.iter().map(|runs| (runs.q, measure(runs))).collect();
    figure
        .with(Series::line(estimates.iter().map(|(q, estimate)| (*q, estimate.value))).color(color))
        .with(Series::error_bars(estimates).label(label).color(color))
}

pub(super) fn counts_table(per_coordinate: &Sweep, isotropic: &Sweep) -> Table {
    let caption = format!(
        "Runs out of {} that reach each threshold, by q.",
        per_coordinate.runs()
    );
    let grid = per_coordinate.0.iter().map(|runs| format!("{:.1}", runs.q));
    let mut table = Table::new(
        caption,
        ["Steps".to_owned(), "To".to_owned()]
            .into_iter()
            .chain(grid),
    );
    for (name, sweep) in [("Per-coordinate", per_coordinate), ("Isotropic", isotropic)] {
        for (threshold, level) in THRESHOLDS.into_iter().enumerate() {
            let counts = sweep
                .0
                .iter()
                .map(|runs| Cell::from(runs.successes(threshold)));
            table.row([name.into(), level.into()].into_iter().chain(counts));
        }
    }
    table
}

pub(super) fn estimates_table(name: &str, sweep: &Sweep) -> Table {
    let caption = format!(
        "{name} steps, {} runs at each q, with 95% intervals.",
        sweep.runs()
    );
    let means = THRESHOLDS.map(|level| format!("Mean iterations to {level}"));
    let mut table = Table::new(
        caption,
        ["q", "Share that reach 0.001"]
            .map(String::from)
            .into_iter()
            .chain(means),
    );
    for runs in &sweep.0 {
        let q = Cell::number(runs.q, format!("{:.1}", runs.q));
        let means = (0..THRESHOLDS.len()).map(|threshold| runs.mean_iterations(threshold).into());
        table.row([q, runs.share(FINE).into()].into_iter().chain(means));
    }
    table
}
