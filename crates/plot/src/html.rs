//! A page as self-contained HTML: no scripts, no links to other files.

use crate::page::{Block, Page, Style, Table};
use crate::text::{escaped, spans};

impl Page {
    /// The whole document.
    pub fn to_html(&self) -> String {
        let (mut body, mut contents, mut figures) = (String::new(), Vec::new(), 0);
        for block in &self.blocks {
            body += &match block {
                Block::Section { id, title } => {
                    let (id, title) = (escaped(id), html(title));
                    contents.push(format!("<li><a href=\"#{id}\">{title}</a></li>"));
                    format!("<h2 id=\"{id}\">{title}</h2>\n")
                }
                Block::Heading(title) => format!("<h3>{}</h3>\n", html(title)),
                Block::Paragraph(text, style) => match tone(*style) {
                    Some(tone) => format!("<p class=\"notice {tone}\">{}</p>\n", html(text)),
                    None => format!("<p>{}</p>\n", html(text)),
                },
                Block::Table(content) => table(content),
                Block::Figure(drawing, caption) => {
                    figures += 1;
                    format!(
                        "<figure style=\"max-width: {:.0}px\">\n{}<figcaption><b>Figure {figures}.</b> {}</figcaption>\n</figure>\n",
                        drawing.width,
                        drawing.to_svg(),
                        html(caption)
                    )
                }
                Block::Drawing(drawing) => drawing.to_svg(),
            };
        }
        let contents = match contents.len() {
            0 | 1 => String::new(),
            _ => format!("<nav><ul>{}</ul></nav>\n", contents.concat()),
        };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en-GB\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n\
             <h1>{}</h1>\n<p>{}</p>\n{contents}{body}</body>\n</html>\n",
            escaped(&spans(&self.title).concat()),
            include_str!("page.css"),
            html(&self.title),
            html(&self.intro)
        )
    }
}

fn tone(style: Style) -> Option<&'static str> {
    match style {
        Style::Text | Style::Number => None,
        Style::Good => Some("good"),
        Style::Notable => Some("notable"),
        Style::Bad => Some("bad"),
    }
}

fn table(table: &Table) -> String {
    let class = |column| match table.is_numeric(column) {
        true => " class=\"number\"",
        false => "",
    };
    let classes = Vec::from_iter((0..table.columns.len()).map(class));
    let mut text = format!(
        "<div class=\"table\"><table>\n<caption>{}</caption>\n<tr>",
        html(&table.caption)
    );
    for (heading, class) in table.columns.iter().zip(&classes) {
        text += &format!("<th{class}>{}</th>", html(heading));
    }
    for row in &table.rows {
        text += "</tr>\n<tr>";
        for ((cell, style), class) in row.iter().zip(&classes) {
            let content = match tone(*style) {
                Some(tone) => format!("<span class=\"badge {tone}\">{}</span>", html(cell)),
                None => html(cell),
            };
            text += &format!("<td{class}>{content}</td>");
        }
    }
    text + "</tr>\n</table></div>\n"
}

fn html(text: &str) -> String {
    let span = |(i, span): (usize, &String)| match i % 2 {
        0 => escaped(span),
        _ => format!("<code>{}</code>", escaped(span)),
    };
    spans(text).iter().enumerate().map(span).collect()
}
