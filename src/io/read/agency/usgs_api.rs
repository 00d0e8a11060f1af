//! The US Geological Survey's Water Data APIs, which replace RDB: a row for each value, in no
//! order, with its site, parameter, statistic and units beside it.

use crate::error::{Error, Result};
use crate::io::read::cells::grid::Grid;
use crate::io::read::findings::Findings;
use crate::io::read::options::ReadOptions;
use crate::io::read::roles::date_column;
use crate::io::read::roles::keys::Keys;
use crate::io::read::roles::part::{Part, Times, Values};
use crate::io::read::scan::role::Role;
use crate::io::read::table::body::{Reason, Table};
use crate::series::Frequency;

pub const SITE: &str = "monitoring_location_id";

/// What tells a site's series apart, each with the value that sorts first: mean flow leads.
const VARIABLES: [(&str, &str); 7] = [
    ("parameter_code", "00060"),
    ("statistic_id", "00003"),
    ("parent_statistic_id", "00003"),
    ("computation", "arithmetic_mean"),
    ("time_series_id", ""),
    ("parent_time_series_id", ""),
    ("unit_of_measure", ""),
];

pub fn parts<'a>(
    grid: &'a Grid,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Option<Vec<Part<'a>>>> {
    let has = |row: usize, names: &[&str]| names.iter().any(|name| grid.has(row, name));
    let is_signed = |row: usize| {
        has(row, &[SITE])
            && has(row, &["value"])
            && has(row, &["time", "start_date", "time_of_year"])
    };
    let Some(top) = grid.find_headings(is_signed) else { return Ok(None) };
    let rows = grid.rows_from(top + 1);
    // Pages that were put one after another each have the headings.
    let (pages, rows): (Vec<usize>, Vec<usize>) =
        rows.partition(|&row| grid.row(row).eq(grid.row(top)));
    let mut table = Table::under(grid, top, rows)?;
    table.described_by.extend(pages);
    table.decimal_marks = b".";
    if table.rows.is_empty() {
        return Ok(Some(Vec::new()));
    }
    let time = time_column(&mut table)?;
    let mut keys: Vec<(usize, &str)> =
        table.named(SITE).map(|column| (column, "")).into_iter().collect();
    for (column, leader) in VARIABLES
        .iter()
        .filter_map(|(name, leader)| Some((table.named(name)?, *leader)))
        .collect::<Vec<_>>()
    {
        if table.roles[column] != Role::Unit {
            table.roles[column] = Role::Variable;
        }
        keys.push((column, leader));
    }
    let order = |row: usize| {
        let of_keys = keys.iter().map(move |&(column, leader)| {
            (grid.cell(row, column) != leader, grid.cell(row, column))
        });
        of_keys.chain([(false, grid.cell(row, time))])
    };
    table.rows.sort_by(|&a, &b| order(a).cmp(order(b)));
    let read = date_column::read(&table, time, options.date_reading()?.as_ref(), findings)?;
    let precision = match table.named("interval_type").map(|column| table.cell(0, column)) {
        Some("month") => Frequency::Monthly,
        Some("calendar_year" | "water_year") => Frequency::Annual,
        _ => read.precision,
    };
    let times = Times::Dates { dates: read.dates, precision };
    let keys = Keys::declared(&table, &keys.iter().map(|(column, _)| *column).collect::<Vec<_>>())?;
    let values = Values::Down(table.named("value").into_iter().collect());
    let reasons = (0..table.width()).map(|column| (column, "about the value")).collect();
    Ok(Some(vec![Part { reasons, ..Part::new(table, times, vec![time], keys, values) }]))
}

/// Peaks go by their water year. Statistics come for months and for both kinds of year together,
/// and only the finest are kept.
fn time_column(table: &mut Table) -> Result<usize> {
    let mut names = ["water_year", "time", "start_date"];
    if let Some(column) = table.named("interval_type") {
        let kinds = ["month", "calendar_year", "water_year"];
        let finest = kinds.into_iter().find(|kind| table.column(column).any(|cell| cell == *kind));
        let keeps: Vec<bool> =
            table.column(column).map(|cell| finest.is_none_or(|kind| cell == kind)).collect();
        table.retain(&keeps, Reason::Plain("statistics of other intervals"));
        if finest == Some("water_year") {
            names[2] = "end_date";
        }
    }
    names.iter().find_map(|name| table.named(name)).ok_or_else(|| {
        Error::data("the file is not a time series: its rows have days of the year, but no years")
            .with_help("download the site's daily values, or its statistics by month or year")
    })
}
