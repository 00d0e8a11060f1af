//! The second rule of reading: a result that is implausible is warned of or refused, with the
//! option that settles it.

use super::assemble::Record;
use super::codes::kept_as_a_value;
use super::values::Numbers;
use crate::error::{Error, Result};
use crate::io::read::findings::{Findings, quoted};
use crate::io::read::options::ReadOptions;
use crate::io::read::roles::part::{Part, Times, Values};
use crate::io::read::scan::date::is_date;
use crate::io::read::scan::digits::{has_digit, is_historical, runs, whole, years_in};
use crate::io::read::scan::{number, words};
use crate::io::read::table::body::Table;
use crate::io::spelling::{heads_steps, is_gap_code};
use crate::series::{Frequency, Series};

/// Checks the roles that were found against the numbers that were `read` under them.
pub(super) fn roles(
    part: &Part,
    read: &[Numbers],
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<()> {
    if matches!(part.values, Values::Across(_)) {
        return Ok(());
    }
    if options.header.is_none() {
        numbers_for_names(&part.table, read, findings);
    }
    if options.layout.is_none() && options.period.is_none() {
        seasons_for_sites(part, read, findings);
    }
    match part.times {
        Times::Steps { .. } => unread_dates(part, read, options, findings),
        Times::Dates { .. } => Ok(()),
    }
}

/// Checks the series themselves.
pub fn record(record: &Record, options: &ReadOptions, findings: &mut Findings) {
    let columns = record.frame.columns();
    if options.missing.as_ref().is_none_or(|codes| !codes.is_empty())
        && let Some((code, series)) =
            columns.iter().find_map(|series| Some((lone_negative(series.values())?, series)))
    {
        findings.warn(kept_as_a_value(code, series.name()));
    }
    if options.columns.is_none() {
        no_record_first(&columns[0], &record.labels[0].heading.name, columns.len(), findings);
    }
    if !findings.explains_gaps && options.period.is_none() {
        mostly_gaps(columns, findings);
    }
}

/// Headings that are numbers like the values under them may be a first row without its date.
fn numbers_for_names(table: &Table, read: &[Numbers], findings: &mut Findings) {
    let is_like_its_values = |Numbers { column, values }: &Numbers| {
        let name = &table.names[*column];
        let is_near = |own: f64| values.iter().any(|value| (0.5..=2.0).contains(&(value / own)));
        !name.starts_with("00")
            && number::parse(name).is_some_and(|own| whole(name).is_none() || is_near(own.value))
    };
    let counts = read.len() > 2
        && read.iter().zip(&read[1..]).all(|(a, b)| {
            whole(&table.names[a.column])
                .is_some_and(|own| whole(&table.names[b.column]) == own.checked_add(1))
        });
    let is_heading = heads_steps(&table.names[0])
        || table.roles.iter().any(|role| role.is_time() || role.is_key());
    if !is_heading && !counts && read.iter().all(is_like_its_values) {
        let place = table.grid.place(table.described_by.first().copied().unwrap_or(0));
        findings.warn(format!(
            "the names are numbers, such as {} ({place}); if that is no row of headings, pass the right one as the header option, or 0 for none",
            quoted(&table.names[read[0].column])
        ));
    }
}

/// Twelve or 36 series by years may be one series by months or ten-day periods.
fn seasons_for_sites(part: &Part, read: &[Numbers], findings: &mut Findings) {
    let names = &part.table.names;
    let is_by_years = matches!(
        part.times,
        Times::Dates { precision: Frequency::Annual, .. } | Times::Steps { period: 1, .. }
    );
    let is_ours = names[0] == "date" || heads_steps(&names[0]);
    let count = read.iter().filter(|own| !words::is_summary(&names[own.column])).count();
    let seasons = match count {
        12 => "months",
        36 => "ten-day periods",
        _ => return,
    };
    if is_by_years && !is_ours {
        findings.warn(format!("the {count} columns are read as sites; if they are the {seasons} of each row's year, pass #{{ layout: \"seasons\" }}, and otherwise \"sites\""));
    }
}

/// A file whose dates are in an unknown form must not quietly be read without them.
fn unread_dates(
    part: &Part,
    read: &[Numbers],
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<()> {
    let table = &part.table;
    for column in (0..table.width()).filter(|column| !part.time_columns.contains(column)) {
        let numbers = read
            .binary_search_by_key(&column, |own| own.column)
            .ok()
            .map(|index| &read[index].values);
        let (name, first) = (quoted(&table.label(column)), quoted(table.cell(0, column)));
        let is_headed = table.roles[column].is_time();
        let is_open = options.period.is_none()
            && part.time_columns.is_empty()
            && !part.keys.columns.contains(&column);
        match numbers {
            Some(_) if is_headed => findings.warn(format!("the numbers under {name} are no dates, so they are read as values")),
            None if is_headed && options.period.is_none() && table.sample(column).any(has_digit) => {
                return Err(Error::data(format!("{}: {first} is not a date", table.place(0)))
                    .with_help("write dates as in 1990-01-31, or pass a period option to take the rows in order without dates"));
            }
            _ if !is_open || column >= 4 => {}
            Some(values) if table.width() > 1 && are_like_dates(table, column, values) => findings.warn(format!(
                "the numbers under {name}, from {first}, look like dates but are read as values; pass date_format, as in \"%y%m%d\", \"%Y\" or \"serial\""
            )),
            None if has_dates_in_words(table, column) => findings.warn(format!(
                "the rows are read without dates, though {first} ({}) looks like one; write them as in 1990-01-31, or pass a period option",
                table.place(0)
            )),
            _ => {}
        }
    }
    Ok(())
}

/// Whether numbers move one way, and each could be a year, a packed date or a count of days.
fn are_like_dates(table: &Table, column: usize, values: &[f64]) -> bool {
    let is_like_a_date = |cell: &str| {
        let digits = cell.split('.').next().unwrap_or("");
        let month = |at: usize| digits.get(at..at + 2).and_then(words::month).is_some();
        whole(digits).is_some_and(|number| {
            is_historical(number)
                || is_date(digits) && digits.len() > 4
                || (15_000..60_000).contains(&number) && digits == cell
                || [4, 6].contains(&digits.len()) && month(2)
        })
    };
    let present = || values.iter().copied().filter(|value| !value.is_nan());
    let span = present().fold(f64::MIN, f64::max) - present().fold(f64::MAX, f64::min);
    let are_years = present().next().is_some()
        && present().all(|value| value.fract() == 0.0 && is_historical(value as i64))
        && span <= 2.0 * values.len() as f64 + 10.0
        && (span > 0.0 || present().count() < values.len());
    let rises = values.windows(2).filter(|pair| pair[0] <= pair[1]).count();
    let falls = values.windows(2).filter(|pair| pair[0] >= pair[1]).count();
    are_years
        || values.len() >= 5
            && values[0] != values[values.len() - 1]
            && 20 * rises.max(falls) >= 19 * (values.len() - 1)
            && table.sample(column).all(is_like_a_date)
}

/// Whether most cells of a column of text have a year, or several numbers, and differ.
fn has_dates_in_words(table: &Table, column: usize) -> bool {
    table.len() > 1
        && table.cell(0, column) != table.cell(table.len() - 1, column)
        && table.mostly(column, |cell| {
            years_in(cell).next().is_some()
                || (2..=6).contains(&runs(cell).count()) && cell.len() <= 20
        })
}

/// A value that is the only negative one, and is repeated or looks like a code.
fn lone_negative(values: &[f64]) -> Option<f64> {
    let mut negatives = values.iter().copied().filter(|value| *value < 0.0);
    let first = negatives.next()?;
    let times = negatives.try_fold(1, |times, value| (value == first).then_some(times + 1))?;
    let has_others = values.iter().any(|value| *value > 0.0);
    (has_others && (times > 1 || first <= -9.0 && is_gap_code(first))).then_some(first)
}

/// Most scripts take the first series, which should not be a station's number or its place.
fn no_record_first(first: &Series, heading: &str, columns: usize, findings: &mut Findings) {
    let present = || first.values().iter().filter(|value| !value.is_nan());
    let is_constant =
        present().count() >= 6 && present().all(|value| Some(value) == present().next());
    let is_coordinate = words::pieces(heading).any(|word| words::means(word, "coordinate"));
    let what = match present().next() {
        Some(value) if is_constant => format!("is {value} throughout"),
        _ if is_coordinate => "seems to be a coordinate".to_string(),
        None if columns > 1 => "has no values".to_string(),
        _ => return,
    };
    findings.warn(format!(
        "the first series, {}, {what}; the columns option chooses which to read",
        quoted(first.name())
    ));
}

fn mostly_gaps(columns: &[Series], findings: &mut Findings) {
    let len = columns[0].len();
    let has_value = |step: &usize| columns.iter().any(|column| !column.values()[*step].is_nan());
    let filled = (0..len).filter(has_value).count();
    if len >= 10 && 10 * filled <= len {
        findings.warn(format!(
            "only {filled} of the {len} dates have a value; if the dates are misread pass date_format, and if they are occasional pass period"
        ));
    }
}
