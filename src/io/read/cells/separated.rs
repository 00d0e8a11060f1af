//! Cutting lines at a separator, outside quotes.
//!
//! The `csv` crate would drop blank lines, which are gaps in a file of one column, and would take
//! a stray quote in a title to open a field that swallows the record.

use super::grid::{Cells, Span, trimmed};
use crate::error::Result;
use crate::io::read::findings::{Findings, ranges};

/// The most line breaks within one quoted cell.
const QUOTED_LINES: usize = 100;

/// What follows the mark of a comment line. A spreadsheet's `#N/A` starts no comment.
pub fn comment(line: &str) -> Option<&str> {
    const ERRORS: [&str; 6] = ["N/A", "DIV/0", "VALUE!", "REF!", "NUM!", "NAME?"];
    let line = line.trim_start_matches(' ');
    let rest = ["#", "//", "%"].iter().find_map(|mark| line.strip_prefix(mark))?;
    (!ERRORS.iter().any(|error| rest.starts_with(error))).then_some(rest)
}

pub fn cells(text: &str, separator: u8, findings: &mut Findings) -> Result<Cells> {
    let mut enclosed = Vec::new();
    let (mut cells, mut rest, mut line) = (Cells::default(), text, 1);
    while !rest.is_empty() {
        let remark = comment(rest);
        let mut push = |cell| cells.push(Span::of(cell, text));
        let after = match remark {
            // A quote in a comment must not reach into the next line.
            Some(remark) => {
                let (own, after) = remark.split_once('\n').unwrap_or((remark, ""));
                cut_row(own, separator, &mut push);
                after
            }
            None => cut_row(rest, separator, &mut push),
        };
        cells.end_row(line, remark.is_some())?;
        let row = &rest[..rest.len() - after.len()];
        for end in memchr::memchr_iter(b'\n', row.as_bytes()) {
            line += 1;
            if end + 1 < row.len() && is_row(&row[end + 1..], separator) {
                enclosed.push(line);
            }
        }
        rest = after;
    }
    // A quote that was left open would enclose rows in just the same way.
    if let Some(lines) = ranges("line", enclosed.iter().map(|&line| [line as u32; 2])) {
        findings
            .warn(format!("left out: {lines} (like a row, but within the quotes of a cell above)"));
    }
    Ok(cells)
}

/// Whether a line within quotes has cells with figures before the quotes close.
fn is_row(within: &str, separator: u8) -> bool {
    let line = within.split(['"', '\n']).next().unwrap_or("");
    let figures = || {
        line.split(char::from(separator)).map(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
    };
    figures().count() > 1
        && (figures().next() == Some(true) || figures().filter(|is| *is).count() > 1)
}

/// Hands over the cells of the first row in `text`, and returns the text after that row.
pub fn cut_row<'a>(mut text: &'a str, separator: u8, push: &mut impl FnMut(&'a str)) -> &'a str {
    loop {
        let (cell, end) = quoted(text, separator).unwrap_or_else(|| {
            let end = text.bytes().position(|byte| byte == separator || byte == b'\n');
            let end = end.unwrap_or(text.len());
            (&text[..end], end)
        });
        push(trimmed(cell));
        match text.as_bytes().get(end) {
            None => return "",
            Some(b'\n') => return &text[end + 1..],
            Some(_) => text = &text[end + 1..],
        }
    }
}

/// The inside of a quoted cell, with its quotes still doubled, and the index after the cell.
fn quoted(text: &str, separator: u8) -> Option<(&str, usize)> {
    let inside = text.trim_start_matches(' ').strip_prefix('"')?;
    let (bytes, mut at, mut lines) = (inside.as_bytes(), 0, 0);
    loop {
        at += memchr::memchr2(b'"', b'\n', &bytes[at..])?;
        match bytes[at..] {
            [b'"', b'"', ..] => at += 2,
            [b'"', ..] => break,
            _ if lines == QUOTED_LINES => return None,
            _ => (at, lines) = (at + 1, lines + 1),
        }
    }
    let after = inside[at + 1..].trim_start_matches(' ');
    // Two ditto marks, one under the other, enclose a row of the record.
    let is_edge = |byte: Option<u8>| byte.is_none_or(|byte| byte == separator || byte == b'\n');
    let is_ditto = lines > 0 && {
        let enclosed = inside[..at].trim_matches(' ');
        (is_edge(enclosed.bytes().next()) || is_edge(enclosed.bytes().next_back()))
            && enclosed.lines().skip(1).any(|line| is_row(line, separator))
    };
    (is_edge(after.bytes().next()) && !is_ditto)
        .then_some((&inside[..at], text.len() - after.len()))
}
