//! What a group found.

use plot::Figure;

use super::claim::Claim;
use super::verdict::Kind;
use crate::table::Table;

#[derive(Debug)]
pub(super) enum Block {
    Heading(String),
    Note(String),
    Table(Table),
    Figure {
        figure: Box<Figure>,
        docs_name: Option<&'static str>,
    },
}

/// A group's claims, and the rest of its part of the report in reading order.
#[derive(Debug, Default)]
pub struct Findings {
    pub(super) claims: Vec<Claim>,
    pub(super) blocks: Vec<Block>,
}

impl Findings {
    /// Adds a result that the source reports.
    pub fn claim(&mut self, claim: Claim) {
        self.claims.push(claim);
    }

    /// Adds a check of our own, which is counted apart. Either the source reports no result, or the
    /// row cannot test it, as when a setting was fitted to that result.
    pub fn check(&mut self, mut claim: Claim) {
        claim.kind = Kind::OwnCheck;
        self.claims.push(claim);
    }

    /// Starts a part of the report.
    pub fn heading(&mut self, title: impl Into<String>) {
        self.blocks.push(Block::Heading(title.into()));
    }

    /// Adds a paragraph to the report.
    pub fn note(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Note(text.into()));
    }

    /// Adds a table to the report and to `results.json`, so it must hold no timings.
    pub fn table(&mut self, table: Table) {
        self.blocks.push(Block::Table(table));
    }

    /// Adds a figure to the report.
    pub fn figure(&mut self, figure: Figure) {
        self.blocks.push(Block::Figure {
            figure: Box::new(figure),
            docs_name: None,
        });
    }

    /// Adds a figure that `cargo xtask docs` also saves as `docs/reproductions/<group>-<name>.svg`.
    pub fn docs_figure(&mut self, name: &'static str, figure: Figure) {
        self.blocks.push(Block::Figure {
            figure: Box::new(figure),
            docs_name: Some(name),
        });
    }

    pub(crate) fn unexpected(&self) -> usize {
        self.claims
            .iter()
            .filter(|claim| claim.is_unexpected())
            .count()
    }

    /// The published claims, then our own checks: each a table, with the reasons for the rows that
    /// do not hold.
    pub(crate) fn verdicts(&self) -> impl Iterator<Item = (Table, Vec<String>)> {
        let parts = [
            (true, "Published claims:", "Claim", "Published"),
            (false, "Our own checks:", "Check", "Reference"),
        ];
        let part = |(published, caption, subject, reference)| {
            let columns = [subject, reference, "Ours [95% interval]", "Rule", "Verdict"];
            let (mut table, mut reasons) = (Table::new(caption, columns), Vec::new());
            let claims = self.claims.iter();
            for claim in claims.filter(|claim| claim.kind.is_published() == published) {
                table.row(claim.cells());
                reasons.extend(claim.explanation());
            }
            reasons.dedup();
            (!table.rows.is_empty()).then_some((table, reasons))
        };
        parts.into_iter().filter_map(part)
    }

    pub(crate) fn docs_figures(&self) -> impl Iterator<Item = (&str, &Figure)> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Figure {
                figure,
                docs_name: Some(name),
            } => Some((*name, &**figure)),
            _ => None,
        })
    }

    pub(super) fn tables(&self) -> impl Iterator<Item = &Table> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Table(table) => Some(table),
            _ => None,
        })
    }
}
