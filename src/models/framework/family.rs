//! The traits that a model family implements: a small core, and the abilities that it has.
//!
//! `tagged!` registers a `Method` and a `Fitted` for `save` and `load`.
//!
//! A `basis` is what the parameters were fitted to. A `history` is the record that forecasts and
//! flows go on from. It has the same sites and first date, but may hold other values: a refit to a
//! synthetic record still goes on from the real one.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::forecast::{ForecastRequest, SiteForecast};
use super::simulate::{Plan, Simulator};
use super::tagging::{Tagged, loaded_by_tag};
use super::{Basis, Factors, Moments};
use crate::error::Result;
use crate::numeric::random::Streams;
use crate::report::Report;
use crate::series::{Frame, Series};
use crate::stats::hypothesis::Test;

/// How to fit one family, with the user's choices.
pub trait Method: Tagged + Any + Debug + Send + Sync {
    /// A short name that shows the orders and the transform.
    fn label(&self) -> String;

    /// Whether it fits all sites together. If not, it is given one column at a time.
    fn is_joint(&self) -> bool {
        false
    }

    /// Whether it is for synthetic flows, and so takes the whole record as one regime.
    fn is_generator(&self) -> bool {
        true
    }

    /// Estimates the parameters, with a `control::warn` for each repair or fallback.
    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>>;

    /// Itself, if it can do without a record.
    fn moment_matcher(&self) -> Option<&dyn MatchMoments> {
        None
    }
}

loaded_by_tag!(Method);

/// A method that can take its parameters from published statistics.
pub trait MatchMoments {
    /// Builds the model from `moments`, whose shapes have been checked.
    fn match_moments(&self, moments: &Moments) -> Result<Box<dyn Fitted>>;
}

/// A family's parameters.
pub trait Fitted: Tagged + Any + Debug + Send + Sync {
    /// A label to use in place of the method's, as when the fit chose the orders.
    fn label(&self) -> Option<String> {
        None
    }

    /// Adds the `coef` field, any others, and what is printed.
    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()>;

    /// Checks parameters that came from a file, so that no other method can panic or give NaN.
    fn validate(&self, basis: &Basis) -> Result<()>;

    /// What can be done with them. `Model` refuses the rest.
    fn abilities(&self) -> Abilities<'_>;
}

loaded_by_tag!(Fitted);

/// The abilities that a family has; each is `Some(self)` or left at its default.
#[derive(Clone, Copy, Default)]
pub struct Abilities<'a> {
    /// For `generate` and `compare`.
    pub generate: Option<&'a dyn Generate>,
    /// For `forecast`, `backtest`, residuals and `diagnose`.
    pub predict: Option<&'a dyn Predict>,
    /// For `adjust`.
    pub adjust: Option<&'a dyn Adjust>,
    /// For `impulse_response`.
    pub respond: Option<&'a dyn Respond>,
    /// For a model that generates its own inputs.
    pub driven: Option<&'a dyn Driven>,
    /// For a model that holds series besides its record.
    pub inputs: Option<&'a dyn Inputs>,
}

/// The ability to generate flows.
pub trait Generate {
    /// Prepares to generate. Only a model from moments has no `history`.
    fn simulator(
        &self,
        basis: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>>;

    /// Whether it honours `Plan::conditional`.
    fn can_go_on(&self) -> bool {
        false
    }

    /// Whether each realisation can draw its own parameters, so cheaply that it does unless told
    /// otherwise. Other families are refitted for each realisation.
    fn draws_parameters(&self) -> bool {
        false
    }

    /// Whether it needs no refit for `Plan::uncertain`, as when it leaves that to a model within it.
    fn honours_uncertainty(&self) -> bool {
        self.draws_parameters()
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

/// The ability to predict a step from those before it.
pub trait Predict {
    /// The predictions and residuals of each site.
    fn one_step(&self, basis: &Basis, history: &Frame) -> Result<Vec<OneStep>>;

    /// Forecasts each site from the end of `history`.
    fn forecast(
        &self,
        basis: &Basis,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>>;

    /// The family's own tests of the residuals, which `diagnose` shows after the common ones.
    fn further_checks(&self, _history: &Frame) -> Result<Vec<Test>> {
        Ok(Vec::new())
    }
}

/// The ability to stand for another climate.
pub trait Adjust {
    /// The same family with the flows' mean and sd scaled, by one factor for each season.
    fn adjust(&self, basis: &Basis, factors: &Factors) -> Result<Box<dyn Fitted>>;

    /// As `adjust`, with factors that grow over some years, if a model within it can take them.
    /// Otherwise the flows from before and after the change are blended.
    fn adjust_within(&self, _: &Factors, _years: usize) -> Result<Option<Box<dyn Fitted>>> {
        Ok(None)
    }

    /// The seasons that have factors of their own.
    fn seasons(&self, basis: &Basis) -> usize {
        basis.calendar.period()
    }
}

/// The ability to trace a cause through time.
pub trait Respond {
    /// How a shock or an input works through the model, over lags `0..=lags`.
    fn impulse_response(&self, basis: &Basis, lags: usize) -> Result<Report>;
}

/// What a model has whose inputs come from models of their own.
pub trait Driven {
    /// The steps for which the inputs must run before a realisation, for their start to fade.
    fn run_in(&self) -> usize;

    /// The same model, with the inputs' own models refitted to a record that they generate from
    /// the first lane of `streams`.
    fn with_redrawn_inputs(&self, basis: &Basis, streams: &Streams) -> Result<Box<dyn Fitted>>;
}

/// What a model has that keeps inputs of its own.
pub trait Inputs {
    /// The same parameters, with each input as `change` gives it.
    fn with_inputs(&self, change: &dyn Fn(&Series) -> Result<Series>) -> Result<Box<dyn Fitted>>;
}
