//! Columns that are parted by spaces. Where they line up, a blank cell is found by its place.

use std::cell::OnceCell;
use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::grid::{Cells, Span, spread};
use super::separated::comment;
use crate::error::Result;
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;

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

/// The runs of text between tabs or wide spaces, as in `Port Jervis  Jan 1990  12.5`.
fn phrases(line: &str) -> Vec<&str> {
    let parts = line.split("  ").flat_map(|part| part.split('\t'));
    parts.map(str::trim).filter(|phrase| !phrase.is_empty()).collect()
}

/// Whether words that single spaces part are one cell: a date or a name, and not several values.
fn holds_together(phrase: &str) -> bool {
    let is_name = || words(phrase).all(|word| Kind::of(word) == Kind::Text);
    let is_date = || {
        (phrase.contains(|c: char| c.is_alphabetic() || c == ':') || phrase.ends_with('.'))
            && Kind::of(phrase) == Kind::Date
    };
    !phrase.contains('"') && (!phrase.contains(' ') || is_date() || is_name())
}

fn offset(part: &str, line: &str) -> usize {
    part.as_ptr().addr() - line.as_ptr().addr()
}

/// A line's words, with the first `length` as one if they make a date and others follow.
fn with_whole_date(line: &str, length: usize) -> Vec<&str> {
    let mut parts: Vec<&str> = words(line).collect();
    if (2..parts.len()).contains(&length) {
        let last = parts[length - 1];
        let date = &line[offset(parts[0], line)..offset(last, line) + last.len()];
        if Kind::of(date) == Kind::Date {
            parts.splice(..length, [date]);
        }
    }
    parts
}

/// The words in a date such as `1 Jan 1990`: one, and those that the rows have over the headings.
fn date_length(text: &str, rows: &[&str]) -> Option<usize> {
    let is_heading = |line: &&str| words(line).next().is_some_and(|word| Role::of(word).is_time());
    let above = text[..offset(rows.get(rows.len() / 2)?, text)].lines();
    let headings = words(above.take(200).filter(is_heading).last()?).count();
    let length = (words(rows[rows.len() / 2]).count() + 1).checked_sub(headings)?;
    let fits = spread(rows, 99).filter(|row| with_whole_date(row, length).len() == headings);
    (2 * fits.count() > spread(rows, 99).count()).then_some(length)
}

/// The screen columns that each part of a line covers.
fn places(line: &str, parts: &[&str]) -> Vec<Range<usize>> {
    let (mut done, mut column) = (0, 0);
    let mut advance = |to: usize| {
        for c in line[done..to].chars() {
            column += if c == '\t' { 8 - column % 8 } else { c.width().unwrap_or(0) };
        }
        done = to;
        column
    };
    let place = |part: &&str| advance(offset(part, line))..advance(offset(part, line) + part.len());
    parts.iter().map(place).collect()
}

/// Whether a line is mostly numbers, and so may say where the columns are.
fn is_data(line: &str) -> bool {
    let tally = |wanted: &[Kind]| {
        words(line).take(8).filter(|word| wanted.contains(&Kind::of(word))).count()
    };
    let (numbers, texts) = (tally(&[Kind::Number, Kind::Date]), tally(&[Kind::Text]));
    let is_dated = || numbers > 1 && numbers >= texts && tally(&[Kind::Date]) > 0;
    comment(line).is_none() && (numbers > texts || is_dated())
}

/// How the lines of data are laid out.
struct Columns<'a> {
    lines: Vec<&'a str>,
    /// Whether only wide spaces part cells.
    are_wide_apart: bool,
    /// Where they do not, the words in the date that starts a line.
    date_length: usize,
    /// The most cells in a line.
    widest: usize,
    is_ragged: bool,
    fields: OnceCell<Vec<Range<usize>>>,
}

impl<'a> Columns<'a> {
    fn of(text: &'a str) -> Self {
        let lines: Vec<&str> = text.lines().filter(|line| is_data(line)).collect();
        let are_wide_apart = lines.iter().all(|line| phrases(line).into_iter().all(holds_together));
        let date_length = date_length(text, &lines).unwrap_or(1);
        let mut columns = Self {
            lines,
            are_wide_apart,
            date_length,
            widest: 0,
            is_ragged: false,
            fields: OnceCell::new(),
        };
        let widths: Vec<usize> = columns.lines.iter().map(|line| columns.cut(line).len()).collect();
        columns.widest = widths.iter().copied().max().unwrap_or(0);
        columns.is_ragged = widths.iter().any(|&width| width < columns.widest);
        columns
    }

    fn cut<'b>(&self, line: &'b str) -> Vec<&'b str> {
        if self.are_wide_apart { phrases(line) } else { with_whole_date(line, self.date_length) }
    }

    /// The screen columns of each field; none if the lines do not line up.
    fn fields(&self) -> &[Range<usize>] {
        self.fields.get_or_init(|| {
            let mut used = Vec::new();
            for columns in self.lines.iter().flat_map(|line| places(line, &self.cut(line))) {
                used.resize(used.len().max(columns.end), false);
                used[columns].fill(true);
            }
            let (mut fields, mut start) = (Vec::new(), 0);
            for run in used.chunk_by(|a, b| a == b) {
                fields.extend(run[0].then_some(start..start + run.len()));
                start += run.len();
            }
            if fields.len() >= self.widest { fields } else { Vec::new() }
        })
    }

    fn data_row<'b>(&self, line: &'b str) -> Vec<&'b str> {
        let parts = self.cut(line);
        if self.is_ragged { by_place(line, parts, self.fields()) } else { parts }
    }

    /// A heading, a title, or a row that is mostly gaps.
    fn other_row<'b>(&self, line: &'b str) -> Vec<&'b str> {
        let (phrases, words) = (phrases(line), with_whole_date(line, self.date_length));
        let fields = if self.is_ragged || words.len() != self.widest || phrases.len() != words.len()
        {
            self.fields()
        } else {
            &[]
        };
        let width = self.widest.max(fields.len());
        let has_empty_corner = || {
            let first = places(line, &phrases).first().map(|place| place.start);
            phrases.len() < width
                && first.zip(fields.first()).is_some_and(|(first, field)| first >= field.end)
        };
        let is_sparse_row = || {
            let is_value = |phrase: &&str| matches!(Kind::of(phrase), Kind::Date | Kind::Number);
            self.are_wide_apart
                && phrases.iter().any(is_value)
                && phrases.iter().all(|phrase| holds_together(phrase))
        };
        if line.contains('"') {
            words
        } else if phrases.len() == width {
            phrases
        } else if has_empty_corner() && phrases.len() + 1 == width {
            [&[&line[..0]], &phrases[..]].concat()
        } else if words.len() == width && !is_sparse_row() {
            words
        } else if self.are_wide_apart && phrases.len() > 1 || is_sparse_row() {
            by_place(line, phrases, fields)
        } else {
            by_place(line, words, fields)
        }
    }
}

/// The field that covers most of `columns`, or else lies nearest.
fn field_at(fields: &[Range<usize>], columns: &Range<usize>) -> usize {
    let overlap = |&field: &usize| {
        fields[field].end.min(columns.end) as i64 - fields[field].start.max(columns.start) as i64
    };
    let next = fields.partition_point(|field| field.end <= columns.start);
    (next.saturating_sub(1)..fields.len().min(next + 2)).max_by_key(overlap).unwrap_or(0)
}

/// Puts each part in its field. Words that share one, as in a heading `Port Jervis`, are one cell.
fn by_place<'a>(line: &'a str, parts: Vec<&'a str>, fields: &[Range<usize>]) -> Vec<&'a str> {
    if fields.is_empty() || parts.is_empty() {
        return parts;
    }
    let mut cells = vec![&line[..0]; fields.len()];
    for (part, columns) in parts.iter().zip(places(line, &parts)) {
        let cell = &mut cells[field_at(fields, &columns)];
        let start = offset(if cell.is_empty() { part } else { cell }, line);
        *cell = &line[start..offset(part, line) + part.len()];
    }
    // With fields to spare, parts that share one show that the line is not lined up.
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    if parts.len() < fields.len() && filled < parts.len() { parts } else { cells }
}

pub fn cells(text: &str) -> Result<Cells> {
    let (mut cells, columns) = (Cells::default(), Columns::of(text));
    let mut data = columns.lines.iter().peekable();
    for (index, line) in text.lines().enumerate() {
        let remark = comment(line);
        let row = match remark {
            Some(remark) if phrases(remark).len() == columns.widest => phrases(remark),
            Some(remark) => words(remark).collect(),
            None if data.next_if(|next| std::ptr::eq(**next, line)).is_some() => {
                columns.data_row(line)
            }
            None => columns.other_row(line),
        };
        row.into_iter().for_each(|cell| cells.push(Span::of(cell, text)));
        cells.end_row(index + 1, remark.is_some())?;
    }
    Ok(cells)
}
