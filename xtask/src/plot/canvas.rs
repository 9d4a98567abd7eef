//! Pens and the few things they draw, in CSS pixels.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::series::Point;

/// Plotters rounds to whole units, so curves are smooth only on a grid finer than the screen's.
pub(super) const UNITS_PER_PIXEL: u32 = 10;

/// A generous width for a character of the labels. There is no font to ask.
pub(super) const CHARACTER_WIDTH: f64 = 7.2;

pub(super) const INK: RGBColor = RGBColor(0x33, 0x38, 0x3e);

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x00, 0x00, 0x00),
];

pub(super) fn units(pixels: f64) -> i32 {
    (pixels * f64::from(UNITS_PER_PIXEL)).round() as i32
}

fn grid((x, y): Point) -> (i32, i32) {
    (units(x), units(y))
}

pub(super) fn font(pixels: f64) -> TextStyle<'static> {
    // The SVG backend divides sizes by 1.24.
    ("sans-serif", units(1.24 * pixels)).into_font().color(&INK)
}

/// Text that reads upwards and ends at `top`.
pub(super) fn upright_text(
    area: &DrawingArea<SVGBackend, Shift>,
    text: &str,
    top: Point,
) -> Result<()> {
    let style = font(12.0)
        .transform(FontTransform::Rotate270)
        .pos(Pos::new(HPos::Right, VPos::Center));
    Ok(area.draw_text(text, &style, grid(top))?)
}

/// Draws in one series' colour, or in grey if it has none.
pub(super) struct Pen<'a, 'b> {
    pub(super) area: &'a DrawingArea<SVGBackend<'b>, Shift>,
    pub(super) color: Option<usize>,
    pub(super) dashed: bool,
}

impl Pen<'_, '_> {
    pub(super) fn line(&self, points: &[Point], width: f64) -> Result<()> {
        let style = self.rgb().stroke_width(units(width) as u32);
        let points: Vec<_> = points.iter().copied().map(grid).collect();
        if self.dashed {
            self.area.draw(&DashedPathElement::new(
                points,
                units(6.0),
                units(4.0),
                style,
            ))?;
        } else {
            self.area.draw(&PathElement::new(points, style))?;
        }
        Ok(())
    }

    /// A tinted rectangle with an outline.
    pub(super) fn block(&self, corner: Point, opposite: Point, outline: f64) -> Result<()> {
        let corners = [grid(corner), grid(opposite)];
        self.area
            .draw(&Rectangle::new(corners, self.rgb().mix(0.25).filled()))?;
        // The SVG backend ignores a rectangle's stroke width.
        let (second, fourth) = ((corner.0, opposite.1), (opposite.0, corner.1));
        self.line(&[corner, second, opposite, fourth, corner], outline)
    }

    /// A disc, square or triangle, by the colour's number.
    pub(super) fn marker(&self, center: Point, radius: f64, opacity: f64) -> Result<()> {
        let ((x, y), style) = (grid(center), self.rgb().mix(opacity).filled());
        let half = units(0.9 * radius);
        match self.color.unwrap_or(0) % 3 {
            0 => self.area.draw(&Circle::new((x, y), units(radius), style))?,
            1 => self.area.draw(&Rectangle::new(
                [(x - half, y - half), (x + half, y + half)],
                style,
            ))?,
            _ => self
                .area
                .draw(&TriangleMarker::new((x, y), units(1.35 * radius), style))?,
        }
        Ok(())
    }

    /// Dark text that starts at `left`.
    pub(super) fn text(&self, text: &str, left: Point) -> Result<()> {
        Ok(self.area.draw_text(
            text,
            &font(13.0).pos(Pos::new(HPos::Left, VPos::Center)),
            grid(left),
        )?)
    }

    fn rgb(&self) -> RGBColor {
        self.color.map_or(RGBColor(0x6e, 0x77, 0x81), |index| {
            PALETTE[index % PALETTE.len()]
        })
    }
}
