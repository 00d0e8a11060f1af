//! The two traits that a model family implements.
//!
//! `#[typetag::serde(name = "...")]` on each implementation registers it for `save` and `load`.
//! That name and the type's fields are then part of the file format.

use std::fmt::Debug;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::forecast::{ForecastRequest, SiteForecast};
use super::simulate::{Plan, Simulator};
use super::{Factors, Model, Moments};
use crate::error::{Error, Result};
use crate::report::Report;
use crate::series::{Calendar, Frame};
use crate::stats::hypothesis::Test;

/// How to fit one family, with the user's choices.
#[typetag::serde(tag = "family")]
pub trait Method: Debug + Send + Sync {
    /// A short name that shows the orders and the transform.
    fn label(&self) -> String;

    /// Whether it fits all sites together. If not, it is given one column at a time.
    fn is_joint(&self) -> bool {
        false
    }

    /// Estimates the parameters, and adds a warning for each repair or fallback.
    fn fit(&self, record: &Frame, warnings: &mut Vec<String>) -> Result<Box<dyn Fitted>>;

    /// Takes the parameters from published statistics, whose shapes have been checked.
    fn match_moments(
        &self,
        _moments: &Moments,
        _warnings: &mut Vec<String>,
    ) -> Result<Box<dyn Fitted>> {
        Err(Error::unsupported(format!("{} needs a record, and cannot be built from moments", self.label()))
            .with_help("use fit(), or a moment model: thomas_fiering, matalas, ar, arma, parma, multisite_ar or multiscale"))
    }
}

/// What a model was built on.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Basis {
    /// The record's calendar; without a record, one that starts in year 1.
    pub calendar: Calendar,
    /// The names of the sites.
    pub sites: Vec<String>,
    /// `None` for a model from published moments.
    pub record: Option<Frame>,
    /// For a model from moments: whether a mean is not above 0, so that the values are no flows
    /// and negative ones are natural.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub signed: bool,
}

impl Basis {
    /// The basis of a model fitted to `record`.
    pub fn of(record: &Frame) -> Self {
        Self {
            calendar: record.calendar(),
            sites: record.names(),
            record: Some(record.clone()),
            signed: false,
        }
    }

    /// Whether negative values are natural at a site, and so are never clipped.
    pub fn allows_negatives(&self, site: usize) -> bool {
        match &self.record {
            Some(record) => record.columns()[site].values().iter().any(|&value| value < 0.0),
            None => self.signed,
        }
    }

    /// The record, which `verb` cannot do without.
    pub fn record(&self, verb: &str) -> Result<&Frame> {
        self.record.as_ref().ok_or_else(|| {
            Error::unsupported(format!(
                "{verb} needs a record, but this model was built from moments"
            ))
            .with_help("fit() the spec to data instead")
        })
    }
}

/// One site's predictions of the record, each from the values before it. NaN where there is none.
#[derive(Debug, Clone)]
pub struct OneStep {
    /// In the data's units, one for each step of the record.
    pub fitted: Vec<f64>,
    /// On the model's scale and of constant variance, one for each step of the record.
    pub residuals: Vec<f64>,
    /// The degrees of freedom that a portmanteau test of the residuals loses.
    pub arma_terms: usize,
}

/// A family's parameters, and what can be done with them. The record comes in through `Basis`.
#[typetag::serde(tag = "family")]
pub trait Fitted: Debug + Send + Sync {
    /// A label to use in place of the method's, as when the fit chose the orders.
    fn label(&self) -> Option<String> {
        None
    }

    /// Adds the `coef` field, any others, and what is printed.
    fn describe(&self, basis: &Basis, report: &mut Report);

    /// Checks parameters that came from a file, so that no other method can panic or give NaN.
    fn validate(&self, basis: &Basis) -> Result<()>;

    /// The predictions and residuals of each site.
    fn one_step(&self, basis: &Basis) -> Result<Vec<OneStep>>;

    /// Prepares to generate.
    fn simulator(&self, basis: &Basis, plan: &Plan) -> Result<Arc<dyn Simulator>>;

    /// Forecasts each site from the record's end.
    fn forecast(&self, basis: &Basis, request: &ForecastRequest) -> Result<Vec<SiteForecast>>;

    /// The same family with the flows' mean and sd scaled.
    fn adjust(
        &self,
        _basis: &Basis,
        _factors: &Factors,
        _warnings: &mut Vec<String>,
    ) -> Result<Box<dyn Fitted>> {
        Err(Error::unsupported("this model has no fixed seasonal mean and sd to adjust")
            .with_help("adjust a flow generator, such as multiscale() or thomas_fiering(); or scale the record and fit again"))
    }

    /// How a shock or an input works through the model, over lags `0..=lags`.
    fn impulse_response(&self, basis: &Basis, lags: usize) -> Result<Report>;

    /// The family's own tests of the residuals, which `diagnose` shows after the common ones.
    fn further_checks(&self, _basis: &Basis) -> Result<Vec<Test>> {
        Ok(Vec::new())
    }

    /// The separate models, where each site was fitted on its own.
    fn parts(&self) -> &[Model] {
        &[]
    }
}

/// One check of `Fitted::validate`; `fault` says what is wrong when it does not hold.
pub fn ensure(holds: bool, fault: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::data(fault)) }
}
