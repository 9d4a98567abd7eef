//! Traces and densities on a line with two distant modes, with and without tempering.

use std::f64::consts::TAU;

use anyhow::Result;
use mcmc::{AdaptiveMetropolis, Chain, Kernel, ParallelTempering, Stream};
use plot::{Axis, Figure, Histogram, Series};

use crate::estimate::Estimate;
use crate::reproduce::{Claim, Context, Findings};

/// The weight, mean and standard deviation of each mode.
const MODES: [(f64, f64, f64); 2] = [(0.3, -12.0, 1.0), (0.7, 12.0, 1.5)];
const CHAINS: usize = 350;
/// How far a sampled weight may lie from the true one.
const TOLERANCE: f64 = 0.02;
const WARMUP: usize = 1000;
const DRAWS: usize = 2000;
const SHOWN: usize = 300;

fn log_density(&[x]: &[f64; 1]) -> f64 {
    let [a, b] = MODES.map(|(weight, mean, sd)| {
        libm::log(weight / sd / TAU.sqrt()) - 0.5 * (x - mean) * (x - mean) / (sd * sd)
    });
    a.max(b) + libm::log1p(libm::exp(-(a - b).abs()))
}

fn trace(mut kernel: impl Kernel<[f64; 1]>, rng: Stream) -> Result<Vec<f64>> {
    let mut chain = Chain::new([MODES[0].1], log_density, rng)?;
    let mut states = Vec::new();
    for _ in 0..WARMUP + DRAWS {
        kernel.step(&mut chain, log_density)?;
        states.push(chain.state()[0]);
    }
    Ok(states.split_off(WARMUP))
}

pub(super) fn study(context: &Context, findings: &mut Findings) -> Result<()> {
    let kernel = AdaptiveMetropolis::new(1, WARMUP)?.walk_only();
    let ladder = ParallelTempering::geometric(kernel.clone(), 5, 100.0)?;
    let alone = context.replicate("one temperature", CHAINS, |job| {
        trace(kernel.clone(), job.rng())
    })?;
    let tempered = context.replicate("five temperatures", CHAINS, |job| {
        trace(ladder.clone(), job.rng())
    })?;

    let weight = |traces: &[Vec<f64>]| {
        let share =
            |trace: &Vec<f64>| trace.iter().filter(|&&x| x < 0.0).count() as f64 / DRAWS as f64;
        Estimate::mean(&traces.iter().map(share).collect::<Vec<_>>())
    };
    let truth = MODES[0].0;
    let statement = "Beyond the lecture: tempering gives the lighter of two modes its weight";
    findings.check(Claim::value(
        statement,
        "0.3, by construction",
        weight(&tempered),
        truth - TOLERANCE..=truth + TOLERANCE,
    ));
    let statement = "A plain walk stays in that mode: share of its time";
    findings.check(Claim::value(
        statement,
        "too high",
        weight(&alone),
        0.5..=f64::INFINITY,
    ));

    findings.heading("When a chain cannot reach every state in practice");
    findings.note(
        "The lecture warns that a chain must be able to reach all states. A random walk on a line always can, \
         but between two distant modes it almost never does. Parallel tempering also runs flatter copies of the \
         target, here at five temperatures from 1 to 100, and swaps states with them. Every chain starts in the \
         left mode, which holds 30% of the mass.",
    );
    let runs = [("Random walk", &alone), ("Parallel tempering", &tempered)];
    let caption = format!(
        "The first {SHOWN} steps after the warm-up of one chain of each kind, on a law with modes at −12 and 12. \
         The walk seldom leaves its mode; the tempered chain crosses freely."
    );
    let mut traces = Figure::new(caption, Axis::linear("Step"), Axis::linear("x"));
    for (index, (name, chains)) in runs.into_iter().enumerate().rev() {
        let points = chains[0][..SHOWN]
            .iter()
            .zip(0..)
            .map(|(&x, step)| (f64::from(step), x));
        traces = traces.with(Series::line(points).label(name).color(index));
    }
    findings.docs_figure("traces", traces);
    for (index, (name, chains)) in runs.into_iter().enumerate() {
        let caption = format!(
            "{name}: {DRAWS} draws from each of {CHAINS} chains, against the exact density."
        );
        let histogram = Histogram::new(chains.iter().flatten().copied(), (-18.0, 18.0), 72);
        let exact = (-360..=360)
            .map(|i| f64::from(i) / 20.0)
            .map(|x| (x, libm::exp(log_density(&[x]))));
        let figure = Figure::new(
            caption,
            Axis::linear("x"),
            Axis::linear("Probability density").range(0.0, 0.42),
        )
        .half_width()
        .with(Series::histogram(&histogram).label(name).color(index))
        .with(Series::line(exact).label("Exact").color(2));
        findings.figure(figure);
    }
    Ok(())
}
