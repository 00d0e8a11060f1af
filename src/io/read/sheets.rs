//! Which sheets of a workbook hold the record: one, or one for each year.

use super::cells::grid::Grid;
use super::cells::workbook::Workbook;
use super::findings::{Findings, listed, quoted};
use super::options::ReadOptions;
use super::record::observations::Observations;
use super::scan::digits::{has_digit, years_in};
use super::scan::words;
use crate::error::{Error, Result};
use crate::series::Date;

/// A sheet that has been read.
struct Read {
    name: String,
    parts: Vec<Observations>,
    findings: Findings,
}

/// The observations of the sheet asked for, or else of the first that is more than a cover page
/// and of those that carry its record on. `observe` reads one grid.
pub fn observations(
    bytes: &[u8],
    options: &ReadOptions,
    findings: &mut Findings,
    observe: impl Fn(Grid, &mut Findings) -> Result<Vec<Observations>>,
) -> Result<Vec<Observations>> {
    let mut book = Workbook::open(bytes)?;
    let names: Vec<String> = book.sheets.iter().map(|(name, _)| name.clone()).collect();
    let read = |index: usize, grid| {
        let (name, mut findings) = (names[index].clone(), Findings::default());
        match observe(grid, &mut findings) {
            Ok(parts) => Ok(Read { name, parts, findings }),
            Err(error) if names.len() > 1 => Err(error.within(format!("sheet {}", quoted(&name)))),
            Err(error) => Err(error),
        }
    };
    let (first, grid) = match options.sheet.as_deref() {
        Some(wanted) => {
            sheet_named(wanted, &names).and_then(|index| Ok((index, book.grid(index)?)))?
        }
        None => first_with_data(&mut book)?,
    };
    let mut sheets = vec![read(first, grid)?];
    let is_sibling = |&index: &usize| {
        options.sheet.is_none()
            && index != first
            && book.sheets[index].1
            && stem(&names[index]) == stem(&names[first])
    };
    for index in (0..names.len()).filter(is_sibling).collect::<Vec<_>>() {
        let grid = book.grid(index)?;
        if figures(&grid) == 0 {
            continue;
        }
        let cause = match read(index, grid) {
            Ok(sheet) if carries_on(&sheets, &sheet) => {
                sheets.push(sheet);
                continue;
            }
            Ok(_) => format!(
                "sheet {} has other columns, or dates that do not follow on",
                quoted(&names[index])
            ),
            Err(error) if error.is_interrupt() => return Err(error),
            Err(error) => error.message().to_string(),
        };
        // Sheets that are named for years were surely meant to be one record.
        if years_in(&names[index]).next().is_some() {
            findings.warn(format!("{cause}, so it is left out; the sheet option reads it alone"));
        }
    }
    Ok(joined(sheets, &names, findings))
}

fn joined(mut sheets: Vec<Read>, names: &[String], findings: &mut Findings) -> Vec<Observations> {
    let (used, unused): (Vec<&String>, Vec<&String>) =
        names.iter().partition(|name| sheets.iter().any(|sheet| sheet.name == **name));
    let also = if unused.is_empty() {
        String::new()
    } else {
        format!(" (there is also {})", listed(&unused))
    };
    match used[..] {
        [_] if unused.is_empty() => {}
        [only] => findings.note(format!("sheet {}{also}", quoted(only))),
        _ => findings.note(format!("{} sheets joined: {}{also}", used.len(), listed(&used))),
    }
    let is_one = sheets.len() == 1;
    for Read { name, parts, findings: own } in &mut sheets {
        let sheet = if is_one { String::new() } else { format!("sheet {}, ", quoted(name)) };
        parts.iter_mut().for_each(|part| part.line_word.insert_str(0, &sheet));
        own.notes.drain(..).for_each(|note| findings.note(note));
        own.warnings.drain(..).for_each(|warning| findings.warn(format!("{sheet}{warning}")));
    }
    sheets.into_iter().flat_map(|sheet| sheet.parts).collect()
}

fn sheet_named(wanted: &str, names: &[String]) -> Result<usize> {
    let by_name = names.iter().position(|name| name.trim().to_lowercase() == wanted.to_lowercase());
    let by_number =
        || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    by_name.or_else(by_number).ok_or_else(|| {
        Error::argument(format!("there is no sheet \"{wanted}\"")).with_help(format!(
            "give a number from 1 to {}, or a name: {}",
            names.len(),
            listed(names)
        ))
    })
}

/// A sheet with no more numbers and dates than this may be a cover page.
const COVER_FIGURES: usize = 20;

/// The cells that are numbers or dates, counted only as far as to tell a cover page.
fn figures(grid: &Grid) -> usize {
    let cells = (0..grid.height()).flat_map(|row| grid.row(row));
    let is_figure =
        |cell: &&str| has_digit(cell) && !cell.contains(|c: char| c.is_alphabetic() && c != 'T');
    cells.filter(is_figure).take(COVER_FIGURES + 1).count()
}

fn first_with_data(book: &mut Workbook) -> Result<(usize, Grid)> {
    let mut fullest: Option<(usize, Grid)> = None;
    for index in (0..book.sheets.len()).filter(|&index| book.sheets[index].1).collect::<Vec<_>>() {
        let grid = book.grid(index)?;
        if figures(&grid) > COVER_FIGURES {
            return Ok((index, grid));
        } else if fullest.as_ref().is_none_or(|(_, other)| figures(&grid) > figures(other)) {
            fullest = Some((index, grid));
        }
    }
    fullest.ok_or_else(|| {
        Error::data("the workbook shows no sheet of cells")
            .with_help("name a hidden one with the sheet option")
    })
}

/// A sheet's name without its numbers and months.
fn stem(name: &str) -> String {
    let words = name.split(|c: char| !c.is_alphabetic());
    words.filter(|word| words::month_named(word).is_none()).collect::<String>().to_lowercase()
}

impl Read {
    fn span(&self) -> Option<(Date, Date)> {
        let dates = || self.parts.iter().flat_map(Observations::dates).copied();
        dates().min().zip(dates().max())
    }

    /// What its columns are, which a sheet of the same record has too.
    fn columns(&self) -> Vec<impl PartialEq> {
        let columns = self.parts.iter().flat_map(|part| &part.columns);
        columns.map(|column| (&column.heading, &column.units)).collect()
    }
}

/// Whether a sheet is more of the same record, and not another site's: it has columns in common
/// with the first and dates of its own, which its name gives or which follow on from the others'.
fn carries_on(sheets: &[Read], sheet: &Read) -> bool {
    let spans = sheets.iter().map(Read::span).collect::<Option<Vec<_>>>();
    let Some(((start, end), spans)) = sheet.span().zip(spans) else { return false };
    let (own, first) = (sheet.columns(), sheets[0].columns());
    let is_alike = own.iter().all(|column| first.contains(column))
        || first.iter().all(|column| own.contains(column));
    let is_named =
        years_in(&sheet.name).any(|year| (start.year - 1..=end.year + 1).contains(&year));
    let follows = |earlier: Date, later: Date| {
        (1..=31).contains(&(later.day_number() - earlier.day_number()))
    };
    let adjoins = spans.iter().any(|&(from, to)| follows(to, start) || follows(end, from));
    // A number such as a station's says that the sheet is not just the next page.
    let is_page = sheet.name.chars().filter(char::is_ascii_digit).count() <= 2;
    is_alike
        && (is_named || is_page && adjoins)
        && spans.iter().all(|&(from, to)| end < from || to < start)
}
