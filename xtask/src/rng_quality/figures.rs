//! What the checks see, drawn for one generator.

use plot::{Axis, Figure, Histogram, Series};

use super::battery::{Assessment, LENGTH};
use crate::estimate::sorted;

/// The figures of one generator.
pub(super) fn all(name: &str, assessment: &Assessment) -> Vec<Figure> {
    let mut figures = vec![
        p_values(name, &assessment.ks_p_values),
        triples(name, &assessment.first_sequence),
    ];
    if !assessment.correlations.is_empty() {
        figures.push(correlations(name, &assessment.correlations));
    }
    figures
}

fn unit_axis(label: &str) -> Axis {
    Axis::linear(label).range(0.0, 1.0)
}

fn p_values(name: &str, p_values: &[f64]) -> Figure {
    let count = p_values.len() as f64;
    let shares = (1..).map(|rank| f64::from(rank) / count);
    let caption =
        format!("`{name}`: the K-S p-values of its sequences, which should follow the diagonal.");
    Figure::new(
        caption,
        unit_axis("p-value"),
        unit_axis("Share of sequences at or below it"),
    )
    .half_width()
    .with(Series::steps(sorted(p_values).into_iter().zip(shares)).label(name))
    .with(
        Series::line([(0.0, 0.0), (1.0, 1.0)])
            .dashed()
            .label("Ideal"),
    )
}

/// A thin slice of the cube shows a lattice's planes as lines, whichever way they face.
fn triples(name: &str, values: &[f64]) -> Figure {
    let in_slice = values.windows(3).filter(|triple| triple[0] < 0.025);
    let caption = format!(
        "`{name}`: the two values that follow each value below 0.025 in the first sequence. Stripes \
         mean that its triples lie on planes."
    );
    Figure::new(
        caption,
        unit_axis("Next value"),
        unit_axis("The value after"),
    )
    .half_width()
    .with(Series::points(
        in_slice.map(|triple| (triple[1], triple[2])),
    ))
}

fn correlations(name: &str, correlations: &[f64]) -> Figure {
    const REACH: f64 = 0.06;
    let histogram = Histogram::new(correlations.iter().copied(), (-REACH, REACH), 60);
    let beyond = correlations.iter().filter(|r| r.abs() > REACH).count();
    let precision = LENGTH as f64;
    let peak = (precision / std::f64::consts::TAU).sqrt();
    let ideal = (-60..=60).map(|step| REACH * f64::from(step) / 60.0);
    let ideal = ideal.map(|r| (r, peak * libm::exp(-precision * r * r / 2.0)));
    let caption = format!(
        "`{name}`: the correlations of all {} pairs of sequences, which should follow the curve. Of these, {beyond} lie off the scale.",
        correlations.len()
    );
    Figure::new(
        caption,
        Axis::linear("Correlation"),
        Axis::linear("Density"),
    )
    .with(Series::histogram(&histogram).label(name))
    .with(Series::line(ideal).dashed().label("Ideal"))
}
