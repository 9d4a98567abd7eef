//! A page as one SVG picture.

use crate::drawing::{Anchor, Drawing, Font, INK, path, rectangle};
use crate::file::Format;
use crate::page::{Block, Page, Style, Table};
use crate::text::{shortened, spans, width, wrapped};

const WIDTH: f64 = 900.0;
const MARGIN: f64 = 20.0;
const ROW_HEIGHT: f64 = 21.0;
const COLUMN_GAP: f64 = 16.0;

impl Page {
    /// The whole document.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Html => self.to_html(),
            Format::Svg => self.to_svg(),
        }
    }

    fn to_svg(&self) -> String {
        let mut parts = vec![
            lines(&self.title, 24.0, Style::Text),
            lines(&self.intro, 14.0, Style::Text),
        ];
        for block in &self.blocks {
            match block {
                Block::Section { title, .. } => {
                    parts.extend([Drawing::new(0.0, 20.0), lines(title, 20.0, Style::Text)])
                }
                Block::Heading(title) => parts.push(lines(title, 16.0, Style::Text)),
                Block::Paragraph(text, style) => parts.push(lines(text, 14.0, *style)),
                Block::Table(table) => {
                    parts.extend([lines(&table.caption, 14.0, Style::Text), cells(table)])
                }
                Block::Figure(drawing, caption) => {
                    parts.extend([drawing.clone(), lines(caption, 14.0, Style::Text)])
                }
                Block::Drawing(drawing) => parts.push(drawing.clone()),
            }
        }
        let mut sheet = Drawing::new(0.0, MARGIN);
        for part in &parts {
            sheet.place(part, (MARGIN, sheet.height));
            sheet.width = sheet.width.max(part.width + 2.0 * MARGIN);
            sheet.height += part.height;
        }
        sheet.height += MARGIN;
        sheet.to_svg()
    }
}

/// As in the style sheet.
fn tint(style: Style) -> Option<&'static str> {
    match style {
        Style::Text | Style::Number => None,
        Style::Good => Some("#dcf4e4"),
        Style::Notable => Some("#fdf0cd"),
        Style::Bad => Some("#fde0de"),
    }
}

fn lines(text: &str, size: f64, style: Style) -> Drawing {
    let (text, indent) = (spans(text).concat(), tint(style).map_or(0.0, |_| 8.0));
    let lines = wrapped(&text, (WIDTH - 2.0 * indent) * 13.0 / size);
    let (leading, count) = (1.45 * size, lines.len() as f64);
    let mut drawing = Drawing::new(WIDTH, count * leading + 10.0);
    if let Some(tint) = tint(style) {
        let data = rectangle((0.0, 2.0), (WIDTH, drawing.height - 2.0));
        drawing.fill(&data, tint, "");
    }
    for (line, row) in lines.into_iter().zip(0..) {
        let y = 5.0 + (f64::from(row) + 0.5) * leading;
        drawing.text(line, (indent, y), Font::new(size, Anchor::Start));
    }
    drawing
}

/// The first column gives way to the others, as far as it can.
fn cells(table: &Table) -> Drawing {
    let headings = Vec::from_iter(table.columns.iter().map(|it| (it.clone(), Style::Text)));
    let rows = Vec::from_iter([&headings].into_iter().chain(&table.rows));
    let widest = |column: usize| {
        let widths = rows.iter().map(|row| width(&row[column].0));
        widths.fold(0.0, f64::max) + COLUMN_GAP
    };
    let mut widths = Vec::from_iter((0..headings.len()).map(widest));
    let spare = WIDTH - widths.iter().sum::<f64>();
    match widths.first_mut() {
        Some(first) if spare < 0.0 => *first = (*first + spare).max(0.2 * WIDTH).min(*first),
        _ => (widths.iter_mut()).for_each(|it| *it += spare / headings.len() as f64),
    }

    let mut drawing = Drawing::new(widths.iter().sum(), ROW_HEIGHT * rows.len() as f64 + 10.0);
    let mut left = 0.0;
    for (column, room) in widths.into_iter().enumerate() {
        let (x, anchor) = match table.is_numeric(column) {
            true => (left + room - 0.5 * COLUMN_GAP, Anchor::End),
            false => (left + 0.5 * COLUMN_GAP, Anchor::Start),
        };
        for (row, number) in rows.iter().zip(0..) {
            let ((text, style), top) = (&row[column], ROW_HEIGHT * f64::from(number));
            if let Some(tint) = tint(*style) {
                let data = rectangle((left, top + 1.0), (left + room, top + ROW_HEIGHT - 1.0));
                drawing.fill(&data, tint, "");
            }
            let text = shortened(&spans(text).concat(), room - 0.5 * COLUMN_GAP);
            drawing.text(&text, (x, top + 0.5 * ROW_HEIGHT), Font::new(12.0, anchor));
        }
        left += room;
    }
    drawing.stroke(
        &path(&[(0.0, ROW_HEIGHT), (left, ROW_HEIGHT)]),
        INK,
        1.0,
        "",
    );
    drawing
}
