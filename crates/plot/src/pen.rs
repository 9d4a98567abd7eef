//! Pens and the few things they draw.

use crate::drawing::{Drawing, Pixels, Point, path, rectangle};

/// The number of colours, after which they come again.
pub const COLORS: usize = 7;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
pub(crate) const PALETTE: [&str; COLORS] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];

/// How a line is stroked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stroke {
    Solid,
    Dashed,
    Dotted,
    Faint,
}

/// Draws in one series' colour, or in grey if it has none.
pub(crate) struct Pen<'a> {
    pub(crate) drawing: &'a mut Drawing,
    pub(crate) color: Option<usize>,
    pub(crate) stroke: Stroke,
}

impl Pen<'_> {
    pub(crate) fn line(&mut self, points: &[Point], width: f64) {
        self.lines(&[points], width);
    }

    /// In one element, so that a line with many gaps takes no more room than a whole one.
    pub(crate) fn lines(&mut self, lines: &[impl AsRef<[Point]>], width: f64) {
        let data = String::from_iter(lines.iter().map(|line| path(line.as_ref())));
        let (width, attributes) = match self.stroke {
            Stroke::Solid => (width, ""),
            Stroke::Dashed => (width, " stroke-dasharray=\"6 4\""),
            Stroke::Dotted => (width, " stroke-dasharray=\"2 3\""),
            Stroke::Faint => (0.4 * width, " opacity=\"0.7\""),
        };
        (self.drawing).stroke(&data, self.rgb(), width, attributes);
    }

    /// Tinted rectangles with an outline, each given by two opposite corners.
    pub(crate) fn blocks(&mut self, blocks: impl IntoIterator<Item = [Point; 2]>, outline: f64) {
        let data = String::from_iter(blocks.into_iter().map(|[a, b]| rectangle(a, b)));
        let color = self.rgb();
        let attributes =
            format!(" fill-opacity=\"0.25\" stroke=\"{color}\" stroke-width=\"{outline}\"");
        self.drawing.fill(&data, color, &attributes);
    }

    /// A disc, square or triangle, by the colour's number.
    pub(crate) fn marker(&mut self, (x, y): Point, radius: f64, opacity: f64) {
        let (color, opacity) = (self.rgb(), format!(" opacity=\"{opacity}\""));
        let (half, foot) = (0.9 * radius, y + 0.7 * radius);
        let data = match self.color.unwrap_or(0) % 3 {
            0 => {
                let (x, y) = (Pixels(x), Pixels(y));
                return self.drawing.add(format_args!(
                    "<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" fill=\"{color}\"{opacity}/>"
                ));
            }
            1 => rectangle((x - half, y - half), (x + half, y + half)),
            _ => path(&[
                (x, y - 1.35 * radius),
                (x - 1.2 * radius, foot),
                (x + 1.2 * radius, foot),
            ]),
        };
        self.drawing.fill(&data, color, &opacity);
    }

    fn rgb(&self) -> &'static str {
        self.color
            .map_or("#6e7781", |index| PALETTE[index % COLORS])
    }
}
