//! A document as one HTML page that needs no other file.

use unicode_width::UnicodeWidthStr;

use super::inert::push_html;
use super::part::{Document, Part};
use super::tables::runs;
use crate::control::Notice;
use crate::render::Style;
use crate::render::markdown::cells_of;
use crate::report::{Column, Table};

/// Besides the escaping, this has the browser itself refuse scripts and anything from outside.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
/// The digits that fit across a printed page in a table's type, and those that part two columns.
const PAGE_DIGITS: usize = 98;
const GAP_DIGITS: usize = 2;
/// Text in a cell is wrapped from this many characters on.
const WRAPPED_TEXT: usize = 32;
/// On a screen, a table of more rows than this scrolls in a box.
const LONG_ROWS: usize = 40;
/// On paper, a table or code of more rows than this may go on over the page.
const WHOLE_ROWS: usize = 20;

/// `name` is the page's title if it has no heading.
pub fn page(document: &Document, name: &str) -> String {
    let mut page = format!(
        "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n<main>\n",
        text(document.title.as_deref().unwrap_or(name)),
        include_str!("style.css")
    );
    document.body.iter().for_each(|part| push(&mut page, part));
    page.push_str("</main>\n<footer>\n");
    document.appendix.iter().for_each(|part| push(&mut page, part));
    page + "</footer>\n</body>\n</html>\n"
}

/// Text that stays text, in an element or in an attribute.
fn text(raw: &str) -> String {
    quick_xml::escape::partial_escape(Style::PLAIN.clean(raw)).replace('"', "&quot;")
}

fn push(page: &mut String, part: &Part) {
    let html = match part {
        Part::Prose(markdown) => return push_html(page, markdown),
        Part::Title(level, title) => format!("<h{0}>{1}</h{0}>", level.min(&6), text(title)),
        Part::Paragraph(words) => format!("<p>{}</p>", text(words).replace('\n', "<br>\n")),
        Part::Code(code) => {
            let class = if code.lines().count() > WHOLE_ROWS { " class=\"tall\"" } else { "" };
            format!("<pre{class}><code>{}</code></pre>", text(code.trim_end()))
        }
        Part::Terms(terms) => {
            let entry = |(term, words): &(String, String)| {
                format!("<dt>{}</dt><dd>{}</dd>\n", text(term), text(words))
            };
            format!("<dl>\n{}</dl>", terms.iter().map(entry).collect::<String>())
        }
        Part::Facts(facts) => {
            let fact = |(name, value): &(String, String)| {
                format!("<span><i>{}</i> {}</span>\n", text(name), text(value))
            };
            format!("<p class=\"facts\">\n{}</p>", facts.iter().map(fact).collect::<String>())
        }
        Part::Table(content) => table(content),
        Part::Figure(svg, words) => {
            let svg = String::from_utf8_lossy(svg);
            let element = &svg[svg.find("<svg").unwrap_or(0)..];
            format!("<figure role=\"img\" aria-label=\"{}\">\n{element}</figure>", text(words))
        }
        Part::Notice(Notice::Warning(words)) => {
            format!("<p class=\"warning\"><b>Warning:</b> {}</p>", text(words))
        }
        Part::Notice(Notice::Note(words)) => format!("<p class=\"note\">Note: {}</p>", text(words)),
    };
    page.extend([&html, "\n"]);
}

/// A column's cells as elements.
struct Spelled {
    heading: String,
    cells: Vec<String>,
    /// In digits, with the gap beside it.
    width: usize,
}

impl Spelled {
    fn new(column: &Column) -> Self {
        let (cells, heading) = (cells_of(column), column.heading.as_ref().unwrap_or(&column.name));
        let widest = cells.iter().map(|cell| cell.width()).max().unwrap_or(0);
        let longest_word = heading.split(' ').map(UnicodeWidthStr::width).max().unwrap_or(0);
        let class = match column.cells.iter().any(|cell| cell.number().is_some()) {
            true => "",
            false if widest > WRAPPED_TEXT => " class=\"words\"",
            false => " class=\"name\"",
        };
        let cell = |(row, cell): (usize, &String)| match column.starred.contains(&row) {
            true => format!("<td{class}><b>{}<span class=\"star\">*</span></b></td>", text(cell)),
            false => format!("<td{class}>{}</td>", text(cell)),
        };
        Self {
            heading: format!("<th{class}>{}</th>", text(heading)),
            cells: cells.iter().enumerate().map(cell).collect(),
            width: widest.max(longest_word).min(WRAPPED_TEXT) + GAP_DIGITS,
        }
    }
}

/// A table that is too wide for a page comes as several, each with the columns that name the rows.
fn table(table: &Table) -> String {
    let columns: Vec<Spelled> = table.columns.iter().map(Spelled::new).collect();
    let widths: Vec<usize> = columns.iter().map(|column| column.width).collect();
    let keys = table.keys.min(columns.len().saturating_sub(1));
    let class = match table.len() {
        rows if rows > LONG_ROWS => "table tall long",
        rows if rows > WHOLE_ROWS => "table tall",
        _ => "table",
    };
    let mut html = String::new();
    if !table.title.is_empty() {
        html += &format!("<p class=\"caption\">{}</p>\n", text(&table.title));
    }
    for run in runs(table, keys, &widths, PAGE_DIGITS) {
        let shown = || columns[..keys].iter().chain(&columns[run.clone()]);
        html += &format!("<div class=\"{class}\"><table>\n<thead><tr>");
        html.extend(shown().map(|column| &*column.heading));
        html += "</tr></thead>\n<tbody>\n";
        for row in 0..table.len() {
            html += "<tr>";
            html.extend(shown().map(|column| &*column.cells[row]));
            html += "</tr>\n";
        }
        html += "</tbody></table></div>\n";
    }
    if !table.note.is_empty() {
        html += &format!("<p class=\"legend\">{}</p>", text(&table.note));
    }
    html
}
