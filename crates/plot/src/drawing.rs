//! SVG elements, in CSS pixels from the top left.

use std::fmt::{self, Display, Write};

use crate::text::escaped;

pub(crate) type Point = (f64, f64);

pub(crate) const INK: &str = "#33383e";

/// A length to a tenth of a pixel, which is finer than a screen.
pub(crate) struct Pixels(pub(crate) f64);

impl Display for Pixels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ((10.0 * self.0).round() / 10.0).fmt(f)
    }
}

/// The data of a path through `points`.
pub(crate) fn path(points: &[Point]) -> String {
    let mut data = String::new();
    for &(x, y) in points {
        let before = if data.is_empty() { 'M' } else { ' ' };
        _ = write!(data, "{before}{},{}", Pixels(x), Pixels(y));
    }
    data
}

/// The part of a text that stands at its point.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// How a line of text is set.
#[derive(Clone, Copy)]
pub(crate) struct Font {
    pub(crate) size: f64,
    pub(crate) anchor: Anchor,
    /// In degrees, against the clock.
    pub(crate) angle: u8,
}

impl Font {
    pub(crate) fn new(size: f64, anchor: Anchor) -> Self {
        Self {
            size,
            anchor,
            angle: 0,
        }
    }

    pub(crate) fn turned(self, angle: u8) -> Self {
        Self { angle, ..self }
    }
}

/// A picture of a known size, which can stand in another or in a page.
#[derive(Clone, Debug)]
pub struct Drawing {
    pub(crate) width: f64,
    pub(crate) height: f64,
    elements: String,
}

impl Drawing {
    /// An empty drawing.
    pub fn new(width: f64, height: f64) -> Self {
        Self {
            width,
            height,
            elements: String::new(),
        }
    }

    /// The `parts` from left to right, with their feet in line.
    pub fn row(parts: &[Self]) -> Self {
        let height = parts.iter().fold(0.0, |most, part| part.height.max(most));
        let mut row = Self::new(0.0, height);
        for part in parts {
            row.place(part, (row.width, height - part.height));
            row.width += part.width;
        }
        row
    }

    /// Adds SVG, in which any text must be [escaped](crate::text::escaped).
    pub fn add(&mut self, element: impl Display) {
        _ = writeln!(self.elements, "{element}");
    }

    /// An SVG document, also fit to stand inside HTML.
    pub fn to_svg(&self) -> String {
        let (width, height) = (self.width, self.height);
        self.document(&format!("width=\"{width:.0}\" height=\"{height:.0}\" "))
    }

    /// The same without a size of its own, so that it fills a window.
    pub fn to_scalable_svg(&self) -> String {
        self.document("")
    }

    fn document(&self, size: &str) -> String {
        format!(
            "<svg {size}viewBox=\"0 0 {:.0} {:.0}\" xmlns=\"http://www.w3.org/2000/svg\" \
             font-family=\"sans-serif\" font-size=\"12\" fill=\"{INK}\" stroke-linejoin=\"round\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.width, self.height, self.elements
        )
    }

    pub(crate) fn place(&mut self, part: &Self, (x, y): Point) {
        self.add(format_args!(
            "<g transform=\"translate({},{})\">\n{}</g>",
            Pixels(x),
            Pixels(y),
            part.elements
        ));
    }

    pub(crate) fn stroke(&mut self, data: &str, color: &str, width: f64, attributes: &str) {
        self.add(format_args!(
            "<path d=\"{data}\" fill=\"none\" stroke=\"{color}\" stroke-width=\"{width}\"{attributes}/>"
        ));
    }

    pub(crate) fn fill(&mut self, data: &str, color: &str, attributes: &str) {
        self.add(format_args!(
            "<path d=\"{data}\" fill=\"{color}\"{attributes}/>"
        ));
    }

    /// One line of text, with its middle at the height of the point.
    pub(crate) fn text(&mut self, text: &str, (x, y): Point, font: Font) {
        let (x, y) = (Pixels(x), Pixels(y));
        let mut attributes = String::from(match font.anchor {
            Anchor::Start => "",
            Anchor::Middle => " text-anchor=\"middle\"",
            Anchor::End => " text-anchor=\"end\"",
        });
        if font.size != 12.0 {
            _ = write!(attributes, " font-size=\"{}\"", font.size);
        }
        if font.angle != 0 {
            _ = write!(attributes, " transform=\"rotate(-{} {x} {y})\"", font.angle);
        }
        self.add(format_args!(
            "<text x=\"{x}\" y=\"{y}\" dy=\".35em\"{attributes}>{}</text>",
            escaped(text)
        ));
    }
}

/// The data of a path around a rectangle.
pub(crate) fn rectangle(corner: Point, opposite: Point) -> String {
    let (second, fourth) = ((corner.0, opposite.1), (opposite.0, corner.1));
    path(&[corner, second, opposite, fourth]) + "z"
}
