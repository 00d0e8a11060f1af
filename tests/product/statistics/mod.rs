//! Statistics, tests, plots, droughts and storage, trend curves and VARX.

mod defaults;
mod descriptive;
mod hypothesis;
mod plots;
mod supply;
mod trend;
mod uneven_records;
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

/// The value of code that may use those names, and the functions in `SIMULATED`.
#[track_caller]
fn value(code: &str) -> Value {
    let script =
        format!("{SIMULATED} {RECORDS} let result = {{ {code} }}; print(to_json(result));");
    serde_json::from_str(&crate::support::run(&script).stdout).unwrap()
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

/// `noise` is the `k`-th of many series of `n` standard normals, and `known` is a frame of an
/// input x and two outputs that it drives.
const SIMULATED: &str = r#"
    fn noise(n, k) {
        let white = from_moments(ar(1, #{ transform: "none" }), #{ mean: 0, sd: 1, lag1: 0 });
        white.generate(#{ years: n, seed: 11, first: k })[0]
    }
    fn known(n, k) {
        let u = noise(n, 3 * k).values; let v = noise(n, 3 * k + 1).values; let w = noise(n, 3 * k + 2).values;
        let x = [0.0]; let a = [0.0]; let b = [0.0];
        for t in 1..n {
            x.push(0.6 * x[t - 1] + u[t]);
            a.push(1 + 0.5 * a[t - 1] + 0.2 * b[t - 1] + 2 * x[t] + v[t]);
            b.push(-0.3 * a[t - 1] + 0.4 * b[t - 1] - x[t - 1] + 0.5 * v[t] + w[t]);
        }
        frame([series(x, #{ name: "x" }), series(a, #{ name: "a" }), series(b, #{ name: "b" })])
    }
"#;
