//! A fitted model of any family, and the verbs that they all answer to.

use std::sync::{Arc, OnceLock};

use super::forecast::{ForecastRequest, SiteForecast};
use super::refusal::Verb;
use super::simulate::{Plan, Simulator};
use super::{Abilities, Basis, Factors, Fitted, OneStep, Predict, Spec, require_record};
use crate::control;
use crate::error::{Result, count};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::Streams;
use crate::report::{Block, Report, Value};
use crate::series::{Frame, Series};
use crate::stats::hypothesis::Test;

/// A fitted model, with the record it was fitted to.
///
/// Deserialising one checks it as [`Model::load`] does.
#[derive(Debug, Clone)]
pub struct Model {
    pub(super) spec: Spec,
    pub(super) basis: Arc<Basis>,
    /// What `adjust` has been applied, oldest first.
    pub(super) adjustments: Vec<Factors>,
    pub(super) warnings: Vec<String>,
    pub(super) parameters: Arc<dyn Fitted>,
    /// The newer record that `update` gave it, from the first date of its own.
    pub(super) updated: Option<Frame>,
    /// Set while the last adjustment is reached over some years.
    pub(super) transition: Option<Arc<Transition>>,
    pub(super) report: Arc<OnceLock<Arc<Report>>>,
}

/// The way from one climate to another.
#[derive(Debug, Clone)]
pub(super) struct Transition {
    /// The model before the adjustment.
    pub from: Model,
    pub years: usize,
}

impl Model {
    pub(super) fn new(
        spec: Spec,
        basis: Basis,
        parameters: Box<dyn Fitted>,
        warnings: Vec<String>,
    ) -> Self {
        Self {
            spec,
            basis: Arc::new(basis),
            adjustments: Vec::new(),
            warnings,
            parameters: parameters.into(),
            updated: None,
            transition: None,
            report: Arc::default(),
        }
    }

    /// What tables call it.
    pub fn label(&self) -> String {
        let label = self
            .spec
            .name()
            .map(str::to_string)
            .or_else(|| self.parameters.label())
            .unwrap_or_else(|| self.spec.label());
        if self.adjustments.is_empty() { label } else { format!("{label} adjusted") }
    }

    /// Each repair or fallback that the fit needed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.spec
    }

    pub(crate) fn basis(&self) -> &Basis {
        &self.basis
    }

    pub(crate) fn abilities(&self) -> Abilities<'_> {
        self.parameters.abilities()
    }

    /// The record that forecasts and flows go on from.
    pub(crate) fn history(&self) -> Option<&Frame> {
        self.updated.as_ref().or(self.basis.record.as_ref())
    }

    /// As `history`, for a `verb` that cannot do without.
    pub(crate) fn record(&self, verb: &str) -> Result<&Frame> {
        require_record(self.history(), verb)
    }

    /// Whether a realisation can draw its own parameters without a refit.
    pub(crate) fn draws_parameters(&self) -> bool {
        self.abilities().generate.is_some_and(|generator| generator.draws_parameters())
    }

    /// Whether it is just what its spec gives on `record`.
    pub(crate) fn is_fit_of(&self, record: &Frame) -> bool {
        self.adjustments.is_empty()
            && self.basis.record.as_ref().is_some_and(|own| own.has_values_of(record))
    }

    /// The model's fields and what it prints.
    pub(crate) fn report(&self) -> Result<&Arc<Report>> {
        if let Some(report) = self.report.get() {
            return Ok(report);
        }
        let report = self.describe()?;
        // Work that Ctrl-C cut short must not be kept.
        control::check()?;
        Ok(self.report.get_or_init(|| Arc::new(report)))
    }

    fn describe(&self) -> Result<Report> {
        let sites = match &self.basis.sites[..] {
            [only] => only.clone(),
            several => count(several.len(), "site"),
        };
        let origin = match &self.basis.record {
            Some(record) => format!(
                "fitted to {sites}, {} to {}",
                record.columns()[0].start(),
                record.columns()[0].end()
            ),
            None => format!("from the moments of {sites}"),
        };
        let mut report = Report::new("model", format!("{}, {origin}", self.label()));
        report.field("label", self.label()).field("sites", self.basis.sites.clone());
        for factors in &self.adjustments {
            report.text(format!("Adjusted: {factors}."));
        }
        if let Some(transition) = &self.transition {
            report.text(format!(
                "The last factors grow evenly from 1 over {}, and then stay.",
                count(transition.years, "year")
            ));
        }
        if let Some(updated) = &self.updated {
            report.text(format!(
                "Updated: forecasts and conditional flows go on from {}.",
                updated.columns()[0].end()
            ));
        }
        self.parameters.describe(&self.basis, &mut report)?;
        let units = self.basis.record.as_ref().and_then(Frame::units);
        report.field("units", units);
        let mut warnings = self.warnings.clone();
        if self.abilities().predict.is_some() && self.history().is_some() {
            match self.fitted_and_residuals() {
                Ok((fitted, residuals)) => {
                    report
                        .field("fitted", Value::record(fitted))
                        .field("residuals", Value::record(residuals));
                }
                Err(error) if error.is_interrupt() => return Err(error),
                Err(error) => warnings.push(format!("there are no residuals: {}", error.message())),
            }
        }
        report.field("warnings", warnings.clone());
        report.blocks.extend(warnings.into_iter().map(Block::Warning));
        Ok(report)
    }

    /// The model as a field of a larger one. Scripts get the model itself back, and JSON its fields.
    pub(crate) fn as_field(&self) -> Result<Value> {
        let report = Report::clone(self.report()?);
        Ok(Report { stands_for: Some(Arc::new(self.clone())), ..report }.into())
    }

    /// The report as part of a larger model's, which lists all the warnings once, at its end.
    pub(crate) fn section(&self) -> Result<Report> {
        let mut section = Report::clone(self.report()?);
        section.blocks.retain(|block| !matches!(block, Block::Warning(_)));
        Ok(section)
    }

    fn predictor(&self, verb: Verb) -> Result<&dyn Predict> {
        let Abilities { predict, generate, .. } = self.abilities();
        predict.ok_or_else(|| match (verb, verb.refused_by(&self.label())) {
            (Verb::Forecast, refusal) if generate.is_some_and(|own| own.can_go_on()) => refusal.with_help(
                "generate(#{ conditional: true }) and quantiles() give an outlook; multiscale(), parma() and arima() forecast",
            ),
            (_, refusal) => refusal,
        })
    }

    pub(crate) fn one_step(&self) -> Result<Vec<OneStep>> {
        self.one_step_through(self.record("a residual")?)
    }

    pub(super) fn one_step_through(&self, history: &Frame) -> Result<Vec<OneStep>> {
        self.predictor(Verb::Residuals)?.one_step(&self.basis, history)
    }

    /// The one-step predictions and the residuals, on the record's calendar.
    pub(crate) fn fitted_and_residuals(&self) -> Result<(Frame, Frame)> {
        let (record, sites) = (self.record("a residual")?, self.one_step()?);
        let frame = |values: fn(&OneStep) -> &Vec<f64>| {
            let columns = record
                .columns()
                .iter()
                .zip(&sites)
                .map(|(column, site)| column.with_values(values(site).clone()));
            Frame::new(columns.collect::<Result<_>>()?)
        };
        let in_units =
            |fitted: &Series| Ok(fitted.with_units(record.column(fitted.name())?.units().cloned()));
        Ok((frame(|site| &site.fitted)?.map(in_units)?, frame(|site| &site.residuals)?))
    }

    /// Prepares to generate with these very parameters, or those that the family itself draws.
    pub(crate) fn simulator_from(
        &self,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        match self.abilities().generate {
            None => Err(Verb::Generate.refused_by(&self.label())),
            Some(generator) if plan.conditional && !generator.can_go_on() => {
                Err(Verb::GoOn.refused_by(&self.label()))
            }
            Some(generator) => generator.simulator(&self.basis, history, plan),
        }
    }

    /// `LANES` realisations of `plan`, always from the same seed, for a check on the model.
    pub(super) fn fixed_sample(&self, history: Option<&Frame>, plan: &Plan) -> Result<Vec<Lanes>> {
        let mut rows = vec![[0.0; LANES]; plan.steps * self.basis.sites.len()];
        self.simulator_from(history, plan)?.start(Streams::new(0, 0))?.advance(&mut rows)?;
        Ok(rows)
    }

    pub(crate) fn forecast_sites(&self, request: &ForecastRequest) -> Result<Vec<SiteForecast>> {
        request.check()?;
        let sites = self.forecast_from(self.record("forecast")?, request)?;
        let Some(transition) = &self.transition else { return Ok(sites) };
        let steps = self.basis.calendar.steps_in_years(transition.years);
        let earlier = transition.from.forecast_sites(request)?;
        Ok(earlier.into_iter().zip(sites).map(|(from, to)| from.blended(&to, steps)).collect())
    }

    pub(super) fn forecast_from(
        &self,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        self.predictor(Verb::Forecast)?.forecast(&self.basis, history, request)
    }

    pub(crate) fn impulse_response(&self, lags: usize) -> Result<Report> {
        crate::limits::check("the number of lags", lags, crate::limits::LAGS)?;
        let responder =
            self.abilities().respond.ok_or_else(|| Verb::Respond.refused_by(&self.label()))?;
        responder.impulse_response(&self.basis, lags)
    }

    pub(crate) fn further_checks(&self) -> Result<Vec<Test>> {
        self.predictor(Verb::Residuals)?.further_checks(self.record("diagnose")?)
    }

    /// A what-if generator. The record stays, as the yardstick for droughts and demands.
    pub(crate) fn adjust(&self, factors: &Factors) -> Result<Self> {
        let factors = factors.by_season(self.adjusted_seasons())?;
        let adjuster =
            self.abilities().adjust.ok_or_else(|| Verb::Adjust.refused_by(&self.label()))?;
        let (parameters, warnings) =
            control::collect_warnings(|| adjuster.adjust(&self.basis, &factors));
        let is_same = factors.mean.iter().chain(&factors.sd).all(|&factor| factor == 1.0);
        let mut adjusted = self.with_adjustment(parameters?, factors, warnings)?;
        if is_same {
            // Solving again for the same statistics would move the coefficients a little.
            adjusted.parameters = self.parameters.clone();
        }
        Ok(adjusted)
    }

    /// With the `parameters` that `factors` led to, and the `warnings` on the way.
    pub(super) fn with_adjustment(
        &self,
        parameters: Box<dyn Fitted>,
        factors: Factors,
        warnings: Vec<String>,
    ) -> Result<Self> {
        let mut adjusted = self.with_parameters(parameters);
        adjusted.warnings.extend(warnings.into_iter().filter(|new| !self.warnings.contains(new)));
        if let Some(transition) = &self.transition {
            adjusted.transition = Some(Arc::new(Transition {
                from: transition.from.adjust(&factors)?,
                years: transition.years,
            }));
        }
        adjusted.adjustments.push(factors);
        Ok(adjusted)
    }

    /// As `Adjust::seasons`.
    pub(super) fn adjusted_seasons(&self) -> usize {
        let adjuster = self.abilities().adjust;
        adjuster.map_or(self.basis.calendar.period(), |adjuster| adjuster.seasons(&self.basis))
    }

    /// As `Driven::with_redrawn_inputs`; a model without such inputs stays as it is.
    pub(crate) fn with_redrawn_inputs(&self, streams: &Streams) -> Result<Self> {
        Ok(match self.abilities().driven {
            Some(driven) => self.with_parameters(driven.with_redrawn_inputs(&self.basis, streams)?),
            None => self.clone(),
        })
    }

    /// As `Driven::run_in`.
    pub(crate) fn input_run_in(&self) -> usize {
        self.abilities().driven.map_or(0, |driven| driven.run_in())
    }

    pub(super) fn with_parameters(&self, parameters: Box<dyn Fitted>) -> Self {
        Self { parameters: parameters.into(), report: Arc::default(), ..self.clone() }
    }
}
