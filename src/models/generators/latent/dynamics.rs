//! How the latent scores of all sites move together.

use serde::{Deserialize, Serialize};

use super::arma::State;
use super::stationary::{self, Step, sandwich};
use super::{CoupledAr, PeriodicArma, cyclic};
use crate::error::{Error, Result};
use crate::models::ensure;
use crate::numeric::matrix::{Matrix, from_rows, is_correlation, lower_root, product};

/// The latent process.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "memory", rename_all = "snake_case")]
pub enum Dynamics {
    /// Each site remembers only its own past; the innovations are correlated.
    Own {
        /// One for each site.
        sites: Vec<PeriodicArma>,
        /// The innovations' correlation matrices as rows, by season or one for all.
        correlation: Vec<Vec<Vec<f64>>>,
    },
    /// Each site remembers all the others.
    Coupled(CoupledAr),
}

pub(super) fn explosive() -> Error {
    Error::fit("its process is not stationary")
}

impl Dynamics {
    /// Each site's own process; none where the sites are coupled.
    pub fn processes(&self) -> &[PeriodicArma] {
        match self {
            Self::Own { sites, .. } => sites,
            Self::Coupled(_) => &[],
        }
    }

    /// The state's length for each site.
    pub(super) fn order(&self) -> usize {
        self.processes().iter().map(PeriodicArma::order).max().unwrap_or(1)
    }

    /// After how many steps the coefficients repeat.
    pub(super) fn cycle(&self) -> usize {
        match self {
            Self::Own { sites, correlation } => {
                sites.iter().map(PeriodicArma::cycle).fold(correlation.len(), usize::max)
            }
            Self::Coupled(process) => process.a.len(),
        }
    }

    pub(super) fn validate(&self, site_count: usize, period: usize) -> Result<()> {
        let shaped = match self {
            Self::Own { sites, correlation } => {
                sites.len() == site_count
                    && sites.iter().all(|site| site.is_valid(period))
                    && [1, period].contains(&correlation.len())
                    && correlation.iter().all(|rows| is_correlation(rows, site_count))
            }
            Self::Coupled(process) => process.is_shaped(site_count, period),
        };
        ensure(
            shaped,
            "its coefficients do not make a stationary process for its sites and seasons",
        )?;
        self.stationary(0).map(drop)
    }

    /// The lower-triangular matrix that makes a season's innovations from independent normals.
    pub fn noise_root(&self, season: usize) -> Matrix {
        match self {
            Self::Own { sites, correlation } => {
                let mut root = lower_root(&from_rows(cyclic(correlation, season).as_slice()));
                root.row_iter_mut()
                    .zip(sites)
                    .for_each(|(mut row, site)| row *= cyclic(&site.sigma2, season).sqrt());
                root
            }
            Self::Coupled(process) => from_rows(cyclic(&process.b, season).as_slice()),
        }
    }

    /// The transposed matrices with which the state, and a season's innovations, enter the next state.
    pub(super) fn transition(&self, season: usize) -> (Matrix, Matrix) {
        let Self::Coupled(process) = self else {
            let (sites, order) = (self.processes(), self.order());
            let size = sites.len() * order;
            let (mut carry, mut gain) =
                (Matrix::zeros(size, size), Matrix::zeros(sites.len(), size));
            for (site, process) in sites.iter().enumerate() {
                for slot in 0..order {
                    let ((ar, ma), to) = (process.weights(season, slot), site * order + slot);
                    (carry[(site * order, to)], gain[(site, to)]) = (ar, ar + ma);
                    if slot + 1 < order {
                        carry[(to + 1, to)] = 1.0;
                    }
                }
            }
            return (carry, gain);
        };
        let transposed = from_rows(cyclic(&process.a, season + 1).as_slice()).transpose();
        (transposed.clone(), transposed)
    }

    /// The state's distribution just before `season`, knowing nothing of the past.
    pub(super) fn stationary(&self, season: usize) -> Result<State> {
        let step = |season: usize| {
            let ((transposed, gain), root) = (self.transition(season), self.noise_root(season));
            Step { transposed, noise: sandwich(&product(&root, &root.transpose()), &gain) }
        };
        stationary::covariance((season..season + self.cycle()).map(step))
            .map(State::centred)
            .ok_or_else(explosive)
    }

    /// Each site's score at lags `0..=lags` after a unit innovation at `site` in `season`.
    pub(super) fn response(
        &self,
        site: usize,
        season: usize,
        sites: usize,
        lags: usize,
    ) -> Vec<Vec<f64>> {
        let transitions: Vec<_> =
            (0..self.cycle().min(lags + 1)).map(|ahead| self.transition(season + ahead)).collect();
        let mut by_site: Vec<Vec<f64>> =
            (0..sites).map(|other| vec![f64::from(other == site)]).collect();
        let mut state = transitions[0].1.row(site).transpose();
        for lag in 1..=lags {
            by_site
                .iter_mut()
                .enumerate()
                .for_each(|(other, weights)| weights.push(state[other * self.order()]));
            state = cyclic(&transitions, lag).0.tr_mul(&state);
        }
        by_site
    }
}
