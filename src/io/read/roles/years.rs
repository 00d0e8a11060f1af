//! The year of a table's values, where a title gives it or where it is a water year.

use std::cmp::Reverse;

use super::across::{Across, Unit};
use super::clock::{Clock, is_year};
use super::row_dates::RowDates;
use crate::error::{Error, Result};
use crate::io::read::findings::Findings;
use crate::io::read::options::ReadOptions;
use crate::io::read::scan::digits::years_in;
use crate::io::read::scan::role::Role;
use crate::io::read::scan::words;
use crate::io::read::table::body::Table;
use crate::series::{Date, Frequency};

/// Years that run past December under one label.
#[derive(Debug, Clone, Copy)]
pub struct WaterYear {
    first_month: u32,
    is_named_for_start: bool,
}

impl WaterYear {
    /// Whether the table's years are water years, by the order of their months or by their heading.
    pub(super) fn find(
        table: &Table,
        clock: &Clock,
        rows: Option<&RowDates>,
        across: Option<&Across>,
        options: &ReadOptions,
        findings: &mut Findings,
    ) -> Option<Self> {
        const OCTOBER: u32 = 10;
        let first_month = match across {
            Some(Across { unit: Unit::Quarter | Unit::Month | Unit::Dekad, columns, .. }) => {
                first_month(&columns.iter().map(|(_, date)| *date).collect::<Vec<_>>())
            }
            Some(Across { unit: Unit::Step, .. }) => return None,
            Some(_) => first_month(&rows?.dates),
            None => {
                let has_years = clock.date.is_none_or(|column| table.mostly(column, is_year));
                clock.month.or(clock.quarter).or(clock.dekad).filter(|_| has_years)?;
                first_month(&rows.filter(|rows| rows.has_year)?.dates)
            }
        };
        let are_spans =
            rows.is_some_and(|rows| rows.are_spans) || across.is_some_and(|own| own.are_spans);
        let is_headed = clock.date.is_some_and(|column| table.roles[column] == Role::WaterYear);
        if first_month.is_none() && (is_headed || are_spans) {
            findings
                .warn("the months do not show where the water year starts, so October is assumed");
        }
        let first_month = first_month.or((is_headed || are_spans).then_some(OCTOBER))?;
        let is_named_for_start = options.water_year_by_start && !are_spans;
        let month = Frequency::Monthly.season_name(first_month as usize - 1);
        findings.note(match (are_spans, is_named_for_start) {
            (true, _) => format!("water years from {month}"),
            (_, true) => format!("water years from {month}, named for the year they start in"),
            _ => format!("water years from {month}, taken as named for the year they end in (see the water_year option)"),
        });
        Some(Self { first_month, is_named_for_start })
    }

    /// Moves a date under a water year's label into its calendar year.
    pub fn shift(self, date: &mut Date) {
        date.year += i64::from(self.is_named_for_start) - i64::from(date.month >= self.first_month);
    }
}

/// The month that a year's label starts with, where the months run past December under one label.
fn first_month(dates: &[Date]) -> Option<u32> {
    let forward = dates.first()?.year <= dates.last()?.year;
    let pairs = || {
        dates.windows(2).map(|pair| if forward { (pair[0], pair[1]) } else { (pair[1], pair[0]) })
    };
    let new_years = || pairs().filter(|(a, b)| a.month >= 10 && b.month == 1);
    if new_years().next().is_none() || new_years().any(|(a, b)| a.year != b.year) {
        return None;
    }
    // A year may lack its first rows. So the start is one that leaves each year's months in order;
    // of those the commonest, and then the earliest.
    let disorder = |month: u32| {
        let place = |date: &Date| (date.month + 12 - month) % 12;
        pairs().filter(|(a, b)| a.year == b.year && place(a) > place(b)).count()
    };
    let starts =
        |month: u32| pairs().filter(|(a, b)| b.year == a.year + 1 && b.month == month).count();
    let turn = [1]
        .into_iter()
        .chain((2..=12).rev())
        .max_by_key(|&month| (Reverse(disorder(month)), starts(month)))
        .filter(|&month| starts(month) > 0);
    turn.or(pairs().next().map(|(a, _)| a.month)).filter(|&month| month > 1)
}

/// Gives rows without a year that of the nearest title above them, or of their sheet's name.
///
/// A table of days and months can only be of one year, so any year in its title will do. Other
/// rows of seasons may be means of many years, so their title must be a year and nothing else.
pub(super) fn from_titles(
    table: &mut Table,
    rows: &mut RowDates,
    across: Option<Unit>,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<()> {
    let is_calendar = match across {
        Some(Unit::Month) => rows.precision == Frequency::Daily,
        Some(unit) => matches!(unit, Unit::Day | Unit::DekadOfMonth),
        None => false,
    };
    if !is_calendar && (across.is_some() || !rows.has_month || options.period.is_some()) {
        return Ok(());
    }
    let grid = table.grid;
    // In `October 1990 to September 1991` the later year names the water year.
    let year_in = |text: &str| years_in(text).max().filter(|_| is_calendar || is_only_a_year(text));
    let sheet = grid.sheet.as_ref().map_or("", |sheet| &sheet.name);
    let (mut year, mut above, mut titles, mut years) = (year_in(sheet), 0, Vec::new(), Vec::new());
    for (index, &row) in table.rows.iter().enumerate() {
        // Between two days of one table there may be a row of totals, which is no title.
        let is_totals =
            |row: usize| words::is_summary(grid.cell(row, 0)) && grid.filled(row).count() > 3;
        let mut between = (above..row).rev().filter(|&row| !is_totals(row));
        if let Some((title, own)) =
            between.find_map(|row| Some((row, year_in(&grid.sentence(row))?)))
            && (index > 0 || !is_only_a_year(sheet))
        {
            year = Some(own);
            titles.push(title);
        }
        above = row + 1;
        match year {
            Some(year) => years.push(year),
            None if !is_calendar => return Ok(()),
            None => {
                return Err(Error::data(format!(
                    "{} has days and months, but no year",
                    table.place(index)
                ))
                .with_help("add a column \"year\", or a title with the year above the table"));
            }
        }
    }
    rows.dates.iter_mut().zip(years).for_each(|(date, year)| date.year = year);
    rows.has_year = true;
    findings.note(format!(
        "the year taken from the {}",
        if titles.is_empty() { "sheet's name" } else { "title" }
    ));
    table.left_out.retain(|(row, _)| titles.binary_search(row).is_err());
    table.described_by.extend(titles);
    Ok(())
}

/// As in `2003`, `WY2003` or `Year: 2003`.
fn is_only_a_year(text: &str) -> bool {
    let rest = text.replace(|c: char| c.is_ascii_digit(), "");
    let is_bare = words::pieces(&rest).next().is_none();
    years_in(text).count() == 1
        && text.len() - rest.len() == 4
        && (is_bare || matches!(Role::of(&rest), Role::Year | Role::WaterYear))
}
