//! A record from a finer calendar to a coarser one.

use super::aggregation::{Aggregation, Reducer};
use super::steps::Periods;
use super::{Frequency, Series};
use crate::error::Result;

impl Series {
    /// One value a period. An incomplete period is a gap, and is dropped at either end.
    pub(crate) fn aggregate(&self, how: Aggregation) -> Result<Self> {
        let whole = self.aggregate_in_place(how)?;
        if whole.missing() == whole.len() {
            return Err(how.nothing_complete(self.name()));
        }
        whole.without_end_gaps()
    }

    /// How many of the gaps that `aggregate` leaves are periods with some values, but too few.
    pub(crate) fn spoilt_periods(&self, how: Aggregation) -> Result<usize> {
        if self.missing() == 0 {
            return Ok(0);
        }
        let kept = self.aggregate(how)?;
        let touched =
            self.aggregate_in_place(Aggregation { min_coverage: f64::MIN_POSITIVE, ..how })?;
        let touched = touched.values_on(kept.calendar(), kept.len())?;
        Ok(kept
            .values()
            .iter()
            .zip(touched)
            .filter(|(kept, touched)| kept.is_nan() && !touched.is_nan())
            .count())
    }

    /// As `aggregate`, but every period that the series touches keeps its place.
    pub(crate) fn aggregate_in_place(&self, how: Aggregation) -> Result<Self> {
        self.then(&Periods(how))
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
    use crate::series::Calendar;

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
