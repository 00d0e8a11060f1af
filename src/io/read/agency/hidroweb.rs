//! HidroWeb, of Brazil's water agency ANA: a row for each month, with a column for each day. A
//! month may come several times: raw and checked, and for levels as readings and as daily means.

use std::collections::HashMap;

use crate::error::{Result, count};
use crate::io::read::cells::grid::Grid;
use crate::io::read::findings::Findings;
use crate::io::read::options::ReadOptions;
use crate::io::read::roles::across::{Across, Unit};
use crate::io::read::roles::date_column;
use crate::io::read::roles::keys::Keys;
use crate::io::read::roles::part::{Part, Times, Values};
use crate::io::read::scan::date_format::Reading;
use crate::io::read::table::body::{Reason, Table};
use crate::series::{Date, Frequency, Units};

const STATION: &str = "EstacaoCodigo";

/// What the days' headings start with, and its units: flow, level and rain.
const QUANTITIES: [(&str, &str); 3] = [("Vazao", "m3/s"), ("Cota", "cm"), ("Chuva", "mm")];

pub fn parts<'a>(
    grid: &'a Grid,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Option<Vec<Part<'a>>>> {
    let is_heading = |row: usize| grid.width(row) > 31 && grid.has(row, STATION);
    let Some(top) = grid.find_headings(is_heading) else { return Ok(None) };
    let (pages, mut rows): (Vec<usize>, Vec<usize>) =
        grid.rows_from(top + 1).partition(|&row| is_heading(row));
    rows.retain(|&row| grid.filled(row).count() > 1);
    let mut table = Table::under(grid, top, rows)?;
    let days_of = |(stem, units): (&str, &'static str)| {
        let days = (1..=31).map(|day| Some((table.named(&format!("{stem}{day:02}"))?, day)));
        Some((days.collect::<Option<Vec<_>>>().filter(|days| days.is_sorted())?, units))
    };
    let date = table.named("Data").or(table.named("DataHora"));
    let (Some((days, units)), Some(date), Some(station)) =
        (QUANTITIES.into_iter().find_map(days_of), date, table.named(STATION))
    else {
        return Ok(None);
    };
    if table.rows.is_empty() {
        return Ok(Some(Vec::new()));
    }
    table.described_by.extend((0..top).chain(pages));
    (table.common_units, table.decimal_marks) = (Units::parse(units), b".,");
    let format = options.date_reading()?.unwrap_or(Reading::DayFirst);
    let dates = date_column::read(&table, date, Some(&format), findings)?.dates;
    let keeps = best_rows(&table, station, &dates, &days, findings);
    table.retain(&keeps, Reason::Plain("the month is there again, checked or as daily means"));
    let dates =
        dates.into_iter().zip(keeps).filter_map(|(date, keeps)| keeps.then_some(date)).collect();
    let (times, keys) = (
        Times::Dates { dates, precision: Frequency::Monthly },
        Keys::declared(&table, &[station])?,
    );
    let reasons =
        (0..table.width()).map(|column| (column, "monthly statistics and flags")).collect();
    let values = Values::Across(Across::numbered(Unit::Day, days));
    Ok(Some(vec![Part { reasons, ..Part::new(table, times, vec![date], keys, values) }]))
}

/// Whether each row is the best of its month: it has values, is checked, and holds daily means.
fn best_rows(
    table: &Table,
    station: usize,
    dates: &[Date],
    days: &[(usize, u32)],
    findings: &mut Findings,
) -> Vec<bool> {
    let [level, is_mean] = ["NivelConsistencia", "MediaDiaria"].map(|name| table.named(name));
    let is = |row: usize, column: Option<usize>, code: &str| {
        column.is_some_and(|column| table.cell(row, column) == code)
    };
    let month = |row: usize| (table.cell(row, station), dates[row].year, dates[row].month);
    let rank = |row: usize| {
        let has_values = days.iter().any(|&(column, _)| !table.cell(row, column).is_empty());
        (has_values, is(row, level, "2"), is(row, is_mean, "1"))
    };
    let mut best = HashMap::new();
    for row in 0..table.len() {
        let own = best.entry(month(row)).or_insert(rank(row));
        *own = rank(row).max(*own);
    }
    let raw =
        best.values().filter(|(has_values, is_checked, _)| *has_values && !is_checked).count();
    if raw > 0 && level.is_some() {
        findings.note(format!("{} raw, and not yet checked by the agency", count(raw, "month")));
    }
    (0..table.len()).map(|row| best[&month(row)] == rank(row)).collect()
}
