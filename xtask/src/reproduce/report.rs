//! `results.json` and `report.html`. Both depend only on the seed and the groups.

use anyhow::Result;
use serde::Serialize;

use super::claim::{Claim, Verdict};
use super::findings::{Block, Findings};
use super::group::Group;
use crate::page::Page;
use crate::table::Table;

/// The findings of a whole run.
pub(super) struct Report<'a> {
    pub(super) seed: u64,
    pub(super) groups: Vec<(&'a Group, Findings)>,
}

#[derive(Serialize)]
struct Results<'a> {
    seed: u64,
    groups: Vec<GroupResults<'a>>,
}

#[derive(Serialize)]
struct GroupResults<'a> {
    name: &'a str,
    source: &'a str,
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

    pub(super) fn summary(&self) -> String {
        let claims = || {
            self.groups
                .iter()
                .flat_map(|(_, findings)| &findings.claims)
        };
        let reproduced = claims()
            .filter(|claim| claim.verdict() == Verdict::Reproduced)
            .count();
        let comparison = match self.unexpected() {
            0 => "Every verdict is the documented one.".to_owned(),
            count => format!("Verdicts that differ from the documented ones: {count}."),
        };
        format!(
            "With seed {}, {reproduced} of {} claims reproduce. {comparison}",
            self.seed,
            claims().count()
        )
    }

    pub(super) fn to_json(&self) -> Result<String> {
        let groups = self.groups.iter().map(|(group, findings)| GroupResults {
            name: group.name,
            source: group.source,
            claims: &findings.claims,
            tables: findings.tables().collect(),
        });
        Ok(serde_json::to_string_pretty(&Results {
            seed: self.seed,
            groups: groups.collect(),
        })? + "\n")
    }

    pub(super) fn to_html(&self) -> Result<String> {
        let names: Vec<&str> = self.groups.iter().map(|(group, _)| group.name).collect();
        let intro = format!(
            "{} To get this page again, run `cargo xtask reproduce {} --seed {}`. Brackets and error bars \
             are 95% confidence intervals. Verdicts rest on wider intervals, which miss the truth once in a \
             million runs: \"can be\" asks that such an interval reach the stated range, and \"must be\" that \
             it lie wholly inside.",
            self.summary(),
            names.join(" "),
            self.seed
        );
        let mut page = Page::new("Tempering: published experiments, rerun", &intro);
        for (group, findings) in &self.groups {
            page.section(group.name, group.title);
            page.table(&findings.claims_table(&format!("The claims of {}.", group.source)));
            findings
                .reasons()
                .for_each(|reason| page.paragraph(&reason));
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
