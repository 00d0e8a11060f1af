//! How much differencing a series needs.

use super::order::Differencing;
use crate::series::Series;
use crate::stats::decomposition::seasonal_strength;
use crate::stats::hypothesis::{Deterministic, adf, kpss};
use crate::stats::moments::{max, min, present_count, sd};

/// Seasonal terms longer than this are slow, and describe a smooth cycle poorly.
const LONGEST_PERIOD: usize = 60;
/// The strength above which a seasonal difference is taken, as in R's forecast package.
const STRONG: f64 = 0.64;

/// What it takes to call for a regular difference.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// The KPSS test rejects stationarity. A needless difference costs a forecast little.
    Kpss,
    /// That, and the Dickey-Fuller test does not reject a unit root. A needless difference would
    /// throw away what the slow changes of an input say of its effect.
    BothTests,
}

/// The period that automatic choices use: the series' own, or 1 if that is too long or the
/// series holds no more than two cycles.
pub fn seasonal_period(series: &Series) -> usize {
    let period = series.period();
    if period <= LONGEST_PERIOD && series.len() > 2 * period { period } else { 1 }
}

/// Fills in what `[d, D]` leave open: a seasonal difference if the seasons are strong, and then up
/// to two regular ones while the tests call for them.
pub fn choose_differencing(
    values: &[f64],
    period: usize,
    [regular, seasonal]: [Option<usize>; 2],
    evidence: Evidence,
) -> Differencing {
    let is_strong =
        || has_every_season(values, period) && seasonal_strength(values, period) > STRONG;
    let seasonal = seasonal.unwrap_or_else(|| usize::from(period > 1 && is_strong()));
    let with = |regular| Differencing { regular, seasonal, period };
    let needs_more = |&regular: &usize| wanders(&with(regular).apply(values), values, evidence);
    with(regular.unwrap_or_else(|| (0..2).take_while(needs_more).count()))
}

fn has_every_season(values: &[f64], period: usize) -> bool {
    (0..period)
        .all(|season| values.iter().skip(season).step_by(period).any(|value| !value.is_nan()))
}

/// A series that cannot be tested, being too short or constant but for rounding, is left alone.
fn wanders(differences: &[f64], values: &[f64], evidence: Evidence) -> bool {
    let size = max(values).abs().max(min(values).abs());
    let lags = (3.0 * (present_count(differences) as f64).sqrt() / 13.0) as usize;
    sd(differences) > 1e-13 * size
        && kpss(differences, Deterministic::Level, Some(lags)).is_ok_and(|test| test.rejects())
        && (evidence == Evidence::Kpss
            || !adf(differences, Deterministic::Level, None).is_ok_and(|test| test.rejects()))
}
