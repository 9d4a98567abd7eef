//! The standings as tables and figures.

use std::slice::from_ref;

use serde::{Deserialize, Serialize};

use super::contestant::SCIPY;
use super::standing::{Row, Standing};
use super::trial::Suite;
use crate::plot::{Axis, Figure, Series};
use crate::table::{Cell, Table};

/// A standing for each suite.
pub(super) type Entry = [Standing; 2];

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Results {
    pub(super) ours: Entry,
    pub(super) peers: Vec<Entry>,
    pub(super) variants: Vec<Entry>,
}

impl Results {
    fn rivals(&self, suite: Suite) -> impl Iterator<Item = &Standing> + Clone {
        [&self.ours]
            .into_iter()
            .chain(&self.peers)
            .map(move |entry| &entry[suite as usize])
    }

    pub(super) fn tables(&self) -> [Table; 4] {
        let runs = self.ours[0].rows[0].runs;
        let classic = format!(
            "The classic suite: evaluations per success (ERT) in {runs} runs, with the successes in brackets \
             unless all succeeded. Success is coming within 1e-6 of the minimum in 10,000 evaluations per variable."
        );
        let ert = |_: &Standing, row: &Row| match row.successes {
            0 => Cell::number(f64::INFINITY, "none"),
            all if all == row.runs => Cell::number(row.ert(), format!("{:.0}", row.ert())),
            some => Cell::number(row.ert(), format!("{:.0} ({some})", row.ert())),
        };
        let coupled = format!(
            "The coupled suite: the share of the targets 1e2, 1e1, … 1e-8 reached in 2,000 evaluations per \
             variable, over {runs} random instances of each shape in 2, 5, 10 and 20 dimensions."
        );
        let share = |standing: &Standing, row: &Row| fixed(standing.share(from_ref(row)));
        let variants = [&self.ours].into_iter().chain(&self.variants);
        [
            self.summary("Overall. Ratios of ERT are over `dual_annealing`'s, on the classic problems that both solve.", [&self.ours].into_iter().chain(&self.peers)),
            self.by_problem(classic, Suite::Classic, ert),
            self.by_problem(coupled, Suite::Coupled, share),
            self.summary("What each part contributes: the same measures with one part switched off or replaced.", variants),
        ]
    }

    fn by_problem(
        &self,
        caption: String,
        suite: Suite,
        cell: impl Fn(&Standing, &Row) -> Cell,
    ) -> Table {
        let names = self.rivals(suite).map(|standing| standing.name.as_str());
        let mut table = Table::new(caption, ["Problem"].into_iter().chain(names));
        for (index, row) in self.ours[suite as usize].rows.iter().enumerate() {
            let cells = self
                .rivals(suite)
                .map(|standing| cell(standing, &standing.rows[index]));
            table.row([row.problem.as_str().into()].into_iter().chain(cells));
        }
        table
    }

    fn summary<'a>(&self, caption: &str, entries: impl Iterator<Item = &'a Entry>) -> Table {
        let scipy = self
            .peers
            .iter()
            .map(|entry| &entry[0])
            .find(|standing| standing.name == SCIPY);
        let headings = [
            "Optimiser",
            "Classic: never solved",
            "Solved in 90% of runs",
            "Mean ERT ratio",
            "Worst ratio",
            "Coupled: targets reached",
        ];
        let mut table = Table::new(caption, headings);
        for [classic, coupled] in entries {
            let count =
                |test: fn(&&Row) -> bool| Cell::from(classic.rows.iter().filter(test).count());
            let ratios = scipy.map(|scipy| classic.ert_over(scipy, |row| row.successes > 0));
            let [mean, worst] = ratios.map_or_else(
                || ["-".into(), "-".into()],
                |(mean, worst)| [fixed(mean), fixed(worst)],
            );
            table.row([
                classic.name.as_str().into(),
                count(|row| row.successes == 0),
                count(|row| 10 * row.successes >= 9 * row.runs),
                mean,
                worst,
                fixed(coupled.share(&coupled.rows)),
            ]);
        }
        table
    }

    pub(super) fn figure(&self, suite: Suite) -> Figure {
        let (problems, finest) = match suite {
            Suite::Classic => ("17 classic test problems, most of them separable", "1e-6"),
            Suite::Coupled => (
                "14 rotated, ill-conditioned or non-smooth shapes in 2 to 20 dimensions",
                "1e-8",
            ),
        };
        let caption = format!(
            "Progress on {problems}. A target is coming within 100, 10, … or {finest} of the minimum. Higher and further left is better."
        );
        let axes = (
            Axis::log("Evaluations per variable"),
            Axis::linear("Share of targets reached").range(0.0, 1.0),
        );
        self.rivals(suite)
            .fold(Figure::new(caption, axes.0, axes.1), |figure, standing| {
                figure.with(Series::line(standing.curve()).label(&standing.name))
            })
    }
}

fn fixed(value: f64) -> Cell {
    Cell::number(value, format!("{value:.2}"))
}
