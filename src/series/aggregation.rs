//! What is asked of a change to a coarser calendar.

use super::frequency::Frequency;
use super::layout::Layout;
use super::units::Units;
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

impl Reducer {
    /// Each under the name that scripts use.
    pub const NAMED: [(&str, Self); 4] =
        [("mean", Self::Mean), ("sum", Self::Sum), ("min", Self::Min), ("max", Self::Max)];

    /// That name.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// `input` with the units of what this makes of it. A sum of rates is no rate.
    pub fn keeping_units(self, input: &Layout) -> Layout {
        if self == Self::Sum { input.without_units() } else { input.clone() }
    }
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

    /// `input` with the units of its periods. Volumes add up; their mean is still one for a step of the input, unless they are stored.
    pub(super) fn with_units_after(&self, input: &Layout) -> Layout {
        let (step, mut output) = (input.calendar.frequency, self.reducer.keeping_units(input));
        for (after, before) in output.units.iter_mut().zip(&input.units) {
            if let Some(volume) = before.as_ref().filter(|units| units.is_volume()) {
                let is_whole =
                    self.reducer == Reducer::Sum || step == self.to || volume.is_stored();
                *after = Some(if is_whole {
                    volume.clone()
                } else {
                    Units::Label(format!("{volume} a {}", step.step_name()).into())
                });
            }
        }
        output
    }

    /// By how many months the periods start before the calendar's own.
    pub(super) fn lead(&self) -> i64 {
        let months_each = 12 / self.to.period() as i64;
        (13 - i64::from(self.year_start)) % months_each
    }

    pub(super) fn check(&self, input: &Layout) -> Result<()> {
        let (from, name) = (input.calendar.frequency, &input.sites[0]);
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
        if !input.calendar.is_dated() && (self.to != Frequency::Annual || self.year_start != 1) {
            return refuse(
                format!("\"{name}\" has no dates, so only its whole cycles can be aggregated"),
                "use \"annual\" without year_start, or date it: series(s.values, #{ start: \"1990-01\" })",
            );
        }
        if self.by_days && self.reducer != Reducer::Mean {
            return refuse(
                "weights are only for a mean".to_string(),
                "leave them out, or ask for the \"mean\"",
            );
        }
        if self.by_days && !input.calendar.is_dated() {
            return refuse(
                format!("\"{name}\" has no dates, so its steps have no days"),
                "date it: series(s.values, #{ start: \"1990-01\" })",
            );
        }
        if self.to.period() > from.period() || self.to.period() > 12 {
            return refuse(
                format!(
                    "\"{}\" is {}, and cannot be aggregated to {}",
                    name,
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

    /// Whether so many of a period's `expected` values are enough.
    pub(super) fn covers(&self, present: f64, expected: f64) -> bool {
        present > 0.0 && present >= self.min_coverage * expected - 1e-9
    }

    /// The error for flows in which no period has enough values.
    pub fn nothing_complete(&self, name: &str) -> Error {
        Error::data(format!("\"{name}\" has no complete {} period", self.to.name()))
            .with_help("allow gaps with #{ min_coverage: 0.9 }")
    }
}
