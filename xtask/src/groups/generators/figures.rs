//! Table 1 and figures 1 to 3, from the first repeat of the experiment.

use anyhow::Result;
use plot::{Axis, Figure, Series};
use prng::Stream;

use super::study::{SEQUENCES, Study};
use crate::estimate::{Estimate, sorted};
use crate::rng_quality::battery::LENGTH;
use crate::table::{Cell, Table};

pub(super) fn table(studies: &[Study]) -> Table {
    let mut table = Table::new(
        "The paper's table 1: our values, with the published ones in brackets. The correlation is the 95th \
         percentile of the magnitudes.",
        [
            "Generator",
            "Different values (%)",
            "Mean K-S statistic",
            "Rejected",
            "Correlation",
        ],
    );
    let beside = |ours: f64, published: f64, decimals: usize| {
        let both = serde_json::json!({ "ours": ours, "published": published });
        Cell::number(both, format!("{ours:.decimals$} ({published:.decimals$})"))
    };
    for Study {
        published, repeats, ..
    } in studies
    {
        let ours = &repeats[0];
        table.row([
            published.name.into(),
            beside(
                Estimate::mean(&ours.uniformity.distinct_percents).value,
                published.distinct_percent,
                3,
            ),
            beside(Estimate::mean(&ours.uniformity.ks).value, published.ks, 5),
            beside(
                ours.uniformity.rejected as f64,
                published.rejected as f64,
                0,
            ),
            beside(ours.correlation(), published.correlation, 4),
        ]);
    }
    table
}

pub(super) fn distribution_function(rng: &mut Stream) -> Figure {
    const COUNT: u32 = 20;
    let share = |rank: u32| f64::from(rank) / f64::from(COUNT);
    let values = sorted(&(0..COUNT).map(|_| rng.uniform()).collect::<Vec<_>>());
    let corners = (0..)
        .zip(&values)
        .flat_map(|(rank, &x)| [(x, share(rank)), (x, share(rank + 1))]);
    let gap = |&(x, y): &(f64, f64)| (x - y).abs();
    let widest = corners.clone().max_by(|a, b| gap(a).total_cmp(&gap(b)));
    let (x, y) = widest.expect("the sample is not empty");
    let caption = format!(
        "The Kolmogorov-Smirnov (K-S) statistic is the widest gap between the distribution function of a \
         sample, here of {COUNT} values, and that of its law."
    );
    let staircase = [(0.0, 0.0)].into_iter().chain(corners).chain([(1.0, 1.0)]);
    Figure::new(
        caption,
        Axis::linear("x"),
        Axis::linear("Share of values at or below x"),
    )
    .with(Series::line(staircase).label("Sample"))
    .with(
        Series::line([(0.0, 0.0), (1.0, 1.0)])
            .dashed()
            .label("Uniform law"),
    )
    .with(Series::line([(x, x), (x, y)]).label(format!("Widest gap, {:.3}", gap(&(x, y)))))
}

pub(super) fn ks_means(studies: &[Study]) -> Result<Figure> {
    let caption = format!(
        "The mean K-S statistic of {SEQUENCES} sequences, with 95% intervals. Lower than ideal is not \
         better: it means that the values are spread more evenly than chance would spread them."
    );
    let ours = placed(studies, |study| {
        Estimate::mean(&study.repeats[0].uniformity.ks)
    });
    Ok(Figure::new(
        caption,
        generators(studies),
        Axis::linear("Mean K-S statistic"),
    )
    .with(Series::error_bars(ours).label("Ours"))
    .with(Series::points(placed(studies, |study| study.published.ks)).label("Published"))
    .with(Series::horizontal(quality::ks_expected(LENGTH)?).label("Ideal generator")))
}

pub(super) fn correlation_ranges(studies: &[Study]) -> Figure {
    let caption = format!(
        "The least and greatest correlation among {SEQUENCES} sequences of {LENGTH} values, without the 5% \
         of largest magnitude. The published magnitudes are smaller than independent sequences can give."
    );
    let ranges = placed(studies, |study| study.repeats[0].correlation_range);
    let ours = ranges.flat_map(|(x, (low, high))| [(x, low), (x, high)]);
    let strokes = ours.clone().collect::<Vec<_>>();
    let strokes = strokes
        .chunks(2)
        .flat_map(|ends| [ends[0], ends[1], (f64::NAN, f64::NAN)]);
    let published = placed(studies, |study| study.published.correlation);
    let ideal = 1.96 / (LENGTH as f64).sqrt();
    Figure::new(caption, generators(studies), Axis::linear("Correlation"))
        .with(Series::horizontal(ideal).label("Ideal generator"))
        .with(Series::horizontal(-ideal))
        .with(Series::line(strokes).color(0))
        .with(Series::points(ours).color(0).label("Ours"))
        .with(
            Series::points(published.flat_map(|(x, r)| [(x, -r), (x, r)]))
                .color(1)
                .label("± published"),
        )
}

fn generators(studies: &[Study]) -> Axis {
    Axis::categories(
        "Generator",
        studies.iter().map(|study| study.published.name),
    )
}

/// A value for each generator, at its place on the axis.
fn placed<T>(studies: &[Study], value: fn(&Study) -> T) -> impl Iterator<Item = (f64, T)> + Clone {
    (0..).map(f64::from).zip(studies.iter().map(value))
}
