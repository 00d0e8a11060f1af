//! The verbs that `longterm` answers to.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::annual_filter::AnnualFilter;
use super::curve::Curve;
use super::outlook::Outlook;
use super::parameters::{Parameters, Site};
use super::{Longterm, describe, estimate, simulate};
use crate::error::{Error, Result};
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::generators::latent::Predictions;
use crate::models::generators::record::season_list;
use crate::models::simulate::{Plan, Simulator};
use crate::models::{
    Abilities, Adjust, Basis, Factors, Fitted, Generate, Method, OneStep, Predict, tagged,
};
use crate::numeric::normal;
use crate::report::Report;
use crate::series::Frame;

tagged!("longterm": Longterm as Method);

impl Method for Longterm {
    fn label(&self) -> String {
        match (self.hurst, &self.paleo) {
            (Some(hurst), _) => format!("longterm H={hurst}"),
            (_, Some(_)) => "longterm paleo".to_string(),
            _ => "longterm".to_string(),
        }
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        let paleo_years =
            self.paleo.iter().flat_map(Frame::columns).map(|series| series.present().len()).sum();
        Ok(Box::new(FittedLongterm { model: Arc::new(estimate::fit(self, record)?), paleo_years }))
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct FittedLongterm {
    model: Arc<Parameters>,
    /// The years of the proxy that informed the memory; 0 if none did.
    paleo_years: usize,
}

tagged!("longterm": FittedLongterm as Fitted);

impl Fitted for FittedLongterm {
    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        describe::describe(&self.model, self.paleo_years, basis, report);
        Ok(())
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        self.model.check(basis)
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            generate: Some(self),
            predict: Some(self),
            adjust: Some(self),
            ..Abilities::default()
        }
    }
}

impl Generate for FittedLongterm {
    fn simulator(
        &self,
        _: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        simulate::simulator(self.model.clone(), history, plan)
    }

    fn can_go_on(&self) -> bool {
        true
    }

    fn draws_parameters(&self) -> bool {
        true
    }
}

/// Each year's prediction from those before it, for a record without seasons.
fn annual_predictions(model: &Parameters, site: &Site, scores: &[f64]) -> Predictions {
    let (place, spread) = (site.posterior.central(), site.layer.recorded_spread);
    let mut filter = AnnualFilter::over(&model.noises[place], &[]);
    let predict = |&score: &f64| {
        filter.next_year();
        let prediction = (
            filter.expected(site.posterior.hypotheses[place].level),
            spread * spread * filter.variance(),
        );
        filter.observe(score);
        prediction
    };
    scores.iter().map(predict).collect()
}

impl Predict for FittedLongterm {
    fn one_step(&self, basis: &Basis, history: &Frame) -> Result<Vec<OneStep>> {
        let (model, calendar) = (&*self.model, basis.calendar);
        let sites =
            model.sites.iter().zip(history.columns()).zip(Outlook::new(model, history)?.recorded);
        let steps = sites.map(|((site, record), by_regression)| {
            let scores = site.scores(record);
            let predictions = if calendar.period() == 1 {
                annual_predictions(model, site, &scores)
            } else {
                by_regression
            };
            OneStep {
                fitted: predictions
                    .iter()
                    .enumerate()
                    .map(|(step, (mean, _))| site.curves[calendar.season(step)].flow(*mean))
                    .collect(),
                residuals: scores
                    .iter()
                    .zip(&predictions)
                    .map(|(score, (mean, variance))| (score - mean) / variance.sqrt())
                    .collect(),
                arma_terms: calendar.period().min(3),
            }
        });
        Ok(steps.collect())
    }

    fn forecast(
        &self,
        basis: &Basis,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        let z = request.z();
        let of_site = |(site, scores): (&Site, Predictions)| {
            let mut forecast = SiteForecast::default();
            for (step, (centre, variance)) in (history.len()..).zip(scores) {
                let curve = &site.curves[basis.calendar.season(step)];
                let spread = if curve.rising().is_some() { variance.sqrt() } else { 0.0 };
                forecast.median.push(curve.flow(centre));
                forecast.mean.push(normal::expectation(|z| curve.flow(centre + spread * z)));
                forecast.lower.push(curve.flow(centre - z * spread));
                forecast.upper.push(curve.flow(centre + z * spread));
                forecast.se.push(spread);
            }
            forecast
        };
        Ok(self
            .model
            .sites
            .iter()
            .zip(Outlook::new(&self.model, history)?.scores(request.steps)?)
            .map(of_site)
            .collect())
    }
}

impl Adjust for FittedLongterm {
    fn adjust(&self, basis: &Basis, factors: &Factors) -> Result<Box<dyn Fitted>> {
        let mut model = Parameters::clone(&self.model);
        for (site, name) in model.sites.iter_mut().zip(&basis.sites) {
            let rescale = |(season, curve): (usize, &Curve)| {
                estimate::rescaled(curve, factors.mean[season], factors.sd[season])?.filter(Curve::is_valid).ok_or_else(|| {
                    let season = season_list(basis.calendar.frequency, &[season]);
                    Error::fit(format!("no curve with the dry share and the shape of \"{name}\" in {season} has the mean and sd asked for"))
                        .with_help("use milder factors: a season that is often dry needs an sd that is large beside its mean")
                })
            };
            site.curves = site.curves.iter().enumerate().map(rescale).collect::<Result<_>>()?;
        }
        Ok(Box::new(Self { model: Arc::new(model), ..*self }))
    }
}
