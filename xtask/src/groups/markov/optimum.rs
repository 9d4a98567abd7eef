//! The maximiser as the limit of the mean under `exp(λ f)`.

use anyhow::Result;
use mcmc::finite::{Grid, boltzmann, boltzmann_mean};
use plot::{Axis, Figure, Series};

use crate::reproduce::{Claim, Findings};

const POINTS: usize = 401;
const SPACING: f64 = 0.01;
const LARGE: f64 = 1e9;
/// Between two points of the grid.
const PEAK: f64 = 1.234;

/// Highest at `PEAK`, with a broader hill 0.2 lower at −1.
fn height(x: f64) -> f64 {
    (-8.0 * (x - PEAK) * (x - PEAK)).max(-0.2 - 0.5 * (x + 1.0) * (x + 1.0))
}

pub(super) fn study(findings: &mut Findings) -> Result<()> {
    let grid = Grid::new(&[(-2.0, 2.0)], &[POINTS])?;
    let heights = grid.values(|x| height(x[0]))?;
    let mean = |lambda| anyhow::Ok(boltzmann_mean(grid.points(), &heights, lambda)?[0]);
    let error = (mean(LARGE)? - PEAK).abs();
    let statement = "The mean under exp(λf) finds the maximiser: error at λ = 1e9";
    findings.check(Claim::exact(
        statement,
        "within the spacing, 0.01",
        error,
        error <= SPACING,
    ));

    let twin_peaks = grid.values(|x| -(x[0].abs() - 2.0).abs())?;
    let law = boltzmann(&twin_peaks, LARGE)?;
    let statement = "p_λ shares its mass equally between two maxima: mass of each";
    findings.check(Claim::exact(
        statement,
        "1/2",
        law[0],
        [law[0], law[POINTS - 1]] == [0.5; 2],
    ));

    findings.heading("The optimum as a mean");
    findings.note(
        "Weighting each point by exp(λ f) gives a law that gathers at the maximum of f as λ grows, so its mean \
         tends to the maximiser. Here f has a narrow peak at 1.234 and a broad hill, 0.2 lower, at −1, on a grid \
         of 401 points.",
    );
    let caption = "The law in proportion to exp(λ f) leaves the broad hill for the higher, narrow peak as λ grows.";
    let mut figure = Figure::new(
        caption,
        Axis::linear("x"),
        Axis::linear("Probability density"),
    )
    .half_width();
    for lambda in [1.0, 5.0, 25.0] {
        let densities = grid
            .points()
            .zip(boltzmann(&heights, lambda)?)
            .map(|(x, mass)| (x[0], mass / SPACING));
        figure = figure.with(Series::line(densities).label(format!("λ = {lambda}")));
    }
    findings.figure(figure);

    let lambdas = (-20..=60).map(|step| libm::exp10(f64::from(step) / 20.0));
    let means: Vec<_> = lambdas
        .map(|lambda| Ok((lambda, mean(lambda)?)))
        .collect::<Result<_>>()?;
    let caption = "The mean of that law first moves towards the broad hill, and then settles on the maximiser.";
    let figure = Figure::new(
        caption,
        Axis::log("λ (log scale)"),
        Axis::linear("Mean of x"),
    )
    .half_width();
    findings.figure(
        figure
            .with(Series::horizontal(PEAK).label("Maximiser"))
            .with(Series::line(means).label("Mean")),
    );
    Ok(())
}
