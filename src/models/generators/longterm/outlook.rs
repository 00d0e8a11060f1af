//! What a record says of the steps that follow it. Forecasts and conditional flows both come from here.
//!
//! The pooled regression predicts the first steps. Its regressors already hold the level of the
//! last year, so the annual layer fades in only as they fade out.

use super::annual_filter::AnnualFilter;
use super::fractional::{RATES, TERMS};
use super::parameters::{Hypothesis, Parameters, Site};
use super::seasonal::SeasonalMemory;
use super::stages::AnnualStart;
use crate::control;
use crate::error::Result;
use crate::models::generators::latent::stages::Steering;
use crate::models::generators::latent::{Dynamics, Predictions, Predictor};
use crate::numeric::matrix::Matrix;
use crate::series::Frame;

/// The estimated numbers behind a forecast of the next step: two curves of four, three weights and
/// a variance. Each adds its share of one year's variance to the forecast's.
const ESTIMATES: f64 = 12.0;
/// An annual forecast has one curve, and the posterior counts the rest.
const ANNUAL_ESTIMATES: f64 = 4.0;
/// Years, beyond the spin-up, after which the record's last seasons no longer matter.
const SETTLING_YEARS: usize = 6;

impl Parameters {
    /// The sites' regressions of one kind, as one process.
    pub fn dynamics(&self, which: fn(&Site) -> &SeasonalMemory) -> Dynamics {
        Dynamics::Own {
            sites: self.sites.iter().map(|site| which(site).as_arma()).collect(),
            correlation: self.seasonal_correlation.clone(),
        }
    }
}

pub struct Outlook<'a> {
    model: &'a Parameters,
    history: &'a Frame,
    predictor: Predictor<'a>,
    /// By site: the one-step predictions of the record's scores, by the regression alone.
    pub recorded: Vec<Predictions>,
    /// By site.
    pub starts: Vec<AnnualStart>,
}

/// What the record leaves open of the level and the spread, given a Hurst coefficient: the mean of
/// the square of the spread.
fn mean_square(site: &Site, given: &Hypothesis) -> f64 {
    given.squares / (site.posterior.freedom() - 2.0).max(2.0)
}

impl<'a> Outlook<'a> {
    pub fn new(model: &'a Parameters, history: &'a Frame) -> Result<Self> {
        let (year, calendar) = (model.year, history.calendar());
        let scores: Vec<Vec<f64>> = model
            .sites
            .iter()
            .zip(history.columns())
            .map(|(site, record)| site.scores(record))
            .collect();
        let predictor = Predictor::of_scores(
            std::borrow::Cow::Owned(model.dynamics(|site| &site.predictor)),
            history,
            scores.clone(),
        );
        let recorded = predictor.through(history.len())?.0;
        let start = |((site, scores), predictions): ((&Site, &Vec<f64>), &Predictions)| {
            let filled: Vec<f64> = scores
                .iter()
                .zip(predictions)
                .map(|(&score, (mean, _))| if score.is_nan() { *mean } else { score })
                .collect();
            let weighted = |scores: &Vec<f64>| {
                scores
                    .iter()
                    .zip(&site.layer.weights)
                    .filter(|(score, _)| !score.is_nan())
                    .map(|(score, weight)| score * weight)
                    .sum()
            };
            let mut sums: Vec<f64> = year.split(calendar, &filled).iter().map(weighted).collect();
            let is_under_way = year.position(calendar.season(history.len())) > 0;
            let so_far = if is_under_way { sums.pop().unwrap_or(0.0) } else { 0.0 };
            let annual: Vec<f64> = year.split(calendar, scores)[..sums.len()]
                .iter()
                .map(|scores| site.layer.annual_score(scores))
                .collect();
            let filters =
                model.noises.iter().map(|noise| AnnualFilter::over(noise, &annual)).collect();
            AnnualStart { so_far, past: [(); 2].map(|()| sums.pop().unwrap_or(0.0)), filters }
        };
        let starts = model.sites.iter().zip(&scores).zip(&recorded).map(start).collect();
        Ok(Self { model, history, predictor, recorded, starts })
    }

    fn season(&self, ahead: usize) -> usize {
        self.history.calendar().season(self.history.len() + ahead)
    }

    /// The steps for which the regression's forecast matters.
    fn horizon(&self) -> usize {
        (self.model.spin_up + SETTLING_YEARS) * self.model.year.period
    }

    /// By step within the horizon: the share of a lasting level that the regression no longer carries.
    fn fades(&self, site: &Site) -> Vec<f64> {
        let (mut carried, mut fade) = (vec![1.0; self.model.year.period], 0.0f64);
        let next = |ahead: usize| {
            carried.push(site.predictor.predict(self.season(ahead), &carried));
            fade = fade.max(1.0 - carried[carried.len() - 1]).min(1.0);
            fade
        };
        (0..self.horizon()).map(next).collect()
    }

    /// Those of all sites, step after step.
    pub fn fades_by_row(&self) -> Vec<f64> {
        let by_site: Vec<Vec<f64>> = self.model.sites.iter().map(|site| self.fades(site)).collect();
        (0..self.horizon()).flat_map(|step| by_site.iter().map(move |site| site[step])).collect()
    }

    /// By site: the mean and variance of each score within the horizon, before the annual layer.
    fn short_term(&self) -> Result<Vec<Predictions>> {
        let (period, mut ahead) = (self.model.year.period, self.predictor.ahead(self.horizon())?);
        let estimates = if period == 1 { ANNUAL_ESTIMATES } else { ESTIMATES };
        for (site, predictions) in self.model.sites.iter().zip(&mut ahead) {
            let [predicted, generated] =
                [&site.predictor, &site.memory].map(|memory| memory.as_arma().autocovariances(0));
            let settled = |season: usize| {
                predicted
                    .as_ref()
                    .zip(generated.as_ref())
                    .map_or(1.0, |(from, to)| to[0][season] / from[0][season])
            };
            for (step, (_, variance)) in predictions.iter_mut().enumerate() {
                // The estimates' errors count at first. Within a few years the realisations' own
                // parameters take over, and the variance becomes the generator's.
                let early = libm::exp(-(step as f64) / period as f64);
                *variance *= early * (1.0 + estimates / site.posterior.years as f64)
                    + (1.0 - early) * settled(self.season(step));
            }
        }
        Ok(ahead)
    }

    /// The covariance of what the record's gaps hide from the next year, and the stage that gives
    /// scores generated from rest the short-term forecast's mean and variance.
    pub fn steering(&self) -> Result<(Matrix, Steering)> {
        let unknown = self.predictor.end()?.covariance;
        let wanted = self.short_term()?;
        let steering = self.predictor.steering(
            &self.model.dynamics(|site| &site.memory),
            unknown.clone(),
            &wanted,
        )?;
        Ok((unknown, steering))
    }

    /// By site: the mean and variance of each of `steps` scores, with the parameters' uncertainty.
    pub fn scores(&self, steps: usize) -> Result<Vec<Predictions>> {
        let (model, short_term) = (self.model, self.short_term()?);
        let before_layer =
            |site: usize, step: usize| short_term[site].get(step).copied().unwrap_or((0.0, 1.0));
        let fades: Vec<Vec<f64>> = model.sites.iter().map(|site| self.fades(site)).collect();
        let mut years: Vec<YearAhead> = self.starts.iter().map(YearAhead::after).collect();
        let (mut scores, mut first) = (vec![Vec::new(); years.len()], 0);
        while first < steps {
            control::check()?;
            let span = first..first + model.year.period - model.year.position(self.season(first));
            let whitened =
                years.iter_mut().zip(&model.sites).enumerate().map(|(place, (year, site))| {
                    year.advance(
                        site,
                        span.clone()
                            .map(|step| {
                                site.layer.weights[self.season(step)] * before_layer(place, step).0
                            })
                            .sum(),
                    )
                });
            let whitened: Vec<f64> = whitened.collect();
            for (place, (year, site)) in years.iter_mut().zip(&model.sites).enumerate() {
                let innovation = model.annual_mixing[place]
                    .iter()
                    .zip(&whitened)
                    .map(|(weight, own)| weight * own)
                    .sum();
                let (change, added_variance) = year.replacement(model, site, innovation);
                let sds = site.layer.score_sds(site.layer.recorded_spread);
                for step in span.start..span.end.min(steps) {
                    let (season, (mean, variance)) = (self.season(step), before_layer(place, step));
                    let fade = fades[place].get(step).copied().unwrap_or(1.0);
                    let (kept, gain) =
                        (1.0 - fade + fade / sds[season], site.layer.gains[season] / sds[season]);
                    let variance = kept * kept * variance;
                    scores[place].push((
                        kept * mean + fade * gain * change,
                        (variance + fade * gain * gain * added_variance).max(variance / 10.0),
                    ));
                }
            }
            first = span.end;
        }
        Ok(scores)
    }
}

/// One site's annual layer, run on means and variances in place of draws.
struct YearAhead {
    so_far: f64,
    /// The expected annual scores of this year and the last, before the layer.
    past: [f64; 2],
    /// The responses of those two to the first unknown innovation, and this year's variance.
    responses: [f64; 2],
    variance: f64,
    filters: Vec<AnnualFilter>,
    /// What the expected innovations have added to the AR(1) terms.
    driven: [f64; TERMS],
}

impl YearAhead {
    fn after(start: &AnnualStart) -> Self {
        Self {
            so_far: start.so_far,
            past: start.past,
            responses: [0.0; 2],
            variance: 0.0,
            filters: start.filters.clone(),
            driven: [0.0; TERMS],
        }
    }

    /// Moves on to a year whose seasons still to come add `rest` to its score, and gives its expected innovation.
    fn advance(&mut self, site: &Site, rest: f64) -> f64 {
        let (layer, score) = (&site.layer, std::mem::take(&mut self.so_far) + rest);
        let innovation = layer.innovation(score, self.past);
        let response = match self.variance {
            0.0 => layer.innovation_sd,
            _ => layer.whitening[0] * self.responses[0] + layer.whitening[1] * self.responses[1],
        };
        (self.past, self.responses) = ([score, self.past[0]], [response, self.responses[0]]);
        self.variance += response * response;
        innovation
    }

    /// By how much the layer changes the mean and the variance of this year's score.
    fn replacement(&mut self, model: &Parameters, site: &Site, innovation: f64) -> (f64, f64) {
        self.driven
            .iter_mut()
            .zip(RATES)
            .for_each(|(term, rate)| *term = rate * *term + innovation);
        self.filters.iter_mut().for_each(AnnualFilter::next_year);
        let expected = |place: usize, given: &Hypothesis| {
            let driven: f64 = model.noises[place]
                .weights
                .iter()
                .zip(self.driven)
                .map(|(weight, term)| weight * term)
                .sum();
            self.filters[place].expected(given.level) + mean_square(site, given).sqrt() * driven
        };
        let mean = site.posterior.expect(expected);
        let variance = site.posterior.expect(|place, given| {
            let filter = &self.filters[place];
            let of_level = given.level_error * (filter.expected(1.0) - filter.expected(0.0));
            mean_square(site, given) * (filter.variance() + of_level * of_level)
                + (expected(place, given) - mean).powi(2)
        });
        (mean - self.past[0], variance - self.variance)
    }
}
