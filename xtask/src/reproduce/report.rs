//! `results.json` and `report.html`. Both depend only on the seed, the scale and the groups.

use std::num::NonZeroU16;

use anyhow::Result;
use plot::Page;
use serde::Serialize;

use super::claim::Claim;
use super::findings::{Block, Findings};
use super::group::Group;
use super::tally::Tally;
use crate::table::Table;

/// The findings of a whole run.
pub(super) struct Report<'a> {
    pub(super) seed: u64,
    pub(super) scale: NonZeroU16,
    pub(super) groups: Vec<(&'a Group, Findings)>,
}

#[derive(Serialize)]
struct Results<'a> {
    seed: u64,
    scale: NonZeroU16,
    tally: Tally,
    groups: Vec<GroupResults<'a>>,
}

#[derive(Serialize)]
struct GroupResults<'a> {
    name: &'a str,
    source: &'a str,
    tally: Tally,
    claims: &'a [Claim],
    tables: Vec<&'a Table>,
}

impl Report<'_> {
    pub(super) fn unexpected(&self) -> usize {
        self.groups
            .iter()
            .map(|(_, findings)| findings.unexpected())
            .sum()
    }

    fn tally(&self) -> Tally {
        Tally::of(self.groups.iter().map(|(_, findings)| findings))
    }

    pub(super) fn summary(&self) -> String {
        let comparison = match (self.unexpected(), self.scale.get()) {
            (0, 1) => "Every verdict is the documented one.".to_owned(),
            (0, _) => "No verdict contradicts the documented one.".to_owned(),
            (count, _) => format!("Verdicts that differ from the documented ones: {count}."),
        };
        format!("With seed {}, {} {comparison}", self.seed, self.tally())
    }

    pub(super) fn to_json(&self) -> Result<String> {
        let groups = self.groups.iter().map(|(group, findings)| GroupResults {
            name: group.name,
            source: group.source,
            tally: Tally::of([findings]),
            claims: &findings.claims,
            tables: findings.tables().collect(),
        });
        Ok(serde_json::to_string_pretty(&Results {
            seed: self.seed,
            scale: self.scale,
            tally: self.tally(),
            groups: groups.collect(),
        })? + "\n")
    }

    pub(super) fn to_html(&self) -> Result<String> {
        let names: Vec<&str> = self.groups.iter().map(|(group, _)| group.name).collect();
        let scale = match self.scale.get() {
            1 => String::new(),
            scale => format!(" --scale {scale}"),
        };
        let intro = format!(
            "{} To get this page again, run `cargo xtask reproduce {} --seed {}{scale}`. Brackets and error \
             bars are 95% confidence intervals. Verdicts rest on wider intervals, which miss the truth once in \
             a million runs. A value reproduces if such an interval lies wholly inside its range. A gain is \
             shown if it lies wholly below 1, and ruled out if it leaves no gain of 5%.",
            self.summary(),
            names.join(" "),
            self.seed
        );
        let mut page = Page::new("Tempering: published experiments, rerun", &intro);
        for (group, findings) in &self.groups {
            page.section(group.name, group.title);
            page.paragraph(&format!("{}: {}", group.source, Tally::of([findings])));
            for (table, reasons) in findings.verdicts() {
                page.table(&table);
                reasons.iter().for_each(|reason| page.paragraph(reason));
            }
            for block in &findings.blocks {
                match block {
                    Block::Heading(title) => page.heading(title),
                    Block::Note(text) => page.paragraph(text),
                    Block::Table(table) => page.table(table),
                    Block::Figure { figure, .. } => page.figure(figure)?,
                }
            }
        }
        Ok(page.to_html())
    }
}
