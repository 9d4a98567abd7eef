//! `cargo xtask docs`: keeps the generated parts of `docs/` equal to what the code gives.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::compare;
use crate::generated::{Template, sync};
use crate::plot::Figure;
use crate::reproduce::{Group, Settings, select};
use crate::table::Table;

const COMPARISON: &str = "comparison";

/// The arguments of `cargo xtask docs`.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The groups whose pages to update, or `comparison` [default: all]
    #[arg(value_name = "GROUP")]
    pub groups: Vec<String>,
    /// Change nothing, and fail if a file is stale
    #[arg(long)]
    pub check: bool,
}

/// Updates or checks the pages under `folder`, and says whether they are now current.
pub fn run(args: &Args, all: &[Group], folder: &Path) -> Result<bool> {
    let pages = folder.join("reproductions");
    let open = |group: &Group| Template::read(pages.join(format!("{}.md", group.name)));
    let (comparisons, names): (Vec<String>, Vec<String>) = args
        .groups
        .iter()
        .cloned()
        .partition(|name| name == COMPARISON);
    let with_comparison =
        !comparisons.is_empty() || (names.is_empty() && folder.join(COMPARISON).is_dir());
    let groups = if names.is_empty() && !comparisons.is_empty() {
        Vec::new()
    } else {
        select(all, &names)?
    };
    let templates: Vec<Template> = groups
        .iter()
        .map(|group| open(group))
        .collect::<Result<_>>()?;
    let mut files = vec![Template::read(folder.join("reproductions.md"))?.fill(&index(all))];

    let settings = Settings::DEFAULT;
    for (group, template) in groups.iter().zip(templates) {
        let findings = group.run(settings)?;
        let command = format!(
            "cargo xtask reproduce {} --seed {}",
            group.name, settings.seed
        );
        ensure!(
            findings.unexpected() == 0,
            "a verdict differs from the documented one: see `{command}`"
        );
        let mut text = findings
            .claims_table(&format!("From `{command}`:"))
            .to_markdown();
        text.extend(findings.reasons().map(|reason| format!("\n{reason}\n")));
        for (name, figure) in findings.docs_figures() {
            let file = format!("{}-{name}.svg", group.name);
            text += &picture(name, &file, figure);
            files.push((pages.join(file), figure.to_svg()?));
        }
        files.push(template.fill(&text));
    }

    if with_comparison {
        files.extend(comparison(folder)?);
    }
    sync(files, args.check)
}

fn comparison(folder: &Path) -> Result<Vec<(PathBuf, String)>> {
    let template = Template::read(folder.join(format!("{COMPARISON}.md")))?;
    let (tables, figures) = compare::documentation(folder)?;
    let mut text = tables.map(|table| table.to_markdown()).join("\n");
    let mut files = Vec::new();
    for (name, figure) in figures {
        let file = format!("{COMPARISON}/{name}.svg");
        text += &picture(name, &file, &figure);
        files.push((folder.join(file), figure.to_svg()?));
    }
    files.push(template.fill(&text));
    Ok(files)
}

fn picture(name: &str, file: &str, figure: &Figure) -> String {
    format!("\n![Figure: {name}]({file})\n\n{}\n", figure.caption())
}

fn index(groups: &[Group]) -> String {
    let mut table = Table::new(
        "Each group has its own page:",
        ["Group", "Subject", "Source"],
    );
    for Group {
        name,
        title,
        source,
        ..
    } in groups
    {
        table.row([
            format!("[`{name}`](reproductions/{name}.md)").into(),
            (*title).into(),
            (*source).into(),
        ]);
    }
    table.to_markdown()
}
