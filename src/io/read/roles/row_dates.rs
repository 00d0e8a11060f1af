//! What the columns that say when give for each row.

use super::across::dekad_start;
use super::clock::Clock;
use super::date_column;
use crate::error::{Error, Result};
use crate::io::read::findings::{Findings, quoted};
use crate::io::read::scan::date::day_of_year;
use crate::io::read::scan::date_format::Reading;
use crate::io::read::scan::digits::integer;
use crate::io::read::scan::words;
use crate::io::read::table::body::Table;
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

/// The date of each row, as far as the rows give it; `None` if they give no part of it.
pub(super) fn read(
    table: &Table,
    clock: &Clock,
    format: Option<&Reading>,
    findings: &mut Findings,
) -> Result<Option<RowDates>> {
    let mut rows = match clock.date {
        Some(column) => {
            let date_column::Dates { dates, precision, are_spans } =
                date_column::read(table, column, format, findings)?;
            RowDates {
                dates,
                precision,
                has_year: true,
                has_month: precision != Frequency::Annual,
                are_spans,
            }
        }
        None if clock.month.or(clock.quarter).or(clock.dekad).or(clock.day).is_none() => {
            return Ok(None);
        }
        None => RowDates {
            dates: vec![Date { year: ANY_YEAR, month: 1, day: 1 }; table.len()],
            precision: Frequency::Annual,
            has_year: false,
            has_month: false,
            are_spans: false,
        },
    };
    add_month(table, clock, &mut rows)?;
    if rows.precision != Frequency::Daily {
        add_day(table, clock, &mut rows)?;
    }
    Ok(Some(rows))
}

fn add_month(table: &Table, clock: &Clock, rows: &mut RowDates) -> Result<()> {
    if let (Some(column), false) = (clock.month, rows.has_month) {
        set_months(table, column, &mut rows.dates)?;
        (rows.precision, rows.has_month) = (Frequency::Monthly, true);
    } else if let (Some(column), false) = (clock.quarter, rows.has_month) {
        set(table, column, "quarter", &mut rows.dates, |date, cell| {
            Some(Date { month: 3 * words::quarter(cell)? - 2, ..date })
        })?;
        (rows.precision, rows.has_month) = (Frequency::Quarterly, true);
    }
    Ok(())
}

/// Gives each date the month in a column.
pub fn set_months(table: &Table, column: usize, dates: &mut [Date]) -> Result<()> {
    set(table, column, "month", dates, |date, cell| {
        Some(Date { month: words::month(cell)?, ..date })
    })
}

fn add_day(table: &Table, clock: &Clock, rows: &mut RowDates) -> Result<()> {
    match (clock.day, clock.day_of_year, clock.dekad) {
        (Some(column), ..) => set(table, column, "day", &mut rows.dates, |date, cell| {
            Some(Date { day: words::day(cell)?, ..date })
        })?,
        (_, Some(column), _) if rows.has_year => {
            set(table, column, "day of the year", &mut rows.dates, |date, cell| {
                day_of_year(date.year, integer(cell)?)
            })?;
            rows.has_month = true;
        }
        (.., Some(column)) => {
            let has_month = rows.has_month;
            set(table, column, "ten-day period", &mut rows.dates, |date, cell| {
                let first_day = dekad_start(words::dekad(cell)?);
                Some(Date {
                    month: if has_month { date.month } else { first_day.month },
                    day: first_day.day,
                    ..date
                })
            })?;
            rows.has_month = true;
        }
        _ => return Ok(()),
    }
    rows.precision = Frequency::Daily;
    Ok(())
}

/// The number of each row's step.
pub(super) fn steps(table: &Table, column: usize) -> Result<Vec<i64>> {
    let step = |(row, cell): (usize, &str)| {
        let number = cell.strip_suffix(".0").unwrap_or(cell).parse::<i32>();
        number.map(i64::from).map_err(|_| not_a(table, row, column, "step number"))
    };
    table.column(column).enumerate().map(step).collect()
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
