//! What a progress bar costs the fastest runs. Run it on a terminal, since it draws nowhere else.

use std::io::{IsTerminal, stderr};
use std::time::Instant;

use anneal::{Annealer, Gsa, Problem, Stream};
use anyhow::{Result, ensure};

const ROUNDS: usize = 201;

/// The cheapest step that there is.
struct Bits;

impl Problem for Bits {
    type State = u64;
    type Move = u64;

    fn cost(&self, bits: &u64) -> f64 {
        bits.count_ones().into()
    }

    fn propose(&self, _: &u64, rng: &mut Stream, _: f64) -> u64 {
        1 << rng.below(64)
    }

    fn delta(&self, bits: &u64, flip: &u64) -> f64 {
        if bits & flip == 0 { 1.0 } else { -1.0 }
    }

    fn apply(&self, bits: &mut u64, flip: &u64) {
        *bits ^= flip;
    }
}

fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

/// The quartiles of the extra time of `run(true)` over `run(false)`, in paired rounds.
fn report(name: &str, run: impl Fn(bool) -> Result<()>) -> Result<()> {
    let mut extras = Vec::new();
    for round in 0..ROUNDS {
        let mut seconds = [0.0; 2];
        for side in [round % 2, 1 - round % 2] {
            let start = Instant::now();
            run(side == 1)?;
            seconds[side] = start.elapsed().as_secs_f64();
        }
        extras.push(100.0 * (seconds[1] / seconds[0] - 1.0));
    }
    let [lower, median, upper] = benches::quartiles(extras);
    println!("{name}: {median:+.1}% ({lower:+.1} to {upper:+.1})");
    Ok(())
}

fn main() -> Result<()> {
    ensure!(stderr().is_terminal(), "standard error is no terminal");
    macro_rules! compare {
        ($($name:literal: $run:expr,)*) => {$(
            report($name, |has_bar| {
                let run = $run.seed(1);
                if has_bar { run.progress() } else { run }.run()?;
                Ok(())
            })?;
        )*};
    }
    let bounds = [(-5.0, 5.0); 10];
    compare! {
        "flips of a bit": Annealer::new().solve(&Bits, u64::MAX).max_evals(3_000_000),
        "GSA, 10-D sphere": Gsa::new().minimize(sphere, &bounds).max_evals(200_000),
        "sampler, 10-D Gaussian": mcmc::sample(|x| -sphere(x), &[0.0; 10]).threads(1).warmup(5000).draws(20_000),
    }
    Ok(())
}
