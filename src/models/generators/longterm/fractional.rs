//! Fractional Gaussian noise (Mandelbrot and Van Ness, 1968) as a weighted sum of a few AR(1) terms
//! that share their innovations, so that it can be streamed and filtered.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::numeric::matrix::Matrix;
use crate::numeric::optimize::{Stop, least_squares};

/// The Hurst coefficients that are offered.
pub const HURST_RANGE: RangeInclusive<f64> = 0.5..=0.95;
/// The distance between those that are weighed against each other.
pub const HURST_STEP: f64 = 0.025;
/// How many AR(1) terms there are.
pub const TERMS: usize = 7;
/// Their coefficients, for memories from none to two thousand years. Saved weights belong to these.
pub const RATES: [f64; TERMS] = [0.0, 0.35, 0.75, 0.93, 0.985, 0.997, 0.9995];
/// The lags at which the correlations are fitted.
const LAGS: [i32; 16] = [0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610, 1000];

/// The noise of unit variance with one Hurst coefficient.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct FractionalNoise {
    pub hurst: f64,
    /// Of each term.
    pub weights: [f64; TERMS],
}

/// The stationary covariance of two terms.
fn term_covariance(i: usize, j: usize) -> f64 {
    1.0 / (1.0 - RATES[i] * RATES[j])
}

/// That of all the terms.
pub fn stationary() -> Matrix {
    Matrix::from_fn(TERMS, TERMS, term_covariance)
}

/// The covariance of the sum with `later` weights and that with `earlier` ones, `lag` years before.
fn covariance(later: &[f64], earlier: &[f64], lag: i32) -> f64 {
    let with_term = |i: usize| (0..TERMS).map(|j| term_covariance(i, j) * earlier[j]).sum::<f64>();
    (0..TERMS).map(|i| later[i] * libm::pow(RATES[i], f64::from(lag)) * with_term(i)).sum()
}

/// The exact noise's correlation at a lag.
fn exact_correlation(hurst: f64, lag: i32) -> f64 {
    let power = |lag: i32| libm::pow(f64::from(lag.abs()), 2.0 * hurst);
    (power(lag + 1) + power(lag - 1)) / 2.0 - power(lag)
}

impl FractionalNoise {
    /// The noises from independent years up to `hurst`, which is the last. Each is found from the
    /// one before, which keeps to the weights whose innovations are those of the noise itself.
    pub fn up_to(hurst: f64) -> Result<Vec<Self>> {
        let mut noise = Self {
            hurst: *HURST_RANGE.start(),
            weights: std::array::from_fn(|term| f64::from(term == 0)),
        };
        let mut all = vec![noise];
        while noise.hurst < hurst - 1e-9 {
            // In thousandths, so that the steps do not gather rounding errors.
            noise = noise
                .refitted((((noise.hurst + HURST_STEP) * 1000.0).round() / 1000.0).min(hurst))?;
            all.push(noise);
        }
        Ok(all)
    }

    /// Those of the whole range, which every fit that estimates the memory needs.
    pub fn all() -> Result<Vec<Self>> {
        static ALL: OnceLock<Vec<FractionalNoise>> = OnceLock::new();
        match ALL.get() {
            Some(all) => Ok(all.clone()),
            None => Self::up_to(*HURST_RANGE.end()).map(|all| ALL.get_or_init(|| all).clone()),
        }
    }

    fn refitted(self, hurst: f64) -> Result<Self> {
        let wanted = LAGS.map(|lag| exact_correlation(hurst, lag));
        let misses = |weights: &[f64], out: &mut [f64]| {
            for (place, lag) in LAGS.into_iter().enumerate() {
                // The variance matters most, and lags beyond any planner's span least.
                let weight = match lag {
                    0 => 10.0,
                    1..400 => 1.0,
                    _ => 0.5,
                };
                out[place] = weight * (covariance(weights, weights, lag) - wanted[place]);
            }
        };
        let found = least_squares(
            misses,
            LAGS.len(),
            &self.weights,
            Stop { iterations: 30, tolerance: 1e-3 },
        )?
        .point;
        let sd = covariance(&found, &found, 0).sqrt();
        Ok(Self { hurst, weights: std::array::from_fn(|term| found[term] / sd) })
    }

    /// The weight of the innovation `lag` years before.
    pub fn response(&self, lag: usize) -> f64 {
        self.weights
            .iter()
            .zip(RATES)
            .map(|(weight, rate)| weight * libm::pow(rate, lag as f64))
            .sum()
    }

    /// Its correlation with another noise that has the same innovations.
    pub fn correlation_with(&self, other: &Self) -> f64 {
        covariance(&self.weights, &other.weights, 0)
    }

    /// Whether numbers from a file make a noise of unit variance.
    pub fn is_valid(&self) -> bool {
        HURST_RANGE.contains(&self.hurst)
            && (self.correlation_with(self) - 1.0).abs() < 1e-6
            && self.response(0) > 0.01
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sum_has_the_correlations_of_fractional_noise() {
        let all = FractionalNoise::up_to(0.95).unwrap();
        assert_eq!(all.len(), 19);
        for noise in all {
            assert!(noise.is_valid());
            for lag in 1..400 {
                let miss = covariance(&noise.weights, &noise.weights, lag)
                    - exact_correlation(noise.hurst, lag);
                assert!(miss.abs() < 0.015, "{} at lag {lag}: {miss}", noise.hurst);
            }
        }
    }
}
