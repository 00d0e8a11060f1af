//! A latent process with its margins.

use serde::{Deserialize, Serialize};

use super::{Dynamics, Margin, PeriodicArma};
use crate::series::Frame;
use crate::stats::moments::{mean, sd};

/// A latent process and the margins that turn it into flows.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Latent {
    /// By site, then season.
    pub margins: Vec<Vec<Margin>>,
    /// How the scores move.
    pub dynamics: Dynamics,
}

impl Latent {
    /// Whether the margins have the means and sds of `record`, as they do if they were fitted to it.
    pub fn has_moments_of(&self, record: &Frame) -> bool {
        let agree = |(margin, flows): (&Margin, Vec<f64>)| {
            let (own, spread) = (margin.moments(), sd(&flows));
            (own.mean - mean(&flows)).abs() + (own.sd - spread).abs() <= 1e-6 * spread
        };
        self.margins
            .iter()
            .zip(record.columns())
            .all(|(margins, site)| margins.iter().zip(site.by_season()).all(agree))
    }

    /// One site's process and margins.
    pub fn single(margins: Vec<Margin>, process: PeriodicArma) -> Self {
        Self {
            margins: vec![margins],
            dynamics: Dynamics::Own { sites: vec![process], correlation: vec![vec![vec![1.0]]] },
        }
    }
}
