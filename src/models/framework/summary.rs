//! What printed models have in common: equations, information criteria and impulse responses.

use serde::{Deserialize, Serialize};

use crate::numeric::polynomial;
use crate::report::{
    Block, Format, Layer, Mark, Panel, PanelKind, Plot, Report, Table, Value, significant,
};
use crate::series::Frequency;

/// `first`, and then each weight and its term with the sign written out: `3 - 0.5 x + 2 y`.
pub fn linear_sum(first: &str, terms: impl IntoIterator<Item = (f64, String)>) -> String {
    terms.into_iter().fold(first.to_string(), |sum, (weight, term)| {
        let sign = if weight < 0.0 { '-' } else { '+' };
        format!("{sum} {sign} {} {term}", significant(weight.abs())).trim_end().to_string()
    })
}

/// A penalised likelihood by which to choose among models. Less is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Criterion {
    /// Akaike's.
    Aic,
    /// Akaike's, corrected for a small sample.
    Aicc,
    /// Schwarz's.
    Bic,
}

impl Criterion {
    /// Each under the name that scripts use.
    pub const NAMED: [(&str, Self); 3] =
        [("aic", Self::Aic), ("aicc", Self::Aicc), ("bic", Self::Bic)];

    /// That name.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// Its value for a fit to `n` values. The `parameters` count the variances too.
    pub fn score(self, loglik: f64, parameters: usize, n: usize) -> f64 {
        let (k, n) = (parameters as f64, n as f64);
        let penalty = match self {
            Self::Aic => 2.0 * k,
            Self::Aicc if n > k + 1.0 => 2.0 * k * n / (n - k - 1.0),
            Self::Aicc => return f64::INFINITY,
            Self::Bic => k * libm::log(n),
        };
        penalty - 2.0 * loglik
    }
}

/// `loglik` and every criterion, as a report's facts.
pub fn criteria(
    loglik: f64,
    parameters: usize,
    n: usize,
) -> impl Iterator<Item = (&'static str, Value)> {
    let scores =
        Criterion::NAMED.map(|(name, criterion)| (name, criterion.score(loglik, parameters, n)));
    [("loglik", loglik)].into_iter().chain(scores).map(|(name, value)| (name, value.into()))
}

/// The report of `impulse_response`, from the weights of each cause from lag 0. `weights` and
/// `cumulative` are those of the first cause.
pub fn response_report(title: String, causes: &[(String, Vec<f64>)]) -> Report {
    let running = |weights: &[f64]| polynomial::filter(&[1.0], &[1.0, -1.0], weights);
    let lags = causes[0].1.len();
    let mut table = Table::new("").column("lag", 0..lags);
    let mut panels = Vec::new();
    for (place, (name, weights)) in causes.iter().enumerate() {
        let prefix = if place == 0 { String::new() } else { format!("{name}_") };
        table = table
            .column(format!("{prefix}weight"), weights.clone())
            .column(format!("{prefix}cumulative"), running(weights));
        let axis = (0..lags).map(|lag| lag as f64).collect();
        let panel =
            Panel::new(PanelKind::Chart, format!("Response to a unit of {name}"), "lag", "weight");
        panels.push(panel.layer(Layer::new("", Mark::Bars, axis, weights.clone())));
    }
    let note = format!(
        "weight is the response to one unit of {} at lag 0, on the model's scale; cumulative is that to a lasting unit.",
        causes[0].0
    );
    let mut report = Report::new("impulse response", title);
    report
        .field("weights", causes[0].1.clone())
        .field("cumulative", running(&causes[0].1))
        .table("table", table.note(note))
        .plot("plot", Plot::new(panels));
    report
}

/// One site's coefficients, each a number or one a season, as its field `coef`.
pub fn coefficient_map(coefficients: &[(String, Vec<f64>)]) -> Value {
    Value::map(coefficients.iter().map(|(name, values)| (name.as_str(), Value::seasonal(values))))
}

/// Sets `coef`, and prints the coefficients: those that vary in a table by season, the rest on a line.
pub fn show_coefficients(
    report: &mut Report,
    frequency: Frequency,
    coefficients: &[(String, Vec<f64>)],
) {
    report.field("coef", coefficient_map(coefficients));
    let (constant, seasonal): (Vec<_>, Vec<_>) =
        coefficients.iter().partition(|(_, values)| values.len() == 1);
    if !seasonal.is_empty() {
        let mut table = Table::new("")
            .column("season", (0..frequency.period()).map(|season| frequency.season_name(season)));
        for (name, values) in seasonal {
            let is_weight = ["ar", "ma", "sigma2"].iter().any(|prefix| name.starts_with(prefix));
            table = table.formatted(
                name,
                if is_weight { Format::Decimals(3) } else { Format::Significant },
                values.iter().copied(),
            );
        }
        report.table("table", table);
    }
    if !constant.is_empty() {
        report.block(Block::Facts(
            constant.iter().map(|(name, values)| (name.clone(), values[0].into())).collect(),
        ));
    }
}
