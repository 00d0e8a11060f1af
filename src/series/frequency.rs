//! How often a series has a value, and what its steps and seasons are called.

use super::date::Date;

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// How often a series has a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Frequency {
    /// Once a year.
    Annual,
    /// Four times a year.
    Quarterly,
    /// Twelve times a year.
    Monthly,
    /// Every day.
    Daily,
    /// Steps without dates, with this many seasons in a cycle. A cycle counts as a year.
    Undated(usize),
}

impl Frequency {
    /// Seasons in a year.
    pub fn period(self) -> usize {
        match self {
            Self::Annual => 1,
            Self::Quarterly => 4,
            Self::Monthly => 12,
            Self::Daily => 365,
            Self::Undated(period) => period,
        }
    }

    /// Steps in a year, on average.
    pub fn steps_a_year(self) -> f64 {
        if self == Self::Daily { 365.25 } else { self.period() as f64 }
    }

    /// The adjective for messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Annual => "annual",
            Self::Quarterly => "quarterly",
            Self::Monthly => "monthly",
            Self::Daily => "daily",
            Self::Undated(_) => "undated",
        }
    }

    /// What one step is called.
    pub fn step_name(self) -> &'static str {
        match self {
            Self::Annual => "year",
            Self::Quarterly => "quarter",
            Self::Monthly => "month",
            Self::Daily => "day",
            Self::Undated(_) => "step",
        }
    }

    /// The name of a season, which is numbered from 0.
    pub fn season_name(self, season: usize) -> String {
        match self {
            Self::Annual => "year".to_string(),
            Self::Quarterly => format!("Q{}", season + 1),
            Self::Monthly => MONTHS[season].to_string(),
            Self::Daily => {
                let date = Date::from_day_number(season as i64);
                format!("{} {}", MONTHS[date.month as usize - 1], date.day)
            }
            Self::Undated(_) => (season + 1).to_string(),
        }
    }

    /// The ordinal of the step that holds `date`. Undated steps take the year as their cycle.
    pub fn ordinal_of(self, date: Date) -> i64 {
        match self {
            Self::Daily => date.day_number(),
            Self::Undated(period) => (date.year - 1) * period as i64,
            _ => {
                let period = self.period() as i64;
                date.year * period + i64::from(date.month - 1) * period / 12
            }
        }
    }
}
