//! Fit, generate, forecast and compare stochastic models of hydrological time series.
#![allow(dead_code, unused_imports)]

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

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::{Error, ErrorKind, Result};
pub use models::{Model, Spec};
pub use series::{Frame, Series};
pub use study::ensemble::{Ensemble, GenerateOptions};
