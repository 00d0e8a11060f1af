//! A fitted model of any family, and the verbs that they all answer to.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::forecast::{ForecastRequest, SiteForecast};
use super::simulate::{Plan, Simulator};
use super::{Basis, Factors, Fitted, OneStep, Spec, ensure};
use crate::error::{Error, Result, count};
use crate::report::{Block, Report, Value};
use crate::series::Frame;
use crate::stats::hypothesis::Test;

/// A fitted model, with the record it was fitted to.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Model {
    spec: Spec,
    basis: Arc<Basis>,
    /// What `adjust` has been applied, oldest first.
    adjustments: Vec<Factors>,
    warnings: Vec<String>,
    parameters: Arc<dyn Fitted>,
    #[serde(skip)]
    report: Arc<OnceLock<Arc<Report>>>,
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

    /// Whether each realisation draws parameters of its own unless told otherwise.
    pub(crate) fn draws_parameters(&self) -> bool {
        false
    }

    /// Whether it is just what its spec gives on `record`.
    pub(crate) fn is_fit_of(&self, record: &Frame) -> bool {
        let bits = |frame: &Frame| -> Vec<u64> {
            frame.columns().iter().flat_map(|site| site.values()).map(|x| x.to_bits()).collect()
        };
        let is_same =
            |own: &Frame| own.calendar() == record.calendar() && bits(own) == bits(record);
        self.adjustments.is_empty() && self.basis.record.as_ref().is_some_and(is_same)
    }

    pub(crate) fn basis(&self) -> &Basis {
        &self.basis
    }

    /// The model's fields and what it prints.
    pub(crate) fn report(&self) -> &Arc<Report> {
        self.report.get_or_init(|| Arc::new(self.describe()))
    }

    fn describe(&self) -> Report {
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
        self.parameters.describe(&self.basis, &mut report);
        if let Ok((fitted, residuals)) = self.fitted_and_residuals() {
            report
                .field("fitted", Value::record(fitted))
                .field("residuals", Value::record(residuals));
        }
        report.field("warnings", self.warnings.clone());
        report.blocks.extend(self.warnings.iter().cloned().map(Block::Warning));
        report
    }

    /// The report as part of a larger model's, which lists all the warnings once, at its end.
    pub(super) fn section(&self) -> Report {
        let mut section = Report::clone(self.report());
        section.blocks.retain(|block| !matches!(block, Block::Warning(_)));
        section
    }

    /// That site's own model, where each site was fitted on its own.
    pub(crate) fn part(&self, site: &str) -> Option<&Self> {
        self.parameters.parts().iter().find(|part| part.basis.sites == [site])
    }

    pub(crate) fn one_step(&self) -> Result<Vec<OneStep>> {
        self.parameters.one_step(&self.basis)
    }

    /// The one-step predictions and the residuals, on the record's calendar.
    pub(crate) fn fitted_and_residuals(&self) -> Result<(Frame, Frame)> {
        let (record, sites) = (self.basis.record("a residual")?, self.one_step()?);
        let frame = |values: fn(&OneStep) -> &Vec<f64>| {
            let columns = record
                .columns()
                .iter()
                .zip(&sites)
                .map(|(column, site)| column.with_values(values(site).clone()));
            Frame::new(columns.collect::<Result<_>>()?)
        };
        Ok((frame(|site| &site.fitted)?, frame(|site| &site.residuals)?))
    }

    pub(crate) fn simulator(&self, plan: &Plan) -> Result<Arc<dyn Simulator>> {
        self.parameters.simulator(&self.basis, plan)
    }

    pub(crate) fn forecast_sites(&self, request: &ForecastRequest) -> Result<Vec<SiteForecast>> {
        request.check()?;
        self.parameters.forecast(&self.basis, request)
    }

    pub(crate) fn impulse_response(&self, lags: usize) -> Result<Report> {
        crate::limits::check("the number of lags", lags, crate::limits::LAGS)?;
        self.parameters.impulse_response(&self.basis, lags)
    }

    pub(crate) fn further_checks(&self) -> Result<Vec<Test>> {
        self.parameters.further_checks(&self.basis)
    }

    /// A what-if generator. The record stays, as the yardstick for droughts and demands.
    pub(crate) fn adjust(&self, factors: &Factors) -> Result<Self> {
        let factors = factors.by_season(self.basis.calendar.period())?;
        let mut adjusted = Self { report: Arc::default(), ..self.clone() };
        adjusted.parameters =
            self.parameters.adjust(&self.basis, &factors, &mut adjusted.warnings)?.into();
        let mut seen = HashSet::new();
        adjusted.warnings.retain(|warning| seen.insert(warning.clone()));
        adjusted.adjustments.push(factors);
        Ok(adjusted)
    }

    /// Parameters estimated from `other` data, but still conditional on this model's own record.
    pub(crate) fn reestimated(&self, other: &Frame) -> Result<Self> {
        Ok(Self { basis: self.basis.clone(), ..self.spec.fit(other)? })
    }

    /// Checks a model that came from a file.
    pub(crate) fn validate(&self) -> Result<()> {
        let Basis { calendar, sites, record, .. } = &*self.basis;
        ensure(
            !sites.is_empty() && sites.iter().collect::<HashSet<_>>().len() == sites.len(),
            "its sites are missing or repeated",
        )?;
        if let Some(record) = record {
            ensure(
                record.names() == *sites && record.calendar() == *calendar,
                "its record has other sites or dates than the model",
            )?;
        }
        for factors in &self.adjustments {
            factors.by_season(calendar.period()).map_err(|error| Error::data(error.message()))?;
        }
        self.parameters.validate(&self.basis)
    }
}
