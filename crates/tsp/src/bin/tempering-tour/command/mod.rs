//! Reads the cities, searches, reports and writes.

mod arguments;
mod outputs;
mod stops;

use std::io::Write;
use std::time::Duration;

use anyhow::{Context, Result, bail};
pub(crate) use arguments::Arguments;
use outputs::Outputs;
use tsp::{Cancel, Instance, Metric, Outcome, Stop};

/// The most warnings, and the most missing roads, that are listed.
const MOST_LISTED: usize = 10;
/// The shell's code for a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// If it `writes_unasked`, the stops and the drawing get files of their own where none is named.
pub(crate) fn run(arguments: &Arguments, writes_unasked: bool) -> Result<()> {
    let cities = arguments.instance()?;
    for warning in cities.warnings().take(MOST_LISTED) {
        eprintln!("warning: {warning}");
    }
    if let more @ 1.. = cities.warnings().skip(MOST_LISTED).count() {
        eprintln!("warning: and {more} more");
    }
    let outputs = Outputs::new(arguments, &cities, writes_unasked)?;
    let best = search(arguments, &cities)?;
    if !best.feasible {
        let missing = stops::legs(&cities, &best.x).filter(|leg| leg.cost.is_infinite());
        let named = missing.map(|leg| {
            [leg.from, leg.to]
                .map(|city| stops::name(&cities, city))
                .join(" to ")
        });
        bail!(
            "found no tour that keeps to the roads; the best lacks {} of them: {}",
            best.violation,
            Vec::from_iter(named.take(MOST_LISTED)).join(", ")
        );
    }
    let report = format!(
        "{} cities, length {} after {} evaluations (seed {}{})",
        cities.cities(),
        length(&cities, best.value),
        best.evals,
        best.seed,
        if best.stop == Stop::Cancelled {
            ", interrupted"
        } else {
            ""
        }
    );
    say(&report);
    for path in outputs.write(&cities, &best.x)? {
        say(&format!("wrote {}", path.display()));
    }
    Ok(())
}

/// Unlike `println`, it lets the files be written when nobody reads the output any more.
fn say(line: &str) {
    _ = writeln!(std::io::stdout(), "{line}");
}

fn search(arguments: &Arguments, cities: &Instance) -> Result<Outcome> {
    let mut run = tsp::solve_parallel(cities).cancel_on(&cancel_on_ctrl_c()?);
    if let Some(seconds) = arguments.seconds {
        run = run.max_time(Duration::try_from_secs_f64(seconds).context("bad --seconds")?);
    }
    if let Some(evals) = arguments.evals {
        run = run.max_evals(evals);
    }
    if let Some(seed) = arguments.seed {
        run = run.seed(seed);
    }
    if let Some(threads) = arguments.threads {
        run = run.threads(threads);
    }
    Ok(run.progress().run()?)
}

/// A second Ctrl-C ends the process at once.
fn cancel_on_ctrl_c() -> Result<Cancel> {
    let cancel = Cancel::new();
    let flag = cancel.clone();
    ctrlc::set_handler(move || match flag.is_cancelled() {
        true => std::process::exit(INTERRUPTED),
        false => flag.cancel(),
    })?;
    Ok(cancel)
}

fn length(cities: &Instance, value: f64) -> String {
    let unit = cities.metric().map_or("", Metric::unit);
    format!("{}{unit}", stops::rounded(value))
}
