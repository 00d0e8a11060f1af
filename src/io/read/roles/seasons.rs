//! Finding the columns whose headings complete what the rows say of their time.

use super::across::{Across, Unit};
use super::clock::Clock;
use super::date_column;
use super::row_dates::RowDates;
use crate::error::{Error, Result};
use crate::io::read::cells::grid::{Cells, Origin, Span};
use crate::io::read::findings::Findings;
use crate::io::read::options::ReadOptions;
use crate::io::read::scan::date::is_date;
use crate::io::read::scan::digits::{has_digit, is_historical, runs, whole};
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;
use crate::io::read::scan::{number, words};
use crate::io::read::table::body::{Table, plain};
use crate::io::spelling::is_gap_code;
use crate::series::Frequency;

/// `free` are the columns that are not yet explained.
pub fn find(
    table: &Table,
    clock: &Clock,
    free: &[usize],
    rows: Option<&RowDates>,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Option<Across>> {
    let Some(rows) = rows else { return dated(table, free, options, findings) };
    let headings = Headings { table, free };
    let after_clock = clock.columns().max().map_or(0, |last| last + 1);
    // Under this heading a frame was written, whose sites may have any names.
    let is_ours = table.names[0] == "date";
    let are_months = rows.precision == Frequency::Monthly
        || rows.precision == Frequency::Daily && rows.dates.iter().all(|date| date.day == 1);
    Ok(match (rows.has_year, rows.has_month) {
        (true, false) if rows.precision == Frequency::Annual && options.period == Some(1) => None,
        (_, false) => {
            let are_years = rows.precision == Frequency::Annual;
            (headings.named_months().filter(|months| !is_ours || months.columns.len() == 12))
                .or_else(|| headings.run(Unit::Month, words::month, 12).filter(|_| !is_ours))
                .or_else(|| headings.run(Unit::Month, words::roman_month, 12))
                .or_else(|| headings.initials())
                .or_else(|| headings.dekads().filter(|_| are_years && !is_ours))
                .or_else(|| {
                    headings.run(Unit::Quarter, words::quarter, 4).filter(|_| are_years && !is_ours)
                })
                .or_else(|| {
                    headings.unheaded(after_clock, are_years, findings).filter(|_| rows.has_year)
                })
        }
        (has_year, true) => {
            let within_months = || {
                (headings.days(after_clock).filter(|days| has_short_months(table, days, rows)))
                    .or_else(|| headings.run(Unit::DekadOfMonth, dekad_of_month, 3))
            };
            match (are_months && options.period != Some(12)).then(within_months).flatten() {
                None if !has_year => {
                    dated(table, free, options, findings)?.filter(|years| years.unit == Unit::Year)
                }
                found => found,
            }
        }
    })
}

/// The columns of values, which the user says are the seasons of each row's year.
pub fn as_told(table: &Table, free: &[usize], rows: Option<&RowDates>) -> Result<Across> {
    if rows.is_some_and(|rows| !rows.has_year || rows.precision != Frequency::Annual) {
        return Err(Error::argument("the columns cannot be seasons, since the rows are not years")
            .with_help("leave out the layout option"));
    }
    let is_season = |&&column: &&usize| {
        let is_label =
            table.roles[column] != Role::Unknown || words::is_summary(&table.names[column]);
        !is_label && !table.is_empty(column) && !table.holds(column, Kind::Text)
    };
    let columns: Vec<usize> = free.iter().filter(is_season).copied().collect();
    let unit = match columns.len() {
        _ if rows.is_none() => Unit::Step,
        4 => Unit::Quarter,
        12 => Unit::Month,
        36 => Unit::Dekad,
        _ => Unit::Step,
    };
    let named = Headings { table, free: &columns }.named_months().filter(|_| unit == Unit::Month);
    Ok(named.unwrap_or_else(|| Across::numbered(unit, columns.into_iter().zip(1..))))
}

/// Three columns headed `1`, `2` and `3` are more often sites.
fn dekad_of_month(name: &str) -> Option<u32> {
    words::dekad(name).filter(|_| whole(name).is_none())
}

struct Headings<'a> {
    table: &'a Table<'a>,
    free: &'a [usize],
}

impl Headings<'_> {
    /// The free columns whose headings give a number.
    fn numbered(&self, number: impl Fn(&str) -> Option<u32>) -> Vec<(usize, u32)> {
        self.free.iter().filter_map(|&c| Some((c, number(&self.table.names[c])?))).collect()
    }

    /// Headings that count through one whole cycle, from anywhere in it and in either direction.
    fn run(&self, unit: Unit, number: impl Fn(&str) -> Option<u32>, cycle: u32) -> Option<Across> {
        let found = self.numbered(number);
        let runs = found.windows(2).all(|pair| pair[0].1 % cycle + 1 == pair[1].1)
            || found.windows(2).all(|pair| pair[1].1 % cycle + 1 == pair[0].1);
        let is_cycle = found.len() == cycle as usize && found.iter().all(|(_, own)| *own <= cycle);
        (runs && is_cycle).then(|| Across::numbered(unit, found))
    }

    /// Three or more month names, each once. A season's table need not have all twelve.
    fn named_months(&self) -> Option<Across> {
        let found = self
            .numbered(|name| words::month(name).filter(|_| !has_digit(name) || !name.is_ascii()));
        let mut months: Vec<u32> = found.iter().map(|(_, month)| *month).collect();
        months.sort_unstable();
        months.dedup();
        (months.len() >= 3 && months.len() == found.len())
            .then(|| Across::numbered(Unit::Month, found))
    }

    /// Headings `J F M A M J J A S O N D`, from any month.
    fn initials(&self) -> Option<Across> {
        let names = &self.table.names;
        let columns: Vec<usize> =
            self.free.iter().copied().filter(|&c| names[c].len() == 1).collect();
        let letters: String = columns.iter().map(|&c| names[c].to_uppercase()).collect();
        let first =
            "JFMAMJJASONDJFMAMJJASON".find(&letters).filter(|_| letters.len() == 12)? as u32;
        Some(Across::numbered(Unit::Month, columns.into_iter().zip((first..).map(|m| m % 12 + 1))))
    }

    /// Headings 1 to 36, or three for each month, as in `Jan I`, `Jan2` or `01-21`.
    fn dekads(&self) -> Option<Across> {
        let month_in = |name: &str| {
            let by_name = || name.split(|c: char| !c.is_alphabetic()).find_map(words::month_named);
            let by_number = || words::month(runs(name).next().filter(|_| runs(name).count() == 2)?);
            words::pieces(name).find_map(words::month_named).or_else(by_name).or_else(by_number)
        };
        let by_months = || {
            let found = self.numbered(month_in);
            let first = found.first()?.1;
            let numbers = (0..36).map(|index| (3 * (first - 1) + index) % 36 + 1);
            let fits = found
                .iter()
                .zip(numbers.clone())
                .all(|((_, month), own)| *month == own.div_ceil(3));
            (fits && found.len() == 36)
                .then(|| Across::numbered(Unit::Dekad, found.iter().map(|(c, _)| *c).zip(numbers)))
        };
        self.run(Unit::Dekad, words::dekad, 36).or_else(by_months)
    }

    /// The first 31 headings that differ only in their day, as `FLOW1` to `FLOW31` among `SYM1`
    /// and the rest; or without headings, the 31 columns after the month.
    fn days(&self, after_clock: usize) -> Option<Across> {
        if !self.table.has_headings() {
            let columns: Vec<usize> =
                self.free.iter().copied().filter(|&c| c >= after_clock).collect();
            let is_blank = |column: &usize| self.table.is_empty(*column);
            let fits = columns.len() >= 31 && columns[31..].iter().all(is_blank);
            return fits.then(|| Across::numbered(Unit::Day, columns.into_iter().zip(1..=31)));
        }
        if let Some(days) = self.run(Unit::Day, words::day, 31) {
            return Some(days);
        }
        let stem = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
        let firsts = self.numbered(words::day).into_iter().filter(|(_, day)| *day == 1);
        let mut firsts =
            firsts.filter(|(column, _)| !self.table.holds(*column, Kind::Text)).take(8);
        firsts.find_map(|(column, _)| {
            let own = stem(&self.table.names[column]);
            self.run(Unit::Day, |name| words::day(name).filter(|_| stem(name) == own), 31)
        })
    }

    /// Twelve or 36 columns after the year. A station's number or the year's total may be beside them.
    fn unheaded(
        &self,
        after_clock: usize,
        are_years: bool,
        findings: &mut Findings,
    ) -> Option<Across> {
        let table = self.table;
        if table.has_headings() {
            return None;
        }
        let mut columns: Vec<usize> =
            self.free.iter().copied().filter(|&c| c >= after_clock).collect();
        while ![12, 36].contains(&columns.len())
            && columns.pop_if(|last| table.is_empty(*last)).is_some()
        {}
        let (unit, count, taken) = match columns.len() {
            12..=15 => (Unit::Month, 12, "January to December"),
            36..=39 if are_years => (Unit::Dekad, 36, "ten-day periods from January"),
            _ => return None,
        };
        if columns.len() > count
            && (is_station(table, columns[0]) || sums_up(table, columns[0], &columns[1..=count]))
        {
            columns.remove(0);
        }
        let (seasons, extra) = columns.split_at(count);
        if extra.len() > 1 && !extra.iter().any(|&column| sums_up(table, column, seasons)) {
            return None;
        }
        findings.warn(format!("the {count} columns after the year have no headings, and are taken as {taken}; #{{ layout: \"sites\" }} reads them as sites"));
        Some(Across::numbered(unit, seasons.iter().copied().zip(1..)))
    }
}

/// Whether a column has the same whole number, other than a dry month's 0, for years on end.
fn is_station(table: &Table, column: usize) -> bool {
    let changes = table.column(column).zip(table.column(column).skip(1)).filter(|(a, b)| a != b);
    table.column(column).all(|cell| whole(cell).is_some_and(|code| code > 0))
        && 3 * (changes.count() + 1) <= table.len()
}

/// Whether a column is mostly the sum or the mean of the others in its row.
fn sums_up(table: &Table, column: usize, others: &[usize]) -> bool {
    let value =
        |row, column| number::parse(table.cell(row, column)).map_or(f64::NAN, |own| own.value);
    let fits = |&row: &usize| {
        let sum: f64 = others.iter().map(|&other| value(row, other)).sum();
        [sum, sum / others.len() as f64]
            .iter()
            .any(|wanted| (value(row, column) / wanted - 1.0).abs() < 0.01)
    };
    2 * (0..table.len().min(50)).filter(fits).count() > table.len().min(50)
}

/// Thirty-one numbered sites would have values on the 31st of February too.
fn has_short_months(table: &Table, days: &Across, rows: &RowDates) -> bool {
    let last =
        days.columns.iter().find(|(_, date)| date.day == 31).map_or(0, |(column, _)| *column);
    let is_value =
        |cell| number::parse(cell).is_some_and(|own| own.value > 0.0 && !is_gap_code(own.value));
    let mut februaries =
        rows.dates.iter().zip(table.column(last)).filter(|(date, _)| date.month == 2);
    februaries.all(|(_, cell)| !is_value(cell))
}

/// Headings that are years or dates, which are read as a column of them would be.
fn dated(
    table: &Table,
    free: &[usize],
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Option<Across>> {
    let is_time = |name: &str| match whole(name) {
        Some(year) if name.len() == 4 => is_historical(year),
        _ => is_date(name),
    };
    let time_of = |column: usize| {
        let heading = &table.headings[column];
        // R puts an X before a heading that starts with a digit.
        let names = [&table.names[column], &heading.group, &heading.name];
        names.into_iter().map(|name| name.trim_start_matches('X')).find(|name| is_time(name))
    };
    let (columns, names): (Vec<usize>, Vec<&str>) =
        free.iter().filter_map(|&c| Some((c, time_of(c)?))).unzip();
    if columns.is_empty() || 2 * columns.len() < free.len() && columns.len() < 3 {
        return Ok(None);
    }
    let (text, mut cells) = (names.join("\n"), Cells::default());
    let line = table.grid.line(table.described_by.first().copied().unwrap_or(0));
    for name in text.lines() {
        cells.push(Span::of(name, &text));
        cells.end_row(line as usize, false)?;
    }
    let grid = cells.into_grid(text, Origin::Lines);
    let headings = Table::new(&grid, (0..grid.height()).collect(), plain(["date"]))?;
    let read = date_column::read(&headings, 0, options.date_reading()?.as_ref(), findings)?;
    let unit =
        if read.precision == Frequency::Annual { Unit::Year } else { Unit::Date(read.precision) };
    Ok(Some(Across {
        unit,
        columns: columns.into_iter().zip(read.dates).collect(),
        are_spans: read.are_spans,
    }))
}
