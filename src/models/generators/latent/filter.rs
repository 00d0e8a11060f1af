//! Kalman filters over the scores of all sites.

use nalgebra::DVector;

use super::arma::State;
use super::dynamics::{Dynamics, explosive};
use super::stationary::sandwich;
use crate::control;
use crate::error::Result;
use crate::numeric::matrix::{Matrix, product};

/// The share by which the innovations' correlations are weakened where one site informs another.
/// Repaired correlations can be singular, and would make much of the record's slightest misfit.
const NUGGET: f64 = 0.02;

/// Each step's mean and variance given the steps before, for one site.
pub type Predictions = Vec<(f64, f64)>;

impl Dynamics {
    /// Filters each site's `scores` from the state `start`, and gives the predictions and the state
    /// after the last step. A site with its own memory is filtered alone.
    pub(super) fn filter(
        &self,
        start: State,
        scores: &[&[f64]],
        seasons: &[usize],
    ) -> Result<(Vec<Predictions>, State)> {
        let mut predictions = vec![Vec::with_capacity(seasons.len()); scores.len()];
        if let Self::Coupled(process) = self {
            let predicted = |site: usize, mean, variance| predictions[site].push((mean, variance));
            let end = process.filter(start, scores, seasons, predicted)?;
            return Ok((predictions, end));
        }
        let mut end = State::centred(Matrix::zeros(start.mean.len(), start.mean.len()));
        for (site, process) in self.processes().iter().enumerate() {
            let (first, order) = (site * self.order(), process.order());
            let own = State {
                mean: start.mean[first..][..order].to_vec(),
                covariance: start.covariance.view((first, first), (order, order)).into_owned(),
            };
            let predicted = |mean, variance| predictions[site].push((mean, variance));
            end.put(first, &process.filter(&own, scores[site], seasons, predicted));
        }
        Ok((predictions, end))
    }

    /// The state from which to `filter` a record that starts in `season`.
    pub(super) fn before_record(&self, season: usize) -> Result<State> {
        if let Self::Coupled(_) = self {
            return self.stationary(season);
        }
        let size = self.processes().len() * self.order();
        let mut state = State::centred(Matrix::zeros(size, size));
        for (site, process) in self.processes().iter().enumerate() {
            state.put(
                site * self.order(),
                &State::centred(process.stationary(season).ok_or_else(explosive)?),
            );
        }
        Ok(state)
    }

    /// The state after `scores`, where each site's innovations inform those of the sites that have
    /// a gap. It takes the cube of the number of sites a step.
    pub(super) fn filter_jointly(
        &self,
        mut state: State,
        scores: &[&[f64]],
        seasons: &[usize],
    ) -> Result<State> {
        let (size, sites) = (state.mean.len(), scores.len());
        for (step, &season) in seasons.iter().enumerate() {
            control::check()?;
            // The state and this step's innovations, as one vector.
            let root = self.noise_root(season);
            let noise = product(&root, &root.transpose())
                .map_with_location(|i, j, c| if i == j { c } else { (1.0 - NUGGET) * c });
            let mut mean = DVector::from_vec(state.mean).resize_vertically(size + sites, 0.0);
            let mut covariance = state.covariance.resize(size + sites, size + sites, 0.0);
            covariance.view_mut((size, size), (sites, sites)).copy_from(&noise);
            for site in (0..sites).filter(|&site| !scores[site][step].is_nan()) {
                let (carried, fresh) = (site * self.order(), size + site);
                let with_score = covariance.column(carried) + covariance.column(fresh);
                let variance = with_score[carried] + with_score[fresh];
                let innovation = scores[site][step] - mean[carried] - mean[fresh];
                mean.axpy(innovation / variance, &with_score, 1.0);
                covariance.ger(-1.0 / variance, &with_score, &with_score, 1.0);
            }
            let (carry, gain) = self.transition(season);
            let onward = Matrix::from_fn(size + sites, size, |from, to| {
                if from < size { carry[(from, to)] } else { gain[(from - size, to)] }
            });
            state = State {
                mean: onward.tr_mul(&mean).as_slice().to_vec(),
                covariance: sandwich(&covariance, &onward),
            };
        }
        Ok(state)
    }
}

impl State {
    /// Makes `own` the part that begins at `first`.
    fn put(&mut self, first: usize, own: &Self) {
        self.mean[first..][..own.mean.len()].copy_from_slice(&own.mean);
        self.covariance.view_mut((first, first), own.covariance.shape()).copy_from(&own.covariance);
    }
}
