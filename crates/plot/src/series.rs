//! The data of a figure.

use crate::drawing::{Drawing, Point};
use crate::histogram::Histogram;
use crate::number::{quantile, sorted};
use crate::pen::{Pen, Stroke};

/// An estimate and its interval.
#[derive(Clone, Copy, Debug)]
pub struct ErrorBar {
    /// The marker.
    pub value: f64,
    /// The ends of the bar.
    pub interval: (f64, f64),
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Line(Vec<Point>),
    Points(Vec<Point>),
    /// Left edge, right edge and height.
    Bars(Vec<(f64, f64, f64)>),
    ErrorBars(Vec<(f64, ErrorBar)>),
    Boxes(Vec<(f64, BoxSummary)>),
    Horizontal(f64),
    Vertical(f64),
}

/// One set of marks. Series take colours in turn; reference lines are grey.
#[derive(Clone, Debug)]
pub struct Series {
    pub(crate) shape: Shape,
    pub(crate) label: Option<String>,
    pub(crate) color: Option<usize>,
    stroke: Stroke,
}

impl Series {
    /// A line through the points, broken at any that the axes cannot show, such as NaN.
    pub fn line(points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(Shape::Line(points.into_iter().collect()))
    }

    /// A staircase that holds each `y` until the next `x`.
    pub fn steps(points: impl IntoIterator<Item = Point>) -> Self {
        let mut corners: Vec<Point> = Vec::new();
        for (x, y) in points {
            corners.extend(corners.last().map(|&(_, held)| (x, held)));
            corners.push((x, y));
        }
        Self::line(corners)
    }

    /// A marker at each point. Crowds are drawn smaller and fainter.
    pub fn points(points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(Shape::Points(points.into_iter().collect()))
    }

    /// Bars of the given width and height around each `x`.
    pub fn bars(width: f64, tops: impl IntoIterator<Item = Point>) -> Self {
        let bar = |(x, height)| (x - width / 2.0, x + width / 2.0, height);
        Self::bins(tops.into_iter().map(bar))
    }

    /// Bars from a left edge to a right edge, of a height.
    pub(crate) fn bins(bins: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self::new(Shape::Bars(bins.into_iter().collect()))
    }

    /// A bar for each bin, as high as its density.
    pub fn histogram(histogram: &Histogram) -> Self {
        Self::bins(histogram.densities())
    }

    /// A marker for the estimate at each `x`, with a bar over its interval.
    pub fn error_bars(estimates: impl IntoIterator<Item = (f64, impl Into<ErrorBar>)>) -> Self {
        let bars = estimates.into_iter().map(|(x, bar)| (x, bar.into()));
        Self::new(Shape::ErrorBars(bars.collect()))
    }

    /// A box plot of the sample at each `x`: the quartiles, whiskers to the furthest values within
    /// 1.5 box lengths, and a marker for each value beyond.
    pub fn boxes(samples: impl IntoIterator<Item = (f64, impl AsRef<[f64]>)>) -> Self {
        let summary = samples
            .into_iter()
            .map(|(x, sample)| (x, BoxSummary::of(sample.as_ref())));
        Self::new(Shape::Boxes(summary.collect()))
    }

    /// A reference line across the figure at `y`.
    pub fn horizontal(y: f64) -> Self {
        Self::new(Shape::Horizontal(y)).dashed()
    }

    /// A reference line up the figure at `x`.
    pub fn vertical(x: f64) -> Self {
        Self::new(Shape::Vertical(x)).dashed()
    }

    /// Names the series in the legend.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }

    /// Picks a colour and marker by number, so that related series can share them.
    #[must_use]
    pub fn color(self, index: usize) -> Self {
        Self {
            color: Some(index),
            ..self
        }
    }

    /// Dashes a line.
    #[must_use]
    pub fn dashed(self) -> Self {
        self.stroked(Stroke::Dashed)
    }

    /// Dots a line.
    #[must_use]
    pub fn dotted(self) -> Self {
        self.stroked(Stroke::Dotted)
    }

    /// Makes a line thin and translucent, so that others show through it.
    #[must_use]
    pub fn faint(self) -> Self {
        self.stroked(Stroke::Faint)
    }

    fn stroked(self, stroke: Stroke) -> Self {
        Self { stroke, ..self }
    }

    pub(crate) fn pen<'a>(&self, drawing: &'a mut Drawing) -> Pen<'a> {
        Pen {
            drawing,
            color: self.color,
            stroke: self.stroke,
        }
    }

    fn new(shape: Shape) -> Self {
        Self {
            shape,
            label: None,
            color: None,
            stroke: Stroke::Solid,
        }
    }

    pub(crate) fn is_reference(&self) -> bool {
        matches!(self.shape, Shape::Horizontal(_) | Shape::Vertical(_))
    }

    /// Points that the axes should cover. NaN stands for a coordinate that does not matter.
    pub(crate) fn extent(&self) -> Vec<Point> {
        match &self.shape {
            Shape::Line(points) | Shape::Points(points) => points.clone(),
            Shape::Bars(bars) => bars
                .iter()
                .flat_map(|&(left, right, top)| [(left, 0.0), (right, top)])
                .collect(),
            Shape::ErrorBars(bars) => bars
                .iter()
                .flat_map(|(x, y)| [y.interval.0, y.value, y.interval.1].map(|y| (*x, y)))
                .collect(),
            Shape::Boxes(boxes) => {
                let reach = 0.5 * spacing(boxes);
                let corners = |(x, summary): &(f64, BoxSummary)| {
                    let mut points = vec![
                        (x - reach, summary.whiskers.0),
                        (x + reach, summary.whiskers.1),
                    ];
                    points.extend(summary.outliers.iter().map(|&y| (*x, y)));
                    points
                };
                boxes.iter().flat_map(corners).collect()
            }
            Shape::Horizontal(y) => vec![(f64::NAN, *y)],
            Shape::Vertical(x) => vec![(*x, f64::NAN)],
        }
    }
}

/// The smallest gap between neighbouring boxes, or 1 for a single box.
fn spacing(boxes: &[(f64, BoxSummary)]) -> f64 {
    boxes
        .windows(2)
        .map(|pair| (pair[1].0 - pair[0].0).abs())
        .reduce(f64::min)
        .unwrap_or(1.0)
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BoxSummary {
    pub(crate) quartiles: [f64; 3],
    pub(crate) whiskers: (f64, f64),
    pub(crate) outliers: Vec<f64>,
}

impl BoxSummary {
    fn of(sample: &[f64]) -> Self {
        let sorted = sorted(sample);
        let quartiles @ [lower, _, upper] = [0.25, 0.5, 0.75].map(|share| quantile(&sorted, share));
        let fences = lower - 1.5 * (upper - lower)..=upper + 1.5 * (upper - lower);
        let (inside, outliers): (Vec<f64>, _) = sorted.iter().partition(|y| fences.contains(*y));
        let whiskers = (
            *inside.first().unwrap_or(&lower),
            *inside.last().unwrap_or(&upper),
        );
        Self {
            quartiles,
            whiskers,
            outliers,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whiskers_end_at_data() {
        // The fences are at -3 and 13.
        let summary = BoxSummary::of(&[9.0, 1.0, 3.0, 4.0, 5.0, 6.0, 7.0, 30.0, -4.0]);
        let outliers = vec![-4.0, 30.0];
        assert_eq!(
            summary,
            BoxSummary {
                quartiles: [3.0, 5.0, 7.0],
                whiskers: (1.0, 9.0),
                outliers
            }
        );
    }

    #[test]
    fn steps_hold_their_value() {
        assert_eq!(
            Series::steps([(0.0, 1.0), (2.0, 3.0)]).extent(),
            [(0.0, 1.0), (2.0, 1.0), (2.0, 3.0)]
        );
    }
}
