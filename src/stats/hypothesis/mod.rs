//! Hypothesis tests. Each takes values in time order, with NaN for a gap.

mod independence;
mod kendall;
mod normality;
mod stationarity;

pub use independence::{
    anderson_test, box_pierce, ljung_box, portmanteau_lags, turning_point_test,
};
pub use kendall::mann_kendall;
pub use normality::{Marginal, ks_test, normal_scores, shapiro_wilk, skewness_test};
pub use stationarity::{Deterministic, adf, kpss};

use super::moments;
use crate::error::{Error, Result, count};
use crate::report::{Block, Report, Value};

/// The significance level of every verdict.
pub const LEVEL: f64 = 0.05;

/// The outcome of a test.
#[derive(Debug, Clone)]
pub struct Test {
    /// As a heading: `Ljung-Box test`.
    pub name: String,
    /// The test's own statistic.
    pub statistic: f64,
    /// The probability of so extreme a statistic under the null hypothesis.
    pub p_value: f64,
    /// Further fields, in the order they are printed.
    pub details: Vec<(&'static str, Value)>,
    /// What it means, in a sentence or two.
    pub verdict: String,
    /// What the reader must know before trusting the verdict.
    pub caveats: Vec<String>,
}

impl Test {
    /// A test whose verdict is `rejected` if the p-value is under `LEVEL`, and else `kept`.
    /// Both are clauses that follow "At the 5% level, ".
    pub fn new(
        name: impl Into<String>,
        statistic: f64,
        p_value: f64,
        [rejected, kept]: [&str; 2],
    ) -> Self {
        let finding = if p_value < LEVEL { rejected } else { kept };
        Self {
            name: name.into(),
            statistic,
            p_value,
            details: Vec::new(),
            verdict: format!("At the 5% level, {finding}."),
            caveats: Vec::new(),
        }
    }

    /// Adds a field.
    pub fn detail(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.details.push((name, value.into()));
        self
    }

    /// Adds a caveat, if it `applies`.
    pub fn caveat(mut self, applies: bool, text: impl Into<String>) -> Self {
        self.caveats.extend(applies.then(|| text.into()));
        self
    }

    /// Whether the null hypothesis is rejected at `LEVEL`.
    pub fn rejects(&self) -> bool {
        self.p_value < LEVEL
    }

    /// Its fields, and what it prints.
    pub fn report(&self) -> Report {
        let mut report = Report::new("test", &self.name);
        let main = [("statistic", self.statistic.into()), ("p_value", self.p_value.into())];
        report
            .field("name", self.name.as_str())
            .facts(main.into_iter().chain(self.details.iter().cloned()))
            .field("rejected", self.rejects())
            .field("verdict", self.verdict.as_str())
            .field("warnings", self.caveats.clone())
            .text(&self.verdict);
        report.blocks.extend(self.caveats.iter().cloned().map(Block::Warning));
        report
    }
}

/// The values without their gaps, provided that there are `needed` and that they vary.
fn sample(values: &[f64], needed: usize, who: &str) -> Result<Vec<f64>> {
    let present: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    if present.len() < needed {
        let found = count(present.len(), "value");
        return Err(Error::data(format!("{who} needs at least {needed} values, but has {found}"))
            .with_help("use a longer series"));
    }
    if present.iter().all(|&value| value == present[0]) {
        return Err(Error::data(format!(
            "{who} has nothing to test: every value is {}",
            present[0]
        ))
        .with_help("a constant series has no spread; check the column and the window"));
    }
    if !moments::variance(&present).is_normal() {
        return Err(Error::data(format!("{who} cannot square values of this size"))
            .with_help("multiply them by a constant that brings them nearer to 1"));
    }
    Ok(present)
}

/// The polynomial with these coefficients, from the constant up.
fn polynomial(x: f64, ascending: &[f64]) -> f64 {
    ascending.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The broken line through `points`, which ascend in x. It is level beyond its ends.
fn interpolate(x: f64, points: &[(f64, f64)]) -> f64 {
    let above = points.partition_point(|point| point.0 < x).clamp(1, points.len() - 1);
    let ((x0, y0), (x1, y1)) = (points[above - 1], points[above]);
    let share = ((x - x0) / (x1 - x0)).clamp(0.0, 1.0);
    y0 * (1.0 - share) + y1 * share
}
