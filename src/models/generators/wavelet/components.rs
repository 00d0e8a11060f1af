//! A sum of independent autoregressions with a variance of 1, and the ARMA process that equals it.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::models::generators::latent::PeriodicArma;
use crate::numeric::polynomial;

/// The most that the ARMA process may miss the sum's autocovariances by.
const ROUNDING: f64 = 1e-4;

/// An AR(2) that swings with a period, and slowly forgets its phase.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Band {
    /// In years.
    pub period: f64,
    /// The years in which a swing fades by a factor of e.
    pub memory: f64,
    /// Of the variance.
    pub share: f64,
    /// The chance that the background alone has a band that stands out as far.
    pub p_value: f64,
}

impl Band {
    /// The weights of the last two years.
    pub fn ar(&self) -> [f64; 2] {
        let radius = libm::exp(-1.0 / self.memory);
        [2.0 * radius * libm::cos(TAU / self.period), -radius * radius]
    }

    /// The shortest and the longest period that have about half the peak's power.
    pub fn limits(&self) -> [f64; 2] {
        [1.0, -1.0].map(|side| (TAU / (TAU / self.period + side / self.memory)).max(2.0))
    }
}

/// One site's bands and residual.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Components {
    pub bands: Vec<Band>,
    /// The residual's lag-1 correlation.
    pub lag1: f64,
}

impl Components {
    pub fn residual_share(&self) -> f64 {
        1.0 - self.bands.iter().map(|band| band.share).sum::<f64>()
    }

    /// Each component's variance and weights, the residual's first.
    fn parts(&self) -> Vec<(f64, [f64; 2])> {
        let bands = self.bands.iter().map(|band| (band.share, band.ar()));
        [(self.residual_share(), [self.lag1, 0.0])].into_iter().chain(bands).collect()
    }

    /// At lags `0..count`.
    pub fn autocovariances(&self, count: usize) -> Vec<f64> {
        let mut sums = vec![0.0; count];
        for (variance, [ar1, ar2]) in self.parts() {
            let (mut now, mut next) = (variance, variance * ar1 / (1.0 - ar2));
            for sum in &mut sums {
                *sum += now;
                (now, next) = (next, ar1 * next + ar2 * now);
                // Subnormal numbers are slow.
                if now.abs() + next.abs() < 1e-30 {
                    break;
                }
            }
        }
        sums
    }

    /// The years after which a shock has faded to nothing that counts.
    pub fn horizon(&self) -> usize {
        let memories = self.bands.iter().map(|band| band.memory);
        (12.0 * memories.fold(1.0 / (1.0 - self.lag1.abs()), f64::max)) as usize
    }

    /// The ARMA process with the same autocovariances (Granger and Morris 1976). `None` if rounding
    /// spoils it, as it can where several bands are both slow and narrow.
    pub fn process(&self) -> Option<PeriodicArma> {
        // The sum's AR side is the product of the parts', and leaves a moving average of this order.
        let order = 2 * self.bands.len();
        let (mut ar, mut covariances) = (vec![1.0], vec![0.0]);
        let two_sided = |weights: &[f64]| {
            polynomial::multiply(weights, &weights.iter().rev().copied().collect::<Vec<_>>())
        };
        for (place, (variance, [ar1, ar2])) in self.parts().into_iter().enumerate() {
            let lag1 = ar1 / (1.0 - ar2);
            let noise = variance * (1.0 - lag1 * lag1) * (1.0 - ar2 * ar2);
            let own = &[1.0, -ar1, -ar2][..if place == 0 { 2 } else { 3 }];
            covariances = polynomial::multiply(&covariances, &two_sided(own));
            for (sum, term) in covariances[own.len() - 1..].iter_mut().zip(two_sided(&ar)) {
                *sum += noise * term;
            }
            ar = polynomial::multiply(&ar, own);
        }
        let ma = moving_average(&covariances[order + 1..][..=order], 4 * self.horizon());
        let process = PeriodicArma {
            ar: ar[1..].iter().map(|weight| vec![-weight]).collect(),
            ma: ma[1..].iter().map(|weight| vec![weight / ma[0]]).collect(),
            sigma2: vec![ma[0]],
        };
        let (found, wanted) =
            (process.autocovariances(order + 1)?, self.autocovariances(order + 2));
        let agrees = found.iter().zip(wanted).all(|(own, sum)| (own[0] - sum).abs() < ROUNDING);
        (agrees && process.is_valid(1)).then_some(process)
    }
}

/// The weights of the invertible moving average with these `covariances`, each times the variance of
/// its noise, by `rounds` of Schur's recursion.
fn moving_average(covariances: &[f64], rounds: usize) -> Vec<f64> {
    let (mut weights, mut rest) = (covariances.to_vec(), covariances.to_vec());
    for _ in 0..rounds {
        rest.remove(0);
        rest.push(0.0);
        let reflection = rest[0] / weights[0];
        for (weight, rest) in weights.iter_mut().zip(&mut rest) {
            (*weight, *rest) = (*weight - reflection * *rest, *rest - reflection * *weight);
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arma_process_has_the_autocovariances_of_the_sum() {
        let band = |period, memory, share| Band { period, memory, share, p_value: 0.0 };
        let bands = [band(2.1, 5.0, 0.1), band(7.0, 200.0, 0.3), band(60.0, 90.0, 0.2)];
        for count in 0..=3 {
            let sum = Components { bands: bands[..count].to_vec(), lag1: 0.4 };
            let found = sum.process().unwrap().autocovariances(300).unwrap();
            for (own, wanted) in found.iter().zip(sum.autocovariances(301)) {
                assert!((own[0] - wanted).abs() < 1e-6, "{count} bands");
            }
        }
    }
}
