//! Solves a TSPLIB file, and saves the tour as a `.tour` file or a drawing.
//!
//! `cargo run --release --example solve -- pcb442.tsp --seconds 2 --svg pcb442.svg`

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
use tsp::Instance;

/// Finds a short tour of a TSPLIB instance
#[derive(Parser)]
struct Arguments {
    /// A .tsp or .atsp file
    file: PathBuf,
    /// How long to search [default: 20,000 moves per city]
    #[arg(long)]
    seconds: Option<f64>,
    /// Repeats a run that has no time limit
    #[arg(long)]
    seed: Option<u64>,
    /// Writes the tour to this .tour file
    #[arg(long, value_name = "FILE")]
    tour: Option<PathBuf>,
    /// Draws the tour in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let cities = Instance::read(&arguments.file)?;
    ensure!(
        arguments.svg.is_none() || cities.position(0).is_some(),
        "the file has no coordinates to draw; leave out --svg"
    );

    let mut run = tsp::solve(&cities);
    if let Some(seconds) = arguments.seconds {
        run = run.max_time(Duration::try_from_secs_f64(seconds).context("bad --seconds")?);
    }
    if let Some(seed) = arguments.seed {
        run = run.seed(seed);
    }
    let bar = ProgressBar::new(1000)
        .with_style(ProgressStyle::with_template("{wide_bar} {percent}% {msg}")?);
    let show = |step: &tsp::Step| {
        if step.steps.is_multiple_of(1 << 18) {
            bar.set_position((step.spent * 1000.0) as u64);
            bar.set_message(format!("best {}", step.best));
        }
    };
    let best = run.observe(show).run()?;
    bar.finish_and_clear();
    println!(
        "{} cities, length {} after {} moves (seed {})",
        cities.cities(),
        best.value,
        best.evals,
        best.seed
    );

    if let Some(path) = arguments.tour {
        cities.write_tour(path, &best.x)?;
    }
    if let Some(path) = arguments.svg {
        let points: Vec<_> = best
            .x
            .iter()
            .filter_map(|&city| cities.position(city))
            .collect();
        std::fs::write(&path, draw(&points))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// The polygon through `points`, 1000 units along its longer side, with y upwards.
fn draw(points: &[[f64; 2]]) -> String {
    let range = |axis: usize| {
        let values = points.iter().map(|point| point[axis]);
        values.fold((f64::MAX, f64::MIN), |(low, high), x| {
            (low.min(x), high.max(x))
        })
    };
    let ((left, right), (bottom, top)) = (range(0), range(1));
    let scale = 1000.0 / (right - left).max(top - bottom).max(1e-300);
    let corner = |[x, y]: &[f64; 2]| format!("{:.2},{:.2} ", (x - left) * scale, (top - y) * scale);
    let corners: String = points.iter().map(corner).collect();
    let (width, height) = ((right - left) * scale + 40.0, (top - bottom) * scale + 40.0);
    let stroke = (40.0 / (points.len() as f64).sqrt()).min(3.0);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="-20 -20 {width:.0} {height:.0}" style="background:white">
<marker id="city" overflow="visible"><circle r="1.5" fill="#222"/></marker>
<polygon points="{corners}" fill="#e8f0fa" stroke="#1f66b3" stroke-width="{stroke:.2}" stroke-linejoin="round" style="marker:url(#city)"/>
</svg>
"##
    )
}
