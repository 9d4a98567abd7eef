//! The command line, and the generated part of the manual.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::contestant::Contestant;
use super::peer::Peer;
use super::presentation::{Entry, Results};
use super::trial::Suite;
use crate::output::{self, OutputFile};
use crate::page::Page;
use crate::plot::Figure;
use crate::reproduce::Settings;
use crate::table::Table;

const RUNS: NonZeroUsize = NonZeroUsize::new(20).expect("it is not zero");
/// Under `docs/`. With the peers' counts on file, the manual can be rebuilt without Python.
const RECORD: &str = "comparison/peers.json";

type NamedFigure = (&'static str, Figure);

/// The arguments of `cargo xtask compare`.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The runs of each optimiser on each problem
    #[arg(long, value_name = "N", default_value_t = RUNS)]
    pub runs: NonZeroUsize,
    /// The seed and the threads.
    #[command(flatten)]
    pub settings: Settings,
    /// The folder for report.html and results.json [default: target/compare]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Run only our own optimiser and its variants, which takes seconds and not minutes
    #[arg(long)]
    pub no_peers: bool,
    /// Also store the peers' counts for `cargo xtask docs`; needs all of them
    #[arg(long, conflicts_with_all = ["runs", "seed", "no_peers"])]
    pub record: bool,
}

/// Runs the comparison. A peer that is not installed is left out, with a notice.
pub fn run(args: &Args) -> Result<()> {
    let folder = output::folder(args.out.as_deref(), "compare");
    let json = OutputFile::prepare(folder.join("results.json"))?;
    let html = OutputFile::prepare(folder.join("report.html"))?;
    let installed: Vec<Contestant> = Contestant::PEERS
        .into_iter()
        .filter(|&peer| !args.no_peers && is_installed(peer))
        .collect();
    ensure!(
        !args.record || installed.len() == Contestant::PEERS.len(),
        "--record needs every peer"
    );
    let peers = entries(installed, args.runs, args.settings)?;
    if args.record {
        let lines: Vec<String> = peers
            .iter()
            .map(serde_json::to_string)
            .collect::<Result<_, _>>()?;
        OutputFile::prepare(output::workspace().join("docs").join(RECORD))?
            .write(&format!("[\n{}\n]\n", lines.join(",\n")))?;
    }
    let results = beside(peers, args.runs, args.settings)?;

    let mut page = Page::new(
        "minimize beside its peers",
        "Global optimisers with default settings, compared by the evaluations that they need.",
    );
    page.section("progress", "Progress");
    Suite::ALL
        .into_iter()
        .try_for_each(|suite| page.figure(&results.figure(suite)))?;
    page.section("tables", "Tables");
    for table in results.tables() {
        output::print(&format!("\n{}", table.to_terminal()))?;
        page.table(&table);
    }
    json.write(&serde_json::to_string_pretty(&results)?)?;
    html.write(&page.to_html())?;
    output::print(&format!(
        "\nFigures: {}\nNumbers: {}",
        html.path().display(),
        json.path().display()
    ))
}

/// The tables and the named figures of the manual under `docs`, from a fresh run of our optimiser
/// and the recorded counts of the peers.
pub fn documentation(docs: &Path) -> Result<([Table; 4], [NamedFigure; 2])> {
    let path = docs.join(RECORD);
    let record =
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let results = beside(serde_json::from_str(&record)?, RUNS, Settings::DEFAULT)?;
    Ok((
        results.tables(),
        [
            ("classic", results.figure(Suite::Classic)),
            ("coupled", results.figure(Suite::Coupled)),
        ],
    ))
}

fn is_installed(contestant: Contestant) -> bool {
    let Contestant::Peer(name, launch) = contestant else {
        return true;
    };
    Peer::start(launch)
        .inspect_err(|error| output::status(&format!("Leaving out {name}: {error}")))
        .is_ok()
}

fn beside(peers: Vec<Entry>, runs: NonZeroUsize, settings: Settings) -> Result<Results> {
    let ours = entry(Contestant::Ours, runs, settings)?;
    Ok(Results {
        ours,
        peers,
        variants: entries(Contestant::variants(), runs, settings)?,
    })
}

fn entries(
    contestants: impl IntoIterator<Item = Contestant>,
    runs: NonZeroUsize,
    settings: Settings,
) -> Result<Vec<Entry>> {
    contestants
        .into_iter()
        .map(|contestant| entry(contestant, runs, settings))
        .collect()
}

fn entry(contestant: Contestant, runs: NonZeroUsize, settings: Settings) -> Result<Entry> {
    let on = |suite| {
        contestant
            .compete(suite, runs.get(), settings)
            .with_context(|| contestant.name())
    };
    Ok([on(Suite::Classic)?, on(Suite::Coupled)?])
}
