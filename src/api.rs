//! What Rust programs may call. Every item here is a promise, so it stays small.

use std::path::Path;

use crate::control::{self, Notice};
use crate::error::Result;
use crate::io::{self, ReadOptions};
use crate::models::forecast::ForecastRequest;
use crate::models::forecasters::arima::{Arima, AutoArima, Common, Objective};
use crate::models::generators::longterm::Longterm;
use crate::models::generators::matalas::Matalas;
use crate::models::generators::multiscale::Multiscale;
use crate::models::generators::multisite::Multisite;
use crate::models::generators::periodic::{Arma, Kind};
use crate::models::generators::resampling::{Kirsch, Knn};
use crate::models::{Model, Spec};
use crate::report::Value;
use crate::series::{Frame, TransformSpec};
use crate::study::ensemble::Ensemble;
use crate::study::forecast::checked_forecast;

/// Reads a record from a text file or a workbook, detecting its layout.
pub fn read(path: impl AsRef<Path>) -> Result<Frame> {
    io::read(path.as_ref(), &ReadOptions::default())
}

/// Takes the warnings that calls on this thread have left, such as of clipped flows or of a guess
/// about a file. Those of a fit are in [`Model::warnings`].
pub fn take_warnings() -> Vec<String> {
    let warning = |notice| if let Notice::Warning(text) = notice { Some(text) } else { None };
    control::take_notices().into_iter().filter_map(warning).collect()
}

/// Each spec has the defaults of the script function of the same name.
impl Spec {
    /// The generator for drought risk, with long memory and an uncertain mean.
    pub fn longterm() -> Self {
        Self::new(Longterm::default())
    }

    /// The generator that keeps seasonal, annual and cross-site statistics together.
    pub fn multiscale() -> Self {
        Self::new(Multiscale { annual: true, year_start: None })
    }

    /// The periodic AR(1) of the logarithms.
    pub fn thomas_fiering() -> Self {
        Self::new(Arma::new(Kind::ThomasFiering, Some(1), None))
    }

    /// The lognormal AR(1) that keeps the flows' own moments.
    pub fn matalas() -> Self {
        Self::new(Matalas { marginal: None })
    }

    /// An ARMA of the standardised logarithms.
    pub fn arma(p: usize, q: usize) -> Self {
        Self::new(Arma::new(Kind::Arma, Some(p), Some(q)))
    }

    /// A periodic ARMA of the standardised logarithms.
    pub fn parma(p: usize, q: usize) -> Self {
        Self::new(Arma::new(Kind::Parma, Some(p), Some(q)))
    }

    /// The multivariate AR(1) of the standardised logarithms.
    pub fn multisite_ar() -> Self {
        Self::new(Multisite { harmonics: None, periodic: false, transform: TransformSpec::LOG })
    }

    /// Kirsch's bootstrap.
    pub fn kirsch() -> Self {
        Self::new(Kirsch { transform: TransformSpec::LOG })
    }

    /// The nearest-neighbour bootstrap.
    pub fn knn() -> Self {
        Self::new(Knn { k: None, transform: TransformSpec::LOG })
    }

    /// A seasonal ARIMA of orders `[p, d, q]` and `[P, D, Q]`, by exact maximum likelihood.
    pub fn arima(order: [usize; 3], seasonal: [usize; 3]) -> Self {
        Self::new(Arima {
            order,
            seasonal,
            objective: Objective::Ml,
            common: Common::new(TransformSpec::None),
        })
    }

    /// A seasonal ARIMA whose orders the record decides.
    pub fn auto_arima() -> Self {
        Self::new(AutoArima::new(Common::new(TransformSpec::None)))
    }
}

/// One site's forecast in the data's units, by step.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Forecast {
    /// The value as likely to be exceeded as not.
    pub median: Vec<f64>,
    /// The expected value.
    pub mean: Vec<f64>,
    /// The interval's lower end.
    pub lower: Vec<f64>,
    /// The interval's upper end; infinite if it has none.
    pub upper: Vec<f64>,
}

impl Model {
    /// Loads a model that [`Model::save`] or a script saved.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        io::load(path.as_ref())
    }

    /// Saves the model, with its record, as versioned JSON.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        io::save(self, path.as_ref())
    }

    /// Forecasts each site, with an interval that holds the value with probability `level`.
    pub fn forecast(&self, steps: usize, level: f64) -> Result<Vec<Forecast>> {
        let sites =
            checked_forecast(self, &ForecastRequest { level, ..ForecastRequest::new(steps) })?;
        Ok(sites
            .into_iter()
            .map(|site| Forecast {
                median: site.median,
                mean: site.mean,
                lower: site.lower,
                upper: site.upper,
            })
            .collect())
    }

    /// The fields that scripts see, `coef` among them, as a JSON object.
    pub fn to_json(&self) -> String {
        let report = self.report().map(|report| Value::Report(report.clone()));
        report
            .unwrap_or_else(|error| Value::map([("error", error.message())]))
            .to_json()
            .to_string()
    }
}

impl Ensemble {
    /// Streams the flows to CSV, JSON, Parquet, NetCDF or a workbook, by the path's extension.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        io::write_ensemble(self, path.as_ref())
    }
}
