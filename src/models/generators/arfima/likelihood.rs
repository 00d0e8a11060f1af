//! The Gaussian likelihood of one site's scores, with the innovations' variance at its best.

use std::f64::consts::TAU;

use super::filter;
use super::system::{Process, System};
use crate::models::generators::latent::Margin;
use crate::models::generators::periodic::Fit;
use crate::models::generators::record::Standardised;
use crate::stats::moments::present_count;

pub struct Likelihood<'a> {
    /// From the first that is no gap to the last.
    scores: &'a [f64],
    pub nobs: usize,
    /// The means and sds that were estimated. One sd stands for the innovations' variance.
    pub moments: usize,
    /// The sum of the logs of the sd that each value was divided by.
    log_scale: f64,
}

/// How likely one process makes the scores.
#[derive(Debug, Clone, Copy)]
pub struct Profile {
    /// Minus twice the log-likelihood, less a constant.
    pub deviance: f64,
    /// The likeliest variance of the innovations.
    pub sigma2: f64,
}

impl<'a> Likelihood<'a> {
    /// `None` if no season varies.
    pub fn new(site: &'a Standardised) -> Option<Self> {
        let (scores, is_present) = (site.scores.values(), |score: &f64| !score.is_nan());
        let scores =
            &scores[scores.iter().position(is_present)?..=scores.iter().rposition(is_present)?];
        let (mut moments, mut log_scale) = (0, 0.0);
        for (margin, present) in site.margins.iter().zip(site.scores.by_season()) {
            if let Margin::Normal { sd, .. } = margin {
                moments += 2;
                log_scale += present.len() as f64 * libm::log(*sd);
            }
        }
        Some(Self { scores, nobs: present_count(scores), moments, log_scale })
    }

    /// `None` if the process is not stationary, or so nearly not that rounding spoils the filter.
    pub fn profile(&self, process: &Process) -> Option<Profile> {
        let predictions = filter::predict(&System::new(process)?, self.scores);
        let (mut squares, mut log_determinant, mut pending) = (0.0, 0.0, 1.0);
        for (score, (mean, variance)) in self.scores.iter().zip(predictions) {
            // No prediction can be better than the innovation allows.
            if variance < 0.99 {
                return None;
            }
            if !score.is_nan() {
                squares += (score - mean) * (score - mean) / variance;
                pending *= variance;
            }
            // A logarithm for each step would cost as much as the filter does.
            if pending > 1e100 {
                log_determinant += libm::log(std::mem::replace(&mut pending, 1.0));
            }
        }
        let sigma2 = squares / self.nobs as f64;
        let deviance = self.nobs as f64 * libm::log(sigma2) + log_determinant + libm::log(pending);
        deviance.is_finite().then_some(Profile { deviance, sigma2 })
    }

    /// The fit to the transformed flows of a process with this many estimated `coefficients`.
    pub fn fit(&self, profile: Profile, coefficients: usize) -> Fit {
        let constant = self.nobs as f64 * (1.0 + libm::log(TAU));
        Fit {
            loglik: -(profile.deviance + constant) / 2.0 - self.log_scale,
            parameters: self.moments + coefficients,
            nobs: self.nobs,
        }
    }
}
