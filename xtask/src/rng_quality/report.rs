//! The results as tables, for the terminal and for the HTML page.

use anyhow::Result;
use plot::Page;
use plot::number::significant;

use super::battery::{Assessment, Check, Criterion, LENGTH};
use super::figures;
use super::subject::Expected;
use crate::estimate::FALSE_ALARM_RATE;
use crate::table::{Cell, Style, Table};

/// How many checks, from the first, are the paper's.
const PAPERS_CHECKS: usize = 4;

/// What was found about one generator or scheme.
pub(super) struct Entry {
    pub(super) name: &'static str,
    pub(super) title: String,
    pub(super) expected: Expected,
    pub(super) assessment: Assessment,
    /// Nanoseconds per uniform, unless the values came from outside.
    pub(super) speed: Option<f64>,
}

impl Entry {
    fn passes(&self) -> bool {
        self.assessment.failures().is_empty()
    }

    fn is_as_expected(&self) -> bool {
        match self.expected {
            Expected::Pass => self.passes(),
            Expected::Flagged => !self.passes(),
            Expected::Either => true,
        }
    }

    fn verdict(&self) -> Cell {
        match (self.passes(), self.is_as_expected()) {
            (true, true) => Cell::styled("passes", Style::Good),
            (false, true) => Cell::styled("flagged", Style::Notable),
            (true, false) => Cell::styled("NOT FLAGGED", Style::Bad),
            (false, false) => Cell::styled("FAILS", Style::Bad),
        }
    }

    fn details(&self) -> Table {
        let columns = ["Check", "Found", "Ideal", "p-value", "Verdict"];
        let mut table = Table::new(format!("{}.", self.title), columns);
        for check in &self.assessment.checks {
            let p_value = match check.p_value {
                0.0..1e-15 => "< 1e-15".to_owned(),
                p_value => significant(p_value, 2),
            };
            let verdict = if check.passes() {
                Cell::styled("passes", Style::Good)
            } else {
                Cell::styled("fails", Style::Bad)
            };
            let name = check.criterion.names().1.into();
            table.row([
                name,
                number(&check.found),
                number(&check.ideal),
                number(&p_value),
                verdict,
            ]);
        }
        table
    }
}

/// One run of the command.
pub(super) struct Report {
    /// Where the sequences came from.
    pub(super) origin: String,
    pub(super) entries: Vec<Entry>,
    /// The nanoseconds per value of a generator that only has to store them.
    pub(super) ideal_speed: Option<f64>,
}

impl Report {
    pub(super) fn is_as_expected(&self) -> bool {
        self.entries.iter().all(Entry::is_as_expected)
    }

    pub(super) fn to_terminal(&self) -> String {
        let tables = match self.ideal_speed {
            Some(_) => self.overview().to_vec(),
            None => self.entries.iter().map(Entry::details).collect(),
        };
        let tables: Vec<String> = tables.iter().map(Table::to_terminal).collect();
        format!(
            "{}\n\n{}\n{}",
            self.method(),
            tables.join("\n"),
            self.summary()
        )
    }

    pub(super) fn to_html(&self) -> Result<String> {
        let mut page = Page::new("Generator quality", &self.method());
        page.section("overview", "Overview");
        page.paragraph(&self.summary());
        self.overview().iter().for_each(|table| page.table(table));
        for entry in &self.entries {
            page.section(entry.name, entry.name);
            page.table(&entry.details());
            for figure in figures::all(entry.name, &entry.assessment) {
                page.figure(&figure)?;
            }
        }
        Ok(page.to_html())
    }

    fn checks(&self) -> &[Check] {
        &self.entries[0].assessment.checks
    }

    fn method(&self) -> String {
        let (checks, sequences) = (
            self.checks().len(),
            self.entries[0].assessment.ks_p_values.len(),
        );
        format!(
            "{sequences} sequences of {LENGTH} values {}.\nEach of {checks} checks fails below \
             p = {FALSE_ALARM_RATE:e}, so an ideal generator is flagged at most once in {:.0} runs.",
            self.origin,
            1.0 / (checks as f64 * FALSE_ALARM_RATE)
        )
    }

    fn summary(&self) -> String {
        let names = |keep: fn(&Entry) -> bool| {
            let kept = self.entries.iter().filter(|entry| keep(entry));
            kept.map(|entry| entry.name).collect::<Vec<_>>().join(", ")
        };
        let sentences = [
            (
                "Passed",
                names(|entry| entry.passes() && entry.is_as_expected()),
            ),
            (
                "Flagged",
                names(|entry| !entry.passes() && entry.is_as_expected()),
            ),
            (
                "FAILED",
                names(|entry| !entry.passes() && !entry.is_as_expected()),
            ),
            (
                "NOT FLAGGED, although known to be weak",
                names(|entry| entry.passes() && !entry.is_as_expected()),
            ),
        ];
        let found = sentences.iter().filter(|(_, names)| !names.is_empty());
        let found: Vec<String> = found
            .map(|(what, names)| format!("{what}: {names}."))
            .collect();
        found.join("\n")
    }

    fn overview(&self) -> [Table; 2] {
        let speed =
            |time: Option<f64>| number(&time.map_or("-".to_owned(), |ns| format!("{ns:.2}")));
        [
            self.matrix(
                "The four criteria of Lančinskas and Žilinskas. A * marks a failed check. Speed is not judged; the ideal only stores a constant.",
                0..PAPERS_CHECKS,
                ("ns/value", speed(self.ideal_speed)),
                |entry| speed(entry.speed),
            ),
            self.matrix(
                "The checks that expose weak generators, and the verdict on all ten.",
                PAPERS_CHECKS..self.checks().len(),
                ("Verdict", "".into()),
                Entry::verdict,
            ),
        ]
    }

    /// A row for the ideal generator and for each entry, with these checks and one last column.
    fn matrix(
        &self,
        caption: &str,
        range: std::ops::Range<usize>,
        (last_heading, last_ideal): (&str, Cell),
        last: impl Fn(&Entry) -> Cell,
    ) -> Table {
        // The ideal share depends on a generator's levels, so it has a column of its own.
        let varies = |check: &Check| check.criterion == Criterion::Distinct;
        let (mut columns, mut ideal) = (vec!["Name"], vec!["ideal".into()]);
        for check in &self.checks()[range.clone()] {
            columns.push(check.criterion.names().0);
            if varies(check) {
                columns.push("(ideal)");
                ideal.extend(["".into(), "".into()]);
            } else {
                ideal.push(number(&check.ideal));
            }
        }
        let mut table = Table::new(caption, columns.into_iter().chain([last_heading]));
        table.row(ideal.into_iter().chain([last_ideal]));
        for entry in &self.entries {
            let mut row = vec![entry.name.into()];
            for check in &entry.assessment.checks[range.clone()] {
                row.push(if check.passes() {
                    number(&check.found)
                } else {
                    Cell::styled(format!("*{}", check.found), Style::Bad)
                });
                row.extend(varies(check).then(|| number(&check.ideal)));
            }
            table.row(row.into_iter().chain([last(entry)]));
        }
        table
    }
}

fn number(text: &str) -> Cell {
    Cell::styled(text, Style::Number)
}

#[cfg(test)]
mod tests {
    use super::super::subject::Subject;
    use super::*;

    #[test]
    fn a_run_fails_on_a_false_alarm_and_on_a_miss() {
        for (name, wrong, complaint) in [
            ("mwc64", Expected::Flagged, "NOT FLAGGED"),
            ("randu", Expected::Pass, "FAILED"),
        ] {
            let subject = Subject::named(name).unwrap();
            let sequences = subject.sequences(1, 20, LENGTH);
            let mut report = Report {
                origin: String::new(),
                entries: vec![Entry {
                    name,
                    title: String::new(),
                    expected: subject.expected,
                    assessment: Assessment::of(&sequences, subject.levels).unwrap(),
                    speed: None,
                }],
                ideal_speed: None,
            };
            assert!(report.is_as_expected());
            report.entries[0].expected = wrong;
            assert!(!report.is_as_expected() && report.summary().starts_with(complaint));
        }
    }
}
