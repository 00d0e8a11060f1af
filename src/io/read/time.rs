//! What the columns that say when give for each row.

use super::clock::Clock;
use super::date_column;
use super::date_text::{Reading, day_of_year};
use super::findings::{Findings, quoted};
use super::number::integer;
use super::table::Table;
use super::words;
use crate::error::{Error, Result};
use crate::series::{Date, Frequency};

/// Stands in for a year that the rows do not give. It has a 29th of February.
const ANY_YEAR: i64 = 2000;

/// What the rows say of their time. A yearbook's headings say the rest.
#[derive(Debug)]
pub struct RowDates {
    /// Not yet checked to exist. Parts that are not given are 1, or `ANY_YEAR`.
    pub dates: Vec<Date>,
    pub precision: Frequency,
    pub has_year: bool,
    pub has_month: bool,
    /// Whether years were written as `1990-91`.
    pub are_spans: bool,
}

impl Clock {
    /// The date of each row, as far as the rows give it; `None` if they give no part of it.
    pub fn row_dates(
        &self,
        table: &Table,
        format: Option<&Reading>,
        findings: &mut Findings,
    ) -> Result<Option<RowDates>> {
        let mut rows = match self.date {
            Some(column) => {
                let read = date_column::read(table, column, format, findings)?;
                let has_month = read.precision != Frequency::Annual;
                RowDates {
                    dates: read.dates,
                    precision: read.precision,
                    has_year: true,
                    has_month,
                    are_spans: read.are_spans,
                }
            }
            None if self.month.or(self.quarter).or(self.day).is_none() => return Ok(None),
            None => RowDates {
                dates: vec![Date { year: ANY_YEAR, month: 1, day: 1 }; table.len()],
                precision: Frequency::Annual,
                has_year: false,
                has_month: false,
                are_spans: false,
            },
        };
        self.add_parts(table, &mut rows)?;
        Ok(Some(rows))
    }

    fn add_parts(&self, table: &Table, rows: &mut RowDates) -> Result<()> {
        if let (Some(column), false) = (self.month, rows.has_month) {
            set(table, column, "month", &mut rows.dates, |date, cell| {
                Some(Date { month: words::month(cell)?, ..date })
            })?;
            (rows.precision, rows.has_month) = (Frequency::Monthly, true);
        } else if let (Some(column), false) = (self.quarter, rows.has_month) {
            set(table, column, "quarter", &mut rows.dates, |date, cell| {
                Some(Date { month: 3 * words::quarter(cell)? - 2, ..date })
            })?;
            (rows.precision, rows.has_month) = (Frequency::Quarterly, true);
        }
        match (self.day, self.day_of_year) {
            _ if rows.precision == Frequency::Daily => return Ok(()),
            (Some(column), _) => set(table, column, "day", &mut rows.dates, |date, cell| {
                Some(Date { day: words::day(cell)?, ..date })
            })?,
            (_, Some(column)) if rows.has_year => {
                set(table, column, "day of the year", &mut rows.dates, |date, cell| {
                    day_of_year(date.year, integer(cell)?)
                })?;
                rows.has_month = true;
            }
            _ => return Ok(()),
        }
        rows.precision = Frequency::Daily;
        Ok(())
    }

    /// The number of each row's step, where a column gives it.
    pub fn steps(&self, table: &Table) -> Result<Option<Vec<i64>>> {
        let Some(column) = self.step else { return Ok(None) };
        let step = |(row, cell): (usize, &str)| {
            let number = cell.strip_suffix(".0").unwrap_or(cell).parse::<i32>();
            number.map(i64::from).map_err(|_| not_a(table, row, column, "step number"))
        };
        table.column(column).enumerate().map(step).collect::<Result<_>>().map(Some)
    }
}

/// Sets one part of each date from a column. An empty cell repeats the one above it.
fn set(
    table: &Table,
    column: usize,
    part: &str,
    dates: &mut [Date],
    with: impl Fn(Date, &str) -> Option<Date>,
) -> Result<()> {
    let mut latest = "";
    for (row, (date, cell)) in dates.iter_mut().zip(table.column(column)).enumerate() {
        latest = if cell.is_empty() { latest } else { cell };
        *date = with(*date, latest).ok_or_else(|| not_a(table, row, column, part))?;
    }
    Ok(())
}

fn not_a(table: &Table, row: usize, column: usize, what: &str) -> Error {
    Error::data(format!(
        "{}: {} is not a {what}",
        table.place(row),
        quoted(table.cell(row, column))
    ))
    .with_help("mend the row, or put # in front of it to leave it out")
}
