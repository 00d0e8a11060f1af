//! Floods, low flows and the drought index, and the checks on a record before a fit.

mod ensembles;
mod extension;
mod frequency;
mod index;
mod screening;

use serde_json::Value;

use crate::support::{fails, run};

/// Names for the records that most tests use.
const RECORDS: &str = r#"
    let nile = dataset("nile")[0];
    let delaware = dataset("delaware");
    let months = delaware["flat_brook"];
    let days = dataset("delaware_daily")["flat_brook"];
"#;

/// The value of code that may use those names, and what it says on stderr, on one line.
#[track_caller]
fn heard(code: &str) -> (Value, String) {
    let ran = run(&format!("{RECORDS} let result = {{ {code} }}; print(to_json(result));"));
    let notices = ran.stderr.split_whitespace().collect::<Vec<_>>().join(" ");
    (serde_json::from_str(&ran.stdout).unwrap(), notices)
}

#[track_caller]
fn value(code: &str) -> Value {
    heard(code).0
}

/// The value of code that must say each of `words`.
#[track_caller]
fn saying(code: &str, words: &[&str]) -> Value {
    let (value, notices) = heard(code);
    assert!(words.iter().all(|word| notices.contains(word)), "{words:?} in: {notices}");
    value
}

/// The value of code that must say nothing.
#[track_caller]
fn silent(code: &str) -> Value {
    let (value, notices) = heard(code);
    assert_eq!(notices, "");
    value
}

/// As `support::fails`, with those names.
#[track_caller]
fn refused(code: &str, words: &[&str]) {
    fails(&format!("{RECORDS} {code}"), words);
}

#[test]
fn help_finds_them_by_a_hydrologist_s_words() {
    for (words, function) in [
        ("7Q10", "low_flow"),
        ("flood", "frequency"),
        ("change point", "pettitt"),
        ("return period", "return_level"),
    ] {
        assert!(run(&format!("print(help(\"{words}\"))")).stdout.contains(function), "{words}");
    }
}
