//! The fitted model that every family on this engine gives, and its verbs.

use std::fmt::Debug;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::arma::State;
use super::dynamics::Predictions;
use super::kernel::Kernel;
use super::{Dynamics, Margin, PeriodicArma};
use crate::error::Result;
use crate::limits;
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::simulate::{Plan, Simulator};
use crate::models::summary::response_report;
use crate::models::{Basis, Factors, Fitted, OneStep, ensure};
use crate::report::Report;
use crate::series::{Frame, Series};

/// A latent process and the margins that turn it into flows.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Latent {
    /// By site, then season.
    pub margins: Vec<Vec<Margin>>,
    /// How the scores move.
    pub dynamics: Dynamics,
}

impl Latent {
    /// One site's process and margins.
    pub fn single(margins: Vec<Margin>, process: PeriodicArma) -> Self {
        Self {
            margins: vec![margins],
            dynamics: Dynamics::Own { sites: vec![process], correlation: vec![vec![vec![1.0]]] },
        }
    }
}

/// What a family knows of its own estimate, beyond the process itself.
#[typetag::serde(tag = "family")]
pub trait Estimate: Debug + Send + Sync {
    /// As `Fitted::label`.
    fn label(&self, _latent: &Latent) -> Option<String> {
        None
    }

    /// As `Fitted::describe`.
    fn describe(&self, latent: &Latent, basis: &Basis, report: &mut Report);

    /// Checks that the estimate belongs to `latent`, which is itself valid.
    fn validate(&self, latent: &Latent) -> Result<()>;

    /// As `Fitted::adjust`.
    fn adjust(
        &self,
        latent: &Latent,
        basis: &Basis,
        factors: &Factors,
        warnings: &mut Vec<String>,
    ) -> Result<Generator>;
}

/// A fitted generator of any family on this engine.
#[derive(Debug, Serialize, Deserialize)]
pub struct Generator {
    estimate: Box<dyn Estimate>,
    #[serde(flatten)]
    latent: Latent,
}

impl Generator {
    /// Joins a family's estimate to the process it found.
    pub fn new(estimate: impl Estimate + 'static, latent: Latent) -> Self {
        Self { estimate: Box::new(estimate), latent }
    }

    fn scores(&self, site: usize, series: &Series) -> Vec<f64> {
        let margins = &self.latent.margins[site];
        series
            .values()
            .iter()
            .enumerate()
            .map(|(step, &flow)| margins[series.calendar().season(step)].score(flow))
            .collect()
    }

    /// Filters the record and `beyond` further steps, which makes their predictions forecasts.
    fn filter(&self, record: &Frame, beyond: usize) -> Result<(Vec<Predictions>, State)> {
        let seasons: Vec<usize> =
            (0..record.len() + beyond).map(|step| record.calendar().season(step)).collect();
        let padded = |(site, series)| {
            let mut scores = self.scores(site, series);
            scores.resize(seasons.len(), f64::NAN);
            scores
        };
        self.latent
            .dynamics
            .filter(&record.columns().iter().enumerate().map(padded).collect::<Vec<_>>(), &seasons)
    }
}

#[typetag::serde(name = "latent")]
impl Fitted for Generator {
    fn label(&self) -> Option<String> {
        self.estimate.label(&self.latent)
    }

    fn describe(&self, basis: &Basis, report: &mut Report) {
        self.estimate.describe(&self.latent, basis, report);
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        let (margins, period) = (&self.latent.margins, basis.calendar.period());
        let complete =
            margins.len() == basis.sites.len() && margins.iter().all(|site| site.len() == period);
        ensure(complete, "it does not have one distribution for each site and season")?;
        ensure(
            margins.iter().flatten().all(Margin::is_valid),
            "a season's mean or sd is out of range",
        )?;
        self.latent.dynamics.validate(margins.len(), period)?;
        self.estimate.validate(&self.latent)
    }

    fn one_step(&self, basis: &Basis) -> Result<Vec<OneStep>> {
        let record = basis.record("a residual")?;
        let of_site = |(site, predictions): (usize, &Predictions)| {
            let scores = self.scores(site, &record.columns()[site]);
            let median = |(step, (mean, _)): (usize, &(f64, f64))| {
                self.latent.margins[site][basis.calendar.season(step)].flow(*mean)
            };
            let finite = |value: f64| if value.is_finite() { value } else { f64::NAN };
            OneStep {
                fitted: predictions.iter().enumerate().map(median).map(finite).collect(),
                residuals: scores
                    .iter()
                    .zip(predictions)
                    .map(|(score, (mean, variance))| finite((score - mean) / variance.sqrt()))
                    .collect(),
                arma_terms: self
                    .latent
                    .dynamics
                    .processes()
                    .get(site)
                    .map_or(1, |process| process.ar.len() + process.ma.len()),
            }
        };
        Ok(self.filter(record, 0)?.0.iter().enumerate().map(of_site).collect())
    }

    fn simulator(&self, basis: &Basis, plan: &Plan) -> Result<Arc<dyn Simulator>> {
        let start = match plan.conditional {
            true => self.filter(basis.record("conditional: true")?, 0)?.1,
            false => self.latent.dynamics.stationary(plan.calendar.season(0))?,
        };
        Ok(Arc::new(Kernel::new(&self.latent, plan.calendar, start)))
    }

    fn forecast(&self, basis: &Basis, request: &ForecastRequest) -> Result<Vec<SiteForecast>> {
        let (record, z) = (basis.record("forecast")?, request.z());
        let of_site = |(margins, predictions): (&Vec<Margin>, &Predictions)| {
            let mut forecast = SiteForecast::default();
            for (step, &(centre, variance)) in predictions.iter().enumerate().skip(record.len()) {
                let (margin, spread) =
                    (&margins[basis.calendar.season(step)], variance.max(0.0).sqrt());
                forecast.median.push(margin.flow(centre));
                forecast.mean.push(margin.mean_flow(centre, spread));
                forecast.lower.push(margin.flow(centre - z * spread));
                forecast.upper.push(margin.flow(centre + z * spread));
                forecast.se.push(margin.unit() * spread);
            }
            forecast
        };
        Ok(self
            .latent
            .margins
            .iter()
            .zip(&self.filter(record, request.steps)?.0)
            .map(of_site)
            .collect())
    }

    fn adjust(
        &self,
        basis: &Basis,
        factors: &Factors,
        warnings: &mut Vec<String>,
    ) -> Result<Box<dyn Fitted>> {
        Ok(Box::new(self.estimate.adjust(&self.latent, basis, factors, warnings)?))
    }

    fn impulse_response(&self, basis: &Basis, lags: usize) -> Result<Report> {
        let (dynamics, sites) = (&self.latent.dynamics, basis.sites.len());
        let cycle = dynamics.cycle();
        limits::check(
            "the number of weights",
            (lags + 1) * sites * sites * cycle,
            limits::SERIES_LENGTH,
        )?;
        let mut columns: Vec<(String, Vec<f64>)> = Vec::new();
        for (site, name) in basis.sites.iter().enumerate() {
            crate::control::check()?;
            let by_season: Vec<Vec<Vec<f64>>> =
                (0..cycle).map(|season| dynamics.response(site, season, sites, lags)).collect();
            for (other, other_name) in basis
                .sites
                .iter()
                .enumerate()
                .filter(|(other, _)| *other == site || dynamics.processes().is_empty())
            {
                let mean = (0..=lags).map(|lag| {
                    by_season.iter().map(|season| season[other][lag]).sum::<f64>() / cycle as f64
                });
                let label = if sites == 1 {
                    "noise".to_string()
                } else if other == site {
                    name.clone()
                } else {
                    format!("{name} on {other_name}")
                };
                columns.push((label, mean.collect()));
            }
        }
        let averaged = if cycle > 1 { ", averaged over the season of the shock" } else { "" };
        Ok(response_report(format!("Response of the standardised scores{averaged}"), &columns))
    }
}
