//! The multivariate AR(1) process, in which each site remembers all the others.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::arma::State;
use super::cyclic;
use super::stationary::sandwich;
use crate::control;
use crate::error::Result;
use crate::numeric::matrix::{Matrix, from_rows, is_finite_with_shape, product, pseudo_inverse};

/// `Z = A Z₋₁ + B ε`. The state is `A Z₋₁`. The matrices are by season, or one serves all.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct CoupledAr {
    /// Each as rows.
    pub a: Vec<Vec<Vec<f64>>>,
    /// Each as rows, and lower triangular.
    pub b: Vec<Vec<Vec<f64>>>,
}

impl CoupledAr {
    pub(super) fn is_shaped(&self, sites: usize, period: usize) -> bool {
        let square = |rows: &Vec<Vec<f64>>| {
            is_finite_with_shape(rows, sites, sites)
                && rows.iter().flatten().all(|entry| entry.abs() < 1e12)
        };
        let lower = |rows: &Vec<Vec<f64>>| {
            rows.iter().enumerate().all(|(i, row)| row[i + 1..].iter().all(|&entry| entry == 0.0))
        };
        [1, period].contains(&self.a.len())
            && self.a.len() == self.b.len()
            && self.a.iter().chain(&self.b).all(square)
            && self.b.iter().all(lower)
    }

    /// For each season, the next season's `Aᵀ` and its own `B Bᵀ`.
    fn matrices(&self) -> Vec<(Matrix, Matrix)> {
        let of = |season: usize| {
            let b = from_rows(&self.b[season]);
            (
                from_rows(cyclic(&self.a, season + 1).as_slice()).transpose(),
                product(&b, &b.transpose()),
            )
        };
        (0..self.a.len()).map(of).collect()
    }

    /// Runs the exact filter from `state` over each site's `scores`. `predicted` is given the
    /// site, and its mean and variance given the steps before.
    pub(super) fn filter(
        &self,
        state: State,
        scores: &[&[f64]],
        seasons: &[usize],
        mut predicted: impl FnMut(usize, f64, f64),
    ) -> Result<State> {
        let (matrices, sites) = (self.matrices(), scores.len());
        // A step with every site observed leaves the state known exactly.
        let (mut mean, mut covariance) = (DVector::from_vec(state.mean), Some(state.covariance));
        for (step, &season) in seasons.iter().enumerate() {
            control::check()?;
            let (transposed, noise) = cyclic(&matrices, season);
            for site in 0..sites {
                predicted(
                    site,
                    mean[site],
                    noise[(site, site)]
                        + covariance.as_ref().map_or(0.0, |covariance| covariance[(site, site)]),
                );
            }
            let seen: Vec<usize> =
                (0..sites).filter(|&site| !scores[site][step].is_nan()).collect();
            covariance = (seen.len() < sites).then(|| {
                let mut joint = covariance
                    .as_ref()
                    .map_or_else(|| noise.clone(), |covariance| covariance + noise);
                if !seen.is_empty() {
                    let with_seen = joint.select_columns(&seen);
                    let gain = product(&with_seen, &pseudo_inverse(&with_seen.select_rows(&seen)));
                    let innovation = DVector::from_iterator(
                        seen.len(),
                        seen.iter().map(|&site| scores[site][step] - mean[site]),
                    );
                    mean += &gain * innovation;
                    joint -= product(&gain, &with_seen.transpose());
                }
                sandwich(&joint, transposed)
            });
            seen.iter().for_each(|&site| mean[site] = scores[site][step]);
            mean = transposed.tr_mul(&mean);
        }
        Ok(State {
            mean: mean.as_slice().to_vec(),
            covariance: covariance.unwrap_or_else(|| Matrix::zeros(sites, sites)),
        })
    }
}
