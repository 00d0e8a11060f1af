//! Columns that are parted by spaces. Where they line up, a blank cell is found by its place.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::grid::{Cells, Span};
use super::kind::Kind;
use super::split::comment;
use crate::error::Result;

/// The runs of text between spaces. Spaces within quotes part nothing.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches([' ', '\t', '\u{3000}']);
        let in_quotes = rest.strip_prefix('"').and_then(|inside| inside.split_once('"'));
        let end = rest.find([' ', '\t', '\u{3000}']).unwrap_or(rest.len());
        let (word, after) = in_quotes.or((end > 0).then(|| rest.split_at(end)))?;
        rest = after;
        Some(word)
    })
}

/// Each word of a line, with the screen columns that it covers.
fn placed(line: &str) -> Vec<(&str, Range<usize>)> {
    let (mut done, mut column) = (0, 0);
    let mut advance = |to: usize| {
        for c in line[done..to].chars() {
            column += if c == '\t' { 8 - column % 8 } else { c.width().unwrap_or(0) };
        }
        done = to;
        column
    };
    let place = |word| (word, offset(word, line));
    words(line).map(place).map(|(word, at)| (word, advance(at)..advance(at + word.len()))).collect()
}

fn offset(part: &str, line: &str) -> usize {
    part.as_ptr().addr() - line.as_ptr().addr()
}

/// Whether a line is mostly numbers, and so may say where the columns are.
fn is_data(line: &str) -> bool {
    let kinds = || words(line).take(8).map(Kind::of);
    let numbers = kinds().filter(|kind| matches!(kind, Kind::Number | Kind::Date)).count();
    comment(line).is_none() && numbers > kinds().filter(|kind| *kind == Kind::Text).count()
}

/// The screen columns of each field; none if the lines do not line up.
fn fields(text: &str) -> Vec<Range<usize>> {
    let (mut used, mut most_words) = (Vec::new(), 0);
    for line in text.lines().filter(|line| is_data(line)) {
        let words = placed(line);
        most_words = most_words.max(words.len());
        for (_, columns) in words {
            used.resize(used.len().max(columns.end), false);
            used[columns].fill(true);
        }
    }
    let (mut fields, mut start) = (Vec::new(), 0);
    for run in used.chunk_by(|a, b| a == b) {
        fields.extend(run[0].then_some(start..start + run.len()));
        start += run.len();
    }
    if fields.len() >= most_words { fields } else { Vec::new() }
}

/// The field that covers most of `columns`, or else lies nearest.
fn field_at(fields: &[Range<usize>], columns: &Range<usize>) -> usize {
    let overlap = |&field: &usize| {
        fields[field].end.min(columns.end) as i64 - fields[field].start.max(columns.start) as i64
    };
    let next = fields.partition_point(|field| field.end <= columns.start);
    (next.saturating_sub(1)..fields.len().min(next + 2)).max_by_key(overlap).unwrap_or(0)
}

/// Puts each word in its field. Words that share one, as in a heading `Port Jervis`, are one cell.
fn by_place<'a>(line: &'a str, fields: &[Range<usize>]) -> Vec<&'a str> {
    let mut cells = vec![&line[..0]; fields.len()];
    for (word, columns) in placed(line) {
        let cell = &mut cells[field_at(fields, &columns)];
        let start = offset(if cell.is_empty() { word } else { cell }, line);
        *cell = &line[start..offset(word, line) + word.len()];
    }
    cells
}

/// The cells of a heading whose names have spaces, but are parted by wider ones.
fn phrases(line: &str) -> Vec<&str> {
    let parts = line.split("  ").flat_map(|part| part.split('\t'));
    parts.map(str::trim).filter(|phrase| !phrase.is_empty()).collect()
}

pub fn cells(text: &str) -> Result<Cells> {
    let (mut cells, mut fields) = (Cells::default(), None);
    let widths = || text.lines().filter(|line| is_data(line)).map(|line| words(line).count());
    let (narrowest, widest) = widths().fold((usize::MAX, 0), |(a, b), n| (a.min(n), b.max(n)));
    for (index, line) in text.lines().enumerate() {
        let remark = comment(line);
        let content = remark.unwrap_or(line);
        let mut row: Vec<&str> = words(content).collect();
        let is_plain = row.len() == widest && (narrowest == widest || !is_data(line));
        if !is_plain && !row.is_empty() {
            let fields = fields.get_or_insert_with(|| self::fields(text));
            let phrases = phrases(content);
            if !is_data(content) && phrases.len() == widest.max(fields.len()) {
                row = phrases;
            } else if !fields.is_empty() && remark.is_none() {
                let placed = by_place(line, fields);
                // With fields to spare, words that share one show that the line is not lined up.
                let is_astray = row.len() < fields.len()
                    && placed.iter().filter(|cell| !cell.is_empty()).count() < row.len();
                row = if is_astray { row } else { placed };
            }
        }
        row.into_iter().for_each(|cell| cells.push(Span::of(cell, text)));
        cells.end_row(index + 1, remark.is_some())?;
    }
    Ok(cells)
}
