//! Measures of forecast accuracy. Each is NaN where it is not defined.

use crate::stats::correlation::pearson;
use crate::stats::moments::{mean, sd};

/// One held-out value and its forecast.
#[derive(Debug, Clone, Copy)]
pub struct Case {
    pub observed: f64,
    pub predicted: f64,
    /// Whether the interval held the value.
    pub covered: bool,
    /// The mean absolute error of the seasonal naive forecast before the origin.
    pub scale: f64,
}

impl Case {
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

/// A measure under its column's name.
type Measure = (&'static str, fn(&[Case]) -> f64, Skill);

/// The table's columns.
pub const MEASURES: [Measure; 8] = [
    ("rmse", |cases| average(cases, |case| case.error() * case.error()).sqrt(), Skill::Low),
    ("mae", |cases| average(cases, Case::error), Skill::Low),
    ("mape", |cases| average(cases, |case| 100.0 * case.error() / case.observed.abs()), Skill::Low),
    ("smape", |cases| average(cases, symmetric_percentage), Skill::Low),
    ("mase", |cases| average(cases, |case| case.error() / case.scale), Skill::Low),
    ("nse", nash_sutcliffe, Skill::High),
    ("kge", kling_gupta, Skill::High),
    ("coverage", |cases| average(cases, |case| f64::from(case.covered)), Skill::Neither),
];

fn defined(score: f64) -> f64 {
    if score.is_finite() { score } else { f64::NAN }
}

fn average(cases: &[Case], of: fn(&Case) -> f64) -> f64 {
    defined(cases.iter().map(of).sum::<f64>() / cases.len() as f64)
}

fn symmetric_percentage(case: &Case) -> f64 {
    let size = case.observed.abs() + case.predicted.abs();
    if size == 0.0 { 0.0 } else { 200.0 * case.error() / size }
}

fn nash_sutcliffe(cases: &[Case]) -> f64 {
    let centre = mean(&cases.iter().map(|case| case.observed).collect::<Vec<_>>());
    let spread: f64 = cases.iter().map(|case| (case.observed - centre).powi(2)).sum();
    defined(1.0 - cases.iter().map(|case| case.error().powi(2)).sum::<f64>() / spread)
}

/// Gupta and others' (2009) form. A flat forecast counts as uncorrelated, as is the custom.
fn kling_gupta(cases: &[Case]) -> f64 {
    let pairs = cases.iter().map(|case| (case.observed, case.predicted));
    let (observed, predicted): (Vec<f64>, Vec<f64>) = pairs.clone().unzip();
    let correlation = if sd(&predicted) == 0.0 { 0.0 } else { pearson(pairs) };
    let parts = [correlation, sd(&predicted) / sd(&observed), mean(&predicted) / mean(&observed)];
    defined(1.0 - parts.iter().map(|part| (part - 1.0).powi(2)).sum::<f64>().sqrt())
}
