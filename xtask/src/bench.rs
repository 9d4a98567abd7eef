//! `cargo xtask bench`: prints the ratios that the `benches` crate measures.
//!
//! The measuring is another program, so that only this task builds the peers, and so that their
//! features and the counting allocator stay out of the experiments.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};

use crate::generated::{Template, sync};
use crate::output;
use crate::table::{Cell, Style, Table};

/// The arguments of `cargo xtask bench`.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Run only the rows whose name contains one of these words [default: all]
    #[arg(value_name = "FILTER")]
    pub filters: Vec<String>,
    /// Also write the table into docs/benchmarks.md
    #[arg(long, conflicts_with = "filters")]
    pub record: bool,
}

/// Measures and prints. A missed target is shown and is no error, since it depends on the machine.
pub fn run(args: &Args) -> Result<()> {
    let measured = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .current_dir(output::workspace())
        .args([
            "run",
            "--release",
            "--package",
            "benches",
            "--features",
            "peers",
            "--",
        ])
        .args(&args.filters)
        .stderr(Stdio::inherit())
        .output()
        .context("cannot start cargo")?;
    ensure!(measured.status.success(), "the benchmarks did not run");
    let table = table(&String::from_utf8(measured.stdout)?)?;
    output::print(&table.to_terminal())?;
    if args.record {
        let page = Template::read(output::workspace().join("docs").join("benchmarks.md"))?;
        sync(vec![page.fill(table.to_markdown().trim_start())], false)?;
    }
    Ok(())
}

/// The first line is a caption. Each other line is a row, with tabs between its cells.
fn table(measured: &str) -> Result<Table> {
    let mut lines = measured.lines();
    let caption = format!("\n{}", lines.next().unwrap_or_default());
    let mut table = Table::new(
        caption,
        [
            "Benchmark",
            "Ours",
            "Peer",
            "Peer's",
            "Ratio",
            "Target",
            "Result",
        ],
    );
    for line in lines {
        let [name, ours, peer, theirs, ratio, target, result] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            bail!("the benchmarks printed something other than a row: {line}");
        };
        let number = |text| Cell::styled(text, Style::Number);
        let result = Cell::styled(
            result,
            if result == "met" {
                Style::Good
            } else {
                Style::Bad
            },
        );
        table.row([
            name.into(),
            number(ours),
            peer.into(),
            number(theirs),
            number(ratio),
            number(target),
            result,
        ]);
    }
    Ok(table)
}
