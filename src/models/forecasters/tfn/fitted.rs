//! A fitted transfer function with noise.

use serde::{Deserialize, Serialize};

use super::checks::{cross_check, feedback_warning, whitened_input};
use crate::control;
use crate::error::Result;
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::forecasters::arima::{
    Choice, Effect, Sarimax, TriedModel, candidate_table, output,
};
use crate::models::summary::{Criterion, response_report};
use crate::models::{
    Abilities, Basis, Driven, Fitted, Inputs, OneStep, Predict, Respond, ensure, tagged,
};
use crate::numeric::polynomial;
use crate::numeric::random::Streams;
use crate::report::{Report, Table, Value};
use crate::series::{Frame, Series};
use crate::stats::hypothesis::{Test, portmanteau_lags};
use crate::stats::plots::ccf_panel;

/// What `tfn` fits.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FittedTfn {
    /// The model. Each input has a model of its own.
    pub model: Sarimax,
    /// The label, and the noise models that were tried.
    pub choice: Choice,
    /// The shapes of transfer that were tried.
    pub transfer_candidates: Vec<TriedModel>,
}

/// An input with its `[r, s, b]`, as labels show it.
pub fn shape(name: &str, [r, s, b]: [usize; 3]) -> String {
    format!("{name}({r},{s},{b})")
}

impl FittedTfn {
    /// The shapes of transfer that were tried, the best first.
    pub fn transfer_table(&self) -> Table {
        candidate_table(&self.transfer_candidates, Criterion::Bic)
    }

    /// Warns of each input that the residuals lead.
    pub(super) fn warn_of_feedback(&self, record: &Series) -> Result<()> {
        let (residuals, lags) = (self.model.errors(record)?.scaled, self.check_lags());
        for effect in self.model.effects.iter().filter(|_| self.model.noise.sigma2 > 0.0) {
            let alpha = whitened_input(effect, record)?;
            feedback_warning(effect.name(), &alpha, &residuals, lags.min(6))
                .into_iter()
                .for_each(control::warn);
        }
        Ok(())
    }

    fn check_lags(&self) -> usize {
        portmanteau_lags(self.model.estimation.nobs, self.model.noise.differencing.period, 0)
    }

    /// One value for a single input, and otherwise a map by input.
    fn by_input(&self, value: impl Fn(&Effect) -> Value) -> Value {
        match &self.model.effects[..] {
            [only] => value(only),
            several => Value::map(several.iter().map(|effect| (effect.name(), value(effect)))),
        }
    }
}

tagged!("tfn": FittedTfn as Fitted);

impl Fitted for FittedTfn {
    fn label(&self) -> Option<String> {
        Some(self.choice.label.clone())
    }

    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        self.model.describe(basis, report);
        let effects = &self.model.effects;
        let mut table = Table::new("").column("input", effects.iter().map(Effect::name));
        for (place, name) in ["r", "s", "b"].into_iter().enumerate() {
            table = table.column(name, effects.iter().map(|effect| effect.orders()[place]));
            report.field(name, self.by_input(|effect| effect.orders()[place].into()));
        }
        let own = effects.iter().flat_map(|effect| &effect.process);
        let table = table
            .column("gain", effects.iter().map(Effect::gain))
            .column("own_model", own.map(|process| format!("arima{}", process.order())))
            .note("The gain is the lasting change of the output for a lasting unit of the input.");
        report
            .field("gain", self.by_input(|effect| effect.gain().into()))
            .table("transfers", table);
        report.field("transfer_candidates", self.transfer_table());
        if !self.transfer_candidates.is_empty() {
            report.text("r, s and b were chosen by bic among the .transfer_candidates.");
        }
        self.choice.describe(report);
        Ok(())
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        let effects = &self.model.effects;
        let complete = !effects.is_empty() && effects.iter().all(|effect| effect.process.is_some());
        ensure(complete, "it lacks an input, or an input's own model")?;
        self.model.validate(basis)
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            generate: Some(&self.model),
            predict: Some(self),
            adjust: None,
            respond: Some(self),
            driven: Some(self),
            inputs: Some(self),
        }
    }
}

impl Predict for FittedTfn {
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

    fn further_checks(&self, history: &Frame) -> Result<Vec<Test>> {
        let record = output(Some(history))?;
        let (residuals, lags) = (self.model.errors(record)?.scaled, self.check_lags());
        let check = |effect: &Effect| {
            let alpha = whitened_input(effect, record)?;
            let title = format!("Residuals against whitened {}", effect.name());
            let panel = Some(ccf_panel(title, &alpha, &residuals, lags));
            Ok(Test { panel, ..cross_check(effect, &alpha, &residuals, lags) })
        };
        self.model.effects.iter().map(check).collect()
    }
}

impl Driven for FittedTfn {
    fn run_in(&self) -> usize {
        self.model.input_run_in()
    }

    fn with_redrawn_inputs(&self, basis: &Basis, streams: &Streams) -> Result<Box<dyn Fitted>> {
        let model = self.model.with_redrawn_inputs(output(basis.record.as_ref())?, streams)?;
        Ok(Box::new(Self { model, ..self.clone() }))
    }
}

impl Respond for FittedTfn {
    fn impulse_response(&self, basis: &Basis, lags: usize) -> Result<Report> {
        let of_input = |effect: &Effect| {
            let weights =
                polynomial::weights(&effect.delayed_numerator(), &effect.denominator(), lags + 1);
            (effect.name().to_string(), weights)
        };
        let causes: Vec<_> = self.model.effects.iter().map(of_input).collect();
        let mut report =
            response_report(format!("Impulse response of {}", basis.sites[0]), &causes);
        report
            .field("gain", self.by_input(|effect| effect.gain().into()))
            .field("shock_weights", self.model.shock_weights(lags));
        Ok(report)
    }
}

impl Inputs for FittedTfn {
    fn with_inputs(&self, change: &dyn Fn(&Series) -> Result<Series>) -> Result<Box<dyn Fitted>> {
        Ok(Box::new(Self { model: self.model.with_inputs(change)?, ..self.clone() }))
    }
}
