//! Everything that a fit finds, as it is saved. Arrays by season start with the calendar's first.

use serde::{Deserialize, Serialize};

use super::curve::Curve;
use super::fractional::FractionalNoise;
use super::seasonal::SeasonalMemory;
use super::year::Year;
use crate::error::Result;
use crate::models::{Basis, ensure};
use crate::numeric::matrix::{is_correlation, is_finite_with_shape};
use crate::series::Series;

/// The most seasons in a year: weeks, and a few to spare.
pub const MOST_SEASONS: usize = 60;
/// The most years for which the seasons remember anything.
pub const LONGEST_SEASONAL_MEMORY: usize = 40;
/// The fewest years that can say anything of a level and a spread.
pub const FEWEST_ANNUAL_SCORES: usize = 4;

/// A fitted `longterm`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Parameters {
    pub year: Year,
    pub sites: Vec<Site>,
    /// One for each Hurst coefficient that is weighed.
    pub noises: Vec<FractionalNoise>,
    /// By season and as rows: the correlations of the sites' innovations.
    pub seasonal_correlation: Vec<Vec<Vec<f64>>>,
    /// As rows: what turns the sites' whitened annual scores into the innovations of their noises.
    pub annual_mixing: Vec<Vec<f64>>,
    /// As rows: the correlations of those innovations, and of the sites' parameters.
    pub annual_correlation: Vec<Vec<f64>>,
    /// The years after which the seasons have forgotten how they started.
    pub spin_up: usize,
}

/// One site's parameters.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Site {
    /// By season.
    pub curves: Vec<Curve>,
    /// What generates: close to the record's own correlations.
    pub memory: SeasonalMemory,
    /// What forecasts: pooled over the seasons, which predicts better.
    pub predictor: SeasonalMemory,
    pub layer: Layer,
    pub posterior: Posterior,
}

/// How a year's scores `z` make its annual score `x`, and how they follow when that is replaced.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Layer {
    /// By season: the weight of `z` in `x`, which has a variance of 1.
    pub weights: Vec<f64>,
    /// By season: the covariance of `z` and `x`.
    pub gains: Vec<f64>,
    /// By season: the variance of the rest, `z - gain x`.
    pub rest: Vec<f64>,
    /// By season: the covariance of that rest with the fractional noise, through the year before.
    pub overlap: Vec<f64>,
    /// The AR(2) coefficients of `x`.
    pub whitening: [f64; 2],
    /// The sd of what they leave.
    pub innovation_sd: f64,
    /// The sd of the record's annual scores.
    pub recorded_spread: f64,
    /// The sd that gives the annual flows the record's own.
    pub fixed_spread: f64,
}

/// What the record leaves open of the memory, the level and the spread.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Posterior {
    /// The annual scores that it rests on.
    pub years: usize,
    /// The sd of the logarithm of the low tail's power.
    pub tail_error: f64,
    /// One for each of `Parameters::noises`.
    pub hypotheses: Vec<Hypothesis>,
}

/// One Hurst coefficient's probability, and what follows if it is the true one.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Hypothesis {
    pub probability: f64,
    /// The long-run mean of the annual scores, as far as it is known.
    pub level: f64,
    /// Its standard error, for a spread of 1.
    pub level_error: f64,
    /// Over a chi-square of `years - 1` degrees of freedom, it is the square of the spread.
    pub squares: f64,
}

impl Layer {
    /// By season: the sd of the scores once `x` is fractional noise of this `spread`.
    pub fn score_sds(&self, spread: f64) -> Vec<f64> {
        let sd = |season: usize| {
            let moved = spread * self.gains[season];
            (self.rest[season] + moved * (2.0 * self.overlap[season] + moved)).max(1e-6).sqrt()
        };
        (0..self.gains.len()).map(sd).collect()
    }

    /// The annual score of one year's `scores`; NaN if gaps hide over half of it.
    pub fn annual_score(&self, scores: &[f64]) -> f64 {
        let present = || (0..scores.len()).filter(|&season| !scores[season].is_nan());
        let share: f64 = present().map(|season| self.weights[season] * self.gains[season]).sum();
        let sum: f64 = present().map(|season| self.weights[season] * scores[season]).sum();
        // The seasons that are there stand for the others.
        if share >= 0.5 { sum / share } else { f64::NAN }
    }

    /// What is new in `x`, given the last two.
    #[inline(always)]
    pub fn innovation(&self, x: f64, [last, before]: [f64; 2]) -> f64 {
        (x - self.whitening[0] * last - self.whitening[1] * before) * (1.0 / self.innovation_sd)
    }

    fn is_valid(&self, period: usize) -> bool {
        let is_moderate = |values: &[f64]| values.iter().all(|value| value.abs() < 100.0);
        [&self.weights, &self.gains, &self.rest, &self.overlap]
            .iter()
            .all(|values| values.len() == period && is_moderate(values))
            && is_moderate(&self.whitening)
            && [self.innovation_sd, self.recorded_spread, self.fixed_spread]
                .iter()
                .all(|sd| (1e-3..100.0).contains(sd))
    }
}

impl Posterior {
    /// The mean of `of` over the hypotheses, which it is given with their places.
    pub fn expect(&self, of: impl Fn(usize, &Hypothesis) -> f64) -> f64 {
        self.hypotheses
            .iter()
            .enumerate()
            .map(|(place, one)| one.probability * of(place, one))
            .sum()
    }

    /// The place of the hypothesis that is nearest to the mean Hurst coefficient.
    pub fn central(&self) -> usize {
        (self.expect(|place, _| place as f64).round() as usize).min(self.hypotheses.len() - 1)
    }

    /// The degrees of freedom of the spread.
    pub fn freedom(&self) -> f64 {
        self.years as f64 - 1.0
    }

    fn is_valid(&self, noises: usize) -> bool {
        let is_sound = |one: &Hypothesis| {
            one.probability >= 0.0
                && one.level.abs() < 100.0
                && (0.0..=1.0).contains(&one.level_error)
                && (1e-13..1e12).contains(&one.squares)
        };
        (FEWEST_ANNUAL_SCORES..1 << 30).contains(&self.years)
            && (0.0..2.0).contains(&self.tail_error)
            && self.hypotheses.len() == noises
            && self.hypotheses.iter().all(is_sound)
            && (self.expect(|_, _| 1.0) - 1.0).abs() < 1e-9
    }
}

impl Site {
    /// The scores of a record of this site.
    pub fn scores(&self, record: &Series) -> Vec<f64> {
        scores(&self.curves, record)
    }

    /// The change in the logarithm of the mean flow for a unit of the annual score.
    pub fn level_slope(&self) -> f64 {
        let moved = self
            .curves
            .iter()
            .zip(&self.layer.gains)
            .map(|(curve, gain)| gain * curve.covariance_with_score());
        let size: f64 = self.curves.iter().filter_map(Curve::rising).map(|curve| curve.scale).sum();
        if size > 0.0 { moved.sum::<f64>() / size } else { 0.0 }
    }
}

/// The score of each value of `record`.
pub fn scores(curves: &[Curve], record: &Series) -> Vec<f64> {
    record
        .values()
        .iter()
        .enumerate()
        .map(|(step, &flow)| curves[record.calendar().season(step)].score(flow))
        .collect()
}

impl Parameters {
    /// As `Fitted::validate`.
    pub fn check(&self, basis: &Basis) -> Result<()> {
        let (period, sites) = (basis.calendar.period(), basis.sites.len());
        ensure(
            self.year.period == period
                && period <= MOST_SEASONS
                && self.year.first < period
                && self.sites.len() == sites
                && basis.record.is_some(),
            "it has other sites or seasons than its record",
        )?;
        ensure(
            self.noises.iter().all(FractionalNoise::is_valid),
            "its long memory is out of range",
        )?;
        ensure(self.spin_up <= LONGEST_SEASONAL_MEMORY + 2, "its spin-up is too long")?;
        for site in &self.sites {
            ensure(
                site.curves.len() == period && site.curves.iter().all(Curve::is_valid),
                "a season's curve is out of range",
            )?;
            ensure(
                site.memory.is_valid(period) && site.predictor.is_valid(period),
                "its seasons are not a stationary process",
            )?;
            ensure(site.layer.is_valid(period), "its annual layer is out of range")?;
            ensure(
                site.posterior.is_valid(self.noises.len()),
                "its posterior is not a distribution",
            )?;
        }
        let correlations = self.seasonal_correlation.iter().chain([&self.annual_correlation]);
        ensure(
            self.seasonal_correlation.len() == period
                && correlations.into_iter().all(|rows| is_correlation(rows, sites))
                && is_finite_with_shape(&self.annual_mixing, sites, sites)
                && self.annual_mixing.iter().flatten().all(|weight| weight.abs() < 1e3),
            "its sites' correlations are not valid",
        )
    }
}
