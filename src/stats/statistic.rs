//! The statistics that generators are scored on.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A statistic of flows. Saved models hold its `name`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Statistic {
    /// Of a season's flows.
    Mean,
    /// Of a season's flows.
    Sd,
    /// Of a season's flows.
    Skew,
    /// A season's correlation with the step before.
    Lag1,
    /// Two sites' correlation in a season.
    Cross,
    /// Of the sums of whole years.
    AnnualSd,
    /// A year's correlation with the one before.
    AnnualLag1,
}

/// How far a generated value is from the recorded one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Deviation {
    /// As a share of the recorded value, for what has the flows' units.
    Relative,
    /// As it is, for what has none.
    Difference,
}

impl Deviation {
    /// The error of `got`. A relative one is not defined where the value wanted is 0.
    pub fn between(self, got: f64, wanted: f64) -> f64 {
        match self {
            Self::Relative if wanted == 0.0 => f64::NAN,
            Self::Relative => (got - wanted) / wanted.abs(),
            Self::Difference => got - wanted,
        }
    }
}

impl Statistic {
    /// Those that generators are fitted to keep, in the order that they are shown.
    pub const FITTED: [Self; 7] = [
        Self::Mean,
        Self::Sd,
        Self::Skew,
        Self::Lag1,
        Self::Cross,
        Self::AnnualSd,
        Self::AnnualLag1,
    ];

    /// What tables and scripts call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mean => "mean",
            Self::Sd => "sd",
            Self::Skew => "skew",
            Self::Lag1 => "lag1",
            Self::Cross => "cross",
            Self::AnnualSd => "annual_sd",
            Self::AnnualLag1 => "annual_lag1",
        }
    }

    /// How its error is measured.
    pub fn deviation(self) -> Deviation {
        match self {
            Self::Mean | Self::Sd | Self::AnnualSd => Deviation::Relative,
            Self::Skew | Self::Lag1 | Self::Cross | Self::AnnualLag1 => Deviation::Difference,
        }
    }

    /// Whether it is of the sums of whole years.
    pub fn is_annual(self) -> bool {
        matches!(self, Self::AnnualSd | Self::AnnualLag1)
    }

    /// Whether it says anything new of so many sites, with `period` seasons in a year. The annual
    /// sums of an annual record are its values again.
    pub fn applies(self, sites: usize, period: usize) -> bool {
        match self {
            Self::Mean | Self::Sd | Self::Skew | Self::Lag1 => true,
            Self::Cross => sites > 1,
            Self::AnnualSd | Self::AnnualLag1 => period > 1,
        }
    }
}

impl fmt::Display for Statistic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
