//! A comparison as a Rust program gets it.

use super::comparison::{Comparison, Entry};
use super::verdict;
use crate::error::Result;
use crate::report::Value;
use crate::stats::statistic::Statistic;

/// What [`compare`](crate::compare) found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Findings {
    /// The label of the contender that keeps the record's statistics most closely.
    pub best: String,
    /// That of the one to size storage with; `None` if the record is too short to judge.
    pub best_for_risk: Option<String>,
    /// Whether that was judged on years that the fits never saw. If not, it was judged on the record
    /// itself, which flatters a narrow model, and is no ground for a choice.
    pub risk_is_unseen: bool,
    /// One for each contender that could be scored, in the order given.
    pub scores: Vec<Score>,
    /// The contenders that were left out, and each repair or fallback.
    pub warnings: Vec<String>,
    /// Every field that scripts see, the verdict and the tables among them, as a JSON object.
    pub json: String,
}

/// One contender's mean absolute errors, and its risk. NaN where one does not apply.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Score {
    /// Unlike any other contender's.
    pub label: String,
    /// Of the seasons' means, relatively.
    pub mean: f64,
    /// Of their standard deviations, relatively.
    pub sd: f64,
    /// Of their skews.
    pub skew: f64,
    /// Of their correlations with the step before.
    pub lag1: f64,
    /// Of the correlations between sites.
    pub cross: f64,
    /// Of the annual sums' standard deviation, relatively.
    pub annual_sd: f64,
    /// Of their correlation with the year before.
    pub annual_lag1: f64,
    /// The share of the drought figures that were drier than its 95th percentile; 0.05 is honest.
    pub drier: f64,
    /// The share that were wetter than its 5th.
    pub wetter: f64,
}

impl Score {
    fn of(Entry { label, assessment, risk, .. }: &Entry) -> Self {
        let error = |statistic: Statistic| {
            let found = assessment.biases.iter().find(|bias| bias.statistic == statistic);
            found.map_or(f64::NAN, |bias| bias.mean)
        };
        Self {
            label: label.clone(),
            mean: error(Statistic::Mean),
            sd: error(Statistic::Sd),
            skew: error(Statistic::Skew),
            lag1: error(Statistic::Lag1),
            cross: error(Statistic::Cross),
            annual_sd: error(Statistic::AnnualSd),
            annual_lag1: error(Statistic::AnnualLag1),
            drier: risk.map_or(f64::NAN, |risk| risk.drier),
            wetter: risk.map_or(f64::NAN, |risk| risk.wetter),
        }
    }
}

impl Comparison {
    /// Its main results as plain types.
    pub fn findings(&self) -> Result<Findings> {
        let best_for_risk = verdict::for_risk(self).map(|verdict| verdict.label);
        Ok(Findings {
            best: verdict::for_statistics(self).label,
            risk_is_unseen: best_for_risk.is_some() && self.evidence.is_unseen(),
            best_for_risk,
            scores: self.entries.iter().map(Score::of).collect(),
            warnings: self.left_out().chain(self.warnings()).collect(),
            json: Value::from(self.report()?).to_json().to_string(),
        })
    }
}
