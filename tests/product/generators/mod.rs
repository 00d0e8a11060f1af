//! The flow generators, their ensembles, and `compare`.

mod comparison;
mod comparison_of_risk;
mod conditioning;
mod daily;
mod ensembles;
mod hard_cases;
mod longterm;
mod multiscale;
mod recovery;
mod reference;
mod relations;
mod resampling;
mod sample;
mod studies;
mod what_if;

use serde_json::Value;

use crate::support::{json, numbers};

/// The records that most of these tests start from.
const RECORDS: &str =
    r#"let sites = dataset("delaware"); let q = sites["port_jervis"]; let nile = dataset("nile");"#;

/// Every family of generator, as a script's array.
const SPECS: &str = "[thomas_fiering(), matalas(), ar(2), arma(1, 1), par(1), parma(1, 1), multisite_ar(), \
    multisite_ar(#{ periodic: true }), multiscale(), kirsch(), knn(), disaggregation(ar(1))]";

/// The value of code that may use `sites`, `q` and `nile`.
#[track_caller]
fn eval(code: &str) -> Value {
    json(&format!("{RECORDS} {code}"))
}

#[track_caller]
fn fails(code: &str, words: &[&str]) {
    crate::support::fails(&format!("{RECORDS} {code}"), words);
}

#[track_caller]
fn number(code: &str) -> f64 {
    numbers(&eval(code))[0]
}

/// A script's expression for Port Jervis with each value `x`, at index `i`, replaced by `change`.
fn changed(change: &str) -> String {
    format!(r#"series(q.values.map(|x, i| {change}), #{{ start: "1945-01", name: "changed" }})"#)
}

#[track_caller]
fn assert_scores_under(row: &Value, limits: &[(&str, f64)]) {
    for (statistic, limit) in limits {
        assert!(row[statistic].as_f64().is_some_and(|error| error <= *limit), "{statistic}: {row}");
    }
}
