//! Example 8.3: annealing against a quasi-Newton method, on a bowl with ripples.

use anneal::moves::Gaussian;
use anneal::schedule::Geometric;
use anneal::{Annealer, Stream};
use anyhow::Result;
use plot::{Axis, Figure, Series};
use testfns::Problem;

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};

type Pair = [f64; 2];

const QUASI_NEWTON_RUNS: usize = 3000;
/// Showing a share as high as "1000 of 1000" takes 4000 runs even if none fails.
const ANNEALING_RUNS: usize = 6000;
const SHOWN: usize = 1000;

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let problem = testfns::bohachevsky();
    let start = |rng: &mut Stream| [(); 2].map(|()| 2.0 * rng.uniform() - 1.0);
    let descended = context.replicate("quasi-Newton", QUASI_NEWTON_RUNS, |job| {
        let start = start(&mut job.rng());
        Ok((start, bfgs(&problem, start)))
    })?;
    let annealed = context.replicate("ripples", ANNEALING_RUNS, |job| {
        let annealer = Annealer::new()
            .moves(Gaussian::new(0.3))
            .temperature(1.0)
            .schedule(Geometric::new(0.9, 100));
        let run = annealer
            .minimize(|x| problem.eval(x), problem.bounds())
            .start(&start(&mut job.rng()));
        let last = run.seed(job.seed()).max_evals(5000).run()?.details.last;
        Ok([last[0], last[1]])
    })?;
    // The nearest other minimum is 0.47 away.
    let is_global = |end: &Pair| libm::hypot(end[0], end[1]) < 0.1;
    let share = Estimate::share(&descended, |(_, end)| is_global(end));
    // Both shares depend on settings that the book does not print.
    findings.check(Claim::value(
        "Example 8.3 with our settings: quasi-Newton runs find the global minimum",
        "under 0.2",
        share,
        0.0..=0.2,
    ));
    findings.check(Claim::count(
        "Annealing runs find it",
        (1000, 1000),
        Estimate::share(&annealed, is_global),
    ));

    findings.heading("Example 8.3: many local minima");
    let point = |point: &Pair| (point[0], point[1]);
    let square = |caption: String| {
        Figure::new(
            caption,
            Axis::linear("x").range(-1.0, 1.0),
            Axis::linear("y").range(-1.0, 1.0),
        )
        .half_width()
    };
    let lucky = descended.iter().filter(|(_, end)| is_global(end));
    findings.figure(
        square(format!(
            "{} quasi-Newton runs from random starts on x² + 2y² − 0.3 cos 3πx − 0.4 cos 4πy. Most end in a local \
             minimum; the global one is at the origin.",
            descended.len()
        ))
        .with(Series::points(lucky.map(|(start, _)| point(start))).label("Start that reaches the origin"))
        .with(Series::points(descended.iter().map(|(_, end)| point(end))).label("End")),
    );
    findings.figure(
        square(format!(
            "The last points of {SHOWN} annealing runs from random starts on the same function."
        ))
        .with(
            Series::points(annealed[..SHOWN].iter().map(point))
                .color(1)
                .label("End"),
        ),
    );
    Ok(())
}

fn dot(a: Pair, b: Pair) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn along(x: Pair, length: f64, direction: Pair) -> Pair {
    [0, 1].map(|i| x[i] + length * direction[i])
}

/// BFGS with central differences, whose steps are halved until they give a fair descent.
fn bfgs(problem: &Problem, mut x: Pair) -> Pair {
    const AXES: [Pair; 2] = [[1.0, 0.0], [0.0, 1.0]];
    let loss = |x: Pair| problem.eval(&x);
    let gradient =
        |x| AXES.map(|axis| (loss(along(x, 1e-6, axis)) - loss(along(x, -1e-6, axis))) / 2e-6);
    let mut slope = gradient(x);
    // The first step is no longer than the ripples, so that the method is a local one.
    let mut inverse =
        AXES.map(|row| along([0.0; 2], 0.25 / dot(slope, slope).sqrt().max(1.0), row));
    for _ in 0..200 {
        let direction = inverse.map(|row| -dot(row, slope));
        let descends = |&length: &f64| {
            loss(along(x, length, direction)) < loss(x) + 1e-4 * length * dot(slope, direction)
        };
        let Some(length) = (0..30)
            .map(|halvings| 1.0 / f64::from(1 << halvings))
            .find(descends)
        else {
            break;
        };
        let step = along([0.0; 2], length, direction);
        x = along(x, 1.0, step);
        let change = along(gradient(x), -1.0, slope);
        slope = along(slope, 1.0, change);
        let (curvature, image) = (dot(step, change), inverse.map(|row| dot(row, change)));
        if curvature > 0.0 {
            let weight = 1.0 + dot(change, image) / curvature;
            let update = |i: usize, j: usize| {
                (weight * step[i] * step[j] - image[i] * step[j] - step[i] * image[j]) / curvature
            };
            inverse = [0, 1].map(|i| [0, 1].map(|j| inverse[i][j] + update(i, j)));
        }
    }
    x
}
