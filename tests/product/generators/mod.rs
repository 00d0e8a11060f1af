//! The flow generators, their ensembles, and `compare`.

mod arfima;
mod comparison;
mod comparison_of_risk;
mod conditioning;
mod daily;
mod ensembles;
mod hard_cases;
mod hmm;
mod longterm;
mod multiscale;
mod phase;
mod recovery;
mod reference;
mod relations;
mod resampling;
mod sample;
mod studies;
mod wavelet;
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

/// Independent standard normals.
fn white_noise(count: usize) -> Vec<f64> {
    let model = r#"from_moments(ar(0, #{ transform: "none" }), #{ mean: 0, sd: 1 })"#;
    numbers(&eval(&format!("{model}.generate(#{{ years: {count}, seed: 3 }})[0].values")))
}

/// A script's expression for an annual series, in which NaN is a gap.
fn annual(name: &str, values: &[f64]) -> String {
    let values = format!("{values:.4?}").replace("NaN", "()");
    format!(r#"series({values}, #{{ start: "1000", name: "{name}" }})"#)
}

/// The warnings of the model that `code` gives, as one text.
#[track_caller]
fn warnings_of(code: &str) -> String {
    eval(&format!("{code}.warnings")).to_string()
}

#[track_caller]
fn assert_scores_under(row: &Value, limits: &[(&str, f64)]) {
    for (statistic, limit) in limits {
        assert!(row[statistic].as_f64().is_some_and(|error| error <= *limit), "{statistic}: {row}");
    }
}
