//! Lays a figure out and writes it as SVG.

use std::io;

use crate::axis::Axis;
use crate::drawing::{Anchor, Drawing, Font, INK, path};
use crate::legend;
use crate::marks::Frame;
use crate::series::Series;

/// A legend that is higher than this makes its figure grow.
const LEGEND_ROOM: f64 = 60.0;

/// Series on two labelled axes, with a caption.
#[derive(Clone, Debug)]
pub struct Figure {
    caption: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    size: (u32, u32),
    least_margin: f64,
}

impl Figure {
    /// An empty figure as wide as the page. The caption should make sense without the paper.
    pub fn new(caption: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            caption: caption.into(),
            x,
            y,
            series: Vec::new(),
            size: (900, 400),
            least_margin: 0.0,
        }
    }

    /// Makes the figure about square, and narrow enough for two to stand side by side.
    #[must_use]
    pub fn half_width(self) -> Self {
        self.panel((470, 420), 0.0)
    }

    /// Sets the size, and the least margin on the left, which keeps panels in line.
    #[must_use]
    pub fn panel(self, size: (u32, u32), least_margin: f64) -> Self {
        Self {
            size,
            least_margin,
            ..self
        }
    }

    /// Adds a series on top of the earlier ones.
    #[must_use]
    pub fn with(mut self, mut series: Series) -> Self {
        if series.color.is_none() && !series.is_reference() {
            series.color = self
                .series
                .iter()
                .filter_map(|other| other.color)
                .map(|taken| taken + 1)
                .max()
                .or(Some(0));
        }
        self.series.push(series);
        self
    }

    /// The caption, which is not part of the SVG.
    pub fn caption(&self) -> &str {
        &self.caption
    }

    /// An SVG document, if the figure has its words and something to show.
    pub fn to_svg(&self) -> io::Result<String> {
        self.check().map(|()| self.draw().to_svg())
    }

    pub(crate) fn check(&self) -> io::Result<()> {
        let words = [&self.caption, &self.x.label, &self.y.label];
        let (across, up) = self.extent();
        let is_empty =
            |(axis, values): &(&Axis, Vec<f64>)| axis.limits(values.iter().copied()).is_none();
        let cause = if words.iter().any(|text| text.trim().is_empty()) {
            format!("a figure needs a caption and two axis labels, not {words:?}")
        } else if let Some((axis, _)) = [(&self.x, across), (&self.y, up)]
            .into_iter()
            .find(is_empty)
        {
            format!(
                "cannot draw the figure \"{}\": the axis \"{}\" has no range to show",
                self.caption, axis.label
            )
        } else {
            return Ok(());
        };
        Err(io::Error::other(cause))
    }

    fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        self.series.iter().flat_map(Series::extent).unzip()
    }

    /// The picture, without the caption. An axis without a label takes no room for one.
    pub fn draw(&self) -> Drawing {
        let (width, height) = self.size;
        let (across, up) = self.extent();
        let mut x = self.x.fit(across.into_iter(), (width / 75).max(5));
        let y = self.y.fit(up.into_iter(), (height / 55).max(4));
        let (width, height) = (f64::from(width), f64::from(height));

        let room_for = |axis: &Axis| if axis.label.is_empty() { 0.0 } else { 26.0 };
        let left = (16.0 + room_for(&self.y) + y.longest_label()).max(self.least_margin);
        let right = width - 20.0;
        let (places, legend_height) = legend::layout(&self.series, left, width);
        let height = height + (legend_height - LEGEND_ROOM).max(0.0);
        // Numbers that would collide along the bottom are thinned out, and names stand upright.
        let upright = !x.fit_labels(right - left);
        let below = room_for(&self.x)
            + if upright {
                12.0 + x.longest_label()
            } else {
                26.0
            };
        let frame = Frame {
            x,
            y,
            bottom_left: (left, height - below),
            top_right: (right, legend_height + 10.0),
        };

        let mut drawing = Drawing::new(width, height);
        draw_axes(&frame, &mut drawing, upright);
        let (middle, font) = (frame.pixels((0.5, 0.5)), Font::new(14.0, Anchor::Middle));
        for (axis, at, font) in [
            (&self.x, (middle.0, height - 14.0), font),
            (&self.y, (13.0, middle.1), font.turned(90)),
        ] {
            if !axis.label.is_empty() {
                drawing.text(&axis.label, at, font);
            }
        }
        for (series, place) in self.series.iter().zip(places) {
            frame.draw(&series.shape, &mut series.pen(&mut drawing));
            legend::draw_entry(series, &mut drawing, place);
        }
        drawing
    }
}

/// The grid, the two rules and their ticks.
fn draw_axes(frame: &Frame, drawing: &mut Drawing, upright: bool) {
    let ((left, bottom), (right, top)) = (frame.bottom_left, frame.top_right);
    let mut grid = String::new();
    let mut rules = path(&[(left, top), (left, bottom), (right, bottom)]);
    let ending = Font::new(12.0, Anchor::End);
    for (fraction, label) in frame.x.ticks() {
        let (x, _) = frame.pixels((fraction, 0.0));
        grid += &path(&[(x, bottom), (x, top)]);
        rules += &path(&[(x, bottom), (x, bottom + 4.0)]);
        match upright {
            true => drawing.text(label, (x, bottom + 8.0), ending.turned(90)),
            false => drawing.text(label, (x, bottom + 14.0), Font::new(12.0, Anchor::Middle)),
        }
    }
    for (fraction, label) in frame.y.ticks() {
        let (_, y) = frame.pixels((0.0, fraction));
        grid += &path(&[(left, y), (right, y)]);
        rules += &path(&[(left, y), (left - 4.0, y)]);
        drawing.text(label, (left - 8.0, y), ending);
    }
    drawing.stroke(&grid, "#e8eaed", 1.0, "");
    drawing.stroke(&rules, INK, 1.0, "");
}
