//! Exercise 8.7: SPSA against annealing on the skewed quartic, each tuned in pilot runs.

use anneal::Annealer;
use anneal::moves::Gaussian;
use anneal::schedule::Geometric;
use anyhow::Result;
use plot::{Axis, Figure, Series};
use replicas::Job;
use sa_approx::{Approximation, Gains};

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};
use crate::table::{Cell, Table};

const START: [f64; 20] = [1.0; 20];
const BUDGET: u64 = 2000;
const NOISES: [f64; 3] = [0.0, 1.0, 10.0];
const PILOTS: usize = 8;
const RUNS: usize = 200;

#[derive(Clone, Copy)]
enum Method {
    /// `a` and `c`.
    Spsa(f64, f64),
    /// The first temperature and the step.
    Annealing(f64, f64),
    Untuned,
}

impl Method {
    /// The true loss at the last point.
    fn run(self, noise: f64, job: Job) -> Result<f64> {
        let problem = testfns::skewed_quartic(START.len())?;
        let (bounds, mut noisy) = (problem.bounds(), problem.noisy(noise, job.rng())?);
        let f = |x: &[f64]| noisy.eval(x);
        let last = match self {
            Self::Spsa(step, probe) => {
                let spsa = Approximation::spsa(Gains::new(step, probe).stability(100.0));
                let run = spsa.minimize(f, &START).bounds(bounds).rescore(0);
                run.seed(job.seed()).max_evals(BUDGET).run()?.details.last
            }
            Self::Annealing(temperature, step) => {
                let annealer = Annealer::new()
                    .moves(Gaussian::new(step))
                    .temperature(temperature);
                // The threshold keeps one lucky value from ending all movement.
                let annealer = annealer.schedule(Geometric::new(0.9, 50)).threshold(noise);
                let run = annealer.minimize(f, bounds).start(&START).rescore(0);
                run.seed(job.seed()).max_evals(BUDGET).run()?.details.last
            }
            Self::Untuned => {
                let run = sa_approx::minimize(f, &START).bounds(bounds);
                run.seed(job.seed()).max_evals(BUDGET).run()?.x
            }
        };
        Ok(problem.eval(&last))
    }

    fn settings(self) -> String {
        match self {
            Self::Spsa(step, probe) => format!("a = {step}, c = {probe}"),
            Self::Annealing(temperature, step) => format!("T = {temperature}, step {step}"),
            Self::Untuned => "none".into(),
        }
    }
}

fn grid(method: fn(f64, f64) -> Method, firsts: &[f64], seconds: &[f64]) -> Vec<Method> {
    let row = |&first| seconds.iter().map(move |&second| method(first, second));
    firsts.iter().flat_map(row).collect()
}

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let contestants = [
        (
            "SPSA",
            grid(Method::Spsa, &[0.1, 0.3, 1.0, 3.0], &[0.1, 1.0, 2.0, 4.0]),
        ),
        (
            "Annealing",
            grid(
                Method::Annealing,
                &[0.001, 0.03, 1.0],
                &[0.03, 0.1, 0.3, 1.0],
            ),
        ),
        ("sa_approx::minimize", vec![Method::Untuned]),
    ];
    let mut figure = Figure::new(
        format!(
            "The true loss after {BUDGET} evaluations of a quartic bowl in 20 variables, from a loss of 7.8: means \
             of {RUNS} runs, with 95% intervals. Lower is better. Only minimize was not tuned."
        ),
        Axis::categories(
            "Standard deviation of the noise",
            NOISES.map(|noise| noise.to_string()),
        ),
        Axis::log("Mean last loss"),
    );
    let mut table = Table::new(
        "The same means, with the settings that won the pilot runs.",
        ["Method", "Noise", "Settings", "Mean last loss"],
    );
    let mut losses = Vec::new();
    for (color, (name, grid)) in contestants.iter().enumerate() {
        let mut means = Vec::new();
        for noise in NOISES {
            let run = |method: &Method, job| method.run(noise, job);
            let pilots = context.sweep(&format!("{name} pilots, {noise}"), grid, PILOTS, run)?;
            let totals = pilots.iter().map(|losses| losses.iter().sum::<f64>());
            let winner = totals.zip(grid).min_by(|a, b| a.0.total_cmp(&b.0));
            let method = winner.map_or(grid[0], |(_, &method)| method);
            let runs =
                context.replicate(&format!("{name}, {noise}"), RUNS, |job| run(&method, job))?;
            let (mean, settings) = (Estimate::mean(&runs), method.settings());
            table.row([
                Cell::from(*name),
                noise.into(),
                settings.as_str().into(),
                mean.into(),
            ]);
            means.push((means.len() as f64, mean));
            losses.push(runs);
        }
        figure = figure.with(Series::error_bars(means).label(*name).color(color));
    }
    for (index, noise) in NOISES.into_iter().enumerate().skip(1) {
        findings.check(Claim::value(
            &format!("Exercise 8.7: SPSA beats annealing under noise {noise}: ratio of losses"),
            "no figure",
            Estimate::ratio_of_means(&losses[index], &losses[NOISES.len() + index]),
            0.0..=1.0,
        ));
    }
    findings.heading("Exercise 8.7: the skewed quartic");
    findings.figure(figure);
    findings.table(table);
    Ok(())
}
