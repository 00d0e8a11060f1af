//! From a workbook (xlsx, xlsb, xls or ods) to a grid.

use std::fmt::{Display, Write};
use std::io::Cursor;

use calamine::{Data, Range, Reader, SheetType, SheetVisible, Sheets};

use super::findings::{Findings, listed, quoted};
use super::grid::{Cells, Grid, Origin, Span, trimmed};
use super::words::has_digit;
use crate::error::{Error, Result};
use crate::limits;

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

/// The content decides, since agencies give `.xls` names to text files.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// The grid of the sheet asked for, or else of the first one that is more than a cover page.
pub fn grid(bytes: &[u8], sheet: Option<&str>, findings: &mut Findings) -> Result<Grid> {
    // The library indexes by what the file claims, so a damaged file can make it panic.
    let opened = std::panic::catch_unwind(|| {
        let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
        let names = book.sheet_names();
        let (name, range) = match sheet {
            Some(wanted) => load(&mut book, sheet_named(wanted, &names)?)?,
            None => first_with_data(&mut book)?,
        };
        Ok((names, name, range))
    });
    let (mut names, name, range) = opened.unwrap_or_else(|_| Err(damaged("it is malformed")))?;
    names.retain(|other| *other != name);
    if !names.is_empty() {
        findings.note(format!("sheet {} (there is also {})", quoted(&name), listed(&names)));
    }
    cells(&range)
}

fn damaged(cause: impl Display) -> Error {
    Error::data(format!("the file cannot be opened as a workbook: {cause}")).with_help(
        "if it is a zip archive, unpack it; if it is damaged or has a password, save it again",
    )
}

fn load(book: &mut Book, name: &str) -> Result<(String, Range<Data>)> {
    Ok((name.to_string(), book.worksheet_range(name).map_err(damaged)?))
}

fn sheet_named<'a>(wanted: &str, names: &'a [String]) -> Result<&'a str> {
    let by_name = names.iter().find(|name| name.trim().to_lowercase() == wanted.to_lowercase());
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    by_name.or_else(by_number).map(String::as_str).ok_or_else(|| {
        Error::argument(format!("there is no sheet \"{wanted}\"")).with_help(format!(
            "give a number from 1 to {}, or a name: {}",
            names.len(),
            listed(names)
        ))
    })
}

fn first_with_data(book: &mut Book) -> Result<(String, Range<Data>)> {
    const COVER_NUMBERS: usize = 20;
    let shown = book.sheets_metadata().iter().filter(|sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
    });
    let mut fullest = (0, (String::new(), Range::empty()));
    for name in shown.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let sheet = load(book, &name)?;
        let is_number = |cell: &Data| match cell {
            Data::String(text) => has_digit(text) && !text.contains(char::is_alphabetic),
            _ => true,
        };
        let numbers = sheet.1.used_cells().filter(|(.., cell)| is_number(cell)).count();
        if numbers > COVER_NUMBERS {
            return Ok(sheet);
        } else if numbers > fullest.0 {
            fullest = (numbers, sheet);
        }
    }
    Ok(fullest.1)
}

/// Every cell is spelled out, so that a sheet goes through the same stages as text.
fn cells(range: &Range<Data>) -> Result<Grid> {
    let (mut text, mut cells) = (String::new(), Cells::default());
    let first_row = range.start().map_or(0, |(row, _)| row as usize);
    for (index, row) in range.rows().enumerate() {
        for cell in row {
            let start = text.len();
            spell(cell, &mut text);
            limits::check("the sheet's size in bytes", text.len(), limits::FILE_BYTES)?;
            cells.push(Span::of(&text[start..], &text));
        }
        cells.end_row(first_row + index + 1, false)?;
    }
    Ok(cells.into_grid(text, Origin::Sheet))
}

fn spell(cell: &Data, text: &mut String) {
    // Writing to a String cannot fail.
    let _ = match cell {
        Data::String(own) => text.write_str(trimmed(own)),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            text.write_str("--:--")
        }
        Data::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            write!(text, "{year:04}-{month:02}-{day:02}")
        }
        other => write!(text, "{other}"),
    };
}
