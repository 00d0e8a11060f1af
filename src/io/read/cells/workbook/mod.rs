//! From a workbook (xlsx, xlsb, xls or ods) to grids. No other part of the reader knows the formats.

mod ods;
mod sparse;

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Cell, Data, DataRef, Reader, SheetType, SheetVisible, Sheets};

use self::sparse::{Sparse, damaged};
use super::grid::{Grid, Sheet};
use crate::error::Result;

/// An open workbook.
pub struct Workbook<'a> {
    /// Each sheet's name, and whether it is a worksheet that a spreadsheet shows.
    pub sheets: Vec<(String, bool)>,
    source: Source<'a>,
}

enum Source<'a> {
    Excel(Box<Sheets<Cursor<&'a [u8]>>>),
    OpenDocument(Vec<Sparse>),
}

/// The library indexes by what the file claims, so a damaged file can make it panic.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(damaged("it is malformed")))
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        if let Some(tables) = ods::tables(bytes)? {
            let (sheets, cells) = tables.into_iter().unzip();
            return Ok(Self { sheets, source: Source::OpenDocument(cells) });
        }
        let book =
            guarded(|| calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged))?;
        let describe = |sheet: &calamine::Sheet| {
            let is_shown = sheet.visible == SheetVisible::Visible;
            (sheet.name.clone(), is_shown && sheet.typ == SheetType::WorkSheet)
        };
        let sheets = book.sheets_metadata().iter().map(describe).collect();
        Ok(Self { sheets, source: Source::Excel(Box::new(book)) })
    }

    /// The grid of one of `sheets`.
    pub fn grid(&mut self, index: usize) -> Result<Grid> {
        let name = self.sheets[index].0.clone();
        match &mut self.source {
            Source::OpenDocument(cells) => {
                cells[index].grid(Sheet { name, counts_from_1904: false })
            }
            Source::Excel(book) => {
                let (mut cells, counts_from_1904) = guarded(|| excel_cells(book, &name))?;
                cells.grid(Sheet { name, counts_from_1904 })
            }
        }
    }
}

/// A sheet's cells, and whether its days count from 1904. The library's own range would hold
/// every empty cell out to the furthest stray one.
fn excel_cells(book: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<(Sparse, bool)> {
    let mut cells = Sparse::default();
    let mut add =
        |cell: Cell<DataRef>| cells.add(cell.get_position(), Data::from(cell.get_value().clone()));
    let counts_from_1904 = match book {
        Sheets::Xlsx(book) => {
            let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = reader.next_cell().map_err(damaged)? {
                add(cell)?;
            }
            drop(reader);
            book.has_1904_epoch()
        }
        Sheets::Xlsb(book) => {
            let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = reader.next_cell().map_err(damaged)? {
                add(cell)?;
            }
            drop(reader);
            book.has_1904_epoch()
        }
        // The library has no stream for xls, whose sheets end at 256 columns.
        _ => {
            let range = book.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, cell) in range.used_cells() {
                cells.add((top + row as u32, left + column as u32), cell.clone())?;
            }
            matches!(book, Sheets::Xls(book) if book.has_1904_epoch())
        }
    };
    Ok((cells, counts_from_1904))
}
