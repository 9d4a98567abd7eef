//! The standings as tables and figures.

use std::slice::from_ref;

use plot::{Axis, Figure, Series};
use serde::{Deserialize, Serialize};

use super::contestant::{SCIPY, SLSQP};
use super::standing::{Row, Standing};
use super::suite::Suite;
use crate::table::{Cell, Table};

/// A contestant's standing in each suite that it entered.
pub(super) type Entry = Vec<Standing>;
pub(super) type NamedFigure = (&'static str, Figure);

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Results {
    pub(super) ours: Entry,
    pub(super) peers: Vec<Entry>,
    pub(super) variants: Vec<Entry>,
}

impl Results {
    fn entries(&self) -> impl Iterator<Item = &Entry> + Clone {
        [&self.ours].into_iter().chain(&self.peers)
    }

    fn rivals(&self, suite: Suite) -> impl Iterator<Item = &Standing> + Clone {
        self.entries()
            .filter_map(move |entry| standing(entry, suite))
    }

    /// The tables of the suites that were run.
    pub(super) fn tables(&self) -> Vec<Table> {
        let ert = |_: &Standing, row: &Row| match row.successes {
            0 => Cell::number(f64::INFINITY, "none"),
            all if all == row.runs => Cell::number(row.ert(), format!("{:.0}", row.ert())),
            some => Cell::number(row.ert(), format!("{:.0} ({some})", row.ert())),
        };
        let share = |standing: &Standing, row: &Row| fixed(standing.share(from_ref(row)));
        let successes = |_: &Standing, row: &Row| Cell::from(row.successes as usize);
        let variants = [&self.ours].into_iter().chain(&self.variants);
        let tables = [
            self.summary("Overall. Ratios of ERT are over `dual_annealing`'s, on the classic problems that both solve.", self.entries()),
            self.by_budget(),
            self.by_half(),
            self.cost_beside_slsqp(),
            self.by_problem(
                "The classic suite: evaluations per success (ERT), with the successes in brackets unless all runs succeeded. \
                 Success is coming within 1e-6 of the minimum in 10,000 evaluations per variable",
                &[Suite::Classic],
                ert,
            ),
            self.by_problem(
                "The coupled suites: the share of the targets reached in 2,000 evaluations per variable, over random \
                 instances of each shape in 2, 5, 10 and 20 dimensions",
                &[Suite::Coupled, Suite::Second],
                share,
            ),
            self.by_problem("The rough constrained problems: successes", &[Suite::Rough], successes),
            self.by_problem("The curve fits in the hundredfold box: successes", &[Suite::Fit100], successes),
            self.summary("What each part contributes: the same measures with one part switched off or replaced.", variants),
        ];
        tables.into_iter().flatten().collect()
    }

    /// A table with a column for each contestant that entered one of `suites`, if we did.
    fn table(
        &self,
        caption: String,
        heading: &str,
        suites: &[Suite],
    ) -> Option<(Table, Vec<&Entry>)> {
        let entered = |entry: &&Entry| entry.iter().any(|it| suites.contains(&it.suite));
        let entries: Vec<&Entry> = self.entries().filter(entered).collect();
        let names = entries.iter().map(|entry| entry[0].name.as_str());
        let table = Table::new(caption, [heading].into_iter().chain(names));
        entered(&&self.ours).then_some((table, entries))
    }

    fn by_problem(
        &self,
        caption: &str,
        suites: &[Suite],
        cell: impl Fn(&Standing, &Row) -> Cell,
    ) -> Option<Table> {
        let runs = self.ours.first()?.rows.first()?.runs;
        let caption =
            format!("{caption}. Each has {runs} runs; a star marks a problem that was held out.");
        let (mut table, entries) = self.table(caption, "Problem", suites)?;
        for ours in self.ours.iter().filter(|it| suites.contains(&it.suite)) {
            for (index, row) in ours.rows.iter().enumerate() {
                let star = if ours.suite.is_held_out(index) {
                    " *"
                } else {
                    ""
                };
                let cells = cells(&entries, ours.suite, |it| cell(it, &it.rows[index]));
                table.row(
                    [format!("{}{star}", row.problem).into()]
                        .into_iter()
                        .chain(cells),
                );
            }
        }
        Some(table)
    }

    fn by_budget(&self) -> Option<Table> {
        use Suite::{Coupled, Coupled20, Coupled100, Second, Second20, Second100};
        let suites = [Coupled20, Coupled100, Coupled, Second20, Second100, Second];
        let caption = "Short and long budgets: the share of the targets 1e2, 1e1, … 1e-8 reached on the coupled suites.";
        let (mut table, entries) =
            self.table(caption.into(), "Evaluations per variable", &suites)?;
        for suite in suites
            .into_iter()
            .filter(|&it| standing(&self.ours, it).is_some())
        {
            let name = format!(
                "{}, {}",
                suite.evals_per_variable(),
                half(suite.is_held_out(0))
            );
            let cells = cells(&entries, suite, |it| fixed(it.share(&it.rows)));
            table.row([name.into()].into_iter().chain(cells));
        }
        Some(table)
    }

    fn by_half(&self) -> Option<Table> {
        let suites = [
            (Suite::Smooth, "Hock-Schittkowski"),
            (Suite::Rough, "Rough constrained"),
            (Suite::Fit10, "Curve fits, tenfold box"),
            (Suite::Fit100, "Curve fits, hundredfold box"),
        ];
        let caption = "Constraints and curve fits: the share of runs that succeed in 2,000 evaluations per variable.";
        let (mut table, entries) = self.table(caption.into(), "Suite", &suites.map(|it| it.0))?;
        for (suite, name) in suites
            .into_iter()
            .filter(|it| standing(&self.ours, it.0).is_some())
        {
            for held_out in [false, true] {
                let cells = cells(&entries, suite, |it| fixed(it.share(&it.half(held_out))));
                table.row(
                    [format!("{name}, {}", half(held_out)).into()]
                        .into_iter()
                        .chain(cells),
                );
            }
        }
        Some(table)
    }

    fn cost_beside_slsqp(&self) -> Option<Table> {
        let ours = standing(&self.ours, Suite::Smooth)?;
        let slsqp = self.rivals(Suite::Smooth).find(|it| it.name == SLSQP)?;
        let caption =
            "Hock-Schittkowski: our evaluations per success over those of SLSQP with restarts.";
        let mut table = Table::new(caption, ["Problems", "Geometric mean", "Worst"]);
        for held_out in [false, true] {
            let rows = ours.half(held_out);
            let (mean, worst) =
                ours.ert_over(slsqp, |row| rows.iter().any(|it| it.problem == row.problem));
            table.row([
                format!("{} {}", rows.len(), half(held_out)).into(),
                fixed(mean),
                fixed(worst),
            ]);
        }
        Some(table)
    }

    fn summary<'a>(
        &self,
        caption: &str,
        entries: impl Iterator<Item = &'a Entry>,
    ) -> Option<Table> {
        let both =
            |entry: &'a Entry| standing(entry, Suite::Classic).zip(standing(entry, Suite::Coupled));
        let mut entries = entries.filter_map(both).peekable();
        entries.peek()?;
        let scipy = self.rivals(Suite::Classic).find(|it| it.name == SCIPY);
        let headings = [
            "Optimiser",
            "Classic: never solved",
            "Solved in 90% of runs",
            "Mean ERT ratio",
            "Worst ratio",
            "Coupled: targets reached",
        ];
        let mut table = Table::new(caption, headings);
        for (classic, coupled) in entries {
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
        Some(table)
    }

    pub(super) fn figures(&self) -> Vec<NamedFigure> {
        let suites = [("classic", Suite::Classic), ("coupled", Suite::Coupled)].into_iter();
        let run = suites.filter(|it| standing(&self.ours, it.1).is_some());
        run.map(|(name, suite)| (name, self.figure(suite)))
            .collect()
    }

    fn figure(&self, suite: Suite) -> Figure {
        let (problems, finest) = match suite {
            Suite::Classic => ("17 classic test problems, most of them separable", "1e-6"),
            _ => (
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

fn standing(entry: &Entry, suite: Suite) -> Option<&Standing> {
    entry.iter().find(|standing| standing.suite == suite)
}

/// A cell for each entry, with a dash for those that did not enter `suite`.
fn cells(entries: &[&Entry], suite: Suite, cell: impl Fn(&Standing) -> Cell) -> Vec<Cell> {
    let standings = entries.iter().map(|entry| standing(entry, suite));
    standings
        .map(|it| it.map_or_else(|| "-".into(), &cell))
        .collect()
}

fn half(held_out: bool) -> &'static str {
    if held_out { "held out" } else { "tuned on" }
}

fn fixed(value: f64) -> Cell {
    Cell::number(value, format!("{value:.2}"))
}
