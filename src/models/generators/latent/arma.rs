//! One site's periodic ARMA process.
//!
//! The state `u` holds what the past contributes to the next `order` steps: `z = u[0] + e`, and
//! then `u[k]` becomes `u[k+1] + ar z + ma e`, with the coefficients of the step it is for.

use serde::{Deserialize, Serialize};

use super::stationary::{self, Step};
use super::{before, cyclic};
use crate::limits;
use crate::numeric::matrix::{Matrix, is_finite_with_shape};

/// `z = Σ ar[k] z₋ₖ₋₁ + e + Σ ma[k] e₋ₖ₋₁`. Each coefficient has a value for every season, or all
/// have a single value.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PeriodicArma {
    /// By lag, then season.
    pub ar: Vec<Vec<f64>>,
    /// By lag, then season, with R's sign.
    pub ma: Vec<Vec<f64>>,
    /// The variance of `e`, by season.
    pub sigma2: Vec<f64>,
}

/// A normal distribution of the state.
#[derive(Debug, Clone)]
pub struct State {
    pub mean: Vec<f64>,
    pub covariance: Matrix,
}

impl State {
    pub fn centred(covariance: Matrix) -> Self {
        Self { mean: vec![0.0; covariance.nrows()], covariance }
    }
}

impl PeriodicArma {
    /// The process of unit variance with these lag-1 correlations and no further memory.
    pub fn markov(lag1: Vec<f64>) -> Self {
        Self { sigma2: lag1.iter().map(|r| 1.0 - r * r).collect(), ar: vec![lag1], ma: Vec::new() }
    }

    /// After how many steps the coefficients repeat.
    pub fn cycle(&self) -> usize {
        self.sigma2.len()
    }

    /// The length of the state.
    pub fn order(&self) -> usize {
        self.ar.len().max(self.ma.len()).max(1)
    }

    /// The weights `(ar, ma)` with which this season's `z` and `e` enter `u[slot]`.
    pub fn weights(&self, season: usize, slot: usize) -> (f64, f64) {
        let of = |by_lag: &[Vec<f64>]| {
            by_lag.get(slot).map_or(0.0, |values| *cyclic(values, season + slot + 1))
        };
        (of(&self.ar), of(&self.ma))
    }

    fn step(&self, season: usize) -> Step {
        let order = self.order();
        let gain = |slot| self.weights(season, slot).0 + self.weights(season, slot).1;
        Step {
            transposed: Matrix::from_fn(order, order, |from, to| {
                if from == 0 { self.weights(season, to).0 } else { f64::from(from == to + 1) }
            }),
            noise: Matrix::from_fn(order, order, |i, j| {
                gain(i) * gain(j) * cyclic(&self.sigma2, season)
            }),
        }
    }

    /// The state's covariance just before `season`, or `None` if the process is not stationary.
    pub fn stationary(&self, season: usize) -> Option<Matrix> {
        stationary::covariance((0..self.cycle()).map(|ahead| self.step(season + ahead)))
    }

    /// Whether the innovations can be recovered from the past values.
    pub fn is_invertible(&self) -> bool {
        let ar = self.ma.iter().map(|values| values.iter().map(|value| -value).collect()).collect();
        self.ma.is_empty()
            || Self { ar, ma: Vec::new(), sigma2: self.sigma2.clone() }.stationary(0).is_some()
    }

    /// Whether the shapes fit `period`, and the process is stationary.
    pub fn is_valid(&self, period: usize) -> bool {
        let shaped = |by_lag: &[Vec<f64>]| {
            by_lag.len() <= limits::ORDER
                && is_finite_with_shape(by_lag, by_lag.len(), self.cycle())
        };
        [1, period].contains(&self.cycle())
            && shaped(&self.ar)
            && shaped(&self.ma)
            && self.sigma2.iter().all(|variance| (f64::MIN_POSITIVE..1e12).contains(variance))
            && self.stationary(0).is_some()
    }

    /// The covariance of each season's value with the one `lag` steps before, by lag from 0 and
    /// then by season. `None` if the process is not stationary.
    pub fn autocovariances(&self, lags: usize) -> Option<Vec<Vec<f64>>> {
        let (cycle, order) = (self.cycle(), self.order());
        let mut state = self.stationary(0)?;
        let mut result = vec![vec![0.0; cycle]; lags + 1];
        for origin in 0..cycle {
            // The covariances of the state, and of the innovation, with the value at `origin`.
            let mut with_state: Vec<f64> = state.column(0).iter().copied().chain([0.0]).collect();
            let mut with_innovation = self.sigma2[origin];
            for (lag, by_season) in result.iter_mut().enumerate() {
                let with_value = with_state[0] + with_innovation;
                by_season[(origin + lag) % cycle] = with_value;
                for slot in 0..order {
                    let (ar, ma) = self.weights(origin + lag, slot);
                    with_state[slot] =
                        with_state[slot + 1] + ar * with_value + ma * with_innovation;
                }
                with_innovation = 0.0;
            }
            state = self.step(origin).propagate(&state);
        }
        Some(result)
    }

    /// The correlations at lags `1..=lags`, by lag and then season.
    pub fn autocorrelations(&self, lags: usize) -> Option<Vec<Vec<f64>>> {
        let (covariances, cycle) = (self.autocovariances(lags)?, self.cycle());
        let variance = &covariances[0];
        let at = |lag: usize, season: usize| {
            covariances[lag][season]
                / (variance[season] * variance[before(season, lag, cycle)]).sqrt()
        };
        Some((1..=lags).map(|lag| (0..cycle).map(|season| at(lag, season)).collect()).collect())
    }

    /// The process whose values are these divided by each season's `sd`. It has the same correlations.
    pub fn divided_by(&self, sd: &[f64]) -> Self {
        let cycle = self.cycle();
        let rescaled = |by_lag: &[Vec<f64>]| {
            let at_lag = |(lag, values): (usize, &Vec<f64>)| {
                (0..cycle)
                    .map(|season| values[season] * sd[before(season, lag, cycle)] / sd[season])
                    .collect()
            };
            (1..).zip(by_lag).map(at_lag).collect()
        };
        Self {
            ar: rescaled(&self.ar),
            ma: rescaled(&self.ma),
            sigma2: self.sigma2.iter().zip(sd).map(|(variance, sd)| variance / (sd * sd)).collect(),
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub fn two_seasons() -> PeriodicArma {
        PeriodicArma {
            ar: vec![vec![0.9, 0.4], vec![-0.2, 0.3]],
            ma: vec![vec![-0.5, 0.6]],
            sigma2: vec![0.7, 1.3],
        }
    }

    /// The covariance of `n` values, from the defining equation run on unit shocks from long before.
    pub fn covariance_by_definition(process: &PeriodicArma, n: usize) -> Matrix {
        const LEAD: usize = 200;
        let mut response = Matrix::zeros(LEAD + n, LEAD + n);
        for t in 2..LEAD + n {
            for shock in 2..=t {
                let size = process.sigma2[shock % 2].sqrt();
                let direct = if shock == t {
                    size
                } else if shock + 1 == t {
                    size * process.ma[0][t % 2]
                } else {
                    0.0
                };
                response[(t, shock)] = direct
                    + process.ar[0][t % 2] * response[(t - 1, shock)]
                    + process.ar[1][t % 2] * response[(t - 2, shock)];
            }
        }
        let rows = response.rows(LEAD, n);
        rows * rows.transpose()
    }

    #[test]
    fn autocovariances_follow_from_the_equation() {
        let (process, exact) = (two_seasons(), covariance_by_definition(&two_seasons(), 8));
        for (lag, by_season) in process.autocovariances(4).unwrap().iter().enumerate() {
            assert!(
                (by_season[0] - exact[(6, 6 - lag)]).abs() < 1e-9
                    && (by_season[1] - exact[(7, 7 - lag)]).abs() < 1e-9
            );
        }
    }

    #[test]
    fn stationarity_bounds_the_product_and_not_each_season() {
        let with = |ar: [f64; 2]| PeriodicArma {
            ar: vec![ar.to_vec()],
            ma: Vec::new(),
            sigma2: vec![1.0; 2],
        };
        assert!(with([3.0, 0.3]).is_valid(2) && !with([3.0, 0.34]).is_valid(2));
    }
}
