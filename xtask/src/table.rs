//! One table for the terminal, Markdown, HTML and JSON.

use comfy_table::{CellAlignment, Color, ColumnConstraint, ContentArrangement, presets};
pub use plot::Style;
use plot::number::compact;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::estimate::Estimate;

/// Text for readers, and the unrounded value behind it for JSON.
#[derive(Clone, Debug)]
pub struct Cell {
    pub(crate) text: String,
    pub(crate) style: Style,
    data: Value,
}

impl Cell {
    /// Text in a given style.
    pub fn styled(text: impl Into<String>, style: Style) -> Self {
        let text = text.into();
        Self {
            data: json!(text),
            text,
            style,
        }
    }

    /// A value that is shown as `text`.
    pub fn number(value: impl Serialize, text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            style: Style::Number,
            data: json!(value),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::styled(text, Style::Text)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::styled(text, Style::Text)
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::number(value, compact(value, 4))
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::number(count, count.to_string())
    }
}

impl From<Estimate> for Cell {
    fn from(estimate: Estimate) -> Self {
        Self::number(estimate, estimate.to_string())
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.data.serialize(serializer)
    }
}

/// A captioned table.
#[derive(Clone, Debug, Serialize)]
pub struct Table {
    pub(crate) caption: String,
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with these column headings and no rows yet.
    pub fn new(caption: impl Into<String>, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self {
            caption: caption.into(),
            columns,
            rows: Vec::new(),
        }
    }

    /// Adds a row, which must have a cell for each column.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let cells: Vec<Cell> = cells.into_iter().collect();
        assert_eq!(
            cells.len(),
            self.columns.len(),
            "a row of \"{}\"",
            self.caption
        );
        self.rows.push(cells);
    }

    /// The table without the column of this heading.
    #[must_use]
    pub fn without(mut self, heading: &str) -> Self {
        if let Some(column) = self.columns.iter().position(|found| found == heading) {
            self.columns.remove(column);
            self.rows
                .iter_mut()
                .for_each(|row| drop(row.remove(column)));
        }
        self
    }

    /// Wrapped to the terminal's width and coloured; plain and unwrapped in a pipe.
    pub fn to_terminal(&self) -> String {
        let mut table = comfy_table::Table::new();
        table
            .load_style(presets::NOTHING.header_separator(comfy_table::LineStyle::none().fill('─')))
            .set_content_arrangement(ContentArrangement::Dynamic)
            .set_header(&self.columns);
        if std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) {
            table.force_no_tty();
        }
        for row in &self.rows {
            table.add_row(row.iter().map(|cell| {
                let plain = comfy_table::Cell::new(&cell.text);
                match cell.style {
                    Style::Text | Style::Number => plain,
                    Style::Good => plain.fg(Color::Green),
                    Style::Notable => plain.fg(Color::Yellow),
                    Style::Bad => plain.fg(Color::Red),
                }
            }));
        }
        for column in table
            .column_iter_mut()
            .filter(|column| self.is_numeric(column.index))
        {
            column.set_cell_alignment(CellAlignment::Right);
            column.set_constraint(ColumnConstraint::ContentWidth);
        }
        format!("{}\n\n{}\n", self.caption, table.trim_fmt())
    }

    /// The caption as a paragraph, then a pipe table.
    pub fn to_markdown(&self) -> String {
        fn line<'a>(cells: impl Iterator<Item = &'a str>) -> String {
            let cells: Vec<String> = cells.map(|cell| cell.replace('|', "\\|")).collect();
            format!("| {} |\n", cells.join(" | "))
        }
        let rules = (0..self.columns.len()).map(|i| if self.is_numeric(i) { "--:" } else { "---" });
        let head = line(self.columns.iter().map(String::as_str)) + &line(rules);
        let body: String = self
            .rows
            .iter()
            .map(|row| line(row.iter().map(|cell| &*cell.text)))
            .collect();
        format!("{}\n\n{head}{body}", self.caption)
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows
            .iter()
            .any(|row| row[column].style == Style::Number)
    }
}

impl From<&Table> for plot::Table {
    fn from(table: &Table) -> Self {
        let cell = |cell: &Cell| (cell.text.clone(), cell.style);
        Self {
            caption: table.caption.clone(),
            columns: table.columns.clone(),
            rows: Vec::from_iter(table.rows.iter().map(|row| row.iter().map(cell).collect())),
        }
    }
}
