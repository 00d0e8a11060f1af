//! The Markov chain, and the distribution of the sites' scores in each of its regimes.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use crate::numeric::matrix::{
    Matrix, from_rows, is_correlation, is_finite_with_shape, rescale, to_rows,
};

/// A regime's variance at a site is at least this share of the record's.
pub const LEAST_VARIANCE: f64 = 1e-4;

/// One regime.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Regime {
    /// Of the years, in the long run.
    pub share: f64,
    /// The chance of each regime in the year after this one.
    pub next: Vec<f64>,
    /// Of the scores, by site.
    pub mean: Vec<f64>,
    /// Of the scores, as rows.
    pub covariance: Vec<Vec<f64>>,
}

impl Regime {
    /// The only regime of independent sites' standard scores.
    pub fn standard(sites: usize) -> Self {
        let covariance = to_rows(&Matrix::identity(sites, sites));
        Self { share: 1.0, next: vec![1.0], mean: vec![0.0; sites], covariance }
    }

    /// Of one site's scores.
    pub fn sd(&self, site: usize) -> f64 {
        self.covariance[site][site].sqrt()
    }

    /// Of the sites' scores, as rows.
    pub fn correlation(&self) -> Vec<Vec<f64>> {
        let scale = DVector::from_fn(self.mean.len(), |site, _| 1.0 / self.sd(site));
        to_rows(&rescale(&from_rows(&self.covariance), &scale))
    }

    fn is_valid(&self, states: usize, sites: usize) -> bool {
        // No chance is nothing, so that any year can follow any other.
        let is_chance = |chance: &f64| *chance > 1e-100;
        self.next.len() == states
            && self.next.iter().chain([&self.share]).all(is_chance)
            && (self.next.iter().sum::<f64>() - 1.0).abs() < 1e-9
            && self.mean.len() == sites
            && self.mean.iter().all(|mean| mean.abs() < 1e4)
            && is_finite_with_shape(&self.covariance, sites, sites)
            && (0..sites).all(|site| (LEAST_VARIANCE..1e8).contains(&self.covariance[site][site]))
            && is_correlation(&self.correlation(), sites)
    }
}

/// The chance of each regime, knowing nothing.
pub fn shares(regimes: &[Regime]) -> Vec<f64> {
    regimes.iter().map(|regime| regime.share).collect()
}

/// Sets `next` to the chances of the regimes a year after they were `now`.
pub fn move_on(regimes: &[Regime], now: &[f64], next: &mut [f64]) {
    for (to, chance) in next.iter_mut().enumerate() {
        *chance = regimes.iter().zip(now).map(|(from, now)| now * from.next[to]).sum();
    }
}

/// Whether numbers from a file make a chain that starts from its stationary distribution.
pub fn is_chain(regimes: &[Regime], sites: usize) -> bool {
    regimes.iter().all(|regime| regime.is_valid(regimes.len(), sites)) && {
        let (now, mut next) = (shares(regimes), vec![0.0; regimes.len()]);
        move_on(regimes, &now, &mut next);
        let drift: f64 = now.iter().zip(next).map(|(now, next)| (now - next).abs()).sum();
        drift + (now.iter().sum::<f64>() - 1.0).abs() < 1e-6
    }
}

/// The same chain with its regimes in another `order`.
pub fn reordered(regimes: &[Regime], order: &[usize]) -> Vec<Regime> {
    let moved = |regime: &Regime| Regime {
        next: order.iter().map(|&to| regime.next[to]).collect(),
        ..regime.clone()
    };
    order.iter().map(|&state| moved(&regimes[state])).collect()
}
