//! The lecture's searches along random directions, alone and in a multistart.

use anyhow::Result;
use plot::{Axis, Figure, Series};
use replicas::Job;
use sa_approx::{Approximation, Gains, Stream, multistart};

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};
use crate::table::{Cell, Table};

const RUNS: usize = 400;
const BUDGET: u64 = 3000;
/// Each shares the budget equally.
const STARTS: [u64; 4] = [1, 2, 5, 10];

/// Whether the highest of the four peaks of Styblinski and Tang's function, negated, is reached.
fn succeeds(method: Approximation, starts: u64, job: Job) -> Result<bool> {
    let problem = testfns::styblinski_tang(2)?;
    let climb = |rng: &mut Stream| {
        let start = [(); 2].map(|()| 10.0 * rng.uniform() - 5.0);
        let run = method.maximize(|x| -problem.eval(x), &start);
        run.bounds(problem.bounds()).max_evals(BUDGET / starts)
    };
    let best = match starts {
        1 => climb(&mut job.rng()).seed(job.seed()).run()?,
        _ => multistart(starts, climb)
            .seed(job.seed())
            .threads(1)
            .run()?,
    };
    Ok(best.value > -problem.minimum() - 0.01)
}

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let gains = Gains::new(0.1, 0.05).stability(10.0);
    let methods = [
        (
            "One random direction",
            Approximation::random_direction(gains),
        ),
        ("Best of 4 directions", Approximation::best_of(4, gains)),
    ];
    let mut figure = Figure::new(
        format!(
            "The share of {RUNS} runs that reach the highest of four peaks in two variables, with 95% intervals. \
             Each run splits {BUDGET} evaluations among its random starts."
        ),
        Axis::linear("Starts"),
        Axis::linear("Share at the highest peak").range(0.0, 1.0),
    );
    let mut table = Table::new("The same shares.", ["Method", "Starts", "Share"]);
    for (color, (name, method)) in methods.into_iter().enumerate() {
        let run = |&starts: &u64, job| succeeds(method, starts, job);
        let results = context.sweep(name, &STARTS, RUNS, run)?;
        let share = |runs: &Vec<bool>| Estimate::share(runs, |&success| success);
        let shares: Vec<Estimate> = results.iter().map(share).collect();
        let statement = format!("{name}: one start reaches the highest of four peaks");
        findings.check(Claim::value(
            &statement,
            "a local method",
            shares[0],
            0.0..=0.7,
        ));
        let statement = "The same evaluations in ten starts reach it";
        findings.check(Claim::value(
            statement,
            "a global method",
            shares[3],
            0.7..=1.0,
        ));
        for (starts, &share) in STARTS.into_iter().zip(&shares) {
            table.row([Cell::from(name), (starts as usize).into(), share.into()]);
        }
        let points = STARTS.map(|starts| starts as f64).into_iter().zip(shares);
        let line = Series::line(points.clone().map(|(starts, share)| (starts, share.value)));
        figure = figure
            .with(line.color(color))
            .with(Series::error_bars(points).label(name).color(color));
    }
    findings.heading("The lecture's random directions, with and without multistart");
    findings.figure(figure);
    findings.table(table);
    Ok(())
}
