//! Statistics, tests, plots, droughts and storage, trend curves and VARX.

mod descriptive;
mod hypothesis;
mod plots;
mod supply;
mod trend;
mod varx;

use serde_json::Value;

/// Names for the records that most tests use.
const RECORDS: &str = r#"
    let nile = dataset("nile")[0];
    let delaware = dataset("delaware");
    let q = delaware["port_jervis"];
    let city = dataset("city_demand")[0];
    let fulda = dataset("fulda");
"#;

/// The value of code that may use those names.
#[track_caller]
fn value(code: &str) -> Value {
    crate::support::json(&format!("{RECORDS} {code}"))
}

/// As `support::fails`, with those names.
#[track_caller]
fn refused(code: &str, words: &[&str]) {
    crate::support::fails(&format!("{RECORDS} {code}"), words);
}

/// What the code says on stderr, on one line.
#[track_caller]
fn notices(code: &str) -> String {
    let stderr = crate::support::run(&format!("{RECORDS} {code}")).stderr;
    stderr.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The fields of an object, in the order named.
fn pick(object: &Value, names: &[&str]) -> Value {
    names.iter().map(|name| object[name].clone()).collect()
}

/// Script code that defines `noise(n, k)`: the `k`-th of many series of `n` standard normals.
const NOISE: &str = r#"
    fn noise(n, k) {
        let white = from_moments(ar(1, #{ transform: "none" }), #{ mean: 0, sd: 1, lag1: 0 });
        white.generate(#{ years: n, seed: 11, first: k })[0]
    }
"#;
