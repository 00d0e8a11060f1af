//! From a table whose roles are known to its observations.

use std::collections::HashMap;

use super::codes::{self, Known};
use super::label::UNNAMED;
use super::observations::{Column, Observations};
use super::values::{self, Numbers};
use super::{check, columns};
use crate::error::{Result, count};
use crate::io::read::cells::grid::Origin;
use crate::io::read::findings::Findings;
use crate::io::read::options::ReadOptions;
use crate::io::read::roles::across::{Across, Unit};
use crate::io::read::roles::keys::Keys;
use crate::io::read::roles::part::{Part, Times, Values};
use crate::io::read::scan::date::is_date;
use crate::io::read::scan::words;
use crate::io::read::table::body::{Heading, Table};
use crate::io::spelling::{NOT_A_CODE, is_gap_code};
use crate::series::Date;

/// Reads the values. Dates across the top may each stand over several variables, which then have
/// observations of their own.
pub fn observations(
    part: Part,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Vec<Observations>> {
    let table = &part.table;
    let read = match &part.values {
        Values::Down(columns) => {
            let mut read = values::read(table, columns, options, findings)?;
            columns::drop_jottings(table, &mut read, findings);
            read
        }
        Values::Across(across) => {
            findings.note(format!("a table with a column for each {}", across.noun()));
            let columns: Vec<usize> = across.columns.iter().map(|(column, _)| *column).collect();
            values::read(table, &columns, options, findings)?
        }
    };
    columns::account(&part, &read, findings);
    if read.is_empty() {
        return Ok(Vec::new());
    }
    check::roles(&part, &read, options, findings)?;
    let known = Known {
        given: options.missing.as_deref(),
        declared: &table.gap_codes,
        are_literal: means_its_numbers(table, &read),
        is_foreign: is_foreign(table, &read),
    };
    let fallback = read.iter().position(|numbers| Some(numbers.column) == part.fallback);
    let mut all = match &part.values {
        Values::Down(_) => vec![down(table, part.times, part.keys, read, findings)],
        Values::Across(across) => {
            let melted =
                |(name, columns): (&str, Vec<_>)| melt(&part, across, name, &columns, &read);
            variables(table, across).into_iter().map(melted).collect()
        }
    };
    for observations in &mut all {
        if let Some((water_year, Times::Dates { dates, .. })) =
            part.water_year.zip(Some(&mut observations.times))
        {
            dates.iter_mut().for_each(|date| water_year.shift(date));
        }
        codes::remove(observations, &known, findings);
        if let Some(index) = fallback.filter(|&index| index > 0) {
            fill_from(observations, index, findings);
        }
        observations.drop_impossible_days()?;
        if matches!(part.values, Values::Across(_)) {
            observations.drop_blank_ends();
        }
    }
    Ok(all)
}

/// Whether the file has no need of codes, or marks a value that looks like one as `write` does.
fn means_its_numbers(table: &Table, read: &[Numbers]) -> bool {
    let is_marked = |Numbers { column, values }: &Numbers| {
        let first = values.iter().position(|&value| is_gap_code(value));
        first.is_some_and(|row| table.cell(row, *column).ends_with(NOT_A_CODE))
    };
    table.grid.origin == Origin::Typed || read.iter().any(is_marked)
}

/// Whether a negative whole number is spelled otherwise than by `write`, which gives `-5.0`.
fn is_foreign(table: &Table, read: &[Numbers]) -> bool {
    read.iter().any(|Numbers { column, values }| {
        let first =
            values.iter().position(|&value| (-1e9..0.0).contains(&value) && value.fract() == 0.0);
        first.is_some_and(|row| !table.cell(row, *column).ends_with(".0"))
    })
}

/// One observation for each row.
fn down(
    table: &Table,
    times: Times,
    mut keys: Keys,
    read: Vec<Numbers>,
    findings: &mut Findings,
) -> Observations {
    let (is_alone, mut uses) = (read.len() == 1, HashMap::new());
    let column = |(index, Numbers { column, values }): (usize, Numbers)| {
        let mut heading = table.headings[column].clone();
        if heading.name.is_empty() && !is_alone {
            heading.name = format!("{UNNAMED}{}", index + 1);
        }
        let times = *uses.entry(heading.clone()).and_modify(|times| *times += 1).or_insert(1);
        if times > 1 {
            findings.note("repeated names numbered");
            heading.name = format!("{}_{times}", heading.name);
        }
        let common = table.common_units.clone().filter(|_| is_alone);
        Column { heading, units: table.units[column].clone().or(common), values }
    };
    if !is_alone {
        // A column of units does not say which of several quantities it is for.
        keys.groups.iter_mut().for_each(|group| group.units = None);
    }
    Observations {
        times,
        lines: table.rows.iter().map(|&row| table.grid.line(row)).collect(),
        line_word: table.grid.origin.row_word().to_string(),
        groups: keys.groups,
        group_of: keys.of_row,
        columns: read.into_iter().enumerate().map(column).collect(),
    }
}

/// The columns of each variable that a second row of headings names beside the dates.
fn variables<'a>(table: &'a Table, across: &Across) -> Vec<(&'a str, Vec<(usize, Date)>)> {
    let mut variables: Vec<(&str, Vec<(usize, Date)>)> = Vec::new();
    for &(column, date) in &across.columns {
        let Heading { group, name } = &table.headings[column];
        let name = match across.unit {
            Unit::Year | Unit::Date(_) if is_date(&table.names[column]) => "",
            Unit::Year | Unit::Date(_) if is_date(group) => name,
            Unit::Year | Unit::Date(_) => group,
            _ => "",
        };
        match variables.iter_mut().find(|(own, _)| *own == name) {
            Some((_, columns)) => columns.push((column, date)),
            None => variables.push((name, vec![(column, date)])),
        }
    }
    variables
}

/// One observation for each cell in these columns of a yearbook.
fn melt(
    part: &Part,
    across: &Across,
    name: &str,
    columns: &[(usize, Date)],
    read: &[Numbers],
) -> Observations {
    let table = &part.table;
    let cells =
        || (0..table.len()).flat_map(|row| (0..columns.len()).map(move |index| (row, index)));
    let own = |column: &usize| read.binary_search_by_key(column, |numbers| numbers.column).ok();
    let own: Vec<Option<usize>> = columns.iter().map(|(column, _)| own(column)).collect();
    let values =
        cells().map(|(row, index)| own[index].map_or(f64::NAN, |own| read[own].values[row]));
    let times = match &part.times {
        Times::Dates { dates, precision } => Times::Dates {
            dates: cells().map(|(row, index)| across.date(dates[row], columns[index].1)).collect(),
            precision: across.precision(*precision),
        },
        Times::Steps { steps, .. } => {
            let first = steps.iter().copied().min().unwrap_or(0);
            let step = |(row, index): (usize, usize)| {
                (steps[row] - first) * columns.len() as i64 + index as i64 + 1
            };
            Times::Steps { steps: cells().map(step).collect(), period: columns.len() }
        }
    };
    let units =
        words::units_in(name).or(table.units[columns[0].0].clone()).or(table.common_units.clone());
    let heading = Heading { group: String::new(), name: name.to_string() };
    Observations {
        times,
        lines: cells().map(|(row, _)| table.grid.line(table.rows[row])).collect(),
        line_word: table.grid.origin.row_word().to_string(),
        groups: part.keys.groups.clone(),
        group_of: cells().map(|(row, _)| part.keys.of_row[row]).collect(),
        columns: vec![Column { heading, units, values: values.collect() }],
    }
}

/// Fills the gaps of the first column from another, and drops that one.
fn fill_from(observations: &mut Observations, index: usize, findings: &mut Findings) {
    let fallback = observations.columns.remove(index);
    let first = &mut observations.columns[0];
    let pairs = first.values.iter_mut().zip(&fallback.values);
    let gaps = pairs.filter(|(own, other)| own.is_nan() && !other.is_nan());
    findings.note(match gaps.map(|(own, other)| *own = *other).count() {
        0 => format!("left out: {} (it fills no gap of {})", fallback.heading, first.heading),
        filled => format!(
            "{} of {} filled from {}",
            count(filled, "gap"),
            first.heading,
            fallback.heading
        ),
    });
}
