//! The sites, dates and units of a stream of values, which are known before any value is.

use std::ops::Range;

use super::calendar::Calendar;
use super::frame::Frame;
use super::units::Units;
use crate::error::{Error, Result};

/// What a record, or every realisation of an ensemble, has a value for.
#[derive(Debug, Clone)]
pub struct Layout {
    /// The names of the sites.
    pub sites: Vec<String>,
    /// By site.
    pub units: Vec<Option<Units>>,
    /// Starts at the first step.
    pub calendar: Calendar,
    /// How many steps there are.
    pub steps: usize,
    /// Where values may be missing.
    pub gaps: Gaps,
}

/// Where a stream has gaps. The default is nowhere.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Gaps {
    /// The first steps, in which there is no value at all.
    pub leading: usize,
    /// The last steps, likewise.
    pub trailing: usize,
    /// Whether there may be any between those.
    pub elsewhere: bool,
}

impl Gaps {
    /// The gaps of these columns, which are of one length.
    pub fn in_columns<'a>(columns: impl Iterator<Item = &'a [f64]> + Clone) -> Self {
        let is_gap = |value: &&f64| value.is_nan();
        let least = |count: fn(&[f64]) -> usize| columns.clone().map(count).min().unwrap_or(0);
        let leading = least(|column| column.iter().take_while(|value| value.is_nan()).count());
        let trailing =
            least(|column| column.iter().rev().take_while(|value| value.is_nan()).count());
        let elsewhere =
            columns.clone().any(|column| column.iter().filter(is_gap).count() > leading + trailing);
        Self { leading, trailing, elsewhere }
    }

    /// With so many more at the start and at the end.
    pub fn widened(self, leading: usize, trailing: usize) -> Self {
        Self { leading: self.leading + leading, trailing: self.trailing + trailing, ..self }
    }
}

impl Layout {
    /// Sites without units or gaps.
    pub fn new(sites: Vec<String>, calendar: Calendar, steps: usize) -> Self {
        Self { units: vec![None; sites.len()], sites, calendar, steps, gaps: Gaps::default() }
    }

    /// That of a record.
    pub fn of(record: &Frame) -> Self {
        let columns = record.columns().iter();
        Self {
            units: columns.clone().map(|column| column.units().cloned()).collect(),
            gaps: Gaps::in_columns(columns.map(|column| column.values())),
            ..Self::new(record.names(), record.calendar(), record.len())
        }
    }

    /// The same, for values whose units are not known.
    pub fn without_units(&self) -> Self {
        Self { units: vec![None; self.sites.len()], ..self.clone() }
    }

    /// The units that all the sites share, if they do.
    pub fn shared_units(&self) -> Option<&Units> {
        self.units[0].as_ref().filter(|_| self.units.iter().all(|units| *units == self.units[0]))
    }

    /// The steps between the gaps at the two ends; empty if there are only gaps.
    pub fn inner(&self) -> Range<usize> {
        self.gaps.leading..self.steps.saturating_sub(self.gaps.trailing)
    }

    /// The layout of only these steps.
    pub fn slice(&self, steps: Range<usize>) -> Self {
        let gaps = Gaps {
            leading: self.gaps.leading.saturating_sub(steps.start),
            trailing: self.gaps.trailing.saturating_sub(self.steps - steps.end),
            ..self.gaps
        };
        let calendar = self.calendar.advanced(steps.start as i64);
        Self { calendar, steps: steps.len(), gaps, ..self.clone() }
    }

    /// The place of a site.
    pub fn site(&self, name: &str) -> Result<usize> {
        let found = self.sites.iter().position(|site| site == name);
        found.ok_or_else(|| Error::unknown("site", name, &self.sites))
    }

    /// As in `1945-01 to 2024-12`.
    pub fn dates(&self) -> String {
        format!("{} to {}", self.calendar.label(0), self.calendar.label(self.steps - 1))
    }

    /// The steps of each at the dates that the two share.
    pub fn shared_steps(&self, other: &Self) -> Result<[Range<usize>; 2]> {
        other.calendar.require_frequency_of(self.calendar, &other.sites[0])?;
        let offset = other.calendar.first - self.calendar.first;
        let (start, end) = (offset.max(0), (offset + other.steps as i64).min(self.steps as i64));
        if start >= end {
            let span = |layout: &Self| format!("\"{}\" ({})", layout.sites[0], layout.dates());
            return Err(Error::data(format!("{} and {} share no dates", span(self), span(other)))
                .with_help("arithmetic aligns series by date"));
        }
        Ok([start as usize..end as usize, (start - offset) as usize..(end - offset) as usize])
    }

    /// These sites and then those of `other`, which has the same dates.
    pub fn beside(&self, other: &Self) -> Self {
        let (own, theirs) = (self.gaps, other.gaps);
        let (leading, trailing) =
            (own.leading.min(theirs.leading), own.trailing.min(theirs.trailing));
        Self {
            sites: [&self.sites[..], &other.sites].concat(),
            units: [&self.units[..], &other.units].concat(),
            gaps: Gaps { leading, trailing, elsewhere: own.elsewhere || own != theirs },
            ..self.clone()
        }
    }
}
