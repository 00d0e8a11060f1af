//! From one site's predicted scores to its predicted flows.

use super::Margin;
use crate::models::OneStep;
use crate::models::forecast::SiteForecast;
use crate::series::Calendar;

/// The medians and residuals of `scores` that start with `calendar`, given each one's mean and variance.
pub fn one_step_of(
    margins: &[Margin],
    calendar: Calendar,
    scores: &[f64],
    predictions: &[(f64, f64)],
    arma_terms: usize,
) -> OneStep {
    let finite = |value: f64| if value.is_finite() { value } else { f64::NAN };
    let median =
        |(step, (mean, _)): (usize, &(f64, f64))| margins[calendar.season(step)].flow(*mean);
    let residual =
        |(score, (mean, variance)): (&f64, &(f64, f64))| (score - mean) / variance.sqrt();
    OneStep {
        fitted: predictions.iter().enumerate().map(median).map(finite).collect(),
        residuals: scores.iter().zip(predictions).map(residual).map(finite).collect(),
        arma_terms,
    }
}

/// The forecast of the steps that start with `calendar`, with intervals of `z` standard errors.
pub fn forecast_of(
    margins: &[Margin],
    calendar: Calendar,
    predictions: &[(f64, f64)],
    z: f64,
) -> SiteForecast {
    let mut forecast = SiteForecast::default();
    for (step, &(centre, variance)) in predictions.iter().enumerate() {
        let (margin, spread) = (&margins[calendar.season(step)], variance.max(0.0).sqrt());
        forecast.median.push(margin.flow(centre));
        forecast.mean.push(margin.mean_flow(centre, spread));
        forecast.lower.push(margin.flow(centre - z * spread));
        forecast.upper.push(margin.flow(centre + z * spread));
        forecast.se.push(margin.unit() * spread);
    }
    forecast
}
