//! Example 8.4 and table 8.3: escaping a distant local minimum of equation 8.8.

use anneal::Annealer;
use anneal::moves::{Gaussian, OneCoordinate};
use anneal::schedule::Geometric;
use anyhow::Result;
use plot::{Axis, Figure, Series};
use replicas::Job;
use sa_approx::engine::Solver;
use sa_approx::{Approximation, AskTell, Family, Gains, unbounded};

use crate::estimate::{Estimate, quantile, sorted};
use crate::reproduce::{Claim, Context, Findings};
use crate::table::{Cell, Table};

const START: [f64; 10] = [6.2676; 10];
const MINIMUM: f64 = -40.0;
const RUNS: usize = 200;
/// Annealing's mean lies near the edge of what the book's five runs allow.
const CYCLIC_RUNS: usize = 600;
/// The points on each convergence curve, after the start.
const MARKS: u64 = 50;
const NOISY_BUDGET: u64 = 20_000;
const CLEAN_BUDGET: u64 = 2500;

#[derive(Clone, Copy)]
enum Method {
    Global,
    /// Annealing, one coordinate at a time.
    Cyclic,
    /// Annealing, all coordinates at once.
    Joint,
}

const METHODS: [(&str, Method, &str); 3] = [
    ("Global SA", Method::Global, "-39.1"),
    (
        "Annealing, one coordinate at a time",
        Method::Cyclic,
        "-30.1",
    ),
    ("Annealing, all coordinates at once", Method::Joint, ""),
];

fn gains() -> Gains {
    Gains::new(20.0, 10.0).stability(100.0)
}

/// The true loss at the `last` point, at the start and after each equal share of the `budget`.
fn trace<S: Solver<Point = [f64]>>(
    mut state: AskTell<S>,
    last: impl Fn(S::Details) -> Vec<f64>,
    (noise, budget): (f64, u64),
    job: Job,
) -> Result<Vec<f64>> {
    let problem = testfns::cosine_product(START.len())?;
    let mut noisy = problem.noisy(noise, job.rng())?;
    let mut losses = vec![problem.eval(&START)];
    while let Some(value) = state.ask().map(|x| noisy.eval(x)) {
        state.tell(value)?;
        if state.evals().is_multiple_of(budget / MARKS) {
            losses.push(problem.eval(&last(state.outcome()?.details)));
        }
    }
    Ok(losses)
}

fn approximate(gains: Gains, noise: f64, budget: u64, job: Job) -> Result<Vec<f64>> {
    let run = Approximation::spsa(gains).ask_tell(&START).rescore(0);
    let state = run.seed(job.seed()).max_evals(budget).begin()?;
    trace(state, |details| details.last, (noise, budget), job)
}

fn run(method: Method, job: Job) -> Result<Vec<f64>> {
    macro_rules! anneal {
        ($moves:expr) => {{
            let annealer = Annealer::new().moves($moves).temperature(20.0);
            let annealer = annealer.schedule(Geometric::new(0.95, 100));
            let run = annealer
                .repeats(2)
                .threshold(1.0)
                .ask_tell(&unbounded(START.len()));
            let run = run.start(&START).rescore(0).seed(job.seed());
            let state = run.max_evals(NOISY_BUDGET).begin()?;
            trace(state, |details| details.last, (1.0, NOISY_BUDGET), job)
        }};
    }
    match method {
        Method::Global => approximate(gains().inject(Family::C, 0.5), 1.0, NOISY_BUDGET, job),
        Method::Cyclic => anneal!(OneCoordinate::cyclic(Gaussian::new(3.0))),
        Method::Joint => anneal!(Gaussian::new(1.0)),
    }
}

fn ends(traces: &[Vec<f64>]) -> Vec<f64> {
    traces.iter().map(|trace| trace[MARKS as usize]).collect()
}

/// The `share` quantile of the runs' losses, against evaluations.
fn curve(traces: &[Vec<f64>], budget: u64, share: f64) -> Series {
    Series::line((0..=MARKS).map(|mark| {
        let losses: Vec<f64> = traces.iter().map(|trace| trace[mark as usize]).collect();
        (
            (mark * budget / MARKS) as f64,
            quantile(&sorted(&losses), share),
        )
    }))
}

fn convergence(caption: String) -> Figure {
    Figure::new(
        caption,
        Axis::linear("Evaluations"),
        Axis::linear("True loss"),
    )
    .with(Series::horizontal(MINIMUM).label("Global minimum"))
}

pub(super) fn with_noise(context: &Context, findings: &mut Findings) -> Result<()> {
    let mut traces = Vec::new();
    for ((name, method, _), runs) in METHODS.into_iter().zip([RUNS, CYCLIC_RUNS, RUNS]) {
        traces.push(context.replicate(name, runs, |job| run(method, job))?);
    }
    let mut figure = convergence(format!(
        "Minimising 0.05 Σx² − 40 Π cos x in ten variables, under noise of standard deviation 1, from a local \
         minimum of −20.3: the median of at least {RUNS} runs. Lower is better."
    ));
    let mut table = Table::new(
        "The true loss at the last point, beside the book's table 8.3.",
        [
            "Method",
            "Book, 5 runs",
            "Ours",
            "5% of runs",
            "95% of runs",
        ],
    );
    for (color, ((name, _, printed), traces)) in METHODS.into_iter().zip(&traces).enumerate() {
        figure = figure.with(curve(traces, NOISY_BUDGET, 0.5).label(name).color(color));
        let losses = sorted(&ends(traces));
        let [low, high] = [0.05, 0.95].map(|share| Cell::from(quantile(&losses, share)));
        table.row([
            name.into(),
            printed.into(),
            Estimate::mean(&losses).into(),
            low,
            high,
        ]);
    }
    let [global, annealed] = [0, 1].map(|method| ends(&traces[method]));
    let column = |statement, printed, ours: &[f64], books_runs: [f64; 5]| {
        let (low, high) = Estimate::mean(&books_runs).interval;
        Claim::value(statement, printed, Estimate::mean(ours), low..=high)
    };
    findings.claim(column(
        "Table 8.3: global SA's mean last loss",
        "-39.1",
        &global,
        [-39.2, -39.2, -39.5, -39.2, -38.6],
    ));
    // The book prints no move, and ours was chosen to come near this figure.
    findings.check(column(
        "Our choice of move fits table 8.3: annealing's mean last loss",
        "-30.1",
        &annealed,
        [-29.1, -32.8, -28.0, -29.1, -31.6],
    ));
    let excess = |losses: &[f64]| Vec::from_iter(losses.iter().map(|loss| loss - MINIMUM));
    findings.claim(Claim::gain(
        "Global SA beats annealing with our move: ratio of losses above the minimum",
        "0.09",
        Estimate::ratio_of_means(&excess(&global), &excess(&annealed)),
    ));
    findings.heading("Example 8.4: global SA against annealing");
    findings.docs_figure("convergence", figure);
    findings.table(table);
    Ok(())
}

pub(super) fn without_noise(context: &Context, findings: &mut Findings) -> Result<()> {
    let plain = |job| approximate(gains(), 0.0, CLEAN_BUDGET, job);
    let traces = context.replicate("plain SPSA", RUNS, plain)?;
    findings.claim(Claim::count(
        "Plain SPSA reaches -40.0 in 2500 noise-free evaluations",
        (10, 10),
        Estimate::share(&ends(&traces), |&loss| loss < -39.95),
    ));
    let band = |share| curve(&traces, CLEAN_BUDGET, share).color(0);
    findings.heading("Plain SPSA as a global method");
    findings.figure(
        convergence(format!(
            "The same problem without noise, in {RUNS} runs of SPSA with none injected. Probes wider than the \
             ripples see only the bowl beneath them."
        ))
        .with(band(0.5).label("Median"))
        .with(band(0.05).dashed().label("5% and 95% of runs"))
        .with(band(0.95).dashed()),
    );
    Ok(())
}
