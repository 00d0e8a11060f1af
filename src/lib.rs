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
//!
//! # Features
//!
//! All are on by default. With `default-features = false` the whole API remains, and a file in a
//! format that was left out gives an error that names its feature.
//!
//! | Feature | What it adds |
//! |---|---|
//! | `prompt` | The `freshet` command, with its language and documents |
//! | `pictures` | The command's plots as SVG and PNG |
//! | `parquet` | Reading and writing Parquet |
//! | `workbooks` | Reading xlsx, xlsb, xls and ods, and writing xlsx |

// Much is reached only from scripts, or from one format. The full build finds what is truly unused.
#![cfg_attr(
    not(all(feature = "pictures", feature = "parquet", feature = "workbooks")),
    allow(dead_code, unused_imports)
)]

mod api;
#[cfg(feature = "prompt")]
mod cli;
mod control;
mod error;
mod io;
mod limits;
mod models;
mod numeric;
mod render;
mod report;
#[cfg(feature = "prompt")]
mod script;
mod series;
mod stats;
mod study;

pub use api::{Forecast, Reliability, SpecOption, SupplyOptions, compare, read, take_warnings};
#[cfg(feature = "prompt")]
#[doc(hidden)]
pub use cli::{capture as capture_command_line, main as run_command_line};
pub use error::{Error, ErrorKind, Result};
pub use io::dataset;
pub use models::{Model, Spec};
pub use series::{Frame, Series};
pub use study::compare::{CompareOptions, Contender, Findings, Score};
pub use study::ensemble::{Ensemble, GenerateOptions};
