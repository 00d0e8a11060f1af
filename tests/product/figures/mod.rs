//! Figures: their captions, those of tables and of ensembles, and their terminal forms.

mod captions;
mod ensembles;
mod tables;
mod terminal;

use serde_json::Value;

use crate::support::{fails, json};

const PRELUDE: &str = r#"let sites = dataset("delaware").window("1995", "2014"); let q = sites[0];
    let grid = sweep(#{ a: [4, 0, 1], b: [10, 20, 50] }, |p| #{ sum_of_both: 10 * p.a + p.b, other: p.a * p.b });"#;

#[track_caller]
fn value(code: &str) -> Value {
    json(&format!("{PRELUDE} {code}"))
}

#[track_caller]
fn refused(code: &str, words: &[&str]) {
    fails(&format!("{PRELUDE} {code}"), words);
}

/// The labels of a panel's layers.
fn labels(panel: &Value) -> Vec<&str> {
    panel["layers"]
        .as_array()
        .unwrap()
        .iter()
        .map(|layer| layer["label"].as_str().unwrap())
        .collect()
}
