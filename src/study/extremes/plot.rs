//! The frequency plot: levels against return periods, on Gumbel's paper.

use super::frequency::Site;
use super::question::{FrequencyOptions, Question, Tail};
use super::years::Years;
use crate::report::{Layer, Mark, Panel, PanelKind, percent, significant};
use crate::stats::moments::{ascending_order, max, min};

/// Where a return period lies on the axis.
fn reduced(period: f64) -> f64 {
    -libm::log(-libm::log1p(-1.0 / period))
}

/// Each year's return period by its rank, in time order: Cunnane's (1978) plotting position.
pub(super) fn plotting_periods(years: &Years, question: &Question) -> Vec<f64> {
    let values = years.values();
    let mut order = ascending_order(&values);
    if question.tail == Tail::High {
        order.reverse();
    }
    let mut periods = vec![0.0; values.len()];
    for (worse, year) in order.into_iter().enumerate() {
        periods[year] = (values.len() as f64 + 0.2) / (worse as f64 + 0.6);
    }
    periods
}

/// The periods at which a site's curve is drawn. They cover its record and the table's `periods`.
pub(super) fn curve_periods(site: &Site, periods: &[f64]) -> Vec<f64> {
    const POINTS: u32 = 40;
    let recorded = site.recorded().map_or(0, |years| years.extremes.len()) as f64;
    let longest = periods.iter().copied().fold((2.0 * recorded).max(10.0), f64::max);
    let (left, right) = (reduced(1.01), reduced(longest));
    let place = |point: u32| left + (right - left) * f64::from(point) / f64::from(POINTS);
    let inner = (0..POINTS).map(|point| -1.0 / libm::expm1(-libm::exp(-place(point))));
    inner.chain([longest]).collect()
}

/// The curve with its `limits` at `periods`, and the record's years.
pub(super) fn panel(
    title: String,
    y_label: &str,
    (site, question, options): (&Site, &Question, &FrequencyOptions),
    periods: &[f64],
    limits: &[[f64; 2]],
) -> Panel {
    let axis = |periods: &[f64]| periods.iter().map(|&period| reduced(period)).collect::<Vec<_>>();
    let levels: Vec<f64> = periods.iter().map(|&period| site.level(period)).collect();
    // A short record's band runs off the plot, so that it does not flatten the curve.
    let (least, greatest) = (min(&levels), max(&levels));
    let shown = |limit: f64| match (limit - least) / (greatest - least) {
        place if place.is_finite() && place.abs() > 3.0 => place * f64::INFINITY,
        _ => limit,
    };
    let (lower, upper) = limits.iter().map(|&[lower, upper]| (shown(lower), shown(upper))).unzip();
    let band = format!("{}% limits", percent(options.confidence));
    let curve = if matches!(site, Site::Fitted(_)) { "fitted" } else { "generated" };
    let mut panel = Panel::new(PanelKind::Chart, title, "return period (years)", y_label)
        .layer(Layer::new(band, Mark::Band(upper), axis(periods), lower))
        .layer(Layer::new(curve, Mark::Line, axis(periods), levels));
    if let Some(years) = site.recorded() {
        let positions = axis(&plotting_periods(years, question));
        panel.layers.push(Layer::new("record", Mark::Points, positions, years.values()));
    }
    let ticks: Vec<f64> = match periods.last() {
        Some(&longest) if longest > 2000.0 => {
            [2.0].into_iter().chain((1..=8).map(|n| 10f64.powi(n))).collect()
        }
        _ => vec![1.1, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0, 2000.0],
    };
    panel.x_ticks =
        ticks.into_iter().map(|period| (reduced(period), significant(period))).collect();
    panel
}
