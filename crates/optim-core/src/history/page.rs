//! The figures of some runs, on scales that suit them.

use std::io;
use std::path::Path;

use plot::number::compact;
use plot::{Axis, COLORS, Drawing, Figure, Page, Series, Style, Table, text};

use super::record::{Record, Window};

type Point = (f64, f64);

const WIDTH: u32 = 900;
/// Room for most numbers on the left, so that the figures are in line.
const MARGIN: f64 = 95.0;
const LONGEST_LABEL: f64 = 380.0;
/// Sizes that differ by more than this factor get a logarithmic axis.
const WIDE_RANGE: f64 = 100.0;
/// So do the evaluations, if a run makes this share of its progress in the first tenth of them.
const EARLY_PROGRESS: f64 = 0.8;
/// With no more points than these in that tenth, as in the rounds of a tour, it has nothing to show.
const EARLY_POINTS: usize = 20;
/// An acceptance rate is taken over this many steps, or a tenth of a shorter run; and over a
/// twentieth of the steps before it, which keeps a logarithmic axis from crowding.
const STEPS_PER_RATE: u64 = 200;

struct Run {
    name: String,
    /// NaN while no point is feasible.
    best: Vec<Point>,
    violation: Vec<Point>,
    temperature: Vec<Point>,
    acceptance: Vec<Point>,
    /// All steps together.
    whole: Window,
}

impl Run {
    fn new(name: &str, number: usize, record: &Record) -> Self {
        let whole = record.windows().fold(Window::default(), Window::and);
        let curve =
            |y: fn(Window) -> f64| Vec::from_iter(record.windows().map(|it| (x(it), y(it))));
        let is_annealed = record.windows().any(|it| it.temperature > 0.0);
        // A method that takes every step, as in the rounds of a tour, has no rate to show.
        let has_rate = is_annealed && whole.accepted < whole.steps;
        Self {
            name: match name.trim() {
                "" => format!("Run {number}"),
                name => name.into(),
            },
            best: curve(|it| if is_infeasible(it) { f64::NAN } else { it.best }),
            violation: curve(|it| it.violation),
            temperature: if is_annealed {
                curve(|it| it.temperature)
            } else {
                Vec::new()
            },
            acceptance: if has_rate {
                rates(record, whole.steps)
            } else {
                Vec::new()
            },
            whole,
        }
    }

    fn finite(&self) -> impl DoubleEndedIterator<Item = Point> {
        self.best.iter().copied().filter(|it| it.1.is_finite())
    }
}

/// An infinite violation stands for a point that is not allowed, with or without constraints.
fn is_infeasible(window: Window) -> bool {
    window.violation > 0.0 && window.violation.is_finite()
}

/// A logarithmic axis has no zero.
fn x(window: Window) -> f64 {
    window.evals.max(1) as f64
}

/// In per cent, each at the middle of its steps.
fn rates(record: &Record, steps: u64) -> Vec<Point> {
    let mut pools: Vec<(f64, Window)> = Vec::new();
    let mut left = steps;
    for window in record.windows() {
        let least = STEPS_PER_RATE.min(steps / 10).max((steps - left) / 20);
        match pools.last_mut() {
            Some((_, pool)) if pool.steps < least || 2 * left < least => *pool = pool.and(window),
            _ => pools.push((x(window), window)),
        }
        left -= window.steps;
    }
    let rate = |pool: Window| 100.0 * pool.accepted as f64 / pool.steps as f64;
    let point = |(first, pool): (f64, Window)| (first.midpoint(x(pool)), rate(pool));
    pools.into_iter().map(point).collect()
}

pub(super) fn write(path: &Path, runs: &[(&str, &Record)]) -> io::Result<()> {
    let is_named = runs.len() > 1 || runs.iter().any(|(name, _)| !name.is_empty());
    let run = |(&(name, record), number)| Run::new(name, number, record);
    plot::write(path, |format| {
        page(&Vec::from_iter(runs.iter().zip(1..).map(run)), is_named).render(format)
    })
}

fn page(runs: &[Run], is_named: bool) -> Page {
    let title = if runs.len() > 1 {
        "The course of the runs"
    } else {
        "The course of the run"
    };
    if runs.iter().all(|run| run.whole.steps == 0) {
        let advice = "No step was recorded. Give the run `.observe(|step| history.record(step))`.";
        return Page::new(title, advice);
    }
    let has_values = runs.iter().any(|run| run.finite().next().is_some());
    let intro = match has_values {
        true => {
            "The best value so far, against the evaluations. Under noise it is the method's estimate."
        }
        false => "No step had a feasible point with a finite value.",
    };
    let mut page = Page::new(title, intro);
    for run in runs.iter().filter(|run| is_infeasible(run.whole)) {
        let words = format!("{} found no feasible point.", text::literal(&run.name));
        page.notice(&words, Style::Bad);
    }
    if is_named {
        let entry = |(index, run): (usize, &Run)| {
            styled(Series::line([]), index).label(text::shortened(&run.name, LONGEST_LABEL))
        };
        let entries = Vec::from_iter(runs.iter().enumerate().map(entry));
        page.drawing(Drawing::legend(&entries, WIDTH.into()));
    }

    let up = value_axis(runs);
    let across = evaluation_axis(runs, &up);
    let mut panel =
        |up: Axis, height: u32, curve: fn(&Run) -> &[Point], line: fn(Vec<Point>) -> Series| {
            let is_shown = |point: &&Point| up.position(point.1).is_finite();
            let ends = Vec::from_iter(runs.iter().map(|run| curve(run).iter().rfind(is_shown)));
            if ends.iter().all(Option::is_none) {
                return;
            }
            let mut figure =
                Figure::new("", across.clone(), up.clone()).panel((WIDTH, height), MARGIN);
            for (index, (run, end)) in runs.iter().zip(ends).enumerate() {
                // The marker shows where a run ends, and is all there is to a run of one step.
                figure = figure
                    .with(styled(line(curve(run).to_vec()), index))
                    .with(Series::points(end.copied()).color(index % COLORS));
            }
            page.drawing(figure.draw());
        };
    panel(up, 380, |run| &run.best, Series::steps);
    let violation = Axis::log("Least violation");
    panel(violation, 230, |run| &run.violation, Series::steps);
    panel(
        Axis::log("Temperature"),
        230,
        |run| &run.temperature,
        Series::line,
    );
    let per_cent = Axis::linear("Steps accepted, %").range(0.0, 100.0);
    panel(per_cent, 230, |run| &run.acceptance, Series::line);
    page.table(table(runs));
    page
}

/// When the colours run out, they come again with another stroke.
fn styled(line: Series, index: usize) -> Series {
    let line = line.color(index % COLORS);
    match index / COLORS % 3 {
        0 => line,
        1 => line.dashed(),
        _ => line.dotted(),
    }
}

fn value_axis(runs: &[Run]) -> Axis {
    const LABEL: &str = "Best value";
    let values = Vec::from_iter(runs.iter().flat_map(Run::finite).map(|it| it.1));
    let lasts = Vec::from_iter(
        runs.iter()
            .filter_map(|run| Some(run.finite().next_back()?.1)),
    );
    let least = |values: &[f64]| {
        let sizes = values.iter().map(|value| value.abs());
        sizes.filter(|&size| size > 0.0).reduce(f64::min)
    };
    // A value that is small only in passing through zero says nothing of the scale.
    let changes_sign = values.iter().any(|&it| it < 0.0) && values.iter().any(|&it| it > 0.0);
    match (least(&lasts).filter(|_| changes_sign)).or_else(|| least(&values)) {
        Some(least) if values.iter().any(|it| it.abs() > WIDE_RANGE * least) => {
            match values.iter().all(|&it| it > 0.0) {
                true => Axis::log(LABEL),
                false => Axis::symmetric_log(LABEL, least),
            }
        }
        _ => Axis::linear(LABEL),
    }
}

fn evaluation_axis(runs: &[Run], up: &Axis) -> Axis {
    const LABEL: &str = "Evaluations";
    let places = || runs.iter().flat_map(|run| &run.best).map(|it| it.0);
    let (first, last) = (
        places().fold(f64::MAX, f64::min),
        places().fold(0.0, f64::max),
    );
    let is_early = |run: &Run| {
        let height = |point: Point| up.position(point.1);
        let start = height(run.finite().next()?);
        let early = Vec::from_iter(run.finite().filter(|it| it.0 <= 0.1 * last));
        let early = height(*early.get(EARLY_POINTS..)?.last()?);
        let end = height(run.finite().next_back()?);
        Some((early - start).abs() > EARLY_PROGRESS * (end - start).abs())
    };
    if last > WIDE_RANGE * first && runs.iter().any(|run| is_early(run) == Some(true)) {
        Axis::log(LABEL).range(first, last)
    } else {
        // A shorter axis would have ticks between the whole numbers.
        Axis::linear(LABEL).range(0.0, last.max(10.0))
    }
}

fn table(runs: &[Run]) -> Table {
    let row = |Run { name, whole, .. }: &Run| {
        let best = if whole.steps == 0 {
            "-".into()
        } else if is_infeasible(*whole) {
            format!("infeasible by {}", compact(whole.violation, 3))
        } else {
            compact(whole.best, 12)
        };
        let numbers = [whole.evals.to_string(), whole.steps.to_string(), best];
        let name = (text::literal(name), Style::Text);
        Vec::from_iter(
            [name]
                .into_iter()
                .chain(numbers.map(|it| (it, Style::Number))),
        )
    };
    Table {
        caption: "At the last step that was recorded.".into(),
        columns: ["Run", "Evaluations", "Steps", "Best value"]
            .map(String::from)
            .into(),
        rows: runs.iter().map(row).collect(),
    }
}
