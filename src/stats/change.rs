//! Whether a record's annual means shift or trend by more than a persistent river's do by chance.
//!
//! The classical tests take the years as independent, and so find a change in many a stationary
//! record. Here a step and a line are each fitted by least squares, and their t statistics
//! are deflated by the lag-1 correlation that they leave. Those are then placed among the same
//! statistics of stationary fractional Gaussian noise (after Cohn and Lins, 2005).

use std::sync::OnceLock;

use super::long_term::seasonal_means;
use super::moments::{mean, sd};
use crate::error::Result;
use crate::numeric::digits::significant;
use crate::numeric::lanes::{LANES, add_scaled};
use crate::numeric::random::Streams;
use crate::numeric::{levinson, normal};
use crate::series::{Aggregation, Frequency, Reducer, Series};

/// The annual means that are needed.
pub const FEWEST_YEARS: usize = 15;
/// A change is strong if persistence gives one like it less often than this.
const STRONG: f64 = 0.02;
/// No statistic under this is strong at any length, which spares most records the simulation.
const NEVER_STRONG: f64 = 3.0;
/// Longer records are averaged in blocks, which leaves fractional noise as it is.
const MOST_VALUES: usize = 128;
/// The mean and sd of Hurst's coefficient in natural records (Hurst, 1951).
const HURST: (f64, f64) = (0.72, 0.1);
/// The simulated records are `LANES` for each of this many coefficients.
const COEFFICIENTS: usize = 128;

/// The two ways in which a mean may change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// In one step.
    Shift,
    /// Along a line.
    Trend,
}

/// One form fitted to values in time order.
#[derive(Debug, Clone, Copy)]
struct Fit {
    /// The share of the variance that it explains.
    explained: f64,
    /// Its t statistic, deflated for the persistence of its residuals.
    statistic: f64,
    /// Its first and last value.
    ends: (f64, f64),
}

impl Fit {
    /// The regression of `values` on a `regressor` of their places.
    fn on(values: &[f64], regressor: impl Fn(usize) -> f64) -> Self {
        let n = values.len();
        let centre = values.iter().sum::<f64>() / n as f64;
        let middle = (0..n).map(&regressor).sum::<f64>() / n as f64;
        let (mut xx, mut xy) = (0.0, 0.0);
        for (place, value) in values.iter().enumerate() {
            let x = regressor(place) - middle;
            (xx, xy) = (xx + x * x, xy + x * (value - centre));
        }
        let fitted = |place: usize| centre + xy / xx * (regressor(place) - middle);
        let (mut squares, mut products, mut last) = (0.0, 0.0, 0.0);
        for (place, value) in values.iter().enumerate() {
            let residual = value - fitted(place);
            (squares, products, last) =
                (squares + residual * residual, products + residual * last, residual);
        }
        let (gain, lag1) = (xy * xy / xx, (products / squares).max(0.0));
        Self {
            explained: gain / (gain + squares),
            statistic: (gain / squares * (n - 2) as f64 * (1.0 - lag1) / (1.0 + lag1)).sqrt(),
            ends: (fitted(0), fitted(n - 1)),
        }
    }

    /// Both forms, in the order of `Form`.
    fn both(values: &[f64]) -> [Self; 2] {
        let before = best_split(values);
        [
            Self::on(values, |place| f64::from(place >= before)),
            Self::on(values, |place| place as f64),
        ]
    }
}

/// How many values lie before the step that explains most. Each side keeps a tenth, and four.
fn best_split(values: &[f64]) -> usize {
    let (n, centre) = (values.len(), mean(values));
    let (fewest, mut sum, mut best) = ((n / 10).max(4), 0.0, (-1.0, n / 2));
    for (before, value) in (1..=n - fewest).zip(values) {
        sum += value - centre;
        let gain = sum * sum / (before as f64 * (n - before) as f64);
        if before >= fewest && gain > best.0 {
            best = (gain, before);
        }
    }
    best.1
}

/// The statistics of both forms in stationary, persistent records of `n` values.
fn by_chance(n: usize) -> &'static [[f64; 2]] {
    static SIMULATED: [OnceLock<Vec<[f64; 2]>>; MOST_VALUES + 1] = [const { OnceLock::new() }; _];
    let batch = |place: usize| {
        let score = normal::quantile((place as f64 + 0.5) / COEFFICIENTS as f64);
        let mut rows = vec![[0.0; LANES]; n];
        Streams::new(1, (place * LANES) as u64).normals(&mut rows);
        colour(&mut rows, (HURST.0 + HURST.1 * score).clamp(0.5, 0.95));
        (0..LANES).map(move |lane| {
            Fit::both(&rows.iter().map(|row| row[lane]).collect::<Vec<_>>())
                .map(|fit| fit.statistic)
        })
    };
    SIMULATED[n].get_or_init(|| (0..COEFFICIENTS).flat_map(batch).collect())
}

/// Turns white noise into exact fractional Gaussian noise, by Hosking's (1984) recursion.
fn colour(rows: &mut [[f64; LANES]], hurst: f64) {
    let powers: Vec<f64> = (0..=rows.len()).map(|lag| libm::pow(lag as f64, 2.0 * hurst)).collect();
    let correlation = |lag: usize| (powers[lag + 1] + powers[lag - 1]) / 2.0 - powers[lag];
    let (mut weights, mut variance) = (Vec::<f64>::new(), 1.0);
    for now in 1..rows.len() {
        let foreseen: f64 = (1..now).map(|lag| weights[lag - 1] * correlation(now - lag)).sum();
        let partial = (correlation(now) - foreseen) / variance;
        weights = levinson::extended(&weights, partial);
        variance *= 1.0 - partial * partial;
        let mut row = rows[now].map(|noise| noise * variance.sqrt());
        for (weight, earlier) in weights.iter().zip(rows[..now].iter().rev()) {
            add_scaled(&mut row, *weight, earlier);
        }
        rows[now] = row;
    }
}

/// The step and the line that best fit a record's annual means.
#[derive(Debug, Clone)]
pub struct Change {
    /// Those means.
    pub years: Series,
    /// Fitted to the years that have one.
    fits: [Fit; 2],
    /// The index in `years` of the last before the step.
    last_before: usize,
    /// The statistics, and the number of values that they are from.
    tested: ([f64; 2], usize),
}

impl Change {
    /// `None` if there are too few years, or they do not vary.
    pub fn of(series: &Series) -> Result<Option<Self>> {
        let years = annual_means(series)?;
        let values = years.present();
        if values.len() < FEWEST_YEARS || !is_varied(&values) {
            return Ok(None);
        }
        let blocks: Vec<f64> =
            values.chunks(values.len().div_ceil(MOST_VALUES)).map(mean).collect();
        let mut present = (0..years.len()).filter(|&year| !years.values()[year].is_nan());
        Ok(Some(Self {
            fits: Fit::both(&values),
            last_before: present.nth(best_split(&values) - 1).unwrap_or(0),
            tested: (Fit::both(&blocks).map(|fit| fit.statistic), blocks.len()),
            years,
        }))
    }

    /// The share of stationary, persistent records that seem to change as much.
    pub fn p_persistent(&self, form: Form) -> f64 {
        let (own, others) = (self.tested.0[form as usize], by_chance(self.tested.1));
        let weaker = others.iter().filter(|other| other[form as usize] < own).count();
        1.0 - weaker as f64 / (others.len() + 1) as f64
    }

    /// Whether persistence seldom gives such a change.
    pub fn is_strong(&self, form: Form) -> bool {
        self.tested.0[form as usize] > NEVER_STRONG && self.p_persistent(form) < STRONG
    }

    /// Of the strong forms, the one that fits better.
    pub fn strongest(&self) -> Option<Form> {
        let explained = |form: &Form| self.fits[*form as usize].explained;
        let strong = [Form::Trend, Form::Shift].into_iter().filter(|&form| self.is_strong(form));
        strong.max_by(|a, b| explained(a).total_cmp(&explained(b)))
    }

    /// The fitted mean at the start and at the end.
    pub fn ends(&self, form: Form) -> (f64, f64) {
        self.fits[form as usize].ends
    }

    /// The year before the step, or with `later` 1 the year after it.
    pub fn year_of_shift(&self, later: usize) -> String {
        self.years.calendar().label(self.last_before + later)
    }

    /// As in `shifts from 1098 to 850 after 1898`, of the mean.
    pub fn in_words(&self, form: Form) -> String {
        let (first, last) = self.ends(form);
        let range = format!("from {} to {}", significant(first), significant(last));
        let cycle = if self.years.calendar().is_dated() { "" } else { "cycle " };
        match form {
            Form::Shift => format!("shifts {range} after {cycle}{}", self.year_of_shift(0)),
            Form::Trend => {
                format!("{} {range} over the record", if last > first { "rises" } else { "falls" })
            }
        }
    }

    /// How often persistence alone does as much, as a clause.
    pub fn chance_in_words(&self, form: Form) -> String {
        let often = if self.is_strong(form) { "seldom does" } else { "can do" };
        format!("persistence alone {often} that (p = {:.3})", self.p_persistent(form).max(0.001))
    }
}

/// Whether values differ by more than rounding does.
fn is_varied(values: &[f64]) -> bool {
    sd(values).is_normal() && sd(values) > 1e-12 * mean(values).abs()
}

/// Each year's mean, if three quarters of it are there. The seasons' means are taken out
/// first, so that a missing spring makes no dry year.
fn annual_means(series: &Series) -> Result<Series> {
    if series.period() == 1 {
        return Ok(series.clone());
    }
    let by_season = seasonal_means(series);
    let level = mean(&by_season);
    let adjusted =
        |(step, value): (usize, &f64)| value - by_season[series.calendar().season(step)] + level;
    let how =
        Aggregation { min_coverage: 0.75, ..Aggregation::new(Frequency::Annual, Reducer::Mean) };
    series
        .with_values(series.values().iter().enumerate().map(adjusted).collect())?
        .aggregate_in_place(how)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coloured_noise_has_the_variance_of_fractional_sums() {
        // Unit impulses give the rows of the Cholesky factor.
        let mut rows: Vec<_> =
            (0..LANES).map(|now| std::array::from_fn(|lane| f64::from(lane == now))).collect();
        colour(&mut rows, 0.8);
        let variance: f64 =
            (0..LANES).map(|lane| rows.iter().map(|row| row[lane]).sum::<f64>().powi(2)).sum();
        assert!((variance / (LANES as f64).powf(1.6) - 1.0).abs() < 1e-12);
    }

    #[test]
    fn the_shortcut_hides_no_strong_change() {
        for n in [FEWEST_YEARS, 40, MOST_VALUES] {
            let beyond =
                by_chance(n).iter().filter(|both| both[0].min(both[1]) > NEVER_STRONG).count();
            assert!(beyond as f64 > STRONG * by_chance(n).len() as f64, "{n}: {beyond}");
        }
    }
}
