//! ARIMA, transfer functions, and the verbs that identify, check and forecast.

mod arima;
mod coverage;
mod every_pair;
mod generating;
mod hard_cases;
mod long_records;
mod studies;
mod transfer;
mod verbs;

use std::f64::consts::TAU;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

/// The script for a classic series.
fn classic(file: &str) -> String {
    format!(r#"read("tests/data/reference/{file}")"#)
}

/// Whether any of a model's warnings has these words.
fn warns(warnings: &Value, words: &str) -> bool {
    warnings.as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains(words))
}

/// Standard normals that owe nothing to freshet's own generator.
fn normals(seed: u64, count: usize) -> Vec<f64> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut draw = || generator.random::<f64>();
    (0..count).map(|_| (-2.0 * (1.0 - draw()).ln()).sqrt() * (TAU * draw()).cos()).collect()
}

/// `y[t] = sum of own[i] y[t-1-i] + sum of direct[i] x[t-i]`, from rest.
fn recursion(own: &[f64], direct: &[f64], x: &[f64]) -> Vec<f64> {
    let weigh = |weights: &[f64], past: &[f64]| -> f64 {
        weights.iter().zip(past.iter().rev()).map(|(weight, value)| weight * value).sum()
    };
    let mut y = Vec::new();
    for t in 0..x.len() {
        y.push(weigh(own, &y) + weigh(direct, &x[..=t]));
    }
    y
}

/// Quarterly columns from 1900 in a temporary file, with the script that reads it.
fn record(columns: &[(String, Vec<f64>)]) -> (tempfile::TempDir, String) {
    let mut text: String =
        columns.iter().fold("date".into(), |text, (name, _)| format!("{text},{name}"));
    for t in 0..columns[0].1.len() {
        text.push_str(&format!("\n{}-Q{}", 1900 + t / 4, t % 4 + 1));
        columns.iter().for_each(|(_, values)| text.push_str(&format!(",{:.6}", values[t])));
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("record.csv");
    std::fs::write(&path, text).unwrap();
    (folder, format!("read({path:?})"))
}
