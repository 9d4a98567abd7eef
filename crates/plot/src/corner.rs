//! A corner plot: the law of each variable on the diagonal, and that of each pair below it.

use crate::axis::{Axis, Ruler};
use crate::contour::Density;
use crate::drawing::{Anchor, Drawing, Font, INK, Point, path, rectangle};
use crate::histogram::Histogram;
use crate::marks::Frame;
use crate::pen::PALETTE;
use crate::series::Series;
use crate::text;

const WIDTH: f64 = 900.0;
const LARGEST_PANEL: f64 = 280.0;
/// A corner plot of more variables has no room for ticks and dots.
pub const MOST_DETAILED: usize = 10;
const LONGEST_NAME: f64 = 130.0;
/// The share of the values in each region, and its colour.
const REGIONS: [(f64, &str); 2] = [(0.95, "#b3d5e8"), (0.5, "#2687be")];
const MOST_DOTS: usize = 400;
/// The corners of a panel's outlines, for each pixel of its side. It bounds the size of the file.
const MOST_CORNERS: f64 = 6.0;

/// One variable of a sample.
#[derive(Clone, Debug)]
pub struct Marginal {
    /// Its label is the name. It must have a range.
    pub axis: Axis,
    /// The number of bins over that range.
    pub bins: usize,
    /// Its value in each member of the sample.
    pub values: Vec<f64>,
}

impl Marginal {
    /// Bins that are equally wide on the axis, each as high as its share of the fullest.
    pub fn histogram(&self) -> Series {
        let axis = &self.axis;
        let (low, high) = axis.limits([].into_iter()).unwrap_or((0.0, 1.0));
        let fractions = (self.values.iter()).map(|&it| (axis.position(it) - low) / (high - low));
        let histogram = Histogram::new(fractions, (0.0, 1.0), self.bins);
        let fullest = histogram.densities().fold(0.0, |most, bin| bin.2.max(most));
        let edge = |fraction: f64| axis.value(low + fraction * (high - low));
        let bin = |(left, right, density)| (edge(left), edge(right), density / fullest);
        Series::bins(histogram.densities().map(bin)).color(0)
    }
}

/// The regions hold 50% and 95% of the sample.
pub fn corner(variables: &[&Marginal]) -> Drawing {
    let count = variables.len() as f64;
    let rulers = Vec::from_iter(variables.iter().map(|it| it.axis.fit([].into_iter(), 5)));
    let fractions = Vec::from_iter(variables.iter().zip(&rulers).map(|(variable, ruler)| {
        Vec::from_iter(variable.values.iter().map(|&value| ruler.fraction(value)))
    }));
    let longest = |widths: Vec<f64>| widths.into_iter().fold(0.0, f64::max);
    let ticks = longest(rulers.iter().map(Ruler::longest_label).collect()) + 8.0;
    let names = longest(
        variables
            .iter()
            .map(|it| text::width(&it.axis.label))
            .collect(),
    );
    let is_detailed = variables.len() <= MOST_DETAILED;
    let (margin, gap) = match is_detailed {
        true => (ticks + 26.0, 10.0),
        false => (names.min(LONGEST_NAME) + 8.0, 2.0),
    };
    let pitch = ((WIDTH - margin) / count).min(LARGEST_PANEL).floor();
    let (side, end) = (pitch - gap, count * pitch);
    let mut drawing = Drawing::new(margin + end, end + margin + gap);

    for (row, variable) in variables.iter().enumerate() {
        for column in 0..=row {
            let (left, top) = (margin + column as f64 * pitch, row as f64 * pitch + gap);
            let mut panel = Drawing::new(side, side);
            if column == row {
                diagonal(variable, &rulers[row], &mut panel);
            } else {
                pair(&fractions[column], &fractions[row], &mut panel, is_detailed);
            }
            panel.stroke(&rectangle((0.0, 0.0), (side, side)), "#c4c9cf", 1.0, "");
            drawing.place(&panel, (left, top));
        }
        let (left, bottom) = (margin + row as f64 * pitch, (row + 1) as f64 * pitch);
        let (across, up) = (left + 0.5 * side, bottom - 0.5 * side);
        let ending = Font::new(12.0, Anchor::End);
        if !is_detailed {
            let name = text::shortened(&variable.axis.label, LONGEST_NAME);
            drawing.text(&name, (margin - 6.0, up), ending);
            drawing.text(&name, (across, end + 6.0), ending.turned(90));
            continue;
        }
        let name = text::shortened(&variable.axis.label, 0.95 * pitch);
        let font = Font::new(13.0, Anchor::Middle);
        drawing.text(&name, (across, end + margin - 8.0), font);
        // The first row has only a histogram, whose height is no value of the variable.
        if row > 0 {
            drawing.text(&name, (10.0, up), font.turned(90));
        }
        let mut marks = String::new();
        for (fraction, label) in rulers[row].ticks() {
            let (x, y) = (left + fraction * side, bottom - fraction * side);
            marks += &path(&[(x, end), (x, end + 3.0)]);
            drawing.text(
                label,
                (x, end + 6.0),
                Font::new(11.0, Anchor::End).turned(90),
            );
            if row > 0 {
                marks += &path(&[(margin, y), (margin - 3.0, y)]);
                drawing.text(label, (margin - 6.0, y), Font::new(11.0, Anchor::End));
            }
        }
        drawing.stroke(&marks, INK, 1.0, "");
    }
    drawing
}

fn diagonal(variable: &Marginal, ruler: &Ruler, panel: &mut Drawing) {
    let frame = Frame {
        x: ruler.clone(),
        y: Axis::linear("").range(0.03, 1.05).fit([].into_iter(), 1),
        bottom_left: (0.0, panel.height),
        top_right: (panel.width, 0.0),
    };
    let histogram = variable.histogram();
    frame.draw(&histogram.shape, &mut histogram.pen(panel));
}

/// The outlines of each region, on the finest bins that show neither noise nor more than the eye
/// can see.
fn regions(
    points: impl ExactSizeIterator<Item = Point> + Clone,
    side: f64,
) -> [Vec<Vec<Point>>; 2] {
    let finest = (0.4 * (points.len() as f64).sqrt()).min(0.6 * side);
    let mut bins = (finest as usize).clamp(10, 48);
    loop {
        let density = Density::new(points.clone(), bins);
        let regions = REGIONS.map(|(share, _)| density.region(share));
        let corners: usize = regions.iter().flatten().map(Vec::len).sum();
        if corners as f64 <= MOST_CORNERS * side || bins == 1 {
            return regions;
        }
        bins = bins * 3 / 4;
    }
}

fn pair(across: &[f64], up: &[f64], panel: &mut Drawing, has_dots: bool) {
    let side = panel.width;
    let points = || across.iter().copied().zip(up.iter().copied());
    let pixels = |(x, y): Point| (x * side, (1.0 - y) * side);
    for (region, (_, color)) in regions(points(), side).into_iter().zip(REGIONS) {
        let outline =
            |outline: Vec<Point>| path(&Vec::from_iter(outline.into_iter().map(pixels))) + "z";
        let data = String::from_iter(region.into_iter().map(outline));
        panel.fill(&data, color, "");
    }
    if has_dots {
        let dots = points().step_by(across.len().div_ceil(MOST_DOTS).max(1));
        let dots = dots.filter(|(x, y)| (0.0..=1.0).contains(x) && (0.0..=1.0).contains(y));
        let data = String::from_iter(dots.map(|dot| path(&[pixels(dot)]) + "h0"));
        let width = if side > 0.5 * LARGEST_PANEL { 2.2 } else { 1.4 };
        panel.stroke(
            &data,
            PALETTE[6],
            width,
            " stroke-linecap=\"round\" opacity=\"0.35\"",
        );
    }
}
