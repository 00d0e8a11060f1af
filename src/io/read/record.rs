//! From a table to a frame: joining what its dates, labels and values say.

use super::assemble::{self, Observations};
use super::calendar::{self, Timeline};
use super::clock::{Clock, is_year};
use super::columns;
use super::date_text::Reading;
use super::findings::{Findings, quoted};
use super::grid::Origin;
use super::labels::Keys;
use super::options::ReadOptions;
use super::table::Table;
use super::time::RowDates;
use super::values::{self, Values};
use super::words::{Role, has_digit};
use super::yearbook::{self, Across, Part};
use crate::error::{Error, Result};
use crate::io::spelling::period_in;
use crate::series::{Date, Frame, Frequency};

/// The name of a series whose file gives it none.
const UNNAMED: &str = "value";

pub fn frame(mut table: Table, options: &ReadOptions, findings: &mut Findings) -> Result<Frame> {
    let format = options.date_format.as_deref().map(Reading::from_format).transpose()?;
    let clock = Clock::find(&table, format.is_some())?;
    let free: Vec<usize> =
        (0..table.width()).filter(|c| clock.columns().all(|used| used != *c)).collect();
    let mut rows = clock.row_dates(&table, format.as_ref(), findings)?;
    let across = match clock.step {
        None => Across::find(&table, &free, rows.as_ref(), options, findings)?,
        Some(_) => None,
    };
    if let (Some(rows), Some(Across { part: Part::Month, .. })) = (&mut rows, &across)
        && !rows.has_year
        && rows.precision == Frequency::Daily
    {
        yearbook::years_from_titles(&table, rows)?;
    }
    if rows.is_none() && across.is_none() && clock.step.is_none() {
        keep_holes(&mut table, findings);
    }
    let mut record = Record { table: &table, clock, free, options, findings };
    let observations = match (rows, across) {
        (rows, Some(across)) => record.yearbook(rows, &across)?,
        (Some(rows), None)
            if rows.has_year && (rows.has_month || rows.precision == Frequency::Annual) =>
        {
            record.dated(rows)?
        }
        (rows, None) => record.undated(rows)?,
    };
    assemble::frame(&table, observations, options.duplicates, findings)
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

struct Record<'a> {
    table: &'a Table<'a>,
    clock: Clock,
    /// The columns that do not say when.
    free: Vec<usize>,
    options: &'a ReadOptions,
    findings: &'a mut Findings,
}

/// Tells dates apart, whether or not they exist.
fn codes(dates: &[Date]) -> Vec<i64> {
    dates
        .iter()
        .map(|date| (date.year * 16 + i64::from(date.month)) * 32 + i64::from(date.day))
        .collect()
}

impl Record<'_> {
    /// A row for each date, perhaps of each site.
    fn dated(&mut self, mut rows: RowDates) -> Result<Observations> {
        if self.clock.month.or(self.clock.quarter).is_some()
            && self.clock.date.is_some_and(|column| self.table.mostly(column, is_year))
        {
            let first_month = yearbook::first_month(&rows.dates);
            self.shift_water_years(&mut rows.dates, first_month, rows.are_spans);
        }
        let keys = Keys::find(self.table, &self.free, &codes(&rows.dates))?;
        let columns = self.values(&keys)?;
        let mut observations = self.observations(keys, columns);
        self.drop_impossible(&mut rows.dates, &mut observations)?;
        observations.timeline =
            calendar::dated(&rows.dates, rows.precision, self.options.period, self.findings)?;
        Ok(observations)
    }

    fn undated(&mut self, rows: Option<RowDates>) -> Result<Observations> {
        let table = self.table;
        let steps = self.clock.steps(table)?;
        if let Some(rows) = rows.filter(|_| steps.is_none() && self.options.period.is_none()) {
            let counts_days =
                rows.precision == Frequency::Daily && !rows.has_month && !rows.has_year;
            if !counts_days || !rows.dates.is_sorted() {
                return Err(no_years(&rows));
            }
        }
        let seasons = self.clock.step.and_then(|column| match table.roles[column] {
            Role::Month => Some(12),
            Role::Quarter => Some(4),
            _ => period_in(&table.names[column]),
        });
        let row_numbers = || (1..=table.len() as i64).collect::<Vec<_>>();
        let keys = Keys::find(table, &self.free, &steps.clone().unwrap_or_else(row_numbers))?;
        let steps = steps.unwrap_or_else(|| {
            let mut counts = vec![0; keys.names.len().max(1)];
            keys.of_row
                .iter()
                .map(|&key| {
                    counts[key as usize] += 1;
                    counts[key as usize]
                })
                .collect()
        });
        let columns = self.values(&keys)?;
        self.check_no_unread_dates(&columns)?;
        if let Some(values) = columns.iter().find(|values| table.roles[values.column].is_time()) {
            let name = quoted(&table.names[values.column]);
            self.findings
                .warn(format!("the numbers under {name} are no dates, so they are read as values"));
        }
        let period = self.options.period.or(seasons);
        if period.is_none() && self.clock.step.is_none() {
            self.findings.note("no dates found, so give a period option if it has seasons");
        }
        let timeline = calendar::undated(steps, period.unwrap_or(1))?;
        Ok(Observations { timeline, ..self.observations(keys, columns) })
    }

    /// A column headed `date` whose cells are in an unknown form must not quietly be left out.
    fn check_no_unread_dates(&self, columns: &[Values]) -> Result<()> {
        let table = self.table;
        let is_unread = |&&column: &&usize| {
            table.roles[column].is_time()
                && table.sample(column).any(has_digit)
                && columns.iter().all(|values| values.column != column)
        };
        match self.free.iter().find(is_unread).filter(|_| self.options.period.is_none()) {
            None => Ok(()),
            Some(&column) => Err(Error::data(format!("{}: {} is not a date", table.place(0), quoted(table.cell(0, column))))
                .with_help("write dates as in 1990-01-31, or pass a period option to take the rows in order without dates")),
        }
    }

    /// A cell for each date.
    fn yearbook(&mut self, rows: Option<RowDates>, across: &Across) -> Result<Observations> {
        let table = self.table;
        if let Some(rows) = rows.as_ref().filter(|rows| !rows.has_year && across.part != Part::Year)
        {
            return Err(no_years(rows));
        }
        let (row_dates, precision, are_spans) = match rows {
            Some(rows) => (rows.dates, rows.precision, rows.are_spans || across.are_spans),
            None => {
                (vec![Date { year: 0, month: 1, day: 1 }; table.len()], Frequency::Annual, false)
            }
        };
        let columns: Vec<usize> = across.columns.iter().map(|(column, _)| *column).collect();
        self.free.retain(|column| columns.binary_search(column).is_err());
        let keys = Keys::find_naming_rows(table, &self.free, &codes(&row_dates))?;
        self.findings.note(format!("a table with a column for each {}", across.unit()));
        let read = values::read(table, &columns, self.options, self.findings)?;
        columns::note_left_out(table, &self.free, &keys, &[], self.findings);
        let (mut dates, mut observations) = melt(&row_dates, across, &read, keys);
        let first_month = match across.part {
            Part::Month | Part::Quarter => {
                let headings: Vec<Date> = across.columns.iter().map(|(_, date)| *date).collect();
                yearbook::first_month(&headings)
            }
            _ => yearbook::first_month(&row_dates),
        };
        self.shift_water_years(&mut dates, first_month, are_spans);
        self.drop_impossible(&mut dates, &mut observations)?;
        drop_blank_ends(&mut dates, &mut observations);
        let precision = across.precision(precision);
        observations.timeline =
            calendar::dated(&dates, precision, self.options.period, self.findings)?;
        Ok(observations)
    }

    /// Moves the months of water years into the calendar years that they belong to.
    fn shift_water_years(&mut self, dates: &mut [Date], first_month: Option<u32>, are_spans: bool) {
        const OCTOBER: u32 = 10;
        let is_headed =
            self.clock.date.is_some_and(|column| self.table.roles[column] == Role::WaterYear);
        if first_month.is_none() && (is_headed || are_spans) {
            self.findings
                .warn("the months do not show where the water year starts, so October is assumed");
        }
        let Some(first_month) = first_month.or((is_headed || are_spans).then_some(OCTOBER)) else {
            return;
        };
        let by_start = self.options.water_year_by_start && !are_spans;
        for date in dates {
            date.year += i64::from(by_start) - i64::from(date.month >= first_month);
        }
        let month = Frequency::Monthly.season_name(first_month as usize - 1);
        self.findings.note(match (are_spans, by_start) {
            (true, _) => format!("water years from {month}"),
            (_, true) => format!("water years from {month}, named for the year they start in"),
            _ => format!("water years from {month}, taken as named for the year they end in (see the water_year option)"),
        });
    }

    fn values(&mut self, keys: &Keys) -> Result<Vec<Values>> {
        let first_time = self.clock.columns().min();
        columns::of_data(self.table, &self.free, keys, first_time, self.options, self.findings)
    }

    fn observations(&self, keys: Keys, columns: Vec<Values>) -> Observations {
        let (table, several) = (self.table, columns.len() > 1);
        let name = |(index, Values { column, values }): (usize, Values)| match table.names[column]
            .as_str()
        {
            "" if several => (format!("{UNNAMED}{}", index + 1), values),
            "" => (UNNAMED.to_string(), values),
            name => (name.to_string(), values),
        };
        let are_realizations =
            keys.columns.iter().any(|&column| table.roles[column] == Role::Realization);
        Observations {
            timeline: Timeline::default(),
            rows: (0..table.len() as u32).collect(),
            columns: columns.into_iter().enumerate().map(name).collect(),
            keys,
            are_realizations,
        }
    }

    /// Drops days such as the 30th of February, which a table may have cells for but no values.
    fn drop_impossible(
        &mut self,
        dates: &mut Vec<Date>,
        observations: &mut Observations,
    ) -> Result<()> {
        let exists = |date: &Date| Date::new(date.year, date.month, date.day).is_some();
        if dates.iter().all(exists) {
            return Ok(());
        }
        for (index, date) in dates.iter().enumerate().filter(|(_, date)| !exists(date)) {
            if observations.columns.iter().any(|(_, values)| values[index].abs() > 0.0) {
                let (place, Date { year, month, day }) =
                    (self.table.place(observations.rows[index] as usize), date);
                return Err(Error::data(format!(
                    "{place} has a value for {year}-{month:02}-{day:02}, and there is no such day"
                ))
                .with_help("look for a slip in the date, or for cells that have shifted"));
            }
        }
        observations.retain(&dates.iter().map(exists).collect::<Vec<_>>());
        dates.retain(exists);
        Ok(())
    }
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

/// A yearbook has cells for the months before a gauge was built, which are no part of its record.
fn drop_blank_ends(dates: &mut Vec<Date>, observations: &mut Observations) {
    let values = &observations.columns[0].1;
    let filled =
        || dates.iter().zip(values).filter(|(_, value)| !value.is_nan()).map(|(date, _)| *date);
    let span = filled().min().zip(filled().max());
    let is_within = |date: &Date| span.is_some_and(|(first, last)| (first..=last).contains(date));
    observations.retain(&dates.iter().map(is_within).collect::<Vec<_>>());
    dates.retain(is_within);
}

/// One observation for each cell of a yearbook.
fn melt(
    row_dates: &[Date],
    across: &Across,
    read: &[Values],
    keys: Keys,
) -> (Vec<Date>, Observations) {
    let (mut dates, mut rows, mut of_row, mut values) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let own = |column: &usize| read.binary_search_by_key(column, |values| values.column).ok();
    let columns: Vec<(Option<usize>, Date)> =
        across.columns.iter().map(|(column, date)| (own(column), *date)).collect();
    for (row, &row_date) in row_dates.iter().enumerate() {
        for &(own, heading) in &columns {
            dates.push(across.date(row_date, heading));
            rows.push(row as u32);
            of_row.push(keys.of_row[row]);
            values.push(own.map_or(f64::NAN, |own| read[own].values[row]));
        }
    }
    let observations = Observations {
        timeline: Timeline::default(),
        rows,
        columns: vec![(UNNAMED.to_string(), values)],
        keys: Keys { of_row, ..keys },
        are_realizations: false,
    };
    (dates, observations)
}
