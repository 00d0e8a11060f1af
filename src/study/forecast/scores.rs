//! Measures of forecast accuracy. Each is NaN where it is not defined.

use crate::report::Format;
use crate::stats::correlation::pearson;
use crate::stats::moments::{mean, sd};

/// One held-out value and its forecast.
#[derive(Debug, Clone, Copy)]
pub struct Verification {
    pub observed: f64,
    pub predicted: f64,
    /// Whether the interval held the value.
    pub covered: bool,
    /// The mean absolute error of the seasonal naive forecast before the origin.
    pub scale: f64,
    /// Of the forecast, and of the same season's values before the origin.
    pub crps: f64,
    pub climate_crps: f64,
}

impl Verification {
    fn error(&self) -> f64 {
        (self.observed - self.predicted).abs()
    }
}

/// Which end of a measure is good.
#[derive(Debug, Clone, Copy)]
pub enum Skill {
    Low,
    High,
    Neither,
}

impl Skill {
    /// The place of the best of `scores`.
    pub fn best(self, scores: &[f64]) -> Option<usize> {
        let sign = match self {
            Self::Low => 1.0,
            Self::High => -1.0,
            Self::Neither => return None,
        };
        let known = (0..scores.len()).filter(|&place| !scores[place].is_nan());
        known.min_by(|&a, &b| (sign * scores[a]).total_cmp(&(sign * scores[b])))
    }
}

/// One score, as a column of the table.
pub struct Measure {
    pub name: &'static str,
    pub of: fn(&[Verification]) -> f64,
    pub skill: Skill,
    pub format: Format,
}

/// The table's columns.
pub const MEASURES: [Measure; 10] = [
    Measure {
        name: "rmse",
        of: |cases| average(cases, |case| case.error() * case.error()).sqrt(),
        skill: Skill::Low,
        format: Format::Significant,
    },
    Measure {
        name: "mae",
        of: |cases| average(cases, Verification::error),
        skill: Skill::Low,
        format: Format::Significant,
    },
    Measure {
        name: "mape",
        of: |cases| average(cases, |case| 100.0 * case.error() / case.observed.abs()),
        skill: Skill::Low,
        format: Format::Decimals(1),
    },
    Measure {
        name: "smape",
        of: |cases| average(cases, symmetric_percentage),
        skill: Skill::Low,
        format: Format::Decimals(1),
    },
    Measure {
        name: "mase",
        of: |cases| average(cases, |case| case.error() / case.scale),
        skill: Skill::Low,
        format: Format::Decimals(2),
    },
    Measure { name: "nse", of: nash_sutcliffe, skill: Skill::High, format: Format::Decimals(2) },
    Measure { name: "kge", of: kling_gupta, skill: Skill::High, format: Format::Decimals(2) },
    Measure {
        name: "coverage",
        of: |cases| average(cases, |case| f64::from(case.covered)),
        skill: Skill::Neither,
        format: Format::Decimals(2),
    },
    Measure {
        name: "crps",
        of: |cases| average(cases, |case| case.crps),
        skill: Skill::Low,
        format: Format::Significant,
    },
    Measure {
        name: "skill",
        of: |cases| {
            defined(
                1.0 - average(cases, |case| case.crps) / average(cases, |case| case.climate_crps),
            )
        },
        skill: Skill::High,
        format: Format::Decimals(2),
    },
];

fn defined(score: f64) -> f64 {
    if score.is_finite() { score } else { f64::NAN }
}

fn average(cases: &[Verification], of: fn(&Verification) -> f64) -> f64 {
    defined(cases.iter().map(of).sum::<f64>() / cases.len() as f64)
}

fn symmetric_percentage(case: &Verification) -> f64 {
    let size = case.observed.abs() + case.predicted.abs();
    if size == 0.0 { 0.0 } else { 200.0 * case.error() / size }
}

fn nash_sutcliffe(cases: &[Verification]) -> f64 {
    let centre = mean(&cases.iter().map(|case| case.observed).collect::<Vec<_>>());
    let spread: f64 = cases.iter().map(|case| (case.observed - centre).powi(2)).sum();
    defined(1.0 - cases.iter().map(|case| case.error().powi(2)).sum::<f64>() / spread)
}

/// Gupta and others' (2009) form. A flat forecast counts as uncorrelated, as is the custom.
fn kling_gupta(cases: &[Verification]) -> f64 {
    let pairs = cases.iter().map(|case| (case.observed, case.predicted));
    let (observed, predicted): (Vec<f64>, Vec<f64>) = pairs.clone().unzip();
    let correlation = if sd(&predicted) == 0.0 { 0.0 } else { pearson(pairs) };
    let parts = [correlation, sd(&predicted) / sd(&observed), mean(&predicted) / mean(&observed)];
    defined(1.0 - parts.iter().map(|part| (part - 1.0).powi(2)).sum::<f64>().sqrt())
}
