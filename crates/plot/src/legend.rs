//! The legend stands above the axes, where it hides no data.

use crate::drawing::{Anchor, Drawing, Font, Point};
use crate::series::{Series, Shape};
use crate::text;

const ROW_HEIGHT: f64 = 20.0;
const KEY_WIDTH: f64 = 22.0;

/// Where each series' entry starts, in rows from `left` to `right`, and the height of them all.
pub(crate) fn layout(series: &[Series], left: f64, right: f64) -> (Vec<Point>, f64) {
    let (mut x, mut y, mut height) = (left, 14.0, 0.0);
    let mut places = Vec::new();
    for series in series {
        let mut width = 0.0;
        if let Some(label) = &series.label {
            width = KEY_WIDTH + 22.0 + text::width(label);
            if x > left && x + width > right {
                (x, y) = (left, y + ROW_HEIGHT);
            }
            height = y + 6.0;
        }
        places.push((x, y));
        x += width;
    }
    (places, height)
}

pub(crate) fn draw_entry(series: &Series, drawing: &mut Drawing, (x, y): Point) {
    let Some(label) = &series.label else {
        return;
    };
    let mut pen = series.pen(drawing);
    match series.shape {
        Shape::Line(_) | Shape::Horizontal(_) | Shape::Vertical(_) => {
            pen.line(&[(x, y), (x + KEY_WIDTH, y)], 2.0)
        }
        Shape::Points(_) | Shape::ErrorBars(_) => pen.marker((x + KEY_WIDTH - 6.0, y), 4.0, 1.0),
        Shape::Bars(_) | Shape::Boxes(_) => {
            pen.blocks([[(x + 4.0, y - 5.0), (x + KEY_WIDTH, y + 5.0)]], 1.0)
        }
    }
    drawing.text(
        label,
        (x + KEY_WIDTH + 6.0, y),
        Font::new(13.0, Anchor::Start),
    );
}

impl Drawing {
    /// The legend of `series` alone, for figures that share it.
    pub fn legend(series: &[Series], width: f64) -> Self {
        let (places, height) = layout(series, 0.0, width);
        let mut drawing = Self::new(width, height + 4.0);
        for (series, place) in series.iter().zip(places) {
            draw_entry(series, &mut drawing, place);
        }
        drawing
    }
}
