//! What a record says of the long run, where gaps or a part year leave some seasons fewer values.

use super::moments::{mean, quantile_of_sorted, sorted_by};
use crate::control;
use crate::error::count;
use crate::report::significant;
use crate::series::{Frequency, Series};

/// The season of 28 February, which the 29th shares.
const LEAP_SEASON: usize = 58;
/// A part year that moves the mean of an unbroken record by less than this share is let be, so
/// that a demand of 0.7 stays 0.7 times what `mean` gives.
const NEGLIGIBLE: f64 = 0.01;

/// The mean flows of one site.
#[derive(Debug, Clone)]
pub struct LongTerm {
    /// Over the whole year.
    pub mean: f64,
    /// From the calendar's first; NaN for a season without values.
    pub by_season: Vec<f64>,
}

impl LongTerm {
    /// The plain mean, or the mean of the seasons' means where that one would favour some seasons.
    pub fn of(series: &Series) -> Self {
        let (name, plain, by_season) =
            (series.name(), mean(series.values()), seasonal_means(series));
        let absent = by_season.iter().filter(|mean| mean.is_nan()).count();
        if absent > 0 && !plain.is_nan() {
            let is_daily = series.calendar().frequency == Frequency::Daily;
            control::warn(format!(
                "\"{name}\" has no values in {} of the {}, so its mean is that of the others",
                count(absent, if is_daily { "day" } else { "season" }),
                if is_daily { "year".to_string() } else { by_season.len().to_string() }
            ));
        }
        let even = long_term_mean(series);
        if (plain - even).abs() > NEGLIGIBLE * even.abs() {
            control::note(format!(
                "\"{name}\" has more values in some seasons than in others, so its mean is taken as that of the seasons' means, {}, and not {}",
                significant(even),
                significant(plain)
            ));
        }
        Self { mean: even, by_season }
    }
}

/// The mean of `LongTerm::of`, without its notes.
pub fn long_term_mean(series: &Series) -> f64 {
    if favours_some_seasons(series) { mean(&seasonal_means(series)) } else { mean(series.values()) }
}

/// Each season's mean, from the calendar's first.
pub fn seasonal_means(series: &Series) -> Vec<f64> {
    series.by_season().iter().map(|values| mean(values)).collect()
}

/// Whether a statistic of all the values would give some seasons more than their share of the year.
pub fn favours_some_seasons(series: &Series) -> bool {
    let (values, is_daily) = (series.values(), series.calendar().frequency == Frequency::Daily);
    let seasons = series.by_season().into_iter().enumerate();
    let mut counts = seasons
        .filter(|(season, values)| !(values.is_empty() || is_daily && *season == LEAP_SEASON))
        .map(|(_, values)| values.len());
    let first = counts.next();
    if counts.all(|count| Some(count) == first) {
        return false;
    }
    let runs = values.split(|value| value.is_nan()).filter(|run| !run.is_empty());
    let even = mean(&seasonal_means(series));
    runs.count() > 1 || (mean(values) - even).abs() > NEGLIGIBLE * even.abs()
}

/// The quantiles where every season counts for the same time, however many values it has. With
/// equal counts they are those of `quantile_of_sorted`.
pub fn quantiles_by_time(series: &Series, probabilities: &[f64]) -> Vec<f64> {
    let seasons = series.by_season();
    let weighted: Vec<(f64, f64)> = (seasons.iter())
        .flat_map(|values| values.iter().map(|&value| (value, 1.0 / values.len() as f64)))
        .collect();
    let weighted = sorted_by(&weighted, |(value, _)| *value);
    // Each value stands at the middle of its own share of the time.
    let mut places = vec![0.0];
    for pair in weighted.windows(2) {
        places.push(places[places.len() - 1] + pair[0].1.midpoint(pair[1].1));
    }
    let quantile = |p: &f64| {
        let place = p * places[places.len() - 1];
        let above = places.partition_point(|&known| known < place).max(1);
        match weighted.get(above) {
            Some(&(high, _)) => {
                let share = (place - places[above - 1]) / (places[above] - places[above - 1]);
                quantile_of_sorted(&[weighted[above - 1].0, high], share)
            }
            None => weighted.last().map_or(f64::NAN, |only| only.0),
        }
    };
    probabilities.iter().map(quantile).collect()
}
