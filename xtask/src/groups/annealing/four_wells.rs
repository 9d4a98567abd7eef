//! Exercises 8.8 and 8.9: Styblinski and Tang's four wells, without and with noise.

use anneal::moves::Gaussian;
use anneal::schedule::Geometric;
use anneal::{Annealer, unbounded};
use anyhow::Result;
use plot::{Axis, Figure, Series};

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};
use crate::table::Table;

const RUNS: usize = 300;
const BUDGET: u64 = 5000;
const NOISE: f64 = 4.0;

/// The name, the noise, the evaluations per point and the threshold.
const CASES: [(&str, f64, usize, f64); 4] = [
    ("No noise", 0.0, 1, 0.0),
    ("Noise", NOISE, 1, 0.0),
    ("Noise, threshold 4", NOISE, 1, NOISE),
    ("Noise, mean of 4", NOISE, 4, 0.0),
];

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let problem = testfns::styblinski_tang(2)?;
    findings.heading("Exercises 8.8 and 8.9: four wells");
    let mut minima = Table::new(
        "The local minima of ½ Σ (t⁴ − 16t² + 5t), by Newton's method.",
        ["t₁", "t₂", "Loss"],
    );
    let newton = |t: f64, _| t - (4.0 * t * t * t - 32.0 * t + 5.0) / (12.0 * t * t - 32.0);
    let [low, high] = [-3.0, 3.0].map(|start| (0..20).fold(start, newton));
    for x in [[low, low], [low, high], [high, low], [high, high]] {
        minima.row([x[0], x[1], problem.eval(&x)].map(Into::into));
    }
    findings.table(minima);

    let ends = context.sweep(
        "four wells",
        &CASES,
        RUNS,
        |&(_, noise, repeats, tau), job| {
            let mut noisy = problem.noisy(noise, job.rng())?;
            let annealer = Annealer::new()
                .moves(Gaussian::new(2.0))
                .temperature(50.0)
                .repeats(repeats)
                .threshold(tau);
            let annealer = annealer.schedule(Geometric::new(0.9, 100 / repeats as u64));
            let run = annealer
                .minimize(|x| noisy.eval(x), &unbounded(2))
                .start(&[4.0, 6.4]);
            Ok(run
                .seed(job.seed())
                .max_evals(BUDGET)
                .rescore(0)
                .run()?
                .details
                .last)
        },
    )?;
    let excess = |ends: &[Vec<f64>]| {
        Vec::from_iter(ends.iter().map(|x| problem.eval(x) - problem.minimum()))
    };
    let in_best_well = |ends: &[Vec<f64>]| Estimate::share(ends, |x| x[0].max(x[1]) < 0.0);

    let mut five = Table::new(
        "The five runs that each exercise asks for: the last point, and its true loss.",
        ["Case", "t₁", "t₂", "Loss"],
    );
    let mut summary = Table::new(
        format!("{RUNS} runs of each case, with 95% intervals."),
        [
            "Case",
            "Share that end in the best well",
            "Median true loss above the minimum",
        ],
    );
    for ((name, ..), ends) in CASES.into_iter().zip(&ends) {
        for x in &ends[..5] {
            five.row([
                name.into(),
                x[0].into(),
                x[1].into(),
                problem.eval(x).into(),
            ]);
        }
        summary.row([
            name.into(),
            in_best_well(ends).into(),
            Estimate::median(&excess(ends)).into(),
        ]);
    }
    findings.table(five);
    findings.table(summary);
    let caption = format!(
        "How far above the minimum {RUNS} annealing runs of {BUDGET} evaluations end. The noise is normal with \
         standard deviation {NOISE}. Lower is better; from 14 up, a run may be in another well. Boxes show the \
         median and quartiles, and dots the outliers."
    );
    let boxes = Series::boxes(
        (0..)
            .map(f64::from)
            .zip(ends.iter().map(|ends| excess(ends))),
    );
    let x = Axis::categories(
        "Measurements, and the remedy for noise",
        CASES.map(|case| case.0),
    );
    findings.figure(Figure::new(caption, x, Axis::log("True loss above the minimum")).with(boxes));

    findings.check(Claim::value(
        "Exercise 8.8: runs end in the best of four wells",
        "no figure",
        in_best_well(&ends[0]),
        0.5..=1.0,
    ));
    let degradation = Estimate::ratio_of_means(&excess(&ends[3]), &excess(&ends[0]));
    let statement = "Exercise 8.9: noise raises the excess loss despite averaging: ratio";
    findings.check(Claim::value(
        statement,
        "no figure",
        degradation,
        1.0..=f64::INFINITY,
    ));
    Ok(())
}
