//! From a finer calendar to a coarser one.

use super::{Calendar, Date, Frequency, Series};
use crate::error::{Error, Result};

/// How the values of one period become one number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reducer {
    /// Their plain mean.
    Mean,
    /// Their sum. With gaps allowed, the mean of the rest stands in for each.
    Sum,
    /// The smallest.
    Min,
    /// The largest.
    Max,
}

/// What `Series::aggregate` makes.
#[derive(Debug, Clone, Copy)]
pub struct Aggregation {
    /// Annual, quarterly or monthly.
    pub to: Frequency,
    /// How a period's values are combined.
    pub reducer: Reducer,
    /// The month, from 1, that starts the year. A water year is named for the year it ends in.
    pub year_start: u32,
    /// The share of a period's values that must be present.
    pub min_coverage: f64,
    /// Whether months and quarters count by their days in a mean, and not equally.
    pub by_days: bool,
}

impl Aggregation {
    /// Calendar years, and complete periods only.
    pub fn new(to: Frequency, reducer: Reducer) -> Self {
        Self { to, reducer, year_start: 1, min_coverage: 1.0, by_days: false }
    }

    /// By how many months the periods start before the calendar's own.
    fn lead(&self) -> i64 {
        let months_each = 12 / self.to.period() as i64;
        (13 - i64::from(self.year_start)) % months_each
    }

    fn check(&self, series: &Series) -> Result<()> {
        let from = series.calendar().frequency;
        let refuse = |message: String, help: &str| Err(Error::argument(message).with_help(help));
        if !(1..=12).contains(&self.year_start) {
            return refuse(
                format!("year_start is {}", self.year_start),
                "give a month from 1 to 12",
            );
        }
        if !(self.min_coverage > 0.0 && self.min_coverage <= 1.0) {
            return refuse(
                format!("min_coverage is {}", self.min_coverage),
                "give a share above 0 and at most 1",
            );
        }
        if !series.calendar().is_dated() && (self.to != Frequency::Annual || self.year_start != 1) {
            return refuse(
                format!(
                    "\"{}\" has no dates, so only its whole cycles can be aggregated",
                    series.name()
                ),
                "use \"annual\" without year_start, or date it: series(s.values, #{ start: \"1990-01\" })",
            );
        }
        if self.by_days && self.reducer != Reducer::Mean {
            return refuse(
                "weights are only for a mean".to_string(),
                "leave them out, or ask for the \"mean\"",
            );
        }
        if self.by_days && !series.calendar().is_dated() {
            return refuse(
                format!("\"{}\" has no dates, so its steps have no days", series.name()),
                "date it: series(s.values, #{ start: \"1990-01\" })",
            );
        }
        if self.to.period() > from.period() || self.to.period() > 12 {
            return refuse(
                format!(
                    "\"{}\" is {}, and cannot be aggregated to {}",
                    series.name(),
                    from.name(),
                    self.to.name()
                ),
                "aggregate goes from finer to coarser: \"monthly\", \"quarterly\" or \"annual\"",
            );
        }
        if matches!(from, Frequency::Annual | Frequency::Quarterly)
            && self.lead() % (12 / from.period() as i64) != 0
        {
            return refuse(
                format!(
                    "a year that starts in month {} would split the {} values",
                    self.year_start,
                    from.name()
                ),
                "aggregate from monthly or daily values",
            );
        }
        Ok(())
    }

    /// `days` gives the length of the step at a place in `values`.
    fn reduce(&self, values: &[f64], expected: usize, days: impl Fn(usize) -> f64) -> f64 {
        let present = || values.iter().copied().filter(|value| !value.is_nan());
        let n = present().count();
        if (n as f64) < self.min_coverage * expected as f64 - 1e-9 || n == 0 {
            return f64::NAN;
        }
        match self.reducer {
            Reducer::Mean if self.by_days => {
                let steps = values.iter().enumerate().filter(|(_, value)| !value.is_nan());
                let (volume, length) = steps.fold((0.0, 0.0), |(volume, length), (step, value)| {
                    (volume + value * days(step), length + days(step))
                });
                volume / length
            }
            Reducer::Mean => present().sum::<f64>() / n as f64,
            Reducer::Sum => present().sum::<f64>() * (expected as f64 / n as f64),
            Reducer::Min => present().fold(f64::INFINITY, f64::min),
            Reducer::Max => present().fold(f64::NEG_INFINITY, f64::max),
        }
    }
}

impl Series {
    /// One value a period. An incomplete period is a gap, and is dropped at either end.
    pub(crate) fn aggregate(&self, how: Aggregation) -> Result<Self> {
        let whole = self.aggregate_in_place(how)?;
        let present = |value: &f64| !value.is_nan();
        match (whole.values().iter().position(present), whole.values().iter().rposition(present)) {
            (Some(first), Some(last)) => whole.slice(first..last + 1),
            _ => Err(Error::data(format!(
                "\"{}\" has no complete {} period",
                self.name(),
                how.to.name()
            ))
            .with_help("allow gaps with #{ min_coverage: 0.9 }")),
        }
    }

    /// As `aggregate`, but every period that the series touches keeps its place.
    pub(crate) fn aggregate_in_place(&self, how: Aggregation) -> Result<Self> {
        how.check(self)?;
        let calendar = self.calendar();
        let months_each = 12 / how.to.period() as i64;
        let period_of = |index| {
            (Frequency::Monthly.ordinal_of(calendar.date(index)) + how.lead())
                .div_euclid(months_each)
        };
        let start_of = |period: i64| {
            let month = period * months_each - how.lead();
            let date =
                Date { year: month.div_euclid(12), month: month.rem_euclid(12) as u32 + 1, day: 1 };
            calendar.frequency.ordinal_of(date) - calendar.first
        };
        let first = period_of(0);
        let values = (first..=period_of(self.len() - 1))
            .map(|period| {
                let (start, end) = (start_of(period), start_of(period + 1));
                let steps = start.max(0) as usize..self.len().min(end as usize);
                let day = |step: usize| calendar.date(steps.start + step).day_number();
                let days = |step: usize| (day(step + 1) - day(step)) as f64;
                how.reduce(&self.values()[steps.clone()], (end - start) as usize, days)
            })
            .collect();
        let coarser = match calendar.is_dated() {
            true => Calendar { frequency: how.to, first },
            false => Calendar::undated(1)?.advanced(first - 1),
        };
        Self::new(self.name(), coarser, values)
    }

    /// The sum of each calendar year, with a gap for a year that is not whole.
    pub(crate) fn annual_sums(&self) -> Result<Self> {
        self.by_water_years(Reducer::Sum, 1)
    }

    /// One value for each year from the month `year_start`, with a gap for one that is not whole.
    pub(crate) fn by_water_years(&self, reducer: Reducer, year_start: u32) -> Result<Self> {
        self.aggregate_in_place(Aggregation {
            year_start,
            ..Aggregation::new(Frequency::Annual, reducer)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counting(start: &str, n: u32) -> Series {
        Series::from_values("q", start, (1..=n).map(f64::from).collect()).unwrap()
    }

    #[test]
    fn a_water_year_is_named_for_its_end() {
        let how =
            Aggregation { year_start: 10, ..Aggregation::new(Frequency::Annual, Reducer::Sum) };
        let years = counting("1990-09", 27).aggregate(how).unwrap();
        assert_eq!((years.start().as_str(), years.values()), ("1991", &[90.0, 234.0][..]));
    }

    #[test]
    fn part_periods_are_dropped_unless_coverage_allows_them() {
        let days = counting("1992-01-03", 60);
        let strict = Aggregation::new(Frequency::Monthly, Reducer::Max);
        assert_eq!(days.aggregate(strict).unwrap().values(), [58.0]);
        let lenient = days.aggregate(Aggregation { min_coverage: 0.9, ..strict }).unwrap();
        assert_eq!((lenient.start().as_str(), lenient.values()), ("1992-01", &[29.0, 58.0][..]));
    }

    #[test]
    fn undated_cycles_are_years() {
        let series = Series::new("q", Calendar::undated(3).unwrap(), vec![1.0; 7]).unwrap();
        let years = series.aggregate(Aggregation::new(Frequency::Annual, Reducer::Sum)).unwrap();
        assert_eq!((years.start().as_str(), years.values()), ("1", &[3.0, 3.0][..]));
    }
}
