//! The command line, and the generated part of the manual.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use plot::Page;

use super::contestant::{Contestant, OURS};
use super::peer::{Launch, Peer};
use super::presentation::{Entry, NamedFigure, Results};
use super::suite::Suite;
use super::{nist, noisy};
use crate::output::{self, OutputFile};
use crate::reproduce::Settings;
use crate::table::Table;

const RUNS: NonZeroUsize = NonZeroUsize::new(20).expect("it is not zero");
/// Under `docs/`. With the peers' counts and our own on the curve fits on file, the manual can be
/// rebuilt without Python and without the data.
const RECORD: &str = "comparison/peers.json";

/// The arguments of `cargo xtask compare`.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The runs of each optimiser on each problem [default: 20, or 9 with --noisy]
    #[arg(long, value_name = "N")]
    pub runs: Option<NonZeroUsize>,
    /// Compare the optimisers for noise, on the noisy suites
    #[arg(long, conflicts_with = "suites")]
    pub noisy: bool,
    /// The seed and the threads.
    #[command(flatten)]
    pub settings: Settings,
    /// The folder for report.html and results.json [default: target/compare]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Run only our own optimiser and its variants, which takes seconds and not minutes
    #[arg(long)]
    pub no_peers: bool,
    /// Run only this suite; can be repeated [default: all]
    #[arg(long = "suite", value_name = "NAME")]
    pub suites: Vec<Suite>,
    /// Run only the peers whose name has this in it; can be repeated [default: all]
    #[arg(long = "peer", value_name = "TEXT", conflicts_with = "no_peers")]
    pub peers: Vec<String>,
    /// Also store the counts that `cargo xtask docs` cannot make itself
    #[arg(long, conflicts_with_all = ["runs", "seed"])]
    pub record: bool,
}

impl Args {
    fn names(&self, peer: &str) -> bool {
        self.peers.is_empty() || self.peers.iter().any(|text| peer.contains(text))
    }
}

/// Runs the comparison. A peer that is not installed is left out, with a notice.
pub fn run(args: &Args) -> Result<()> {
    let folder = output::folder(args.out.as_deref(), "compare");
    let json = OutputFile::prepare(folder.join("results.json"))?;
    let html = OutputFile::prepare(folder.join("report.html"))?;
    let (page, numbers) = if args.noisy {
        compare_noisy(args)?
    } else {
        compare_exact(args)?
    };
    json.write(&numbers)?;
    html.write(&page.to_html())?;
    output::print(&format!(
        "\nFigures: {}\nNumbers: {}",
        html.path().display(),
        json.path().display()
    ))
}

/// The report, and its numbers as JSON.
fn compare_exact(args: &Args) -> Result<(Page, String)> {
    let (suites, runs) = (chosen_suites(&args.suites), args.runs.unwrap_or(RUNS));
    let mut peers = Vec::from_iter(Contestant::PEERS);
    peers.retain(|peer| args.names(&peer.name()));
    ensure!(!peers.is_empty(), "no peer has such a name");
    peers.retain(|peer| !args.no_peers && suites.iter().any(|&suite| peer.enters(suite)));
    let wanted = peers.len();
    peers.retain(
        |&peer| !matches!(peer, Contestant::Peer(name, launch) if is_missing(name, launch)),
    );
    ensure!(
        !args.record || peers.len() == wanted,
        "--record needs every peer"
    );
    let peers = entries(peers, &suites, runs, args.settings)?;
    let results = beside(peers, &suites, runs, args.settings)?;
    if args.record {
        record(&results)?;
    }

    let mut page = Page::new(
        "minimize beside its peers",
        "Global optimisers with default settings, compared by the evaluations that they need.",
    );
    page.section("progress", "Progress");
    for (_, figure) in results.figures() {
        page.figure(&figure)?;
    }
    show(&results.tables(), &mut page)?;
    Ok((page, serde_json::to_string_pretty(&results)?))
}

fn compare_noisy(args: &Args) -> Result<(Page, String)> {
    use noisy::Contestant;
    let mut peers = Vec::from_iter(Contestant::PEERS);
    peers.retain(|peer| args.names(peer.name()));
    ensure!(!peers.is_empty(), "no peer has such a name");
    peers.retain(|&peer| {
        !args.no_peers
            && matches!(peer, Contestant::Peer(name, launch) if !is_missing(name, launch))
    });
    ensure!(
        !args.record || peers.len() == Contestant::PEERS.len(),
        "--record needs every peer"
    );
    let runs = args.runs.map_or(noisy::RUNS, NonZeroUsize::get);
    let contestants = Contestant::OURS.into_iter().chain(peers);
    let losses = contestants.map(|it| it.compete(runs, args.settings).context(it.name()));
    let losses = losses.collect::<Result<Vec<_>>>()?;
    if args.record {
        noisy::record(&losses[Contestant::OURS.len()..])?;
    }
    let mut page = Page::new(
        "The optimisers for noise beside their peers",
        "Default settings, compared by the true loss of the answer.",
    );
    show(&noisy::tables(&losses)?, &mut page)?;
    Ok((page, serde_json::to_string_pretty(&losses)?))
}

fn show(tables: &[Table], page: &mut Page) -> Result<()> {
    page.section("tables", "Tables");
    for table in tables {
        output::print(&format!("\n{}", table.to_terminal()))?;
        page.table(table);
    }
    Ok(())
}

/// The tables of the manual's page on noise, from a fresh run of our optimisers and the recorded
/// losses of the peers.
pub fn noisy_documentation(docs: &Path) -> Result<Vec<Table>> {
    let ours = noisy::Contestant::OURS.map(|it| it.compete(noisy::RUNS, Settings::DEFAULT));
    let ours = ours.into_iter().collect::<Result<Vec<_>>>()?;
    noisy::tables(&[ours, noisy::recorded(docs)?].concat())
}

/// The tables and the named figures of the manual under `docs`, from a fresh run of our optimiser
/// and the recorded counts of the peers.
pub fn documentation(docs: &Path) -> Result<(Vec<Table>, Vec<NamedFigure>)> {
    let (ours, peers): (Vec<Entry>, Vec<Entry>) =
        (recorded(docs)?.into_iter()).partition(|entry| entry.iter().all(|it| it.name == OURS));
    let mut suites = Suite::value_variants().to_vec();
    suites.retain(|suite| !suite.needs_data());
    let mut results = beside(peers, &suites, RUNS, Settings::DEFAULT)?;
    results.ours.extend(ours.into_iter().flatten());
    Ok((results.tables(), results.figures()))
}

fn recorded(docs: &Path) -> Result<Vec<Entry>> {
    let path = docs.join(RECORD);
    let record =
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(serde_json::from_str(&record)?)
}

/// Replaces the recorded standings that `results` has anew, and keeps the others.
fn record(results: &Results) -> Result<()> {
    let docs = output::workspace().join("docs");
    let ours = results.ours.iter().filter(|it| it.suite.needs_data());
    let mut standings = Vec::from_iter(ours.chain(results.peers.iter().flatten()).cloned());
    standings.extend(recorded(&docs)?.into_iter().flatten());
    let mut lines = Vec::new();
    for contestant in Contestant::PEERS.into_iter().chain([Contestant::Ours]) {
        let newest = |&suite: &Suite| {
            (standings.iter()).find(|it| it.suite == suite && it.name == contestant.name())
        };
        let entry = Vec::from_iter(Suite::value_variants().iter().filter_map(newest));
        lines.push(serde_json::to_string(&entry)?);
    }
    OutputFile::prepare(docs.join(RECORD))?.write(&format!("[\n{}\n]\n", lines.join(",\n")))
}

fn chosen_suites(named: &[Suite]) -> Vec<Suite> {
    let mut suites = Suite::value_variants().to_vec();
    if !named.is_empty() {
        suites.retain(|suite| named.contains(suite));
    } else if nist::folder().is_none() {
        output::status("Leaving out the curve fits: TEMPERING_DATA is not set");
        suites.retain(|suite| !suite.needs_data());
    }
    suites
}

fn is_missing(name: &str, launch: Launch) -> bool {
    Peer::start(launch)
        .inspect_err(|error| output::status(&format!("Leaving out {name}: {error}")))
        .is_err()
}

fn beside(
    peers: Vec<Entry>,
    suites: &[Suite],
    runs: NonZeroUsize,
    settings: Settings,
) -> Result<Results> {
    Ok(Results {
        ours: entries([Contestant::Ours], suites, runs, settings)?.concat(),
        peers,
        variants: entries(Contestant::variants(), suites, runs, settings)?,
    })
}

fn entries(
    contestants: impl IntoIterator<Item = Contestant>,
    suites: &[Suite],
    runs: NonZeroUsize,
    settings: Settings,
) -> Result<Vec<Entry>> {
    let entry = |contestant: Contestant| {
        let entered = suites.iter().filter(|&&suite| contestant.enters(suite));
        let standings = entered.map(|&suite| contestant.compete(suite, runs.get(), settings));
        (standings.collect::<Result<Entry>>()).with_context(|| contestant.name())
    };
    contestants.into_iter().map(entry).collect()
}

#[cfg(test)]
mod tests {
    use super::{Contestant, RUNS, Settings, Suite, entries, output, recorded};

    #[test]
    #[ignore = "needs TEMPERING_DATA"]
    fn our_recorded_curve_fits_are_those_of_today() {
        let suites = [Suite::Fit10, Suite::Fit100];
        let fresh = entries([Contestant::Ours], &suites, RUNS, Settings::DEFAULT).unwrap();
        let recorded = recorded(&output::workspace().join("docs")).unwrap();
        assert!(
            format!("{:?}", fresh.last()) == format!("{:?}", recorded.last()),
            "run `cargo xtask compare --record --no-peers --suite fit10 --suite fit100`"
        );
    }
}
