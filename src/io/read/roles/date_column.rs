//! A column of dates: the one reading that suits all its cells.

use std::time::SystemTime;

use crate::error::{Error, Result};

use crate::io::read::findings::{Findings, quoted};
use crate::io::read::scan::date::{Stamp, Written};
use crate::io::read::scan::date_format::Reading;
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::spacing::natural_frequency;
use crate::io::read::table::body::Table;
use crate::io::spelling::FIRST_SERIAL;
use crate::series::{Date, Frequency};

/// The dates of a table's rows.
#[derive(Debug, Clone)]
pub struct Dates {
    pub dates: Vec<Date>,
    pub precision: Frequency,
    /// Whether they were written as `1990-91`, which leaves no doubt where a water year ends.
    pub are_spans: bool,
}

/// The cells of a column, scanned once for all the readings.
struct Column<'a> {
    table: &'a Table<'a>,
    column: usize,
    written: Vec<Written>,
}

/// Reads a column by the user's format, or else by the reading that makes it most regular.
pub fn read(
    table: &Table,
    column: usize,
    format: Option<&Reading>,
    findings: &mut Findings,
) -> Result<Dates> {
    if let Some(dates) = format.is_none().then(|| plain_days(table, column)).flatten() {
        return Ok(Dates { dates, precision: Frequency::Daily, are_spans: false });
    }
    let mut cells = Column { table, column, written: Vec::with_capacity(table.len()) };
    for row in 0..table.len() {
        let written = match table.cell(row, column) {
            // A merged cell has its date on the first of its rows only.
            "" => cells.written.last().copied(),
            cell => Written::scan(cell),
        };
        cells.written.push(written.ok_or_else(|| cells.not_a_date(row))?);
    }
    let readings = format.map_or_else(|| cells.readings(), |format| vec![format.clone()]);
    let (reading, stamps) = cells.best(readings, findings)?;
    let precision = cells.precision(&stamps, findings)?;
    if stamps.iter().any(|stamp| stamp.is_short) {
        cells.check_has_years(&stamps)?;
        findings.note("two-digit years taken as the latest that are not in the future");
    }
    let dates = stamps.iter().map(|stamp| stamp.date).collect();
    Ok(Dates { dates, precision, are_spans: reading == Reading::YearSpan })
}

/// Days with the year first leave nothing to decide, so their millions of cells need not be kept.
fn plain_days(table: &Table, column: usize) -> Option<Vec<Date>> {
    let day = |cell| {
        let stamp = Written::scan(cell).filter(Written::is_plain)?.read(&Reading::YearFirst)?;
        (stamp.precision == Frequency::Daily).then_some(stamp.date)
    };
    table.column(column).map(day).collect()
}

impl Column<'_> {
    fn shown(&self, row: usize) -> String {
        format!("{}: {}", self.table.place(row), quoted(self.table.cell(row, self.column)))
    }

    fn not_a_date(&self, row: usize) -> Error {
        if Kind::of(self.table.cell(row, self.column)) == Kind::Gap {
            return Error::data(format!("{} has a value but no date", self.table.place(row)))
                .with_help("mend the row, or put # in front of it to leave it out");
        }
        Error::data(format!("{} is not a date like the others", self.shown(row))).with_help(
            "mend it, or say how to read the dates, as in #{ date_format: \"%d/%m/%Y\" }",
        )
    }

    /// How exact the dates are. They may differ only where that cannot move a value: a day 00
    /// among months, or a sheet's months that are text before 1900 and days after it.
    fn precision(&self, stamps: &[Stamp], findings: &mut Findings) -> Result<Frequency> {
        let first = stamps[0].precision;
        let Some(odd) = stamps.iter().position(|stamp| stamp.precision != first) else {
            return Ok(first);
        };
        let dates: Vec<Date> = stamps.iter().map(|stamp| stamp.date).collect();
        let natural = natural_frequency(&dates, Frequency::Daily);
        if stamps.iter().all(|stamp| stamp.precision.period() >= natural.period()) {
            findings.note("some dates have no day");
            return Ok(Frequency::Daily);
        }
        let (row, odd_kind) = (self.shown(odd), stamps[odd].precision.name());
        Err(Error::data(format!(
            "{row} is {odd_kind}, but the dates above it are {}",
            first.name()
        ))
        .with_help("write all the dates alike, and take out rows of totals"))
    }

    /// The readings worth trying, the likelier first.
    fn readings(&self) -> Vec<Reading> {
        use Reading::*;
        if self.written.iter().all(Written::is_plain) {
            return vec![YearFirst];
        }
        let wholes: Option<Vec<i64>> = self.written.iter().map(Written::whole).collect();
        let Some(wholes) = wholes else {
            return vec![YearFirst, DayFirst, MonthFirst, YearSpan, CutMonth, YearFraction, Serial];
        };
        let is_monthly = wholes.windows(2).all(|pair| pair[0].abs_diff(pair[1]) >= 28);
        match wholes.iter().min().copied().unwrap_or(0) {
            _ if self.lack_centuries(&wholes) => vec![ShortYears],
            _ if self.table.says_years(self.column) && wholes[0] < 100_000 => vec![Years],
            150_000.. => vec![YearFirst, DayFirst, MonthFirst],
            least if least >= FIRST_SERIAL || (is_monthly && wholes.len() > 12) => vec![Serial],
            _ => vec![Years],
        }
    }

    /// Whether years are like `88` and `05`, and not the numbers from 1 of a synthetic record.
    fn lack_centuries(&self, years: &[i64]) -> bool {
        let turns = years.windows(2).any(|pair| matches!(pair, [99, 0] | [0, 99]));
        let is_short = |cell: &str| cell.is_empty() || cell.len() == 2 || turns && cell.len() == 1;
        self.table.column(self.column).all(is_short)
    }

    /// The stamps of all cells, or the first row that this reading fails on.
    fn stamps(&self, reading: &Reading) -> Result<Vec<Stamp>, usize> {
        let read = |(row, written): (usize, &Written)| written.read(reading).ok_or(row);
        let mut stamps =
            self.written.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()?;
        let sheet = self.table.grid.sheet.as_ref();
        if *reading == Reading::Serial && sheet.is_some_and(|sheet| sheet.counts_from_1904) {
            const DAYS_TO_1904: i64 = 1462;
            for stamp in &mut stamps {
                stamp.date = Date::from_day_number(stamp.date.day_number() + DAYS_TO_1904);
            }
        }
        add_centuries(&mut stamps, !self.table.has_sites());
        Ok(stamps)
    }

    fn best(
        &self,
        readings: Vec<Reading>,
        findings: &mut Findings,
    ) -> Result<(Reading, Vec<Stamp>)> {
        let (mut furthest, mut fits) = (0, Vec::<(Reading, Vec<Stamp>)>::new());
        let tried = readings.len();
        for reading in readings {
            match self.stamps(&reading) {
                Ok(stamps) if fits.iter().all(|(_, known)| *known != stamps) => {
                    fits.push((reading, stamps));
                }
                Ok(_) => {}
                Err(row) => furthest = furthest.max(row),
            }
        }
        if fits.len() > 1 {
            self.keep_most_regular(&mut fits)?;
        }
        let (reading, stamps) = fits.pop().ok_or_else(|| self.not_a_date(furthest))?;
        match reading {
            Reading::DayFirst if tried > 1 => findings.note("dates read day first"),
            Reading::MonthFirst if tried > 1 => findings.note("dates read month first"),
            Reading::Serial => findings.note("dates read as a spreadsheet's day numbers"),
            Reading::YearSpan => findings.note("years such as 1990-91 named for their end"),
            Reading::YearFraction => findings.note("dates read as years with a fraction"),
            _ => {}
        }
        Ok((reading, stamps))
    }

    /// Leaves the reading under which most rows follow one another step by step.
    fn keep_most_regular(&self, fits: &mut Vec<(Reading, Vec<Stamp>)>) -> Result<()> {
        let calendars: Vec<_> = fits.iter().map(|(_, stamps)| ordinals(stamps)).collect();
        let steps = |(_, ordinals): &(Frequency, Vec<i64>)| {
            ordinals.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) == 1).count()
        };
        let best = (0..fits.len()).rev().max_by_key(|&fit| steps(&calendars[fit])).unwrap_or(0);
        let is_irregular = 4 * steps(&calendars[best]) < distinct(&calendars[best].1) - 1;
        let is_rival = |&other: &usize| {
            // A number with a point fits many readings by chance, and the likelier one stands.
            let by_chance = matches!(
                fits[other].0,
                Reading::CutMonth | Reading::YearFraction | Reading::Serial
            );
            let is_unheard_of = fits[other].0 == Reading::MonthFirst && self.written[0].has_point();
            !by_chance
                && !is_unheard_of
                && calendars[other] != calendars[best]
                && (is_irregular || steps(&calendars[other]) == steps(&calendars[best]))
        };
        if let Some(rival) = (0..fits.len()).find(is_rival) {
            return Err(self.ambiguous(&fits[best].1, &fits[rival].1));
        }
        fits.swap(0, best);
        fits.truncate(1);
        Ok(())
    }

    fn ambiguous(&self, one: &[Stamp], other: &[Stamp]) -> Error {
        let row = one.iter().zip(other).position(|(a, b)| a != b).unwrap_or(0);
        let [a, b] = [one[row], other[row]]
            .map(|stamp| crate::series::Calendar::starting(stamp.precision, stamp.date).label(0));
        Error::data(format!("{} may be {a} or {b}, and no other date settles it", self.shown(row)))
            .with_help("pass #{ date_format: \"%d/%m/%Y\" } for day first, or \"%m/%d/%Y\" for month first")
    }

    /// `01-Jan`, `02-Jan` and so on would pass for the Januaries of 2001 and 2002.
    fn check_has_years(&self, stamps: &[Stamp]) -> Result<()> {
        let next_in_month = |pair: &&[Stamp]| {
            pair[0].date.month == pair[1].date.month && pair[0].date.year != pair[1].date.year
        };
        let runs_down_months = 2 * stamps.windows(2).filter(next_in_month).count() > stamps.len();
        let could_be_days = stamps.iter().all(|stamp| (1..=31).contains(&(stamp.date.year % 100)));
        let has_months = stamps.iter().any(|stamp| stamp.date.month != stamps[0].date.month);
        if stamps[0].precision == Frequency::Monthly
            && runs_down_months
            && could_be_days
            && has_months
        {
            return Err(Error::data(format!(
                "{} seems to be a day without its year",
                self.shown(0)
            ))
            .with_help("export the dates in full, as in 1990-01-31"));
        }
        Ok(())
    }
}

fn ordinals(stamps: &[Stamp]) -> (Frequency, Vec<i64>) {
    let dates: Vec<Date> = stamps.iter().map(|stamp| stamp.date).collect();
    let frequency = natural_frequency(&dates, stamps[0].precision);
    (frequency, dates.iter().map(|&date| frequency.ordinal_of(date)).collect())
}

fn distinct(ordinals: &[i64]) -> usize {
    ordinals.chunk_by(|a, b| a == b).count()
}

/// Completes two-digit years. One site's record in date order may be longer than a century.
fn add_centuries(stamps: &mut [Stamp], is_one_site: bool) {
    const LONGEST_BREAK: i64 = 20;
    if !stamps.iter().any(|stamp| stamp.is_short) {
        return;
    }
    let seconds = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs());
    let now = Date::from_day_number((seconds / 86_400) as i64).year;
    let latest = |year: i64, bound: i64| bound - (bound - year).rem_euclid(100);
    let runs = |sign: i64| {
        let step =
            |pair: &[Stamp]| (sign * (pair[1].date.year - pair[0].date.year)).rem_euclid(100);
        is_one_site && stamps.windows(2).all(|pair| step(pair) <= LONGEST_BREAK)
    };
    let (ascends, descends) = (runs(1), runs(-1));
    let (mut bound, last) = (now, stamps.len() - 1);
    for from_newest in 0..=last {
        let stamp = &mut stamps[if ascends { last - from_newest } else { from_newest }];
        if stamp.is_short {
            stamp.date.year = latest(stamp.date.year, bound);
        }
        if ascends || descends {
            bound = stamp.date.year;
        }
    }
}
