//! How often `mcmc::sample`, with default settings, is called converged and is wrong.
//!
//! The arguments are a range of seeds, `0..100` by default, and words that select sets or targets.
//! It prints a Markdown table for each set. The word `evidence` selects tempered runs instead.

mod evidence;
mod held_out;
mod targets;

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use mcmc::{Draws, Parameter, Warning};
use targets::{Quantity, TAIL, Target};

/// An estimate is wrong when it is this many of its standard errors off.
const WRONG: f64 = 5.0;
/// A target with more parameters is dear, and gets a tenth of the seeds.
const MOST_CHEAP_PARAMETERS: usize = 4;

#[derive(Default)]
struct Counts {
    converged: u64,
    wrong: u64,
    evals: u64,
    warnings: BTreeMap<String, u64>,
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let range = arguments.next().unwrap_or_else(|| "0..100".into());
    let (first, end) = range
        .split_once("..")
        .context("give the seeds as a range, such as 0..100")?;
    let seeds: Range<u64> = first.parse()?..end.parse()?;
    ensure!(!seeds.is_empty(), "the range {range} has no seeds");
    let words: Vec<String> = arguments.collect();
    if words == ["evidence"] {
        return evidence::report(seeds);
    }
    for (set, mut targets) in [
        ("Tuned on", targets::tuned_on()),
        ("Held out", held_out::targets()),
    ] {
        let is_wanted = |name: &str| words.iter().any(|word| set == word || name.contains(word));
        targets.retain(|target| words.is_empty() || is_wanted(target.name));
        if targets.is_empty() {
            continue;
        }
        println!(
            "\n| {set} | Runs | Converged | Of those, wrong | Mean evaluations | Most frequent warning |"
        );
        println!("|---|--:|--:|--:|--:|---|");
        let (mut runs, mut converged, mut wrong) = (0, 0, 0);
        for target in &targets {
            let is_dear = target.start.len() > MOST_CHEAP_PARAMETERS;
            let count = (seeds.end - seeds.start).div_ceil(if is_dear { 10 } else { 1 });
            let counts = calibrate(target, seeds.start..seeds.start + count)?;
            runs += count;
            let warning = counts.warnings.iter().max_by_key(|(_, count)| **count);
            println!(
                "| {} | {count} | {} | {} | {} | {} |",
                target.name,
                counts.converged,
                counts.wrong,
                counts.evals / count,
                warning.map_or(String::new(), |(name, count)| format!("`{name}`, {count}")),
            );
            (converged, wrong) = (converged + counts.converged, wrong + counts.wrong);
        }
        println!("| All | {runs} | {converged} | {wrong} | | |");
    }
    Ok(())
}

fn calibrate(target: &Target, seeds: Range<u64>) -> Result<Counts> {
    let mut counts = Counts::default();
    for seed in seeds {
        let run = mcmc::sample(&target.log_density, &target.start).bounds(&target.bounds);
        let draws = run.seed(seed).run()?;
        let summary = draws.summary();
        counts.evals += draws.evals();
        let name = |warning| format!("{warning:?}").replace(|c: char| !c.is_alphabetic(), "");
        let warnings = summary.iter().flat_map(|p| &p.warnings).map(name);
        for name in warnings.collect::<std::collections::BTreeSet<_>>() {
            *counts.warnings.entry(name).or_default() += 1;
        }
        if summary.is_converged() {
            let mut is_wrong = target.known.is_empty();
            for quantity in &target.known {
                is_wrong |= gaps(&draws, quantity)?.iter().any(|gap| gap.abs() > WRONG);
            }
            counts.converged += 1;
            counts.wrong += u64::from(is_wrong);
        }
    }
    Ok(counts)
}

/// How far the mean, the standard deviation and the two tail shares are off, in standard errors.
/// NaN for one that is not known, or that the summary says not to use.
fn gaps(draws: &Draws, known: &Quantity) -> Result<[f64; 4]> {
    let derive = |x: &[f64], out: &mut [f64]| {
        let value = (known.of)(x);
        let beyond = [value < known.tails[0], value > known.tails[1]].map(f64::from);
        out.copy_from_slice(&[value, beyond[0], beyond[1]]);
    };
    let summary = draws.map(["value", "below", "above"], derive)?.summary();
    let p = &summary[0];
    let has_moments = !p.warnings.contains(&Warning::HeavyTail);
    let gap =
        |off: f64, error: Option<f64>| off / error.filter(|_| has_moments).unwrap_or(f64::NAN);
    // A share near 0 has no error of its own, so it has at least that of the true share at its ESS.
    let tail_gap = |share: &Parameter, limit: f64| {
        let ess = share.ess_bulk.or(p.ess_tail).filter(|_| !limit.is_nan());
        let error = ess.map(|ess| {
            (TAIL * (1.0 - TAIL) / ess)
                .sqrt()
                .max(share.mcse_mean.unwrap_or(0.0))
        });
        (share.mean - TAIL) / error.unwrap_or(f64::NAN)
    };
    Ok([
        gap(p.mean - known.mean, p.mcse_mean),
        gap(p.sd - known.sd, p.mcse_sd),
        tail_gap(&summary[1], known.tails[0]),
        tail_gap(&summary[2], known.tails[1]),
    ])
}
