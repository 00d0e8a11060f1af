//! An ensemble's values, for tests that look at its realisations side by side.

use super::RECORDS;
use crate::support::run;

/// What one ensemble wrote, and what was said meanwhile.
pub struct Sample {
    /// By realisation, step and site.
    values: Vec<Vec<Vec<f64>>>,
    /// On one line.
    pub messages: String,
}

impl Sample {
    /// The ensemble that is the last expression of `code`.
    #[track_caller]
    pub fn of(code: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("flows.csv");
        let outcome =
            run(&format!("{RECORDS} let ensemble = {{ {code} }}; ensemble.write({path:?});"));
        let mut values: Vec<Vec<Vec<f64>>> = Vec::new();
        for line in std::fs::read_to_string(path).unwrap().lines().skip(1) {
            let cells: Vec<&str> = line.split(',').collect();
            let realization: usize = cells[0].parse().unwrap();
            values.resize(realization + 1, Vec::new());
            values[realization].push(cells[2..].iter().map(|cell| cell.parse().unwrap()).collect());
        }
        Self { values, messages: outcome.stderr.split_whitespace().collect::<Vec<_>>().join(" ") }
    }

    /// Each realisation's value at one step.
    pub fn at(&self, step: usize, site: usize) -> Vec<f64> {
        self.values.iter().map(|steps| steps[step][site]).collect()
    }

    /// Every value of a site.
    pub fn all(&self, site: usize) -> Vec<f64> {
        self.values.iter().flatten().map(|step| step[site]).collect()
    }

    /// Each realisation's mean.
    pub fn means(&self, site: usize) -> Vec<f64> {
        let of =
            |steps: &Vec<Vec<f64>>| mean(&steps.iter().map(|step| step[site]).collect::<Vec<_>>());
        self.values.iter().map(of).collect()
    }
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let (mean_a, mean_b) = (mean(a), mean(b));
    a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f64>() / (a.len() - 1) as f64
}

pub fn sd(values: &[f64]) -> f64 {
    covariance(values, values).sqrt()
}

pub fn correlation(a: &[f64], b: &[f64]) -> f64 {
    covariance(a, b) / (sd(a) * sd(b))
}

pub fn quantile(values: &[f64], p: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(p * (sorted.len() - 1) as f64).round() as usize]
}

/// The share of `values` under `level`.
pub fn share_under(values: &[f64], level: f64) -> f64 {
    values.iter().filter(|&&value| value < level).count() as f64 / values.len() as f64
}

/// Kolmogorov's greatest distance between two samples' distributions.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .chain(b)
        .map(|&level| (share_under(a, level) - share_under(b, level)).abs())
        .fold(0.0, f64::max)
}
