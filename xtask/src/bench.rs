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
    /// Measure the rows of the manual, and write them into docs/benchmarks.md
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
        .args(args.record.then_some("--short"))
        .stderr(Stdio::inherit())
        .output()
        .context("cannot start cargo")?;
    ensure!(measured.status.success(), "the benchmarks did not run");
    let measured = String::from_utf8(measured.stdout)?;
    let (caption, rows) = measured.split_once('\n').unwrap_or_default();
    let rows: Vec<Row> = rows.lines().map(row).collect::<Result<_>>()?;
    output::print(&table(format!("\n{caption}"), rows.iter().copied()).to_terminal())?;
    if args.record {
        let page = Template::read(output::workspace().join("docs").join("benchmarks.md"))?;
        sync(vec![page.fill(&manual(caption, &rows))], false)?;
    }
    Ok(())
}

/// The cells of a row, in the order of [`COLUMNS`].
type Row<'a> = [&'a str; 7];

const COLUMNS: Row = [
    "Benchmark",
    "Ours",
    "Peer",
    "Peer's",
    "Ratio",
    "Target",
    "Result",
];

fn row(line: &str) -> Result<Row<'_>> {
    match line.split('\t').collect::<Vec<_>>().try_into() {
        Ok(row) => Ok(row),
        Err(_) => bail!("the benchmarks printed something other than a row: {line}"),
    }
}

fn table<'a>(caption: String, rows: impl Iterator<Item = Row<'a>>) -> Table {
    let mut table = Table::new(caption, COLUMNS);
    for [name, ours, peer, theirs, ratio, target, result] in rows {
        let number = |text| Cell::styled(text, Style::Number);
        let style = if result == "met" {
            Style::Good
        } else {
            Style::Bad
        };
        table.row([
            name.into(),
            number(ours),
            peer.into(),
            number(theirs),
            number(ratio),
            number(target),
            Cell::styled(result, style),
        ]);
    }
    table
}

/// The heading of the rows whose names begin with `area`.
fn heading(area: &str) -> &str {
    match area {
        "anneal" => "anneal: named methods",
        "minimize" | "minimize_noisy" => "anneal: one call",
        "states" => "anneal: any state",
        _ => area,
    }
}

/// A table for each crate, without our targets and the rows that could not run.
fn manual(caption: &str, rows: &[Row]) -> String {
    let mut groups: Vec<(&str, Vec<Row>)> = Vec::new();
    for mut row in rows.iter().copied().filter(|row| !row[1].is_empty()) {
        let (area, name) = row[0].split_once('/').unwrap_or(("", row[0]));
        // The peer has a column, and only areas that share a table need their name.
        row[0] = if area.starts_with("minimize") {
            row[0]
        } else {
            name
        };
        row[0] = row[0].split(", beside ").next().unwrap_or(name);
        match groups.iter_mut().find(|group| group.0 == heading(area)) {
            Some((_, group)) => group.push(row),
            None => groups.push((heading(area), vec![row])),
        }
    }
    let section = |(heading, rows): (&str, Vec<Row>)| {
        let has_peers = rows.iter().any(|row| !row[2].is_empty());
        let table = table(format!("### {heading}"), rows.into_iter());
        let unused = COLUMNS[if has_peers { 5 } else { 2 }..].iter();
        format!(
            "\n{}",
            unused
                .fold(table, |table, column| table.without(column))
                .to_markdown()
        )
    };
    format!(
        "{caption}\n{}",
        String::from_iter(groups.into_iter().map(section))
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_a_table_for_each_crate_and_no_targets() {
        let rows = [
            [
                "prng/fill, beside MKL",
                "1 ns",
                "MKL",
                "2 ns",
                "2x",
                "≥ 9x",
                "missed",
            ],
            ["tsp/set-up", "3 ms", "", "", "", "", ""],
            ["prng/absent", "", "MKL", "", "", "", "not run"],
        ];
        let text = super::manual("Caption.", &rows);
        let (prng, tsp) = text.split_once("### tsp").unwrap();
        assert!(
            prng.contains("| fill | 1 ns | MKL | 2 ns | 2x |\n"),
            "{text}"
        );
        assert!(tsp.contains("| set-up | 3 ms |\n") && !text.contains("absent"));
    }
}
