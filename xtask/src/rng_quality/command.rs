//! The command line.

use std::hint::black_box;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use replicas::Replicas;

use super::battery::{Assessment, LENGTH};
use super::raw;
use super::report::{Entry, Report};
use super::source::WORD_LEVELS;
use super::subject::{Expected, SUBJECTS, Subject};
use crate::output::{self, OutputFile};

/// Five times the paper's number, for power.
const SEQUENCES: usize = 500;

/// The arguments of `cargo xtask rng-quality`.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Judge only this generator or seed scheme; may be repeated [default: all]
    #[arg(long = "generator", value_name = "NAME")]
    pub generators: Vec<String>,
    /// The seed of the run, or of the generator that is emitted
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1,
        allow_negative_numbers = true
    )]
    pub seed: u64,
    /// The folder for report.html [default: target/rng-quality]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Judge little-endian 32-bit words from standard input: at least 1 million, and up to 10 million
    #[arg(long, conflicts_with_all = ["generators", "seed"])]
    pub stdin: bool,
    /// Write this generator's raw words to standard output, until the reader closes it
    #[arg(long, value_name = "NAME", conflicts_with_all = ["generators", "stdin", "out"])]
    pub emit: Option<String>,
    /// List the generators and seed schemes, and run nothing
    #[arg(long, exclusive = true)]
    pub list: bool,
}

/// Runs the command, and says whether the good generators passed and the known weak ones did not.
pub fn run(args: &Args) -> Result<bool> {
    if args.list {
        let line =
            |subject: &Subject| output::print(&format!("{:14} {}", subject.name, subject.title));
        return SUBJECTS.iter().try_for_each(line).map(|()| true);
    }
    if let Some(name) = &args.emit {
        let subject = Subject::named(name)?;
        ensure!(
            !io::stdout().is_terminal(),
            "--emit writes binary words without end: pipe them into a program"
        );
        return raw::emit(subject, args.seed, io::stdout().lock()).map(|()| true);
    }

    let subjects = select(&args.generators)?;
    let folder = output::folder(args.out.as_deref(), "rng-quality");
    let html = OutputFile::prepare(folder.join("report.html"))?;
    let report = if args.stdin {
        judge_stdin()?
    } else {
        judge(&subjects, args.seed)?
    };
    output::print(&report.to_terminal())?;
    html.write(&report.to_html()?)?;
    output::print(&format!("Figures: {}", html.path().display()))?;
    Ok(report.is_as_expected())
}

/// The named subjects, each once and in the order of the report; all if there are no names.
fn select(names: &[String]) -> Result<Vec<&'static Subject>> {
    let named = names.iter().map(|name| Ok(Subject::named(name)?.name));
    let named = named.collect::<Result<Vec<_>>>()?;
    let wanted = |subject: &&Subject| named.is_empty() || named.contains(&subject.name);
    Ok(SUBJECTS.iter().filter(wanted).collect())
}

fn judge(subjects: &[&Subject], seed: u64) -> Result<Report> {
    let progress = output::progress("rng-quality", subjects.len() as u64);
    let assessments = Replicas::new(subjects.len() as u64)
        .seed(seed)
        .try_run(|job| {
            let subject = subjects[job.index() as usize];
            let assessment =
                Assessment::of(&subject.sequences(seed, SEQUENCES, LENGTH), subject.levels);
            progress.inc(1);
            assessment
        })?;
    // Timed one by one, now that the threads are idle.
    let entry = |(subject, assessment): (&&Subject, _)| {
        let mut sources = subject.sources(seed, 1);
        Entry {
            name: subject.name,
            title: subject.title.to_owned(),
            expected: subject.expected,
            assessment,
            speed: Some(nanoseconds_per_value(|values| sources[0].uniforms(values))),
        }
    };
    Ok(Report {
        origin: format!("from each generator and seed scheme, with seed {seed}"),
        entries: subjects.iter().zip(assessments).map(entry).collect(),
        ideal_speed: Some(nanoseconds_per_value(|values| values.fill(0.5))),
    })
}

fn judge_stdin() -> Result<Report> {
    ensure!(
        !io::stdin().is_terminal(),
        "--stdin reads binary words: pipe them in, or redirect a file"
    );
    let (sequences, title) = raw::read(io::stdin().lock(), LENGTH)?;
    Ok(Report {
        origin: "cut from standard input".to_owned(),
        entries: vec![Entry {
            name: "stdin",
            title,
            expected: Expected::Pass,
            assessment: Assessment::of(&sequences, WORD_LEVELS)?,
            speed: None,
        }],
        ideal_speed: None,
    })
}

/// The best of many short turns, since interference only ever adds time.
fn nanoseconds_per_value(mut fill: impl FnMut(&mut [f64])) -> f64 {
    let mut values = vec![0.0; LENGTH];
    let turn = |_| {
        let start = Instant::now();
        fill(black_box(&mut values));
        start.elapsed().as_nanos() as f64 / LENGTH as f64
    };
    (0..200).map(turn).fold(f64::INFINITY, f64::min)
}
