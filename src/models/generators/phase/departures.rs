//! The correlations that the flows have about their seasons' means, and those that scores would give them.

use nalgebra::DVector;

use super::quantiles::Quantiles;
use crate::control;
use crate::error::Result;
use crate::models::generators::latent::{Expansion, FlowMoments};
use crate::numeric::matrix::{Matrix, map_eigenvalues, nearest_correlation, product};
use crate::numeric::search;
use crate::stats::correlation::pearson;

/// A direction with a smaller share of the largest variance is one in which the sites do not differ.
const NEGLIGIBLE: f64 = 1e-9;

/// One site's flows less their seasons' means.
pub struct Departures {
    /// With the record's gaps.
    recorded: Vec<f64>,
    /// By anchor: the distribution's sd, and its expansion.
    seasons: Vec<(f64, Expansion)>,
}

impl Departures {
    pub fn new(recorded: Vec<f64>, quantiles: &[Quantiles]) -> Self {
        let season = |own: &Quantiles| {
            let nodes = own.nodes();
            let sd = FlowMoments::of_distribution(&nodes).sd;
            (sd, Expansion::of_nodes(&nodes, sd))
        };
        Self { recorded, seasons: quantiles.iter().map(season).collect() }
    }

    /// The recorded correlation with `other`'s, `lag` steps later.
    pub fn correlation(&self, other: &Self, lag: usize) -> f64 {
        pearson(self.recorded.iter().copied().zip(other.recorded[lag..].iter().copied()))
    }

    /// Their correlation with `other`'s, as a function of that of the scores.
    pub fn link(&self, other: &Self) -> impl Fn(f64) -> f64 + use<> {
        let size = |site: &Self| site.seasons.iter().map(|(sd, _)| sd * sd).sum::<f64>().sqrt();
        let (scale, pairs) = (size(self) * size(other), self.seasons.iter().zip(&other.seasons));
        let links: Vec<_> = pairs.map(|(a, b)| (a.0 * b.0 / scale, a.1.link(&b.1))).collect();
        move |scores| links.iter().map(|(weight, link)| weight * link.flows(scores)).sum()
    }
}

/// The sites' standardised `scores`, which are its columns, mixed as little as will give the flows the
/// record's correlations. Normal scores seldom peak together, so unmixed they would give too little.
pub fn correlated(scores: &Matrix, departures: &[Departures]) -> Result<Matrix> {
    let sites = departures.len();
    let own = product(&scores.transpose(), scores) / (scores.nrows() - 1) as f64;
    let mut wanted = Matrix::identity(sites, sites);
    for (i, j) in (0..sites).flat_map(|i| (0..i).map(move |j| (i, j))) {
        control::check()?;
        let (a, b) = (&departures[i], &departures[j]);
        let (recorded, link) = (a.correlation(b, 0), a.link(b));
        let found = search::root(|scores| link(scores) - recorded, -1.0, 1.0, 1e-9);
        wanted[(i, j)] = if recorded.is_nan() { 0.0 } else { found.unwrap_or(recorded.signum()) };
        wanted[(j, i)] = wanted[(i, j)];
    }
    let wanted = nearest_correlation(&wanted, &DVector::repeat(sites, 1.0));
    let whiten =
        map_eigenvalues(
            &own,
            |value, largest| {
                if value > NEGLIGIBLE * largest { 1.0 / value.sqrt() } else { 0.0 }
            },
        );
    let colour = map_eigenvalues(&wanted, |value, _| value.max(0.0).sqrt());
    Ok(product(scores, &product(&whiten, &colour)))
}
