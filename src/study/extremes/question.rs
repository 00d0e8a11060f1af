//! Which extreme of each year is asked about.

use crate::error::{Error, Result};
use crate::numeric::normal;
use crate::report::significant;
use crate::series::{Aggregation, Calendar, Frequency, Reducer};
use crate::stats::extremes::Distribution;

/// The longest return period, in years.
const LONGEST_PERIOD: f64 = 1e8;

/// Floods or low flows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tail {
    /// Each year's highest.
    High,
    /// Each year's lowest.
    Low,
}

impl Tail {
    /// Each under the name that scripts use.
    pub const NAMED: [(&str, Self); 2] = [("high", Self::High), ("low", Self::Low)];

    pub(super) fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// Whether `value` is as extreme as `level`, or more so. A gap is not.
    pub(super) fn reaches(self, value: f64, level: f64) -> bool {
        if self == Self::High { value >= level } else { value <= level }
    }

    /// The probability under the level that is reached with this `chance`.
    pub(super) fn below(self, chance: f64) -> f64 {
        if self == Self::High { 1.0 - chance } else { chance }
    }

    /// The normal score of that level.
    pub(super) fn score(self, chance: f64) -> f64 {
        if self == Self::High { -normal::quantile(chance) } else { normal::quantile(chance) }
    }

    /// The inverse of `score`.
    pub(super) fn chance(self, score: f64) -> f64 {
        normal::cdf(if self == Self::High { -score } else { score })
    }
}

/// What `frequency` is asked.
#[derive(Debug, Clone)]
pub struct FrequencyOptions {
    /// What is fitted to a record; by default the GEV.
    pub distribution: Option<Distribution>,
    /// Which extreme.
    pub tail: Tail,
    /// The steps that are averaged.
    pub span: usize,
    /// The month that starts a year.
    pub year_start: u32,
    /// The share of a year's means that must exist.
    pub min_coverage: f64,
    /// The return periods of the table, in years.
    pub periods: Option<Vec<f64>>,
    /// The probability that the limits hold the true level.
    pub confidence: f64,
    /// That of the bootstrap.
    pub seed: u64,
}

impl Default for FrequencyOptions {
    fn default() -> Self {
        Self {
            distribution: None,
            tail: Tail::High,
            span: 1,
            year_start: 1,
            min_coverage: 0.9,
            periods: None,
            confidence: 0.9,
            seed: 1,
        }
    }
}

/// Each year's highest or lowest mean of `span` steps. A mean belongs to the year of its last step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Question {
    pub tail: Tail,
    pub span: usize,
    pub frequency: Frequency,
    /// From the means to the years' extremes.
    pub by_year: Aggregation,
}

impl Question {
    pub fn new(options: &FrequencyOptions, calendar: Calendar) -> Result<Self> {
        let &FrequencyOptions { tail, span, year_start, min_coverage, confidence, .. } = options;
        if span == 0 {
            return Err(
                Error::argument("span is 0").with_help("give the steps to average: 1 or more")
            );
        }
        if !(0.5..=0.99).contains(&confidence) {
            return Err(Error::argument(format!("confidence is {confidence}"))
                .with_help("give a probability from 0.5 to 0.99, such as 0.9"));
        }
        if options.periods.as_ref().is_some_and(Vec::is_empty) {
            return Err(
                Error::argument("periods is empty").with_help("give years, as [2, 10, 100]")
            );
        }
        options.periods.iter().flatten().try_for_each(|&period| check_period(period))?;
        calendar.first_season(year_start)?;
        let year_start = if calendar.period() == 1 { 1 } else { year_start };
        let reducer = if tail == Tail::High { Reducer::Max } else { Reducer::Min };
        let by_year = Aggregation {
            year_start,
            min_coverage,
            ..Aggregation::new(Frequency::Annual, reducer)
        };
        Ok(Self { tail, span, frequency: calendar.frequency, by_year })
    }

    /// The years that a span reaches over, at least 1.
    pub fn span_years(&self) -> usize {
        // A leap day more or less makes no further year.
        (self.span as f64 / self.frequency.steps_a_year() - 0.01).ceil().max(1.0) as usize
    }

    /// As in `lowest 7-day mean`.
    pub fn extreme(&self) -> String {
        let which = if self.tail == Tail::High { "highest" } else { "lowest" };
        match self.span {
            1 if self.frequency.period() == 1 => format!("{which} value"),
            1 => format!("{which} {}", self.frequency.step_name()),
            span => format!("{which} {span}-{} mean", self.frequency.step_name()),
        }
    }

    /// As in `each year's lowest 7-day mean, in years from Apr`.
    pub fn in_words(&self) -> String {
        let month = Frequency::Monthly.season_name(self.by_year.year_start as usize - 1);
        match (self.frequency, self.span) {
            (Frequency::Annual | Frequency::Undated(1), 1) => "each year's value".to_string(),
            (Frequency::Annual | Frequency::Undated(1), span) => {
                format!("the {span}-year mean that ends in each year")
            }
            (Frequency::Undated(_), _) => format!("each cycle's {}", self.extreme()),
            _ => format!("each year's {}, in years from {month}", self.extreme()),
        }
    }
}

/// Refuses what is no return period.
pub(super) fn check_period(years: f64) -> Result<()> {
    if years > 1.0 && years <= LONGEST_PERIOD {
        return Ok(());
    }
    Err(Error::argument(format!("{} is no return period", significant(years))).with_help(
        "give years, above 1 and at most 100 million; a chance of 0.01 a year is a period of 100",
    ))
}
