//! The US Geological Survey's tab-delimited RDB (Open-File Report 03-123, section 6.4): comments,
//! a row of headings, a row of formats, then the data; and all that again for each further site.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::io::read::cells::grid::Grid;
use crate::io::read::findings::Findings;
use crate::io::read::options::ReadOptions;
use crate::io::read::roles::keys::Keys;
use crate::io::read::roles::part::{Part, Times, Values};
use crate::io::read::roles::{date_column, row_dates};
use crate::io::read::scan::date::Written;
use crate::io::read::scan::date_format::Reading;
use crate::io::read::scan::digits::{has_digit, whole};
use crate::io::read::scan::role::Role;
use crate::io::read::scan::words;
use crate::io::read::table::body::{Reason, Table};
use crate::series::{Date, Frequency, Units};

const KEYS: [&str; 5] = ["site_no", "parameter_cd", "parm_cd", "ts_id", "dd_nu"];

/// How the headings of columns that hold no measurements end, and what they hold.
const ENDINGS: [(&str, &str); 7] = [
    ("_cd", "flags"),
    ("_fg", "flags"),
    ("_id", "labels"),
    ("_nu", "counts"),
    ("_tm", "times"),
    ("_yr", "years"),
    ("year_last_pk", "years"),
];

/// Units, and the parameter codes and headings that have them.
const UNITS: [(&str, &str); 10] = [
    ("cfs", "00060 00061 72137 peak_va discharge_va"),
    (
        "ft",
        "00062 00065 62610 62611 62614 62615 72019 gage_ht ag_gage_ht gage_height_va lev_va sl_lev_va",
    ),
    ("m3/s", "30208 30209"),
    ("m", "30207"),
    ("af", "00054"),
    ("in", "00045"),
    ("degC", "00010 00020"),
    ("uS/cm", "00095"),
    ("mg/l", "00300 80154"),
    ("tons/day", "80155"),
];

pub fn parts<'a>(
    grid: &'a Grid,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Option<Vec<Part<'a>>>> {
    let is_formats = |row: usize| grid.filled(row).all(words::is_rdb_format);
    let is_signed = |row: usize| {
        grid.has(row, "site_no")
            && (grid.has(row, "peak_dt") || grid.rows_from(row + 1).next().is_some_and(is_formats))
    };
    let Some(top) = grid.find_headings(is_signed) else { return Ok(None) };
    let site = grid.row(top).position(|cell| cell.eq_ignore_ascii_case("site_no")).unwrap_or(0);
    let mut tables: Vec<Table> = Vec::new();
    for row in grid.rows_from(top) {
        match tables.last_mut() {
            Some(table) if table.rows.is_empty() && is_formats(row) => table.described_by.push(row),
            Some(table) if has_digit(grid.cell(row, site)) => table.rows.push(row),
            Some(table) if grid.cell(row, site) != grid.cell(top, site) => {
                let has_numbers = grid.row(row).any(has_digit);
                table
                    .left_out
                    .extend(has_numbers.then_some((row, Reason::Doubtful("numbers but no site"))));
            }
            _ => tables.push(Table::under(grid, row, Vec::new())?),
        }
    }
    let comments: Vec<usize> = (0..grid.height()).filter(|&row| grid.is_comment(row)).collect();
    let legend: Vec<String> =
        comments.iter().take_while(|&&row| row < top).map(|&row| grid.sentence(row)).collect();
    // A row that the user has put a # before is no part of the legend.
    let mut described: Vec<usize> = comments
        .into_iter()
        .filter(|&row| row < top || whole(grid.cell(row, site)).is_none())
        .collect();
    described.extend(
        tables.extract_if(.., |table| table.rows.is_empty()).flat_map(|table| table.described_by),
    );
    tables.iter_mut().take(1).for_each(|table| table.described_by.append(&mut described));
    share_headings(&mut tables);
    tables
        .into_iter()
        .map(|table| part(table, &legend, options, findings))
        .collect::<Result<_>>()
        .map(Some)
}

/// A heading such as `51605_00060_00003` is a series' own number, its parameter and its statistic.
/// The same quantity at each site goes by the first site's heading.
fn share_headings(tables: &mut [Table]) {
    let mut first_headings = HashMap::new();
    for table in tables {
        let mut uses = HashMap::new();
        for (heading, name) in table.headings.iter_mut().zip(&table.names) {
            if let Some((_, quantity)) =
                name.split_once('_').filter(|(number, _)| whole(number).is_some())
            {
                let nth = *uses.entry(quantity).and_modify(|nth| *nth += 1).or_insert(0);
                *heading = first_headings
                    .entry((quantity.to_string(), nth))
                    .or_insert(heading.clone())
                    .clone();
            }
        }
    }
}

fn part<'a>(
    mut table: Table<'a>,
    legend: &[String],
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Part<'a>> {
    let (times, time_columns) = times(&table, options, findings)?;
    let key_columns: Vec<usize> = KEYS.iter().filter_map(|name| table.named(name)).collect();
    key_columns.iter().skip(1).for_each(|&column| table.roles[column] = Role::Variable);
    let mut keys = Keys::declared(&table, &key_columns)?;
    if let Some(parameter) = table.named("parameter_cd").or(table.named("parm_cd")) {
        keys.set_units(|row| units(table.cell(row, parameter), legend));
    }
    let (mut values, mut reasons) = (Vec::new(), Vec::new());
    for column in
        (0..table.width()).filter(|c| !key_columns.contains(c) && !time_columns.contains(c))
    {
        let name = &table.names[column].to_lowercase();
        let code = name.split('_').nth(1).filter(|code| whole(code).is_some());
        table.units[column] = units(
            code.unwrap_or(
                name.strip_prefix('p').filter(|code| whole(code).is_some()).unwrap_or(name),
            ),
            legend,
        );
        match ENDINGS.iter().find(|(ending, _)| name.ends_with(ending)) {
            Some(&(_, reason)) => reasons.push((column, reason)),
            None => values.push(column),
        }
    }
    if table.named("remark_cd").is_some_and(|column| table.column(column).any(|cell| cell == "<")) {
        findings
            .warn("values that remark_cd marks as below a detection limit are taken as that limit");
    }
    table.decimal_marks = b".";
    Ok(Part { reasons, ..Part::new(table, times, time_columns, keys, Values::Down(values)) })
}

/// The rows' times, and the columns that gave them.
fn times(
    table: &Table,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<(Times, Vec<usize>)> {
    let format = options.date_reading()?;
    if let Some(column) = table.named("peak_dt") {
        let dates = match peak_dates(table, column).filter(|_| format.is_none()) {
            Some(dates) => dates,
            // A spreadsheet has rewritten them, or one is spoiled.
            None => date_column::read(table, column, format.as_ref(), findings)?.dates,
        };
        let dates = dates.into_iter().map(water_year).collect();
        findings.note("one value a water year, from October and named for its end");
        return Ok((Times::Dates { dates, precision: Frequency::Annual }, vec![column]));
    }
    let dated = ["datetime", "year_nu", "sample_dt", "lev_dt", "measurement_dt", "dv_dt"];
    let Some(column) = dated.iter().find_map(|name| table.named(name)) else {
        let rows = match (table.named("day_nu"), table.named("month_nu")) {
            (Some(_), _) => "days of the year, but no years",
            (_, Some(_)) => "seasons, but no years",
            _ => "no dates of measurements",
        };
        return Err(Error::data(format!("the file is not a time series: its rows have {rows}"))
            .with_help(
                "download the site's daily values, its monthly or annual statistics, or its peaks",
            ));
    };
    let mut read = date_column::read(table, column, format.as_ref(), findings)?;
    let month = table.named("month_nu").filter(|_| read.precision == Frequency::Annual);
    if let Some(month) = month {
        row_dates::set_months(table, month, &mut read.dates)?;
        read.precision = Frequency::Monthly;
    }
    let columns = [column].into_iter().chain(month).collect();
    Ok((Times::Dates { dates: read.dates, precision: read.precision }, columns))
}

/// The dates of peaks as the USGS writes them, with 00 for a day or month that is unknown.
fn peak_dates(table: &Table, column: usize) -> Option<Vec<Date>> {
    // A year with a highest stage but no peak flow may have only the stage's date.
    let of_stage = table.named("ag_dt").unwrap_or(column);
    let date = |row| {
        let cell = [column, of_stage]
            .map(|own| table.cell(row, own))
            .into_iter()
            .find(|cell| !cell.is_empty())?;
        Some(Written::scan(cell)?.read(&Reading::YearFirst).filter(|stamp| !stamp.is_short)?.date)
    };
    (0..table.len()).map(date).collect()
}

/// A peak whose month is unknown counts as January's, since its year is the water year already.
fn water_year(date: Date) -> Date {
    const OCTOBER: u32 = 10;
    Date { year: date.year + i64::from(date.month >= OCTOBER), month: 1, day: 1 }
}

/// The units of a parameter code or heading. The legend has those of rarer codes, as in
/// `00060  Discharge, cubic feet per second (Mean)`.
fn units(code: &str, legend: &[String]) -> Option<Units> {
    let known = UNITS.iter().find(|(_, codes)| codes.split(' ').any(|own| own == code));
    let described = || {
        let has_code =
            |line: &&String| code.len() == 5 && line.split_whitespace().any(|word| word == code);
        let endings = legend
            .iter()
            .filter(has_code)
            .filter_map(|line| line.split(" (").next()?.rsplit_once(", "));
        endings
            .map(|(_, ending)| ending)
            .find(|ending| ending.contains(" per ") || ending.contains("feet"))
    };
    Units::parse(known.map(|(units, _)| *units).or_else(described)?)
}
