//! The standard pictures of a record, as panels.

use super::correlation::{Z_95, acf, ccf, correlogram_limits, pacf};
use super::hypothesis::{Marginal, normal_scores};
use super::moments;
use crate::error::Result;
use crate::report::{Layer, Mark, Panel, PanelKind};
use crate::series::Series;

/// Values in time order under their name in a legend.
pub type Named<'a> = (&'a str, &'a [f64]);

/// The autocorrelations of each set at lags `1..=lags`, with the limits of the first.
pub fn acf_panel(title: impl Into<String>, sets: &[Named], lags: usize) -> Panel {
    let limits = correlogram_limits(sets.first().map_or(&[], |set| set.1));
    Panel::correlogram(title, "autocorrelation", 1, each(sets, |values| acf(values, lags)), limits)
}

/// As `acf_panel`, for the partial autocorrelations.
pub fn pacf_panel(title: impl Into<String>, sets: &[Named], lags: usize) -> Panel {
    let limits = plain_limits(sets.first().map_or(0, |set| moments::present_count(set.1)));
    Panel::correlogram(
        title,
        "partial autocorrelation",
        1,
        each(sets, |values| pacf(values, lags)),
        limits,
    )
}

/// The cross-correlations of two aligned series at lags `-lags..=lags`. At a positive lag `x` leads.
pub fn ccf_panel(title: impl Into<String>, x: &[f64], y: &[f64], lags: usize) -> Panel {
    let pairs = x.iter().zip(y).filter(|(x, y)| !x.is_nan() && !y.is_nan()).count();
    let sets = vec![(String::new(), ccf(x, y, lags))];
    Panel::correlogram(title, "cross-correlation", -(lags as i64), sets, plain_limits(pairs))
}

fn each(sets: &[Named], measure: impl Fn(&[f64]) -> Vec<f64>) -> Vec<(String, Vec<f64>)> {
    sets.iter().map(|(name, values)| (name.to_string(), measure(values))).collect()
}

fn plain_limits(n: usize) -> impl Fn(i64) -> (f64, f64) {
    let limit = Z_95 / (n.max(1) as f64).sqrt();
    move |_| (-limit, limit)
}

/// Empty axes for values on the calendar of `series`.
pub fn time_axes(title: impl Into<String>, series: &Series, y_label: &str) -> Panel {
    let y_label = series.captioned(y_label);
    match series.calendar().is_dated() {
        true => Panel::new(PanelKind::Timeline, title, Panel::YEAR, &y_label),
        false => Panel::new(PanelKind::Chart, title, "step", &y_label),
    }
}

/// One or more series against time, on the same axes.
pub fn timeline(title: impl Into<String>, series: &[Series]) -> Panel {
    let y_label = if let [only] = series { only.name() } else { "value" };
    let shared =
        series[0].units().filter(|units| series.iter().all(|other| other.units() == Some(units)));
    let axes = time_axes(title, &series[0].with_units(shared.cloned()), y_label);
    series.iter().fold(axes, |panel, series| panel.layer(Layer::series(series, Mark::Line)))
}

/// Counts in equal bins: exactly `bins` of them, or else a fitting number with round edges.
pub fn histogram(title: impl Into<String>, (name, values): Named, bins: Option<usize>) -> Panel {
    let sorted = moments::sorted(values);
    let (low, high) = (moments::min(&sorted), moments::max(&sorted));
    let (start, width, bins) = match bins {
        _ if sorted.is_empty() || low == high => {
            let width = round_step(low.abs().max(1.0) / 10.0);
            (low - width / 2.0, width, usize::from(!sorted.is_empty()))
        }
        Some(bins) => (low, (high - low) / bins.max(1) as f64, bins.max(1)),
        None => {
            let width = round_step((high - low) / fitting_bins(&sorted));
            let start = (low / width).floor() * width;
            (start, width, (((high - start) / width).ceil() as usize).max(1))
        }
    };
    let mut counts = vec![0.0; bins];
    for value in &sorted {
        counts[(((value - start) / width + 1e-9) as usize).min(bins - 1)] += 1.0;
    }
    let centres = (0..bins).map(|bin| start + (bin as f64 + 0.5) * width).collect();
    Panel::new(PanelKind::Histogram, title, name, "count").layer(Layer::new(
        "",
        Mark::Bars,
        centres,
        counts,
    ))
}

/// Freedman and Diaconis' number of bins, but no fewer than Sturges' and few enough to print.
fn fitting_bins(sorted: &[f64]) -> f64 {
    const MOST: f64 = 24.0;
    let (at, n) = (|p| moments::quantile_of_sorted(sorted, p), sorted.len() as f64);
    let by_spread = (at(1.0) - at(0.0)) * libm::cbrt(n) / (2.0 * (at(0.75) - at(0.25)));
    by_spread.max(libm::log2(n) + 1.0).min(MOST)
}

/// The nearest of 1, 2 and 5 times a power of ten.
pub fn round_step(step: f64) -> f64 {
    let power = libm::pow(10.0, libm::log10(step).floor());
    let steps = [(1.5, 1.0), (3.2, 2.0), (7.0, 5.0)];
    power * steps.iter().find(|(below, _)| step / power < *below).map_or(10.0, |found| found.1)
}

/// The ordered values against normal scores, with the line of the fitted distribution.
pub fn probability_plot(
    title: impl Into<String>,
    (name, values): Named,
    marginal: Marginal,
) -> Result<Panel> {
    let normal = marginal.normalise(values, "probability_plot")?;
    let (mean, sd) = (moments::mean(&normal), moments::sd(&normal));
    let sorted = moments::sorted(values);
    let scores = normal_scores(sorted.len());
    let log_y = marginal == Marginal::Lognormal;
    let ends = vec![moments::min(&scores), moments::max(&scores)];
    let line = ends.iter().map(|z| mean + sd * z).map(|y| if log_y { libm::exp(y) } else { y });
    let guide = Layer::new(marginal.name(), Mark::Guide, ends.clone(), line.collect());
    Ok(Panel { log_y, ..Panel::new(PanelKind::Chart, title, "normal score", name) }
        .layer(Layer::new(name, Mark::Points, scores, sorted))
        .layer(guide))
}
