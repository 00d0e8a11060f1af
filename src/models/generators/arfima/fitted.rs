//! The verbs that `arfima` answers to.

use std::sync::Arc;

use super::parameters::Parameters;
use super::simulate::LongMemory;
use super::{describe, filter};
use crate::error::Result;
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::generators::latent::stages::{Chain, Margins};
use crate::models::generators::latent::{Margin, State, forecast_of, one_step_of};
use crate::models::generators::periodic::flows::scaled_margins;
use crate::models::simulate::{Plan, Simulator};
use crate::models::summary::response_report;
use crate::models::{
    Abilities, Adjust, Basis, Factors, Fitted, Generate, OneStep, Predict, Respond, require_record,
    tagged,
};
use crate::report::Report;
use crate::series::Frame;

impl Parameters {
    /// Those of `history`, in the system's unit.
    fn scores(&self, history: &Frame) -> Vec<f64> {
        let (margins, calendar) = (self.in_innovations(&self.margins), history.calendar());
        let flows = history.columns()[0].values().iter().enumerate();
        flows.map(|(step, &flow)| margins[calendar.season(step)].score(flow)).collect()
    }
}

tagged!("arfima": Parameters as Fitted);

impl Fitted for Parameters {
    fn label(&self) -> Option<String> {
        Some(self.spec.label_with(Some(self.process.ar.len()), Some(self.process.ma.len())))
    }

    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        describe::describe(self, basis, report)
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        self.check(basis)
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            respond: Some(self),
            adjust: Some(self),
            predict: Some(self),
            generate: Some(self),
            ..Abilities::default()
        }
    }
}

impl Generate for Parameters {
    fn simulator(
        &self,
        _: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let system = self.system()?;
        let start = match plan.conditional {
            true => {
                let scores = self.scores(require_record(history, "conditional: true")?);
                let mut after = filter::kalman(&system, &scores).1;
                // The record all but fixes some blends of the terms, and rounding would steer their root.
                after.covariance.set_diagonal(
                    &(after.covariance.diagonal() + system.covariance.diagonal() * 1e-9),
                );
                after
            }
            false => State::centred(system.covariance.clone()),
        };
        let margins = Margins::new(&[self.in_innovations(self.flow_margins())]);
        Ok(Arc::new(Chain {
            calendar: plan.calendar,
            sites: 1,
            stages: vec![Box::new(LongMemory::new(system, start)), Box::new(margins)],
        }))
    }

    fn can_go_on(&self) -> bool {
        true
    }
}

impl Predict for Parameters {
    fn one_step(&self, basis: &Basis, history: &Frame) -> Result<Vec<OneStep>> {
        let (margins, scores) = (self.in_innovations(&self.margins), self.scores(history));
        let predictions = filter::predict(&self.system()?, &scores);
        Ok(vec![one_step_of(&margins, basis.calendar, &scores, &predictions, self.coefficients())])
    }

    fn forecast(
        &self,
        basis: &Basis,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        let (mut scores, known) = (self.scores(history), history.len());
        scores.resize(known + request.steps, f64::NAN);
        let predictions = filter::predict(&self.system()?, &scores);
        let (margins, future) =
            (self.in_innovations(self.flow_margins()), basis.calendar.advanced(known as i64));
        Ok(vec![forecast_of(&margins, future, &predictions[known..], request.z())])
    }
}

impl Adjust for Parameters {
    fn adjust(&self, _: &Basis, factors: &Factors) -> Result<Box<dyn Fitted>> {
        let stretched = |margins: &[Margin], factor: f64| -> Vec<Margin> {
            margins.iter().map(|margin| margin.stretched(factor)).collect()
        };
        let spread = self.long_run_sd()?;
        let scaled =
            scaled_margins(self.transform, &stretched(self.flow_margins(), spread), factors)?;
        Ok(Box::new(Self { adjusted: Some(stretched(&scaled, 1.0 / spread)), ..self.clone() }))
    }
}

impl Respond for Parameters {
    fn impulse_response(&self, _: &Basis, lags: usize) -> Result<Report> {
        let causes = [("noise".to_string(), self.process.response(lags))];
        Ok(response_report("Response of the standardised scores".to_string(), &causes))
    }
}
