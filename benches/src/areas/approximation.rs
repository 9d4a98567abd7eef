//! How `sa_approx::minimize` fares without tuning, and what a step of SPSA costs.

use std::hint::black_box;

use anyhow::Result;
use prng::rand_core::Rng;
use sa_approx::{Approximation, Gains, Stream};

use crate::heap;
use crate::suite::Suite;
use crate::workloads::repeat;

const SEEDS: u64 = 40;
const RANGE: (f64, f64) = (-10.0, 10.0);
const STEPS: u64 = 200;

pub(super) fn add(suite: &mut Suite) {
    let scales = [
        ("", 1.0, 1.0),
        (", x times 1e6", 1e6, 1.0),
        (", x times 1e-6", 1e-6, 1.0),
        (", f times 1e6", 1.0, 1e6),
        (", f times 1e-6", 1.0, 1e-6),
    ];
    for (label, unit, height) in scales {
        let name = format!("sa_approx/noisy Rosenbrock{label}");
        let losses = move || sorted_losses(|seed| rosenbrock(unit, height, seed));
        let typical = move || Ok(median(&losses()?));
        suite.measured(&name, "median loss", typical).at_most(2e-3);
        let worst = move || Ok(losses()?[SEEDS as usize - 1]);
        suite
            .measured(format!("{name}, worst run"), "loss", worst)
            .at_most(0.5);
    }

    for noise in [0.0, 1.0, 10.0] {
        let name = format!("sa_approx/skewed quartic, noise {noise}");
        suite
            .measured(name, "median loss", move || quartic(None, noise))
            .beside("SPSA, best of 48 gains", move || best_on_grid(noise))
            .at_most(2.0);
    }

    for dim in [1000, 10_000, 100_000] {
        let work = move |run: fn(usize) -> Result<u64>| repeat(move || Ok(run(dim)? * dim as u64));
        suite
            .timed(
                format!("sa_approx/SPSA step, {dim}-D"),
                "variable",
                move || work(spsa),
            )
            .beside("hand-written loop", move || work(by_hand))
            .at_least(1.0 / 1.5);
        let name = format!("sa_approx/minimize evaluation, {dim}-D");
        suite.timed(name, "variable", move || work(minimize));
        for (name, run) in [("SPSA", spsa as fn(_) -> _), ("minimize", minimize)] {
            let bytes = move || Ok(heap::peak_bytes(|| run(dim).map(drop))? / dim as f64);
            suite.measured(
                format!("sa_approx/{name} memory, {dim}-D"),
                "bytes/variable",
                bytes,
            );
        }
    }
}

fn sorted_losses(run: impl Fn(u64) -> Result<f64>) -> Result<Vec<f64>> {
    let mut losses: Vec<f64> = (0..SEEDS).map(run).collect::<Result<_>>()?;
    losses.sort_by(f64::total_cmp);
    Ok(losses)
}

fn median(sorted: &[f64]) -> f64 {
    f64::midpoint(sorted[(sorted.len() - 1) / 2], sorted[sorted.len() / 2])
}

/// The true loss after 20,000 evaluations from a uniform start, with `x` in `unit`s and the
/// objective times `height`.
fn rosenbrock(unit: f64, height: f64, seed: u64) -> Result<f64> {
    let (problem, mut rng) = (testfns::rosenbrock_de_jong(), Stream::new(!seed));
    let wall = problem.bounds()[0].1 * unit;
    let start = [(); 2].map(|()| wall * (2.0 * rng.uniform() - 1.0));
    let plain = |x: &[f64]| [x[0] / unit, x[1] / unit];
    let mut noisy = problem.noisy(0.05, rng)?;
    let run = sa_approx::minimize(|x| height * noisy.eval(&plain(x)), &start);
    let best = run
        .bounds(&[(-wall, wall); 2])
        .seed(seed)
        .max_evals(20_000)
        .run()?;
    Ok(problem.eval(&plain(&best.x)))
}

/// The median true loss after 2000 evaluations, of SPSA with `gains` or else of `minimize`.
fn quartic(gains: Option<Gains>, noise: f64) -> Result<f64> {
    let (problem, start) = (testfns::skewed_quartic(20)?, [1.0; 20]);
    let losses = sorted_losses(|seed| {
        let mut noisy = problem.noisy(noise, Stream::new(!seed))?;
        let f = |x: &[f64]| noisy.eval(x);
        let x = if let Some(gains) = gains {
            let run = Approximation::spsa(gains).minimize(f, &start).rescore(0);
            run.bounds(problem.bounds())
                .seed(seed)
                .max_evals(2000)
                .run()?
                .details
                .last
        } else {
            let run = sa_approx::minimize(f, &start);
            run.bounds(problem.bounds())
                .seed(seed)
                .max_evals(2000)
                .run()?
                .x
        };
        Ok(problem.eval(&x))
    })?;
    Ok(median(&losses))
}

fn best_on_grid(noise: f64) -> Result<f64> {
    let mut best = f64::INFINITY;
    for step in [0.03, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0] {
        for probe in [0.1, 0.5, 1.0, 2.0, 4.0, 8.0] {
            best = best.min(quartic(
                Some(Gains::new(step, probe).stability(100.0)),
                noise,
            )?);
        }
    }
    Ok(best)
}

/// Costs nothing, but the compiler must believe that it reads all of `x`.
fn free(x: &[f64]) -> f64 {
    let x = black_box(x);
    (x[0] - 1.0) * (x[0] - 1.0) + x[1] * x[1]
}

/// Returns the steps taken.
fn spsa(dim: usize) -> Result<u64> {
    let run = Approximation::spsa(Gains::new(0.1, 0.1)).minimize(free, &vec![3.0; dim]);
    let run = run.bounds(&vec![RANGE; dim]).seed(1).max_evals(2 * STEPS);
    Ok(black_box(run.rescore(0).run()?).details.iterations)
}

/// Returns the evaluations made.
fn minimize(dim: usize) -> Result<u64> {
    let run = sa_approx::minimize(free, &vec![3.0; dim]).bounds(&vec![RANGE; dim]);
    Ok(black_box(run.seed(1).max_evals(STEPS).run()?).evals)
}

/// The same steps in the same box, with no best point, stop rules or checks.
fn by_hand(dim: usize) -> Result<u64> {
    let (lower, upper) = black_box((vec![RANGE.0; dim], vec![RANGE.1; dim]));
    let (mut rng, mut x) = (Stream::new(1), vec![3.0; dim]);
    let (mut signs, mut plus, mut minus) = (x.clone(), x.clone(), x.clone());
    for k in 1..=STEPS {
        let [step, probe] = [0.602, 0.101].map(|decay| 0.1 / (k as f64).powf(decay));
        for chunk in signs.chunks_mut(64) {
            let bits = rng.next_u64();
            for (bit, sign) in chunk.iter_mut().enumerate() {
                *sign = f64::from_bits(1.0_f64.to_bits() ^ (bits >> bit << 63));
            }
        }
        let walls = || signs.iter().zip(lower.iter().zip(&upper));
        for (((plus, minus), x), (sign, (&lower, &upper))) in
            plus.iter_mut().zip(&mut minus).zip(&x).zip(walls())
        {
            *plus = (x + probe * sign).max(lower).min(upper);
            *minus = (x - probe * sign).max(lower).min(upper);
        }
        let length = step * (free(&plus) - free(&minus)) / (2.0 * probe);
        for (x, (sign, (&lower, &upper))) in x.iter_mut().zip(walls()) {
            *x = (*x - length * sign).max(lower).min(upper);
        }
    }
    black_box(x);
    Ok(STEPS)
}
