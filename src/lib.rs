//! Fit, generate, forecast and compare stochastic models of hydrological time series.
//!
//! A [`Spec`] says what to fit, fitting it to a [`Frame`] gives a [`Model`], and a model generates
//! an [`Ensemble`] or a [`Forecast`]. [`compare`] chooses among specs, and an ensemble gives its
//! [storage](Ensemble::storage), its [yield](Ensemble::firm_yield) and [its flows](Ensemble::for_each).
//!
//! ```
//! let model = freshet::Spec::multiscale().fit(&freshet::dataset("nile")?)?;
//! let mut options = freshet::GenerateOptions::default();
//! options.realizations = 100;
//! options.seed = Some(7);
//! assert!((model.generate(&options)?.mean()? - 919.35).abs() < 10.0);
//! # Ok::<(), freshet::Error>(())
//! ```

mod api;
mod cli;
mod control;
mod error;
mod io;
mod limits;
mod models;
mod numeric;
mod render;
mod report;
mod script;
mod series;
mod stats;
mod study;

pub use api::{Forecast, Reliability, SpecOption, SupplyOptions, compare, read, take_warnings};
#[doc(hidden)]
pub use cli::{capture as capture_command_line, main as run_command_line};
pub use error::{Error, ErrorKind, Result};
pub use io::dataset;
pub use models::{Model, Spec};
pub use series::{Frame, Series};
pub use study::compare::{CompareOptions, Contender, Findings, Score};
pub use study::ensemble::{Ensemble, GenerateOptions};
