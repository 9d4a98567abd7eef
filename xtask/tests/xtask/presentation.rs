//! Figures, tables and pages.

use plot::Page;
use plot::{Axis, Figure, Histogram, Series};
use xtask::estimate::Estimate;
use xtask::table::Table;

fn figure(y: Axis) -> Figure {
    Figure::new("A caption.", Axis::linear("Across"), y)
}

/// The words and numbers that a figure shows.
fn texts(figure: &Figure) -> Vec<String> {
    let svg = figure.to_svg().unwrap();
    let pieces = svg
        .split("</text>")
        .filter_map(|piece| piece.rsplit('>').next());
    pieces.map(|text| text.trim().to_owned()).collect()
}

fn shows(figure: &Figure, wanted: &[&str]) -> bool {
    let found = texts(figure);
    wanted.iter().all(|text| found.contains(&text.to_string()))
}

#[test]
fn axes_have_labels_and_round_ticks() {
    let line = Series::line([(0.0, 1e-30), (0.7, 100.0)]).label("a < b");
    let logarithmic = figure(Axis::log("Up")).with(line);
    assert!(shows(
        &logarithmic,
        &["Across", "Up", "0", "0.3", "0.7", "1e-30", "1", "a &lt; b"]
    ));

    let named =
        figure(Axis::categories("Kind", ["Red", "Blue"])).with(Series::points([(3.0, 1.0)]));
    assert!(shows(&named, &["Red", "Blue", "3"]));
}

#[test]
fn marks_that_cannot_be_shown_are_left_out() {
    let points = [
        (0.0, 1.0),
        (1.0, 0.0),
        (1.0, -1.0),
        (f64::NAN, 1.0),
        (2.0, 1e9),
        (3.0, 10.0),
    ];
    let svg = figure(Axis::log("Up").range(1.0, 10.0))
        .with(Series::points(points))
        .to_svg()
        .unwrap();
    assert_eq!(svg.matches("<circle").count(), 2);
}

#[test]
fn every_kind_of_series_draws() {
    let frame = || {
        Figure::new(
            "A caption.",
            Axis::linear("x").range(0.0, 3.0),
            Axis::log("y").range(0.1, 9.0),
        )
    };
    let empty = frame().to_svg().unwrap();
    assert!(empty.starts_with("<svg width=\"900\" height=\"400\""));
    for series in [
        Series::steps([(1.0, 1.0), (2.0, 2.0)]),
        Series::bars(0.5, [(1.0, 1.0)]),
        Series::histogram(&Histogram::new([1.0, 1.2, 7.0], (0.0, 3.0), 3)),
        Series::error_bars([(1.0, Estimate::mean(&[1.0, 2.0]))]),
        Series::boxes([(1.0, vec![2.0; 5]), (2.0, vec![])]),
        Series::horizontal(1.0),
        Series::vertical(1.0),
    ] {
        assert!(
            frame().with(series.clone()).to_svg().unwrap().len() > empty.len(),
            "{series:?}"
        );
    }
}

#[test]
fn a_figure_without_labels_or_data_is_an_error() {
    let error = |figure: Figure| format!("{:#}", figure.to_svg().unwrap_err());
    assert!(error(figure(Axis::linear(" "))).contains("two axis labels"));
    assert!(
        error(figure(Axis::log("Up")).with(Series::points([(1.0, 0.0)])))
            .contains("\"Up\" has no range")
    );
}

#[test]
fn a_histogram_counts_outsiders_in_its_total() {
    let histogram = Histogram::new([0.0, 0.5, 4.0, 9.0], (0.0, 4.0), 2);
    assert_eq!(
        histogram.densities().collect::<Vec<_>>(),
        [(0.0, 2.0, 0.25), (2.0, 4.0, 0.125)]
    );
}

#[test]
fn one_table_serves_every_format() {
    let mut table = Table::new("Sizes", ["Rule", "Value"]);
    table.row(["|x| < `y`".into(), 0.123456.into()]);
    assert_eq!(
        table.to_markdown(),
        "Sizes\n\n| Rule | Value |\n| --- | --: |\n| \\|x\\| < `y` | 0.1235 |\n"
    );
    let narrow = table.clone().without("Rule").to_terminal();
    assert!(narrow.contains("0.1235") && !narrow.contains("|x|"));
    assert_eq!(
        serde_json::to_value(&table).unwrap()["rows"][0][1],
        0.123456
    );

    let mut page = Page::new("A & B", "");
    page.table(&table);
    assert!(page.to_html().contains("<td>|x| &lt; <code>y</code></td>"));
    assert!(page.to_html().contains("<h1>A &amp; B</h1>"));
}
