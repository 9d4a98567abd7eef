//! `cargo xtask docs`: keeps the generated parts of `docs/` equal to what the code gives.

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use plot::Figure;

use crate::compare;
use crate::generated::{Template, sync};
use crate::reproduce::{Group, Settings, Tally, select};
use crate::table::Table;

const COMPARISON: &str = "comparison";
const NOISE: &str = "noise";

/// The arguments of `cargo xtask docs`.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The groups whose pages to update, or `comparison` or `noise` [default: all]
    #[arg(value_name = "GROUP")]
    pub groups: Vec<String>,
    /// Change nothing, and fail if a file is stale
    #[arg(long)]
    pub check: bool,
}

/// Updates or checks the pages of the checkout at `root`, and says whether they are now current. The
/// README's tally and the index need every group, so they are left alone if only some are named.
pub fn run(args: &Args, all: &[Group], root: &Path) -> Result<bool> {
    let folder = &root.join("docs");
    let pages = folder.join("reproductions");
    let open = |group: &Group| Template::read(pages.join(format!("{}.md", group.name)));
    let (comparisons, names): (Vec<String>, Vec<String>) = args
        .groups
        .iter()
        .cloned()
        .partition(|name| [COMPARISON, NOISE].contains(&name.as_str()));
    let is_wanted = |page: &str| match args.groups.is_empty() {
        true => folder.join(COMPARISON).is_dir(),
        false => comparisons.iter().any(|name| name == page),
    };
    let groups = if names.is_empty() && !comparisons.is_empty() {
        Vec::new()
    } else {
        select(all, &names)?
    };
    let templates: Vec<Template> = groups
        .iter()
        .map(|group| open(group))
        .collect::<Result<_>>()?;
    let overviews = if groups.len() == all.len() {
        let [readme, index] = [root.join("README.md"), folder.join("reproductions.md")];
        Some((Template::read(readme)?, Template::read(index)?))
    } else {
        None
    };
    let (mut files, mut all_findings) = (Vec::new(), Vec::new());

    let settings = Settings::DEFAULT;
    for (group, template) in groups.iter().zip(templates) {
        let findings = group.run(settings, NonZeroU16::MIN)?;
        let command = format!(
            "cargo xtask reproduce {} --seed {}",
            group.name, settings.seed
        );
        ensure!(
            findings.unexpected() == 0,
            "a verdict differs from the documented one: see `{command}`"
        );
        let mut text = format!("From `{command}`: {}\n", Tally::of([&findings]));
        for (table, reasons) in findings.verdicts() {
            text += &format!("\n{}", table.to_markdown());
            text.extend(reasons.iter().map(|reason| format!("\n{reason}\n")));
        }
        for (name, figure) in findings.docs_figures() {
            let file = format!("{}-{name}.svg", group.name);
            text += &picture(name, &file, figure);
            files.push((pages.join(file), figure.to_svg()?));
        }
        files.push(template.fill(&text));
        all_findings.push(findings);
    }
    if let Some((readme, page)) = overviews {
        let tally = format!("{}\n", Tally::of(&all_findings));
        files.push(readme.fill(&tally));
        files.push(page.fill(&format!("{tally}\n{}", index(all))));
    }

    if is_wanted(COMPARISON) {
        files.extend(comparison(folder)?);
    }
    if is_wanted(NOISE) {
        let template = Template::read(folder.join(format!("{NOISE}.md")))?;
        let tables = compare::noisy_documentation(folder)?;
        files
            .push(template.fill(&Vec::from_iter(tables.iter().map(Table::to_markdown)).join("\n")));
    }
    sync(files, args.check)
}

fn comparison(folder: &Path) -> Result<Vec<(PathBuf, String)>> {
    let template = Template::read(folder.join(format!("{COMPARISON}.md")))?;
    let (tables, figures) = compare::documentation(folder)?;
    let mut text = Vec::from_iter(tables.iter().map(Table::to_markdown)).join("\n");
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
