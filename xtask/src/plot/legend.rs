//! The legend stands above the axes, where it hides no data.

use anyhow::Result;

use super::canvas::{CHARACTER_WIDTH, Pen};
use super::series::{Point, Series, Shape};

const ROW_HEIGHT: f64 = 20.0;
const KEY_WIDTH: f64 = 22.0;

/// Where each series' entry starts, in rows from `left` to `right`, and the height of them all.
pub(super) fn layout(series: &[Series], left: f64, right: f64) -> (Vec<Point>, f64) {
    let (mut x, mut y, mut height) = (left, 14.0, 0.0);
    let mut places = Vec::new();
    for series in series {
        let mut width = 0.0;
        if let Some(label) = &series.label {
            let widths = label
                .chars()
                .map(|it| if it.is_uppercase() { 1.4 } else { 1.0 });
            width = KEY_WIDTH + 22.0 + CHARACTER_WIDTH * widths.sum::<f64>();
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

pub(super) fn draw_entry(series: &Series, pen: &Pen, (x, y): Point) -> Result<()> {
    let Some(label) = &series.label else {
        return Ok(());
    };
    match series.shape {
        Shape::Line(_) | Shape::Horizontal(_) | Shape::Vertical(_) => {
            pen.line(&[(x, y), (x + KEY_WIDTH, y)], 2.0)?
        }
        Shape::Points(_) | Shape::ErrorBars(_) => pen.marker((x + KEY_WIDTH - 6.0, y), 4.0, 1.0)?,
        Shape::Bars(_) | Shape::Boxes(_) => {
            pen.block((x + 4.0, y - 5.0), (x + KEY_WIDTH, y + 5.0), 1.0)?
        }
    }
    pen.text(label, (x + KEY_WIDTH + 6.0, y))
}
