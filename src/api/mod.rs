//! What Rust programs may call. Every item here is a promise, so it stays small.

mod options;
mod specs;
mod supply;

use std::path::Path;

pub use options::SpecOption;
pub use supply::{Reliability, SupplyOptions};

use crate::control::{self, Notice};
use crate::error::{Error, Result};
use crate::io::{self, ReadOptions};
use crate::models::Model;
use crate::models::forecast::ForecastRequest;
use crate::report::Value;
use crate::series::{Frame, Series, Units};
use crate::study::compare::{self, CompareOptions, Contender, Findings};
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

/// Scores each contender by the record's statistics, and by whether its droughts hold on years that
/// it never saw. One that cannot be fitted is named in the warnings, and the rest go on.
///
/// ```
/// use freshet::{CompareOptions, Spec};
///
/// let mut options = CompareOptions::default();
/// options.generate.seed = Some(1);
/// let specs = [Spec::thomas_fiering(), Spec::longterm()];
/// let found = freshet::compare(&freshet::dataset("nile")?, specs, &options)?;
/// assert_eq!(found.best_for_risk.as_deref(), Some("longterm"));
/// # Ok::<(), freshet::Error>(())
/// ```
pub fn compare(
    record: &Frame,
    contenders: impl IntoIterator<Item = impl Into<Contender>>,
    options: &CompareOptions,
) -> Result<Findings> {
    let contenders: Vec<Contender> = contenders.into_iter().map(Into::into).collect();
    compare::compare(record, &contenders, options)?.findings()
}

impl Series {
    /// The same values, said to be in `units`, such as `"m3/s"`. True volumes need them.
    pub fn measured_in(&self, units: &str) -> Self {
        self.with_units(Some(Units::from(units.to_string())))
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
    /// Hands `take` each realisation in turn, as its index and a slice of flows for each of the
    /// [sites](Self::sites), while other threads make the next. The first error ends it.
    pub fn for_each<E: From<Error>>(
        &self,
        mut take: impl FnMut(usize, &[&[f64]]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut index, mut taken) = (0, Ok(()));
        let generated = self.for_each_realization(|flows| {
            taken = take(index, &Vec::from_iter(flows.columns().iter().map(Series::values)));
            index += 1;
            if taken.is_ok() { Ok(()) } else { Err(Error::interrupted()) }
        });
        taken.and(generated.map_err(E::from))
    }

    /// Streams the flows to CSV, JSON, Parquet, NetCDF or a workbook, by the path's extension.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        io::write_ensemble(self, path.as_ref())
    }
}
