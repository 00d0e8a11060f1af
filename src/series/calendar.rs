//! Where each value of a regular series lies in time.

use std::fmt::Write;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Date;
use super::frequency::Frequency;
use crate::error::{Error, Result};
use crate::limits;

/// A frequency and the place of the first value.
///
/// Steps are numbered by ordinals: the year, `4 year + quarter` or `12 year + month` (both from
/// 0), days since 1970, or for undated steps their number less one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "StoredCalendar", try_from = "StoredCalendar")]
pub struct Calendar {
    /// How often there is a value.
    pub frequency: Frequency,
    /// The ordinal of the first value.
    pub first: i64,
}

impl Calendar {
    /// Starts with the step that holds `date`.
    pub fn starting(frequency: Frequency, date: Date) -> Self {
        Self { frequency, first: frequency.ordinal_of(date) }
    }

    /// Starts with the first season of `year`.
    pub fn starting_year(frequency: Frequency, year: i64) -> Self {
        Self::starting(frequency, Date { year, month: 1, day: 1 })
    }

    /// Steps 1, 2, 3 and so on, with `period` seasons in a cycle.
    pub fn undated(period: usize) -> Result<Self> {
        if period == 0 {
            return Err(Error::argument("a period of 0 has no seasons")
                .with_help("use 1 for a series without seasons"));
        }
        limits::check("the period", period, limits::PERIOD)?;
        Ok(Self { frequency: Frequency::Undated(period), first: 0 })
    }

    /// Reads `1990`, `1990-Q1`, `1990-01` or `1990-01-31`; the form gives the frequency.
    pub fn parse(text: &str) -> Result<Self> {
        let parsed = || {
            let parts: Vec<&str> = text.trim().split('-').collect();
            let year = parts[0].parse().ok()?;
            let (frequency, month, day) = match parts[1..] {
                [] => (Frequency::Annual, 1, 1),
                [part] => match part.strip_prefix(['Q', 'q']) {
                    Some(quarter) => (
                        Frequency::Quarterly,
                        (3 * u32::from(quarter.parse::<u8>().ok()?)).checked_sub(2)?,
                        1,
                    ),
                    None => (Frequency::Monthly, part.parse().ok()?, 1),
                },
                [month, day] => (Frequency::Daily, month.parse().ok()?, day.parse().ok()?),
                _ => return None,
            };
            Some(Self::starting(frequency, Date::new(year, month, day)?))
        };
        parsed().ok_or_else(|| {
            Error::argument(format!("\"{text}\" is not a date"))
                .with_help("write \"1990\", \"1990-Q1\", \"1990-01\" or \"1990-01-31\"")
        })
    }

    /// The calendar of a first date, a period, or both. With a period, a coarser date stands for
    /// its first step.
    pub fn described(start: Option<&str>, period: Option<usize>) -> Result<Self> {
        let Some(start) = start else { return Self::undated(period.unwrap_or(1)) };
        let given = Self::parse(start)?;
        let Some(period) = period else { return Ok(given) };
        let dated = [Frequency::Annual, Frequency::Quarterly, Frequency::Monthly, Frequency::Daily];
        let date = given.date(0);
        match dated.into_iter().find(|frequency| frequency.period() == period) {
            Some(frequency) if Self::starting(frequency, date).date(0) == date => {
                Ok(Self::starting(frequency, date))
            }
            Some(frequency) => {
                Err(Error::argument(format!("{} values cannot start at {start}", frequency.name()))
                    .with_help(format!(
                        "start at \"{}\"",
                        Self::starting(frequency, date).label(0)
                    )))
            }
            None => Err(Error::argument(format!("a period of {period} has no dates"))
                .with_help("leave out start, or use a period of 1, 4, 12 or 365")),
        }
    }

    /// Seasons in a year.
    pub fn period(self) -> usize {
        self.frequency.period()
    }

    /// Whether steps have dates.
    pub fn is_dated(self) -> bool {
        !matches!(self.frequency, Frequency::Undated(_))
    }

    /// The calendar whose first value is `steps` later.
    pub fn advanced(self, steps: i64) -> Self {
        Self { first: self.first + steps, ..self }
    }

    /// The season of value `index`, from 0 in January.
    pub fn season(self, index: usize) -> usize {
        let ordinal = self.first + index as i64;
        match self.frequency {
            Frequency::Daily => Date::season_of_day(ordinal),
            _ => ordinal.rem_euclid(self.period() as i64) as usize,
        }
    }

    /// The first day of value `index`. For undated steps only the year, their cycle, has meaning.
    pub fn date(self, index: usize) -> Date {
        let (ordinal, period) = (self.first + index as i64, self.period() as i64);
        match self.frequency {
            Frequency::Daily => Date::from_day_number(ordinal),
            Frequency::Undated(_) => {
                Date { year: ordinal.div_euclid(period) + 1, month: 1, day: 1 }
            }
            _ => Date {
                year: ordinal.div_euclid(period),
                month: (ordinal.rem_euclid(period) * 12 / period) as u32 + 1,
                day: 1,
            },
        }
    }

    /// The days in step `index`; NaN if there are no dates.
    pub fn days_in(self, index: usize) -> f64 {
        match self.frequency {
            Frequency::Undated(_) => f64::NAN,
            Frequency::Daily => 1.0,
            Frequency::Monthly => {
                let Date { year, month, .. } = self.date(index);
                f64::from(Date::days_in_month(year, month))
            }
            _ => (self.date(index + 1).day_number() - self.date(index).day_number()) as f64,
        }
    }

    /// The season in which years begin, if they do so in the month `year_start`.
    pub fn first_season(self, year_start: u32) -> Result<usize> {
        let refuse = |why: &str, help: &str| {
            Err(Error::argument(format!("year_start is {year_start}{why}")).with_help(help))
        };
        match self.frequency {
            _ if !(1..=12).contains(&year_start) => refuse("", "give a month from 1 to 12"),
            Frequency::Quarterly if year_start % 3 != 1 => {
                refuse(", within a quarter", "give 1, 4, 7 or 10")
            }
            Frequency::Undated(2..) if year_start > 1 => {
                refuse(", but the record has no dates", "leave it out, or date the record")
            }
            // An annual record's years are whatever it was aggregated to.
            frequency => {
                Ok(Self::starting(frequency, Date { year: 1, month: year_start, day: 1 }).season(0))
            }
        }
    }

    /// The year of value `index`.
    pub fn year(self, index: usize) -> i64 {
        self.date(index).year
    }

    /// The index, perhaps negative, of the first season of `year`.
    pub fn year_start(self, year: i64) -> i64 {
        self.month_start(year, 1)
    }

    /// The index, perhaps negative, of the step that holds the first day of a month.
    pub fn month_start(self, year: i64, month: u32) -> i64 {
        self.frequency.ordinal_of(Date { year, month, day: 1 }) - self.first
    }

    /// How many steps lie in `years` years from the first value.
    pub fn steps_in_years(self, years: usize) -> usize {
        match self.frequency {
            Frequency::Daily => {
                let start = self.date(0);
                (Date { year: start.year + years as i64, ..start }.day_number() - self.first)
                    as usize
            }
            _ => years * self.period(),
        }
    }

    /// How many whole years, counted from the first value, lie in `steps` steps.
    pub fn years_in(self, steps: usize) -> usize {
        let most = steps / self.period();
        (0..=most).rev().find(|&years| self.steps_in_years(years) <= steps).unwrap_or(0)
    }

    /// The indexes of each calendar year that lies wholly in the first `len` values.
    pub fn whole_years(self, len: usize) -> impl Iterator<Item = Range<usize>> {
        self.water_years(len, 1)
    }

    /// As `whole_years`, for years that start with `month`.
    pub fn water_years(self, len: usize, month: u32) -> impl Iterator<Item = Range<usize>> {
        (self.year(0)..)
            .map(move |year| self.month_start(year, month)..self.month_start(year + 1, month))
            .skip_while(|span| span.start < 0)
            .take_while(move |span| span.end <= len as i64)
            .map(|span| span.start as usize..span.end as usize)
    }

    /// The indexes, perhaps outside the series, that a written date covers.
    /// A coarser date covers its whole span; undated steps are written as their numbers.
    pub fn span(self, text: &str) -> Result<Range<i64>> {
        if !self.is_dated() {
            let step = text.trim().parse::<i32>().map_err(|_| {
                Error::argument(format!(
                    "the series has no dates, so \"{text}\" must be a step number"
                ))
                .with_help("steps count from 1")
            })?;
            let index = i64::from(step) - 1 - self.first;
            return Ok(index..index + 1);
        }
        let given = Self::parse(text)?;
        let last_day = Date::from_day_number(given.date(1).day_number() - 1);
        let index = |date| self.frequency.ordinal_of(date) - self.first;
        Ok(index(given.date(0))..index(last_day) + 1)
    }

    /// The date of value `index` as scripts and files write it.
    pub fn label(self, index: usize) -> String {
        let mut text = String::new();
        self.write_label(index, &mut text);
        text
    }

    /// Appends `label(index)` to `text`.
    pub fn write_label(self, index: usize, text: &mut String) {
        let Date { year, month, day } = self.date(index);
        // Writing to a String cannot fail.
        let _ = match self.frequency {
            Frequency::Annual => write!(text, "{year:04}"),
            Frequency::Quarterly => write!(text, "{year:04}-Q{}", month.div_ceil(3)),
            Frequency::Monthly => write!(text, "{year:04}-{month:02}"),
            Frequency::Daily => write!(text, "{year:04}-{month:02}-{day:02}"),
            Frequency::Undated(_) => write!(text, "{}", self.first + index as i64 + 1),
        };
    }

    /// Value `index` on a plot's axis: years with their fraction, or the number of an undated step.
    pub fn position(self, index: usize) -> f64 {
        if !self.is_dated() {
            return (self.first + index as i64 + 1) as f64;
        }
        let year = self.year(index);
        let (start, end) = (self.year_start(year), self.year_start(year + 1));
        year as f64 + (index as i64 - start) as f64 / (end - start) as f64
    }
}

/// A calendar as files hold it: `period` appears only where the steps have no dates.
#[derive(Serialize, Deserialize)]
struct StoredCalendar {
    start: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    period: Option<usize>,
}

impl From<Calendar> for StoredCalendar {
    fn from(calendar: Calendar) -> Self {
        Self { start: calendar.label(0), period: (!calendar.is_dated()).then(|| calendar.period()) }
    }
}

impl TryFrom<StoredCalendar> for Calendar {
    type Error = Error;

    fn try_from(stored: StoredCalendar) -> Result<Self> {
        let Some(period) = stored.period else { return Self::parse(&stored.start) };
        let calendar = Self::undated(period)?;
        Ok(calendar.advanced(calendar.span(&stored.start)?.start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_read_back() {
        for text in ["0001", "1990", "1990-Q3", "1990-10", "1992-02-29", "12345-06"] {
            assert_eq!(Calendar::parse(text).unwrap().label(0), text);
        }
        for text in ["", "1990-13", "1990-Q0", "1990-Q5", "1991-02-29", "x"] {
            assert!(Calendar::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_record_from_october_has_calendar_seasons_and_whole_years() {
        let calendar = Calendar::parse("1905-10").unwrap();
        assert_eq!((calendar.season(0), calendar.season(3)), (9, 0));
        assert_eq!(calendar.whole_years(30).collect::<Vec<_>>(), [3..15, 15..27]);
        assert_eq!(calendar.span("1906").unwrap(), 3..15);
        assert_eq!(calendar.span("1906-Q2").unwrap(), 6..9);
    }

    #[test]
    fn daily_years_follow_the_leap_days() {
        let calendar = Calendar::parse("1999-01-01").unwrap();
        assert_eq!(calendar.steps_in_years(2), 731);
        assert_eq!(calendar.season(365 + 59), calendar.season(365 + 58));
        assert_eq!(calendar.season(730), 364);
    }
}
