//! The fitted model that every family on this engine gives, and its verbs.

use std::fmt::Debug;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::filter::Predictions;
use super::predicted::{forecast_of, one_step_of};
use super::predictor::{Conditioning, Predictor};
use super::stages::{Chain, Margins, Noise, Stage, memory_of};
use super::{Latent, Margin};
use crate::error::Result;
use crate::limits;
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::simulate::{Plan, Simulator};
use crate::models::summary::response_report;
use crate::models::{
    Abilities, Adjust, Basis, Factors, Fitted, Generate, OneStep, Predict, Respond, Tagged, ensure,
    loaded_by_tag, require_record, tagged,
};
use crate::report::Report;
use crate::series::Frame;

/// What a family knows of its own estimate, beyond the process itself.
pub trait Estimate: Tagged + Debug + Send + Sync {
    /// As `Fitted::label`.
    fn label(&self, _latent: &Latent) -> Option<String> {
        None
    }

    /// As `Fitted::describe`.
    fn describe(&self, latent: &Latent, basis: &Basis, report: &mut Report);

    /// Checks that the estimate belongs to `latent`, which is itself valid.
    fn validate(&self, latent: &Latent) -> Result<()>;

    /// How the real record is to be read.
    fn conditioning(&self, _latent: &Latent, _history: &Frame) -> Conditioning {
        Conditioning::default()
    }

    /// As `Adjust::adjust`.
    fn adjust(&self, latent: &Latent, basis: &Basis, factors: &Factors) -> Result<Generator>;
}

loaded_by_tag!(Estimate);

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

    fn predictor(&self, history: &Frame) -> Result<Predictor<'_>> {
        Predictor::new(&self.latent, self.estimate.conditioning(&self.latent, history), history)
    }
}

tagged!("latent": Generator as Fitted);

impl Fitted for Generator {
    fn label(&self) -> Option<String> {
        self.estimate.label(&self.latent)
    }

    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        self.estimate.describe(&self.latent, basis, report);
        Ok(())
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

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            generate: Some(self),
            predict: Some(self),
            adjust: Some(self),
            respond: Some(self),
            ..Abilities::default()
        }
    }
}

impl Generate for Generator {
    fn simulator(
        &self,
        _: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let Latent { margins, dynamics } = &self.latent;
        let (start, steering) = match plan.conditional {
            true => self
                .predictor(require_record(history, "conditional: true")?)?
                .start(dynamics, plan.steps)?,
            false => (dynamics.stationary(plan.calendar.season(0))?, None),
        };
        let roots: Vec<_> =
            (0..dynamics.cycle()).map(|season| dynamics.noise_root(season)).collect();
        let mut stages: Vec<Box<dyn Stage>> =
            vec![Box::new(Noise::new(&roots)), memory_of(dynamics, start)];
        stages.extend(steering.map(|steering| Box::new(steering) as _));
        stages.push(Box::new(Margins::new(margins)));
        Ok(Arc::new(Chain { calendar: plan.calendar, sites: margins.len(), stages }))
    }

    fn can_go_on(&self) -> bool {
        true
    }
}

impl Predict for Generator {
    fn one_step(&self, basis: &Basis, history: &Frame) -> Result<Vec<OneStep>> {
        let predictor = self.predictor(history)?;
        let of_site = |(site, predictions): (usize, &Predictions)| {
            let process = self.latent.dynamics.processes().get(site);
            let terms = process.map_or(1, |process| process.ar.len() + process.ma.len());
            let (margins, scores) = (&self.latent.margins[site], &predictor.scores[site]);
            one_step_of(margins, basis.calendar, scores, predictions, terms)
        };
        Ok(predictor.through(history.len())?.0.iter().enumerate().map(of_site).collect())
    }

    fn forecast(
        &self,
        basis: &Basis,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        let (z, future) = (request.z(), basis.calendar.advanced(history.len() as i64));
        let of_site = |(margins, predictions): (&Vec<Margin>, &Predictions)| {
            forecast_of(margins, future, predictions, z)
        };
        Ok(self
            .latent
            .margins
            .iter()
            .zip(&self.predictor(history)?.ahead(request.steps)?)
            .map(of_site)
            .collect())
    }
}

impl Adjust for Generator {
    fn adjust(&self, basis: &Basis, factors: &Factors) -> Result<Box<dyn Fitted>> {
        Ok(Box::new(self.estimate.adjust(&self.latent, basis, factors)?))
    }
}

impl Respond for Generator {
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
