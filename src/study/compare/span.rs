//! Runs of whole years, in a record and in realisations.

use std::ops::Range;

use crate::numeric::lanes::Lanes;
use crate::series::{Calendar, Frame};

/// Whole years in a row.
#[derive(Debug, Clone)]
pub(super) struct Span {
    /// Their steps in the flows that they were found in.
    pub steps: Range<usize>,
    pub years: usize,
    /// Starts with their first step.
    pub calendar: Calendar,
    /// The month that starts a year.
    pub year_start: u32,
}

impl Span {
    fn of(years: &[Range<usize>], calendar: Calendar, year_start: u32) -> Option<Self> {
        let steps = years.first()?.start..years.last()?.end;
        let calendar = calendar.advanced(steps.start as i64);
        Some(Self { steps, years: years.len(), calendar, year_start })
    }

    /// The longest run of years in which no site has a gap.
    pub fn longest(record: &Frame, year_start: u32) -> Option<Self> {
        let has_gap = |year: &Range<usize>| {
            record
                .columns()
                .iter()
                .any(|site| site.values()[year.clone()].iter().any(|x| x.is_nan()))
        };
        let years: Vec<_> = record.calendar().water_years(record.len(), year_start).collect();
        Self::of(years.split(has_gap).max_by_key(|run| run.len())?, record.calendar(), year_start)
    }

    /// As many years, from the start of flows of `steps` steps, if they are that long.
    pub fn alike(&self, calendar: Calendar, steps: usize) -> Option<Self> {
        let years: Vec<_> = calendar.water_years(steps, self.year_start).take(self.years).collect();
        Self::of(&years, calendar, self.year_start).filter(|span| span.years == self.years)
    }

    /// The first and the last half of the years. An odd one in the middle is in neither.
    pub fn halves(&self) -> Option<[Self; 2]> {
        let calendar = self.calendar.advanced(-(self.steps.start as i64));
        let years: Vec<_> = calendar.water_years(self.steps.end, self.year_start).collect();
        let (own, half) = (&years[years.len() - self.years..], self.years / 2);
        let of = |years| Self::of(years, calendar, self.year_start);
        Some([of(&own[..half])?, of(&own[self.years - half..])?])
    }

    /// The rows of a stretch that lie in these years. `step` is where the stretch starts, and
    /// moves on to where it ends.
    pub fn within<'a>(&self, rows: &'a [Lanes], sites: usize, step: &mut usize) -> &'a [Lanes] {
        let (first, end) = (*step, *step + rows.len() / sites);
        *step = end;
        let row = |step: usize| (step.clamp(first, end) - first) * sites;
        &rows[row(self.steps.start)..row(self.steps.end)]
    }

    /// As in `1945 to 2024`. A year is named for the calendar year in which it ends.
    pub fn dates(&self) -> String {
        let last = self.calendar.year(self.steps.len() - 1);
        format!("{} to {last}", last + 1 - self.years as i64)
    }
}
