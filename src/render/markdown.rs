//! Tables and reports as Markdown, with numbers rounded as they print.

use unicode_width::UnicodeWidthStr;

use super::Style;
use super::line::summary;
use crate::report::{Block, Column, Notation, Report, Table, Value};

/// A report with its headings, text and tables. Plots are left to picture files.
pub fn report(report: &Report) -> String {
    section(report, 2)
}

fn section(report: &Report, level: usize) -> String {
    let blocks = report.blocks.iter().filter_map(|own| block(own, level));
    std::iter::once(heading(level, &report.title)).chain(blocks).collect::<Vec<_>>().join("\n")
}

fn block(block: &Block, level: usize) -> Option<String> {
    Some(match block {
        Block::Text(text) => escaped(text) + "\n",
        Block::Equation(text) | Block::Code(text) => fenced(text),
        Block::Terms(terms) => terms.iter().map(|(term, text)| item(term, text)).collect(),
        Block::Facts(facts) => {
            facts.iter().map(|(name, fact)| item(name, &text_of(fact))).collect()
        }
        Block::Table(own) => table(own),
        Block::Plot(_) => return None,
        Block::Warning(text) => format!("> Warning: {}\n", escaped(text)),
        Block::Section(inner) => section(inner, level + 1),
    })
}

pub(super) fn heading(level: usize, text: &str) -> String {
    format!("{} {}\n", "#".repeat(level.min(6)), escaped(text))
}

pub(super) fn item(name: &str, text: &str) -> String {
    format!("- {}: {}\n", escaped(name), escaped(text))
}

/// A block of code, between fences that nothing in it can close.
pub(super) fn fenced(code: &str) -> String {
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}\n{}\n{fence}\n", Style::PLAIN.clean(code.trim_end()))
}

/// A table with its title and note. The columns line up in the source too.
pub fn table(table: &Table) -> String {
    let columns: Vec<Vec<String>> = table.columns.iter().map(lines_of).collect();
    let row = |row: usize| {
        let cells: Vec<&str> = columns.iter().map(|column| column[row].as_str()).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let mut parts = Vec::new();
    parts.extend((!table.title.is_empty()).then(|| format!("**{}**\n", escaped(&table.title))));
    parts.push((0..table.len() + 2).map(row).collect());
    parts.extend((!table.note.is_empty()).then(|| escaped(&table.note) + "\n"));
    parts.join("\n")
}

/// A column's cells as they print, without their stars.
pub(super) fn cells_of(column: &Column) -> Vec<String> {
    let notation = Notation::of(column.format, column.cells.iter().filter_map(Value::number));
    let cell = |cell: &Value| match cell {
        Value::Number(number) => notation.write(*number),
        Value::Int(whole) if matches!(notation, Notation::Percent | Notation::Chance) => {
            notation.write(*whole as f64)
        }
        other => text_of(other),
    };
    column.cells.iter().map(cell).collect()
}

/// A column's heading, its rule and its cells, all of one width.
fn lines_of(column: &Column) -> Vec<String> {
    let cell = |(row, text): (usize, &String)| {
        escaped(text) + if column.starred.contains(&row) { "\\*" } else { "" }
    };
    let mut lines = vec![escaped(&column.name), String::new()];
    lines.extend(cells_of(column).iter().enumerate().map(cell));
    let width = lines.iter().map(|line| line.width()).fold(3, usize::max);
    let is_numeric = column.cells.iter().any(|cell| cell.number().is_some());
    lines[1] = "-".repeat(width - 1) + if is_numeric { ":" } else { "-" };
    for line in &mut lines {
        let padding = " ".repeat(width - line.width());
        line.insert_str(if is_numeric { 0 } else { line.len() }, &padding);
    }
    lines
}

fn text_of(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Text(text) => text.clone(),
        other => summary(other),
    }
}

/// Text that can neither end its cell nor become a link, a tag or emphasis.
pub(super) fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        // An underscore within a word, as in most column names, means nothing in Markdown.
        let opens_emphasis = c == '_' && !safe.ends_with(char::is_alphanumeric);
        if opens_emphasis || "\\`*[]<>|&~$".contains(c) {
            safe.push('\\');
        }
        safe.push(if c.is_control() { ' ' } else { c });
    }
    safe
}
