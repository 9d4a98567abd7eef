//! A self-contained HTML page: no scripts, no links to other files.

use anyhow::Result;

use crate::plot::Figure;
use crate::table::{Style, Table};

/// A report, built from top to bottom. All text is escaped; `` `code` `` is the only markup.
#[derive(Debug)]
pub struct Page {
    title: String,
    intro: String,
    contents: Vec<String>,
    body: String,
    figures: usize,
}

impl Page {
    /// An empty page with a title and an opening paragraph.
    pub fn new(title: &str, intro: &str) -> Self {
        Self {
            title: html(title),
            intro: html(intro),
            contents: Vec::new(),
            body: String::new(),
            figures: 0,
        }
    }

    /// Starts a section, which the table of contents links to as `#id`.
    pub fn section(&mut self, id: &str, title: &str) {
        let (id, title) = (html(id), html(title));
        self.contents
            .push(format!("<li><a href=\"#{id}\">{title}</a></li>"));
        self.body += &format!("<h2 id=\"{id}\">{title}</h2>\n");
    }

    /// A heading within a section.
    pub fn heading(&mut self, title: &str) {
        self.body += &format!("<h3>{}</h3>\n", html(title));
    }

    /// A paragraph.
    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", html(text));
    }

    /// A table under its caption.
    pub fn table(&mut self, table: &Table) {
        let class = |column| {
            if table.is_numeric(column) {
                " class=\"number\""
            } else {
                ""
            }
        };
        self.body += &format!(
            "<div class=\"table\"><table>\n<caption>{}</caption>\n<tr>",
            html(&table.caption)
        );
        for (column, heading) in table.columns.iter().enumerate() {
            self.body += &format!("<th{}>{}</th>", class(column), html(heading));
        }
        for row in &table.rows {
            self.body += "</tr>\n<tr>";
            for (column, cell) in row.iter().enumerate() {
                let badge =
                    |tone| format!("<span class=\"badge {tone}\">{}</span>", html(&cell.text));
                let content = match cell.style {
                    Style::Text | Style::Number => html(&cell.text),
                    Style::Good => badge("good"),
                    Style::Notable => badge("notable"),
                    Style::Bad => badge("bad"),
                };
                self.body += &format!("<td{}>{content}</td>", class(column));
            }
        }
        self.body += "</tr>\n</table></div>\n";
    }

    /// A numbered figure as inline SVG, over its caption. Half-width figures stand side by side.
    pub fn figure(&mut self, figure: &Figure) -> Result<()> {
        self.figures += 1;
        self.body += &format!(
            "<figure style=\"max-width: {}px\">\n{}<figcaption><b>Figure {}.</b> {}</figcaption>\n</figure>\n",
            figure.width(),
            figure.to_svg()?,
            self.figures,
            html(figure.caption())
        );
        Ok(())
    }

    /// The whole document.
    pub fn to_html(&self) -> String {
        let Self {
            title,
            intro,
            contents,
            body,
            ..
        } = self;
        let style = include_str!("page.css");
        let contents = match contents.len() {
            0 | 1 => String::new(),
            _ => format!("<nav><ul>{}</ul></nav>\n", contents.concat()),
        };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en-GB\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
             <h1>{title}</h1>\n<p>{intro}</p>\n{contents}{body}</body>\n</html>\n"
        )
    }
}

fn html(text: &str) -> String {
    let escaped = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;");
    let part = |(i, part): (usize, &str)| match i % 2 {
        0 => part.to_owned(),
        _ => format!("<code>{part}</code>"),
    };
    escaped.split('`').enumerate().map(part).collect()
}
