//! One site's fit, with what the links between sites need of it.

use super::posterior::posterior;
use super::regression::{Design, LIGHT, POOLED};
use super::responses::{self, Response, combine, dot};
use super::{curves, lows};
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::generators::latent::Expansion;
use crate::models::generators::longterm::curve::Curve;
use crate::models::generators::longterm::fractional::FractionalNoise;
use crate::models::generators::longterm::parameters::{FEWEST_ANNUAL_SCORES, Layer, Site, scores};
use crate::models::generators::longterm::year::Year;
use crate::models::generators::record::{FEWEST_YEARS, season_list};
use crate::numeric::search;
use crate::series::Series;
use crate::stats::moments::{mean, present_count, sd};

/// How far the annual scores' sd may be moved to give the annual flows the record's. A greater
/// difference comes from a few floods, which should not set the size of droughts.
const MOST_STRETCH: f64 = 0.1;

/// A fitted site, and its workings.
pub struct SiteFit {
    pub site: Site,
    /// The record's scores, each season's with a mean square of 1.
    pub scores: Vec<f64>,
    /// The record's annual scores and annual sums, with gaps.
    pub annual_scores: Vec<f64>,
    pub annual_sums: Vec<f64>,
    /// By season.
    pub responses: Vec<Response>,
    /// Of the annual score, and of its innovation.
    pub annual: Response,
    pub innovation: Response,
    /// By season: of the flows.
    pub sds: Vec<f64>,
    pub expansions: Vec<Expansion>,
}

/// Each season's scores over their root mean square, which dry years leave under 1. The scores run
/// on unchanged through a season that never varies, so that memory can cross it.
fn standardised(record: &Series, curves: &[Curve]) -> Result<Vec<f64>> {
    let (mut scores, calendar) = (scores(curves, record), record.calendar());
    let squares = record.with_values(scores.iter().map(|score| score * score).collect())?;
    let sizes: Vec<f64> = squares.by_season().iter().map(|squares| mean(squares).sqrt()).collect();
    for step in 0..scores.len() {
        scores[step] = match curves[calendar.season(step)] {
            Curve::Constant { .. } if step > 0 => scores[step - 1],
            _ => scores[step] / sizes[calendar.season(step)],
        };
    }
    Ok(scores)
}

fn warn_of_missed_moments(record: &Series, curves: &[Curve]) {
    let is_missed = |(curve, flows): (&Curve, &Vec<f64>)| {
        let (got, spread) = (curve.moments(), sd(flows));
        (got.mean - mean(flows)).abs() > 0.02 * spread || (got.sd - spread).abs() > 0.1 * spread
    };
    let missed: Vec<usize> = curves
        .iter()
        .zip(&record.by_season())
        .enumerate()
        .filter(|(_, pair)| is_missed(*pair))
        .map(|(season, _)| season)
        .collect();
    if !missed.is_empty() {
        control::warn(format!(
            "the flows of \"{}\" in {} are too uneven for one curve to keep both their quantiles and their mean and sd; the printed model shows what it has",
            record.name(),
            season_list(record.calendar().frequency, &missed)
        ));
    }
}

/// The layer without its spreads, and the responses of the annual score and of its innovation.
fn layer(curves: &[Curve], responses: &[Response], year: Year) -> (Layer, Response, Response) {
    let mut weights: Vec<f64> = curves.iter().map(Curve::covariance_with_score).collect();
    let largest = weights.iter().copied().fold(0.0, f64::max);
    weights
        .iter_mut()
        .for_each(|weight| *weight = if largest > 0.0 { *weight / largest } else { 1.0 });
    let mut annual = combine(
        year,
        weights.iter().zip(responses).map(|(&weight, response)| (weight, 0, response)),
    );
    let size = dot(&annual, &annual).sqrt();
    weights.iter_mut().chain(&mut annual).for_each(|weight| *weight /= size);
    let [lag1, lag2] =
        [1, 2].map(|years| dot(&annual[(years * year.period).min(annual.len())..], &annual));
    let second = (lag2 - lag1 * lag1) / (1.0 - lag1 * lag1);
    let whitening = [lag1 * (1.0 - second), second];
    let innovation_sd = (1.0 - whitening[0] * lag1 - whitening[1] * lag2).sqrt();
    let terms = [1.0, -whitening[0], -whitening[1]].into_iter().enumerate();
    let innovation =
        combine(year, terms.map(|(years, weight)| (weight / innovation_sd, years, &annual)));
    let gains: Vec<f64> = responses.iter().map(|response| dot(response, &annual)).collect();
    let rest = responses
        .iter()
        .zip(&gains)
        .map(|(response, gain)| (dot(response, response) - gain * gain).max(0.0))
        .collect();
    let layer = Layer {
        weights,
        gains,
        rest,
        overlap: Vec::new(),
        whitening,
        innovation_sd,
        recorded_spread: 1.0,
        fixed_spread: 1.0,
    };
    (layer, annual, innovation)
}

impl SiteFit {
    /// Fits `record`. `prior` is each of the `noises`' probability before it.
    pub fn new(
        record: &Series,
        year: Year,
        noises: &[FractionalNoise],
        prior: &[f64],
    ) -> Result<Self> {
        let curves: Vec<Curve> =
            record.by_season().iter().map(|flows| curves::fit(flows)).collect::<Result<_>>()?;
        warn_of_missed_moments(record, &curves);
        let scores = standardised(record, &curves)?;
        let design = Design::new(record.calendar(), &scores);
        let (mut memory, mut predictor) = (design.solve(&LIGHT)?, design.solve(&POOLED)?);
        let (mut responses, weakened) = responses::stabilise(&mut memory, year);
        if responses::stabilise(&mut predictor, year).1 || weakened {
            control::warn(format!(
                "\"{}\" hardly returns to its mean, as with a trend, so the link from one step to the next was weakened",
                record.name()
            ));
        }
        responses::standardise(&mut memory, year, &mut responses);
        let curves = lows::lifted(record, curves, &memory)?;
        let (mut layer, annual, innovation) = layer(&curves, &responses, year);
        let annual_scores =
            annual_scores(record, &curves, year.split(record.calendar(), &scores), &layer)?;
        let posterior = posterior(noises, prior, &annual_scores);
        let noise = &noises[posterior.central()];
        let of_noise = combine(
            year,
            (0..annual.len() / year.period)
                .map(|years| (noise.response(years), years, &innovation)),
        );
        let overlap = |(response, gain): (&Response, &f64)| {
            dot(response, &of_noise) - gain * dot(&annual, &of_noise)
        };
        layer.overlap = responses.iter().zip(&layer.gains).map(overlap).collect();
        layer.recorded_spread = sd(&annual_scores).max(0.1);
        layer.fixed_spread = layer.recorded_spread;
        let mut fit = Self {
            sds: curves.iter().map(|curve| curve.moments().sd).collect(),
            expansions: curves
                .iter()
                .map(|curve| Expansion::of_nodes(&curve.nodes(), curve.moments().sd))
                .collect(),
            annual_sums: year
                .split(record.calendar(), record.values())
                .iter()
                .map(|flows| flows.iter().sum())
                .collect(),
            site: Site { curves, memory, predictor, layer, posterior },
            scores,
            annual_scores,
            responses,
            annual,
            innovation,
        };
        fit.site.layer.fixed_spread = fit.spread_for_annual_sd(year);
        Ok(fit)
    }

    /// Whether gaps have left enough whole years for their sums to be a guide.
    pub fn has_annual_sums(&self) -> bool {
        let whole = present_count(&self.annual_sums);
        whole >= FEWEST_YEARS && 3 * whole >= 2 * self.site.posterior.years
    }

    fn spread_for_annual_sd(&self, year: Year) -> f64 {
        let recorded = self.site.layer.recorded_spread;
        if year.period == 1 || !self.has_annual_sums() {
            return recorded;
        }
        let miss = |spread: f64| self.annual_sd(spread) - sd(&self.annual_sums);
        let (least, most) = (recorded * (1.0 - MOST_STRETCH), recorded * (1.0 + MOST_STRETCH));
        search::root(miss, least, most, 1e-9)
            .unwrap_or_else(|| if miss(least) > 0.0 { least } else { most })
    }

    /// The sd of the annual sums, when the annual scores have this `spread`.
    pub fn annual_sd(&self, spread: f64) -> f64 {
        let base = |i: usize, j: usize| dot(&self.responses[i], &self.responses[j]);
        annual_covariance([self; 2], [spread; 2], [1.0; 2], base).sqrt()
    }
}

/// The annual score of each of the record's `years` of scores.
fn annual_scores(
    record: &Series,
    curves: &[Curve],
    years: Vec<Vec<f64>>,
    layer: &Layer,
) -> Result<Vec<f64>> {
    if curves.iter().all(|curve| curve.rising().is_none()) {
        // No score reaches the flows, so any will do.
        return Ok((0..years.len()).map(|year| if year % 2 == 0 { 1.0 } else { -1.0 }).collect());
    }
    let annual: Vec<f64> = years.iter().map(|scores| layer.annual_score(scores)).collect();
    match present_count(&annual) {
        FEWEST_ANNUAL_SCORES.. => Ok(annual),
        found => Err(Error::data(format!(
            "longterm needs {FEWEST_ANNUAL_SCORES} years that are at least half there, but gaps leave \"{}\" {}",
            record.name(),
            count(found, "such year")
        ))
        .with_help("fill() the gaps, or use multiscale(), which needs no whole year")),
    }
}

/// The correlation of season `i` at one site and `j` at another, or at the same. `base` is their
/// covariance before the annual layer, and `annual` the correlation of the annual scores before and after it.
pub fn score_correlation(
    [a, b]: [&Layer; 2],
    spreads: [f64; 2],
    sds: [&[f64]; 2],
    annual: [f64; 2],
    (i, j): (usize, usize),
    base: f64,
) -> f64 {
    let (moved_a, moved_b) = (spreads[0] * a.gains[i], spreads[1] * b.gains[j]);
    let added = annual[1] * (moved_a * moved_b + moved_a * b.overlap[j] + moved_b * a.overlap[i]);
    (base - annual[0] * a.gains[i] * b.gains[j] + added) / (sds[0][i] * sds[1][j])
}

/// The covariance of two sites' annual sums, with arguments as for `score_correlation`.
pub fn annual_covariance(
    sites @ [a, b]: [&SiteFit; 2],
    spreads: [f64; 2],
    annual: [f64; 2],
    base: impl Fn(usize, usize) -> f64,
) -> f64 {
    let (layers, period) = (sites.map(|fit| &fit.site.layer), a.sds.len());
    let sds = [0, 1].map(|side| layers[side].score_sds(spreads[side]));
    let term = |(i, j): (usize, usize)| {
        let scores =
            score_correlation(layers, spreads, [&sds[0], &sds[1]], annual, (i, j), base(i, j));
        a.sds[i] * b.sds[j] * a.expansions[i].link(&b.expansions[j]).flows(scores.clamp(-1.0, 1.0))
    };
    (0..period * period).map(|pair| term((pair / period, pair % period))).sum()
}
