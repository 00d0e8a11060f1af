//! From text to a grid, by the separator that suits its lines best.

use std::cmp::Reverse;

use super::aligned;
use super::grid::{Grid, Origin, spread};
use super::separated::{self, comment, cut_row};
use crate::error::{Error, Result};
use crate::io::read::findings::{Findings, quoted};
use crate::io::read::options::ReadOptions;
use crate::io::read::scan::digits::has_digit;
use crate::io::read::scan::kind::Kind;

/// Tried in this order, which settles ties.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];

/// Cuts the text into cells.
pub fn grid(text: String, options: &ReadOptions, findings: &mut Findings) -> Result<Grid> {
    let (separator, decimal) = (options.separator_byte()?, options.decimal_byte()?);
    let origin = match separator.or_else(|| declared_separator(&text)) {
        Some(b' ') => Origin::Spaces,
        Some(separator) => Origin::Separated(separator),
        None => detect(&text, decimal)?,
    };
    let cells = match origin {
        Origin::Spaces => aligned::cells(&text)?,
        Origin::Separated(separator) => separated::cells(&text, separator, findings)?,
        _ => separated::cells(&text, b'\n', findings)?,
    };
    let numbered = numbered_sites(&text);
    let mut grid = cells.into_grid(text, origin);
    uncomment_sites(&mut grid, &numbered);
    Ok(grid)
}

/// Whether a line starts as in `#1` or `#12A`.
fn is_numbered(line: &str) -> bool {
    let digits = |rest: &str| rest.bytes().take_while(u8::is_ascii_digit).count();
    line.strip_prefix('#').is_some_and(|rest| (1..=3).contains(&digits(rest)))
}

/// The numbers of those lines, from 1.
fn numbered_sites(text: &str) -> Vec<u32> {
    if memchr::memchr(b'#', text.as_bytes()).is_none() {
        return Vec::new();
    }
    (1..).zip(text.lines()).filter(|(_, line)| is_numbered(line)).map(|(line, _)| line).collect()
}

/// `#1` is a site's name, and starts no comment, where the other rows start with names too.
fn uncomment_sites(grid: &mut Grid, lines: &[u32]) {
    if lines.is_empty() {
        return;
    }
    let is_figure = |cell| matches!(Kind::of(cell), Kind::Date | Kind::Number);
    let is_row = |row: &usize| grid.row(*row).skip(1).filter(|cell| is_figure(cell)).count() >= 2;
    let (marked, others): (Vec<usize>, Vec<usize>) =
        (0..grid.height()).partition(|&row| lines.binary_search(&grid.line(row)).is_ok());
    let mut others = others.into_iter().filter(|&row| !grid.is_comment(row));
    if !others.any(|row| is_figure(grid.cell(row, 0))) {
        let sites: Vec<usize> = marked.into_iter().filter(is_row).collect();
        sites.into_iter().for_each(|row| grid.uncomment(row));
    }
}

/// Excel's first line, `sep=;`.
fn declared_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', separator] => Some(*separator),
        _ => None,
    }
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
    let is_row =
        |line: &&str| !line.trim().is_empty() && (comment(line).is_none() || is_numbered(line));
    let lines: Vec<&str> = text.lines().filter(is_row).collect();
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
            quoted(numbers().next().unwrap_or(&""))
        ))
        .with_help("pass #{ decimal: \",\" } for one, or #{ separator: \",\" } for two")),
    }
}
