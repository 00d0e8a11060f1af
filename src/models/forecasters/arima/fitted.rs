//! What `arima` and `auto_arima` fit, and the verbs that it answers to.

use serde::{Deserialize, Serialize};

use super::sarimax::Sarimax;
use super::search::{TriedModel, candidate_table};
use crate::error::{Result, count};
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::summary::{Criterion, response_report};
use crate::models::{
    Abilities, Adjust, Basis, Factors, Fitted, Inputs, OneStep, Predict, Respond, tagged,
};
use crate::report::Report;
use crate::series::{Frame, Series};

/// How a search came to its model.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Choice {
    /// The label, with the orders that were chosen.
    pub label: String,
    /// What they were chosen by.
    pub criterion: Criterion,
    /// In the order in which they were tried.
    pub candidates: Vec<TriedModel>,
}

impl Choice {
    /// Adds the table of candidates, and says where it is.
    pub fn describe(&self, report: &mut Report) {
        report.field("candidates", candidate_table(&self.candidates, self.criterion));
        if self.candidates.len() > 1 {
            report.text(format!(
                "The orders were chosen by {} among the {} in .candidates.",
                self.criterion.name(),
                count(self.candidates.len(), "model")
            ));
        }
    }
}

/// What `arima` and `auto_arima` fit.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FittedArima {
    /// The model.
    pub model: Sarimax,
    /// The search, if there was one.
    pub choice: Option<Choice>,
}

tagged!("arima": FittedArima as Fitted);

impl Fitted for FittedArima {
    fn label(&self) -> Option<String> {
        self.choice.as_ref().map(|choice| choice.label.clone())
    }

    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        self.model.describe(basis, report);
        self.choice.iter().for_each(|choice| choice.describe(report));
        Ok(())
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        self.model.validate(basis)
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            generate: Some(&self.model),
            predict: Some(self),
            adjust: Some(self),
            respond: Some(self),
            driven: None,
            inputs: Some(self),
        }
    }
}

impl Predict for FittedArima {
    fn one_step(&self, _: &Basis, history: &Frame) -> Result<Vec<OneStep>> {
        self.model.one_step(history)
    }

    fn forecast(
        &self,
        _: &Basis,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        self.model.forecast(history, request)
    }
}

impl Adjust for FittedArima {
    fn adjust(&self, _: &Basis, factors: &Factors) -> Result<Box<dyn Fitted>> {
        Ok(Box::new(Self { model: self.model.adjusted(factors)?, choice: self.choice.clone() }))
    }
}

impl Respond for FittedArima {
    fn impulse_response(&self, basis: &Basis, lags: usize) -> Result<Report> {
        let title = format!("Impulse response of {}", basis.sites[0]);
        Ok(response_report(title, &[("shock".to_string(), self.model.shock_weights(lags))]))
    }
}

impl Inputs for FittedArima {
    fn with_inputs(&self, change: &dyn Fn(&Series) -> Result<Series>) -> Result<Box<dyn Fitted>> {
        Ok(Box::new(Self { model: self.model.with_inputs(change)?, ..self.clone() }))
    }
}
