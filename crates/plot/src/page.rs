//! A report from top to bottom, whatever its format.

use std::io;

use crate::drawing::Drawing;
use crate::figure::Figure;

/// How a cell or a notice is set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Words.
    Text,
    /// Aligned to the right.
    Number,
    /// Green.
    Good,
    /// Amber.
    Notable,
    /// Red.
    Bad,
}

/// A captioned table.
#[derive(Clone, Debug)]
pub struct Table {
    /// The words above it.
    pub caption: String,
    /// The headings.
    pub columns: Vec<String>,
    /// Each has a cell for each column.
    pub rows: Vec<Vec<(String, Style)>>,
}

impl Table {
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].1 == Style::Number)
    }
}

#[derive(Debug)]
pub(crate) enum Block {
    Section { id: String, title: String },
    Heading(String),
    Paragraph(String, Style),
    Table(Table),
    Figure(Drawing, String),
    Drawing(Drawing),
}

/// A report. All text is escaped. `` `code` `` is the only markup, so a user's name must be made
/// [literal](crate::text::literal).
#[derive(Debug)]
pub struct Page {
    pub(crate) title: String,
    pub(crate) intro: String,
    pub(crate) blocks: Vec<Block>,
}

impl Page {
    /// An empty page with a title and an opening paragraph.
    pub fn new(title: &str, intro: &str) -> Self {
        Self {
            title: title.into(),
            intro: intro.into(),
            blocks: Vec::new(),
        }
    }

    /// Starts a section, which the table of contents links to as `#id`.
    pub fn section(&mut self, id: &str, title: &str) {
        let (id, title) = (id.into(), title.into());
        self.blocks.push(Block::Section { id, title });
    }

    /// A heading within a section.
    pub fn heading(&mut self, title: &str) {
        self.blocks.push(Block::Heading(title.into()));
    }

    /// A paragraph.
    pub fn paragraph(&mut self, text: &str) {
        self.notice(text, Style::Text);
    }

    /// A paragraph in the colour of `style`.
    pub fn notice(&mut self, text: &str, style: Style) {
        self.blocks.push(Block::Paragraph(text.into(), style));
    }

    /// A table under its caption.
    pub fn table(&mut self, table: impl Into<Table>) {
        self.blocks.push(Block::Table(table.into()));
    }

    /// A numbered figure over its caption. Half-width figures stand side by side.
    pub fn figure(&mut self, figure: &Figure) -> io::Result<()> {
        figure.check()?;
        let caption = figure.caption().into();
        self.blocks.push(Block::Figure(figure.draw(), caption));
        Ok(())
    }

    /// A picture without a caption.
    pub fn drawing(&mut self, drawing: Drawing) {
        self.blocks.push(Block::Drawing(drawing));
    }
}
