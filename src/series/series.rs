//! One named, regular series.

use std::ops::Range;
use std::sync::Arc;

use super::{Calendar, Units};
use crate::error::{Error, Result};
use crate::limits;

/// A regular series. A gap is a NaN in its place; no value is infinite, and there is at least one.
#[derive(Debug, Clone)]
pub struct Series {
    name: Arc<str>,
    calendar: Calendar,
    values: Arc<Vec<f64>>,
    units: Option<Units>,
}

impl Series {
    pub(crate) fn new(name: &str, calendar: Calendar, values: Vec<f64>) -> Result<Self> {
        if values.is_empty() {
            return Err(Error::data(format!("\"{name}\" would have no values"))
                .with_help("a series needs at least one"));
        }
        limits::check("the length of the series", values.len(), limits::SERIES_LENGTH)?;
        if let Some(index) = values.iter().position(|value| value.is_infinite()) {
            return Err(Error::data(format!(
                "\"{name}\" would be infinite at {}",
                calendar.label(index)
            ))
            .with_help("look for a division by zero or an overflow; a gap is written ()"));
        }
        Ok(Self { name: name.into(), calendar, values: Arc::new(values), units: None })
    }

    /// A series from its first date (`"1990"`, `"1990-Q1"`, `"1990-01"` or `"1990-01-31"`), whose
    /// form gives the frequency. NaN marks a gap.
    pub fn from_values(name: &str, start: &str, values: Vec<f64>) -> Result<Self> {
        Self::new(name, Calendar::parse(start)?, values)
    }

    /// The name of the site or quantity.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values in time order, with NaN for a gap.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Seasons in a year.
    pub fn period(&self) -> usize {
        self.calendar.period()
    }

    /// The date of the first value.
    pub fn start(&self) -> String {
        self.calendar.label(0)
    }

    /// The date of the last value.
    pub fn end(&self) -> String {
        self.calendar.label(self.len() - 1)
    }

    /// The values from one date to another, inclusive. A coarser date covers its whole span.
    pub fn window(&self, from: &str, to: &str) -> Result<Self> {
        self.slice(self.calendar.window(self.len(), from, to, &self.name)?)
    }

    pub(crate) fn calendar(&self) -> Calendar {
        self.calendar
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// How many values are gaps.
    pub(crate) fn missing(&self) -> usize {
        self.values.iter().filter(|value| value.is_nan()).count()
    }

    /// The values that are not gaps.
    pub(crate) fn present(&self) -> Vec<f64> {
        self.values.iter().copied().filter(|value| !value.is_nan()).collect()
    }

    /// The values that are not gaps, grouped by season from the calendar's first.
    pub(crate) fn by_season(&self) -> Vec<Vec<f64>> {
        let mut seasons = vec![Vec::new(); self.period()];
        for (index, &value) in self.values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            seasons[self.calendar.season(index)].push(value);
        }
        seasons
    }

    pub(crate) fn renamed(&self, name: &str) -> Self {
        Self { name: name.into(), ..self.clone() }
    }

    /// What the values are measured in, if that is known.
    pub(crate) fn units(&self) -> Option<&Units> {
        self.units.as_ref()
    }

    /// The same values, said to be in these units. Nothing is converted.
    pub(crate) fn with_units(&self, units: Option<Units>) -> Self {
        Self { units, ..self.clone() }
    }

    /// `text`, and then its units in brackets if it has any.
    pub(crate) fn captioned(&self, text: &str) -> String {
        self.units().map_or_else(|| text.to_string(), |units| format!("{text} ({units})"))
    }

    /// Other values under the same name, from the same date, and without units.
    pub(crate) fn with_values(&self, values: Vec<f64>) -> Result<Self> {
        Self::new(&self.name, self.calendar, values)
    }

    pub(crate) fn slice(&self, range: Range<usize>) -> Result<Self> {
        let calendar = self.calendar.advanced(range.start as i64);
        let part = Self::new(&self.name, calendar, self.values[range].to_vec())?;
        Ok(part.with_units(self.units.clone()))
    }

    /// From its first value to its last. One that has only gaps stays as it is.
    pub(crate) fn without_end_gaps(&self) -> Result<Self> {
        let is_present = |value: &f64| !value.is_nan();
        let first = self.values.iter().position(is_present).unwrap_or(0);
        self.slice(
            first..self.values.iter().rposition(is_present).map_or(self.len(), |last| last + 1),
        )
    }

    /// The values at the `len` steps of `calendar`, with gaps where this series does not reach.
    pub(crate) fn values_on(&self, calendar: Calendar, len: usize) -> Result<Vec<f64>> {
        self.calendar.require_frequency_of(calendar, &self.name)?;
        limits::check("the length of the series", len, limits::SERIES_LENGTH)?;
        let offset = calendar.first - self.calendar.first;
        let value = |index: i64| {
            usize::try_from(index).ok().and_then(|index| self.values.get(index).copied())
        };
        Ok((0..len as i64).map(|step| value(step + offset).unwrap_or(f64::NAN)).collect())
    }
}
