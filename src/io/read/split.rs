//! From text to a grid: finding the separator, and cutting lines at it.
//!
//! The `csv` crate would drop blank lines, which are gaps in a file of one column, and would take
//! a stray quote in a title to open a field that swallows the record.

use std::cmp::Reverse;

use super::aligned;
use super::grid::{Cells, Grid, Origin, Span, spread, trimmed};
use super::kind::Kind;
use super::words::has_digit;
use crate::error::{Error, Result};

/// Tried in this order, which settles ties.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];
/// The most line breaks within one quoted cell.
const QUOTED_LINES: usize = 8;

/// Cuts the text into cells. `separator` and `decimal` are the user's, if given.
pub fn grid(text: String, separator: Option<u8>, decimal: Option<u8>) -> Result<Grid> {
    let origin = match separator.or_else(|| declared_separator(&text)) {
        Some(b' ') => Origin::Spaces,
        Some(separator) => Origin::Separated(separator),
        None => detect(&text, decimal)?,
    };
    let cells = match origin {
        Origin::Spaces => aligned::cells(&text)?,
        Origin::Separated(separator) => separated(&text, separator)?,
        _ => separated(&text, b'\n')?,
    };
    Ok(cells.into_grid(text, origin))
}

/// Excel's first line, `sep=;`.
fn declared_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', separator] => Some(*separator),
        _ => None,
    }
}

/// What follows the mark of a comment line. A spreadsheet's `#N/A` starts no comment.
pub fn comment(line: &str) -> Option<&str> {
    const ERRORS: [&str; 6] = ["N/A", "DIV/0", "VALUE!", "REF!", "NUM!", "NAME?"];
    let line = line.trim_start_matches(' ');
    let rest = ["#", "//", "%"].iter().find_map(|mark| line.strip_prefix(mark))?;
    (!ERRORS.iter().any(|error| rest.starts_with(error))).then_some(rest)
}

fn separated(text: &str, separator: u8) -> Result<Cells> {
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
        line += memchr::memchr_iter(b'\n', &rest.as_bytes()[..rest.len() - after.len()]).count();
        rest = after;
    }
    Ok(cells)
}

/// Hands over the cells of the first row in `text`, and returns the text after that row.
fn cut_row<'a>(mut text: &'a str, separator: u8, push: &mut impl FnMut(&'a str)) -> &'a str {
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
    let holds_a_row = inside[..at].lines().skip(1).any(|line| {
        line.starts_with(|c: char| c.is_ascii_digit()) && line.as_bytes().contains(&separator)
    });
    let is_closed = after.bytes().next().is_none_or(|byte| byte == separator || byte == b'\n');
    (is_closed && !holds_a_row).then_some((&inside[..at], text.len() - after.len()))
}

/// How well one way of cutting suits the lines.
#[derive(Debug, Default, Clone, Copy)]
struct Score {
    /// Cells that are numbers, dates or months.
    good: usize,
    /// Cells that have digits, but are none of those.
    bad: usize,
    /// Those of them that have no letters either, and so are not names.
    jumbled: usize,
    /// Lines that came apart.
    cut: usize,
}

fn score(lines: &[&str], origin: Origin) -> Score {
    let (mut score, mut cells) = (Score::default(), Vec::new());
    for line in lines {
        cells.clear();
        match origin {
            Origin::Spaces => cells.extend(aligned::words(line)),
            Origin::Separated(separator) => drop(cut_row(line, separator, &mut |c| cells.push(c))),
            _ => drop(cut_row(line, b'\n', &mut |cell| cells.push(cell))),
        }
        score.cut += usize::from(cells.len() > 1);
        for cell in cells.iter().take(64) {
            match Kind::of(cell) {
                Kind::Number | Kind::Date | Kind::Month => score.good += 1,
                // A time of day says nothing either way.
                _ if !has_digit(cell) || (cell.contains(':') && !cell.contains(' ')) => {}
                _ => {
                    score.bad += 1;
                    score.jumbled += usize::from(!cell.contains(char::is_alphabetic));
                }
            }
        }
    }
    score
}

fn detect(text: &str, decimal: Option<u8>) -> Result<Origin> {
    let lines: Vec<&str> =
        text.lines().filter(|line| !line.trim().is_empty() && comment(line).is_none()).collect();
    let sample: Vec<&str> = spread(&lines, 199).copied().filter(|line| has_digit(line)).collect();
    let (whole, spaces) = (score(&sample, Origin::Lines), score(&sample, Origin::Spaces));
    let marked = SEPARATORS
        .map(|separator| (separator, score(&sample, Origin::Separated(separator))))
        .into_iter()
        .filter(|(_, score)| score.good > 0 && 2 * score.cut >= score.good.min(sample.len()))
        .min_by_key(|(_, score)| Reverse(score.good));
    // Spaces also stand within dates and numbers, so they win only where they leave less unread.
    let spaces_beat = |other: Score| spaces.good > other.good && spaces.bad < other.bad;
    Ok(match marked {
        Some((b',', score)) if spaces_beat(score) && 4 * score.bad >= score.cut => Origin::Spaces,
        Some((_, score)) if spaces_beat(score) && 2 * score.jumbled >= score.cut => Origin::Spaces,
        Some((b',', _)) if 10 * whole.good >= 9 * sample.len() && whole.cut == 0 => {
            lone_commas(&lines, decimal)?
        }
        Some((separator, _)) => Origin::Separated(separator),
        None if spaces_beat(whole) || is_two_spaced_columns(&lines, spaces) => Origin::Spaces,
        None => Origin::Lines,
    })
}

/// `1871 963` could be one number with a space between its thousands, but seldom is.
fn is_two_spaced_columns(lines: &[&str], spaces: Score) -> bool {
    spaces.cut > 0 && 10 * spaces.cut >= 9 * spread(lines, 199).filter(|l| has_digit(l)).count()
}

/// Lines like `12,5` are either two columns or one with decimal commas.
fn lone_commas(lines: &[&str], decimal: Option<u8>) -> Result<Origin> {
    let is_number = |line: &&&str| Kind::of(line.trim()) == Kind::Number;
    let heading = lines.iter().take_while(|line| !is_number(line)).last();
    let numbers = || lines.iter().filter(is_number);
    let firsts: Vec<i64> = numbers()
        .filter_map(|line| line.split(',').next()?.trim().parse().ok())
        .take(200)
        .collect();
    let steps = firsts.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) == 1).count();
    let counts_up = steps > 0 && 10 * steps >= 7 * (firsts.len() - 1);
    let is_dated = firsts.iter().all(|first| matches!(first, 180_001..=210_012 | 18_000_101..));
    let is_ragged = numbers().any(|line| !line.contains(','));
    match (decimal, heading) {
        (Some(b','), _) => Ok(Origin::Lines),
        (_, Some(heading)) if heading.contains(',') && !is_ragged => Ok(Origin::Separated(b',')),
        _ if !is_ragged && (counts_up || is_dated) => Ok(Origin::Separated(b',')),
        (Some(_), _) | (_, Some(_)) => Ok(Origin::Lines),
        _ if is_ragged => Ok(Origin::Lines),
        _ => Err(Error::data(format!(
            "a line such as {} may be one number or two",
            super::findings::quoted(numbers().next().unwrap_or(&""))
        ))
        .with_help("pass #{ decimal: \",\" } for one, or #{ separator: \",\" } for two")),
    }
}
