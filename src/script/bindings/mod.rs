//! Every function that scripts can call, one file a topic.
//!
//! A function is declared once, in its topic's list. That declaration feeds the engine, the option
//! reader, `help`, completion and `docs/reference.md`, and a test runs its example.
//!
//! ```text
//! Function::new("smooth(x, span = 3, weights?)", smooth)
//!     .summary("One sentence on what it gives.")
//!     .details("Anything more, in paragraphs.")
//!     .options(&[&[
//!         Opt::choice("ends", &["gap", "keep"], "What the ends become.").default("gap"),
//!         Opt::number("lambda", "The power.").otherwise("estimated"),
//!     ]])
//!     .example(r#"dataset("nile").smooth(5)"#)
//!
//! fn smooth(call: &Call) -> Result<Output> {
//!     let (x, span) = (call.get("x").series()?, call.get("span").count()?);
//!     let lambda = call.get("lambda").optional(Arg::number)?;
//!     let keep = call.get("ends").text()? == "keep";
//!     Ok(x.smooth(span, lambda, keep)?.into())
//! }
//! ```
//!
//! - `name?` and `name = 3` are parameters that may be left out. The options map is not written in
//!   the signature. `Call::get` finds parameters and options alike, with their declared defaults.
//! - Options come in groups, so that functions can share them. A spec takes `SPEC_NAME`, and
//!   `TRANSFORM_LOG` or `TRANSFORM_NONE`; it reads them with `Call::transform` and `Call::spec`,
//!   and says what it is for with `Function::use_when`.
//! - Tab offers a function after what the name of its first parameter implies (`sorts::implied_by`),
//!   or after what `on` says; `gives` lets it go on after a call. `known_as` adds words for `help`.
//! - A name is declared once. A function of several kinds of argument branches with `Arg::is`.
//!   Where Rhai has a function of that name for the exact types given, Rhai's is called.
//! - Anything that becomes a `report::Value` becomes an `Output`, as do specs, models and
//!   ensembles. A topic's own type implements `Opaque`.

mod arima;
mod comparison;
mod curves;
mod ensembles;
mod extremes;
mod files;
mod forecasting;
mod generators;
mod help;
mod hypothesis;
mod models;
mod paths;
mod persistence;
mod plots;
mod prose;
mod reservoirs;
mod screening;
mod series;
mod spectral;
mod statistics;
mod supply;
mod tables;
mod transforms;
mod values;
mod writing;

use super::function::{Function, Topic};

/// The topics, in the order of the manual.
pub const TOPICS: &[Topic] = &[
    files::TOPIC,
    series::TOPIC,
    transforms::TOPIC,
    statistics::TOPIC,
    hypothesis::TOPIC,
    screening::TOPIC,
    plots::TOPIC,
    models::TOPIC,
    generators::TOPIC,
    ensembles::TOPIC,
    comparison::TOPIC,
    supply::TOPIC,
    reservoirs::TOPIC,
    extremes::TOPIC,
    arima::TOPIC,
    curves::TOPIC,
    forecasting::TOPIC,
    tables::TOPIC,
    values::TOPIC,
    prose::TOPIC,
    help::TOPIC,
];

/// Every declared function.
pub fn functions() -> impl Iterator<Item = &'static Function> {
    TOPICS.iter().flat_map(|topic| topic.functions)
}

/// The function of that name.
pub fn find(name: &str) -> Option<&'static Function> {
    functions().find(|function| function.name() == name)
}
