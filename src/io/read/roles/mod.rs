//! The fourth stage: which columns say when, which tell series apart, and which hold values.

pub mod across;
mod clock;
pub mod date_column;
pub mod keys;
mod labels;
pub mod part;
pub mod row_dates;
mod seasons;
pub mod years;

use self::across::{Across, Unit};
use self::clock::Clock;
use self::keys::Keys;
use self::part::{Part, Times, Values};
use self::row_dates::RowDates;
use self::years::WaterYear;
use super::cells::grid::Origin;
use super::findings::Findings;
use super::options::{Layout, ReadOptions};
use super::scan::role::Role;
use super::table::body::Table;
use super::table::widths;
use crate::error::{Error, Result};
use crate::io::spelling::period_in;
use crate::series::{Date, Frequency};

/// The roles in a table whose format is not known.
pub fn guess<'a>(
    mut table: Table<'a>,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Part<'a>> {
    labels::mark_coordinates(&mut table);
    let format = options.date_reading()?;
    let clock = Clock::find(&table, format.is_some());
    let time_columns: Vec<usize> = clock.columns().collect();
    let mut free: Vec<usize> = (0..table.width()).filter(|c| !time_columns.contains(c)).collect();
    let mut rows = row_dates::read(&table, &clock, format.as_ref(), findings)?;
    let across = match (clock.step, options.layout) {
        (_, Some(Layout::Seasons)) => Some(seasons::as_told(&table, &free, rows.as_ref())?),
        (None, None) => seasons::find(&table, &clock, &free, rows.as_ref(), options, findings)?,
        _ => None,
    };
    let unit = across.as_ref().map(|across| across.unit);
    if let Some(rows) = rows.as_mut().filter(|rows| !rows.has_year) {
        years::from_titles(&mut table, rows, unit, options, findings)?;
    }
    check_short_rows(&table, rows.as_ref(), across.as_ref(), findings)?;
    let water_year =
        WaterYear::find(&table, &clock, rows.as_ref(), across.as_ref(), options, findings);
    if rows.is_none() && unit.is_none_or(|unit| unit == Unit::Step) && clock.step.is_none() {
        keep_holes(&mut table, findings);
    }
    let (mut times, is_by_order) = times(&table, &clock, rows, across.as_ref(), options)?;
    if let Some(across) = &across {
        free.retain(|&column| !across.has(column));
    }
    let first_time = time_columns.iter().copied().min();
    let keys = Keys::find(&table, &free, &times.codes(), first_time, across.is_some())?;
    if let (Times::Steps { steps, .. }, true) = (&mut times, is_by_order) {
        *steps = keys.places();
        if options.period.is_none() && across.is_none() {
            findings.note("no dates found, so give a period option if it has seasons");
        }
    }
    free.retain(|column| !keys.columns.contains(column));
    let reason =
        |&column: &usize| Some((column, labels::reason(&table, column, &keys, first_time)?));
    let reasons: Vec<(usize, &str)> = free.iter().filter_map(reason).collect();
    free.retain(|column| reasons.binary_search_by_key(column, |(column, _)| *column).is_err());
    let values = across.map_or(Values::Down(free), Values::Across);
    Ok(Part { water_year, reasons, ..Part::new(table, times, time_columns, keys, values) })
}

/// The rows' times, and whether nothing but their order gives them.
fn times(
    table: &Table,
    clock: &Clock,
    rows: Option<RowDates>,
    across: Option<&Across>,
    options: &ReadOptions,
) -> Result<(Times, bool)> {
    let unit = across.map(|across| across.unit);
    let dated = |dates, precision| Ok((Times::Dates { dates, precision }, false));
    match (rows, unit) {
        (Some(rows), Some(Unit::Step)) => {
            let first = rows.dates.iter().map(|date| date.year).min().unwrap_or(0);
            let steps = rows.dates.iter().map(|date| date.year - first + 1).collect();
            return Ok((Times::Steps { steps, period: 1 }, false));
        }
        (None, Some(Unit::Step) | None) => {}
        (None, Some(_)) => {
            return dated(vec![Date { year: 0, month: 1, day: 1 }; table.len()], Frequency::Annual);
        }
        (Some(rows), Some(unit)) if rows.has_year || unit == Unit::Year => {
            return dated(rows.dates, rows.precision);
        }
        (Some(rows), Some(_)) => return Err(no_years(&rows)),
        (Some(rows), None)
            if rows.has_year && (rows.has_month || rows.precision == Frequency::Annual) =>
        {
            return dated(rows.dates, rows.precision);
        }
        (Some(rows), None) => {
            let counts_days =
                rows.precision == Frequency::Daily && !rows.has_month && !rows.has_year;
            if clock.step.is_none()
                && options.period.is_none()
                && !(counts_days && rows.dates.is_sorted())
            {
                return Err(no_years(&rows));
            }
        }
    }
    let seasons = clock.step.and_then(|column| match table.roles[column] {
        Role::Month => Some(12),
        Role::Quarter => Some(4),
        Role::Dekad => Some(36),
        _ => period_in(&table.names[column]),
    });
    let steps = clock.step.map(|column| row_dates::steps(table, column)).transpose()?;
    let (is_by_order, period) = (steps.is_none(), options.period.or(seasons).unwrap_or(1));
    let steps = steps.unwrap_or_else(|| (1..=table.len() as i64).collect());
    Ok((Times::Steps { steps, period }, is_by_order))
}

fn no_years(rows: &RowDates) -> Error {
    let given = match (rows.has_year, rows.precision) {
        (true, _) => "years and days, but no months",
        (_, Frequency::Daily) => "days of the year, but no years",
        _ => "seasons, but no years",
    };
    Error::data(format!("the file is not a time series: its rows have {given}"))
        .with_help("statistics by season cannot be modelled, so get the dated values; or pass a period option to take the rows in order")
}

/// A row that is a month needs no cells after that month's last day.
fn check_short_rows(
    table: &Table,
    rows: Option<&RowDates>,
    across: Option<&Across>,
    findings: &mut Findings,
) -> Result<()> {
    let days = rows.zip(across.filter(|across| across.unit == Unit::Day));
    let needed = |row: usize| {
        let last_day = days.and_then(|(rows, across)| {
            let length = Date::days_in_month(rows.dates[row].year, rows.dates[row].month);
            across.columns.iter().find(|(_, heading)| heading.day == length)
        });
        let ends_with_days =
            days.is_some_and(|(_, across)| across.has(table.full_width.saturating_sub(1)));
        last_day.filter(|_| ends_with_days).map_or(table.full_width, |(column, _)| column + 1)
    };
    widths::check_short_rows(table, needed, findings)
}

/// Without dates a value's row is its time, so an empty row must stay as a gap.
fn keep_holes(table: &mut Table, findings: &mut Findings) {
    let grid = table.grid;
    let is_double_spaced = table.holes.len() + 1 >= table.len()
        && table.rows.windows(2).all(|pair| pair[1] - pair[0] > 1);
    let mut holes = std::mem::take(&mut table.holes);
    // Between rows of several cells, a gap would have its separators.
    holes.retain(|&row| table.width() == 1 || grid.width(row) > 1 || grid.origin == Origin::Sheet);
    if let Some(&first) = holes.first().filter(|_| !is_double_spaced) {
        findings.warn(format!(
            "the rows have no dates, so {} is taken as missing (first at {})",
            if holes.len() == 1 { "an empty row" } else { "each empty row" },
            grid.place(first)
        ));
        table.rows.extend(holes);
        table.rows.sort_unstable();
    }
}
