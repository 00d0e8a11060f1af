//! The cells of a sheet that hold something, and the grid that spells them out.

use std::collections::{BTreeMap, HashSet};
use std::fmt::{Display, Write};

use calamine::Data;

use crate::error::{Error, Result};
use crate::io::read::cells::grid::{Cells, Grid, Origin, Sheet, Span, trimmed};
use crate::series::{Calendar, Frequency};
use crate::{control, limits};

/// The most rows of a sheet in any spreadsheet.
const ROWS: usize = 1 << 24;

pub fn damaged(cause: impl Display) -> Error {
    Error::data(format!("the file cannot be opened as a workbook: {cause}")).with_help(
        "if it is a zip archive, unpack it; if it is damaged or has a password, save it again",
    )
}

/// Cells with their row and column, from 0.
#[derive(Debug, Default)]
pub struct Sparse(Vec<((u32, u32), Data)>);

impl Sparse {
    pub fn add(&mut self, place: (u32, u32), cell: Data) -> Result<()> {
        if !matches!(&cell, Data::Empty)
            && !matches!(&cell, Data::String(text) if trimmed(text).is_empty())
        {
            limits::check("the number of rows in the sheet", place.0 as usize, ROWS)?;
            self.reserve(1)?;
            self.0.push((place, cell));
        }
        control::check()
    }

    /// Fails if there is no room for that many more cells.
    pub fn reserve(&self, more: usize) -> Result<()> {
        let cells = self.0.len().saturating_add(more);
        limits::check("the number of cells in the sheet", cells, limits::SERIES_LENGTH)
    }

    /// Every cell is spelled out, so that a sheet goes through the same stages as text. Each run
    /// of empty columns becomes one, and an empty row has no cells.
    pub fn grid(&mut self, sheet: Sheet) -> Result<Grid> {
        self.0.sort_by_key(|(place, _)| *place);
        self.0.dedup_by_key(|(place, _)| *place);
        let mut columns: BTreeMap<u32, Days> = BTreeMap::new();
        for ((_, column), cell) in &self.0 {
            columns.entry(*column).or_default().see(cell);
        }
        let last = columns.keys().next_back().copied();
        let mut kept: Vec<u32> =
            columns.keys().flat_map(|&column| [column, column.saturating_add(1)]).collect();
        kept.dedup();
        kept.retain(|&column| Some(column) <= last);
        let (mut text, mut cells, mut next_row) = (String::new(), Cells::default(), None);
        for row in self.0.chunk_by(|a, b| a.0.0 == b.0.0) {
            let line = row[0].0.0 as usize + 1;
            (next_row.unwrap_or(line)..line).try_for_each(|empty| cells.end_row(empty, false))?;
            let mut row = row.iter().peekable();
            for column in &kept {
                let start = text.len();
                if let Some(((_, cell), days)) =
                    row.next_if(|(place, _)| place.1 == *column).zip(columns.get_mut(column))
                {
                    spell(cell, days, sheet.counts_from_1904, &mut text);
                }
                limits::check("the sheet's size in bytes", text.len(), limits::FILE_BYTES)?;
                cells.push(Span::of(&text[start..], &text));
            }
            cells.end_row(line, false)?;
            next_row = Some(line + 1);
        }
        let mut grid = cells.into_grid(text, Origin::Sheet);
        grid.column_numbers = kept.iter().map(|&column| column as usize + 1).collect();
        grid.sheet = Some(sheet);
        Ok(grid)
    }
}

/// What a column's date cells show of how its days are counted around 1900.
#[derive(Debug, Default)]
struct Days {
    /// Those from -2 to 60 that it has.
    early: HashSet<i64>,
    /// Whether it has any but 0 and 1, and so holds dates and not times of day.
    are_dates: bool,
    latest: Option<i64>,
}

fn whole_days(serial: f64) -> i64 {
    const HALF_A_MILLISECOND: f64 = 0.5 / 86_400_000.0;
    (serial + HALF_A_MILLISECOND).floor() as i64
}

impl Days {
    fn see(&mut self, cell: &Data) {
        if let Data::DateTime(time) = cell {
            let serial = whole_days(time.as_f64());
            self.are_dates |= !(0..=1).contains(&serial);
            self.early.extend((-2..=60).contains(&serial).then_some(serial));
        }
    }

    /// The days since 1970 of the column's next date; nothing for a time of day.
    ///
    /// Day 0 is 1899-12-30 for LibreOffice, and for whoever writes earlier dates. Excel counts a
    /// 29th of February 1900 as day 60, so its days before that are one later, and its day 0 is
    /// the 31st. A column that has a day 60 was not counted Excel's way.
    fn next(&mut self, serial: i64, counts_from_1904: bool) -> Option<i64> {
        const FROM_1899: i64 = 25_569;
        const FROM_1904: i64 = 24_107;
        let before = self.latest.replace(serial);
        let is_a_day_later = match serial {
            0 if !self.are_dates => return None,
            0 if counts_from_1904 => false,
            // A column without earlier dates has a 0 where a formula found nothing.
            0 if !self.early.iter().any(|&other| other != 0) => return None,
            0 => before != Some(-1),
            1..60 => true,
            _ => false,
        };
        Some(match counts_from_1904 {
            true => serial - FROM_1904,
            false => serial - FROM_1899 + i64::from(is_a_day_later && !self.early.contains(&60)),
        })
    }
}

fn spell(cell: &Data, days: &mut Days, counts_from_1904: bool, text: &mut String) {
    /// From the year 1 to the year 9999.
    const SERIALS: std::ops::Range<f64> = -693_000.0..2_958_466.0;
    // Writing to a String cannot fail.
    let _ = match cell {
        Data::String(own) => text.write_str(trimmed(own)),
        Data::DateTime(time) if time.is_duration() => text.write_str("--:--"),
        Data::DateTime(time) if !SERIALS.contains(&time.as_f64()) => {
            write!(text, "{}", time.as_f64())
        }
        Data::DateTime(time) => match days.next(whole_days(time.as_f64()), counts_from_1904) {
            Some(first) => {
                text.write_str(&Calendar { frequency: Frequency::Daily, first }.label(0))
            }
            None => text.write_str("--:--"),
        },
        other => write!(text, "{other}"),
    };
}
