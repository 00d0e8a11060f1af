//! What both kinds of identification end with: the candidates, and a spec as scripts write it.

use crate::error::{Error, Result};
use crate::models::forecasters::arima::Order;
use crate::report::{Block, Report, Table};
use crate::series::{Series, TransformSpec};
use crate::stats::correlation::check_lags;

/// The candidates that a report prints.
const SHORTLIST: usize = 5;

/// Refuses a number of lags, if one was given, that `series` has no correlogram for.
pub(super) fn check_given_lags(series: &Series, lags: Option<usize>) -> Result<()> {
    match lags {
        Some(0) => Err(Error::argument("identify: lags must be 1 or more, but it is 0")
            .with_help("leave it out for the usual number")),
        Some(lags) => check_lags(series.values(), lags, "identify"),
        None => Ok(()),
    }
}

/// A triple as scripts write it.
pub(super) fn triple([p, d, q]: [usize; 3]) -> String {
    format!("[{p}, {d}, {q}]")
}

/// The seasonal order as scripts write it, if there is one.
pub(super) fn seasonal_code(order: Order) -> Option<String> {
    (order.seasonal() != [0; 3]).then(|| triple(order.seasonal()))
}

/// The options that ask for this transform and period.
pub(super) fn shared_options(transform: TransformSpec, period: Option<usize>) -> Vec<String> {
    let (name, lambda, shift) = match transform {
        TransformSpec::None => (None, None, 0.0),
        TransformSpec::Log { shift } => (Some("log"), None, shift),
        TransformSpec::Sqrt { shift } => (Some("sqrt"), None, shift),
        TransformSpec::BoxCox { lambda, shift } => (Some("box_cox"), lambda, shift),
    };
    let options = [
        name.map(|name| format!("transform: \"{name}\"")),
        lambda.map(|lambda| format!("lambda: {lambda}")),
        (shift != 0.0).then(|| format!("shift: {shift}")),
        period.map(|period| format!("period: {period}")),
    ];
    options.into_iter().flatten().collect()
}

/// A call as scripts write it.
pub(super) fn call_code(function: &str, mut arguments: Vec<String>, options: &[String]) -> String {
    arguments.extend((!options.is_empty()).then(|| format!("#{{ {} }}", options.join(", "))));
    format!("{function}({})", arguments.join(", "))
}

/// Adds the candidates, of which the best are printed, and the spec to start from.
pub(super) fn conclude(
    report: &mut Report,
    candidates: Table,
    suggestion: String,
    warnings: Vec<String>,
) {
    let mut best = candidates.clone();
    best.title = "The best models tried".to_string();
    best.columns.truncate(2);
    best.columns.iter_mut().for_each(|column| column.cells.truncate(SHORTLIST));
    if best.len() > 1 {
        report.block(Block::Table(best));
    }
    report.field("candidates", candidates).field("suggestion", suggestion.as_str());
    report
        .text("A model to start from, and then to diagnose():")
        .block(Block::Equation(suggestion));
    report
        .field("warnings", warnings.clone())
        .blocks
        .extend(warnings.into_iter().map(Block::Warning));
}
