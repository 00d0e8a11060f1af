//! The sites' scores year by year, with gaps: how likely a regime makes them, and their moments in it.

use std::f64::consts::TAU;

use super::regimes::Regime;
use crate::models::generators::latent::Margin;
use crate::numeric::matrix::{Matrix, from_rows, lower_root, map_eigenvalues, product};
use crate::series::Frame;

/// The likelihood takes no direction's variance as less than this share of all the sites' (after
/// Ingrassia, 2004). Otherwise it would grow without bound as a regime closed in on a few years,
/// and would find its regimes in the tiny differences between gauges on one river.
const RESOLUTION: f64 = 0.01;
/// Added to the variances of the sites that fill another's gap, which may be all but collinear.
const RIDGE: f64 = 1e-3;
/// Scores are held within this, so that their squares stay finite.
const FARTHEST_SCORE: f64 = 1e6;

/// The years in which the same sites have values.
struct Pattern {
    sites: Vec<usize>,
    years: Vec<usize>,
}

/// A record's scores.
pub struct Years {
    /// A column for each year; NaN in a gap, and at a site that never varies.
    pub scores: Matrix,
    /// Years without any value belong to none.
    patterns: Vec<Pattern>,
    /// How many sites vary.
    pub varying: usize,
}

impl Years {
    /// The scores of `record` under each site's margin.
    pub fn of(record: &Frame, margins: &[Margin]) -> Self {
        let scores = Matrix::from_fn(margins.len(), record.len(), |site, year| {
            let score = margins[site].score(record.columns()[site].values()[year]);
            score.clamp(-FARTHEST_SCORE, FARTHEST_SCORE)
        });
        let mut patterns: Vec<Pattern> = Vec::new();
        for year in 0..record.len() {
            let sites: Vec<usize> =
                (0..margins.len()).filter(|&site| !scores[(site, year)].is_nan()).collect();
            match patterns.iter_mut().find(|pattern| pattern.sites == sites) {
                Some(pattern) => pattern.years.push(year),
                None if sites.is_empty() => {}
                None => patterns.push(Pattern { sites, years: vec![year] }),
            }
        }
        Self {
            scores,
            patterns,
            varying: margins.iter().filter(|margin| margin.unit() > 0.0).count(),
        }
    }

    /// With or without values.
    pub fn len(&self) -> usize {
        self.scores.ncols()
    }

    /// The years in which some site has a value, in no order.
    pub fn observed(&self) -> impl Iterator<Item = usize> {
        self.patterns.iter().flat_map(|pattern| &pattern.years).copied()
    }

    /// The regime's covariance as the likelihood takes it, if that is not as it is.
    pub fn blurred(&self, regime: &Regime) -> Option<Matrix> {
        let (least, sites) = (RESOLUTION * self.varying as f64, regime.mean.len());
        let covariance = from_rows(&regime.covariance);
        let is_wide = (&covariance - Matrix::identity(sites, sites) * least).cholesky().is_some();
        (!is_wide).then(|| map_eigenvalues(&covariance, |variance, _| variance.max(least)))
    }

    /// The root of the covariance of a pattern's sites, and what it leaves of their departures from `mean`.
    fn whitened(
        &self,
        pattern: &Pattern,
        mean: &[f64],
        covariance: &Matrix,
        ridge: f64,
    ) -> (Matrix, Matrix) {
        let Pattern { sites, years } = pattern;
        let root = lower_root(&Matrix::from_fn(sites.len(), sites.len(), |i, j| {
            covariance[(sites[i], sites[j])] + if i == j { ridge } else { 0.0 }
        }));
        let mut departures = Matrix::from_fn(sites.len(), years.len(), |i, t| {
            self.scores[(sites[i], years[t])] - mean[sites[i]]
        });
        root.solve_lower_triangular_mut(&mut departures);
        (root, departures)
    }

    /// The log of each regime's density at each year's scores, year after year; 0 for a year without any.
    pub fn log_densities(&self, regimes: &[Regime]) -> Vec<f64> {
        let (mut logs, mut covariance) =
            (vec![0.0; self.len() * regimes.len()], Matrix::zeros(0, 0));
        for (state, regime) in regimes.iter().enumerate() {
            if state == 0 || regime.covariance != regimes[state - 1].covariance {
                covariance = self.blurred(regime).unwrap_or_else(|| from_rows(&regime.covariance));
            }
            for pattern in &self.patterns {
                let (root, departures) = self.whitened(pattern, &regime.mean, &covariance, 0.0);
                let size = root.nrows();
                let constant: f64 = (0..size).map(|i| libm::log(TAU.sqrt() * root[(i, i)])).sum();
                for (year, own) in pattern.years.iter().zip(departures.as_slice().chunks(size)) {
                    let squares: f64 = own.iter().map(|departure| departure * departure).sum();
                    logs[year * regimes.len() + state] = -constant - squares / 2.0;
                }
            }
        }
        logs
    }

    /// The scores with each gap at its mean under `regime`, given the other sites; and the sum, by
    /// the years' `weights`, of the covariances that this leaves out.
    fn filled(&self, regime: &Regime, weights: &[f64]) -> (Matrix, Matrix) {
        let (covariance, size) = (from_rows(&regime.covariance), regime.mean.len());
        let (mut scores, mut unknown) = (self.scores.clone(), Matrix::zeros(size, size));
        for pattern in self.patterns.iter().filter(|pattern| pattern.sites.len() < size) {
            let (root, departures) = self.whitened(pattern, &regime.mean, &covariance, RIDGE);
            let mut links = covariance.select_rows(&pattern.sites);
            root.solve_lower_triangular_mut(&mut links);
            let transposed = links.transpose();
            let (expected, explained) =
                (product(&transposed, &departures), product(&transposed, &links));
            let weight: f64 = pattern.years.iter().map(|&year| weights[year]).sum();
            let lacking: Vec<usize> =
                (0..size).filter(|site| !pattern.sites.contains(site)).collect();
            for &i in &lacking {
                for (place, &year) in pattern.years.iter().enumerate() {
                    scores[(i, year)] = regime.mean[i] + expected[(i, place)];
                }
                for &j in &lacking {
                    unknown[(i, j)] += weight * (covariance[(i, j)] - explained[(i, j)]);
                }
            }
        }
        (scores, unknown)
    }

    /// The total weight of the observed years, and their weighted mean and covariance. Gaps count as
    /// `regime` expects them (Dempster, Laird and Rubin, 1977).
    pub fn moments(&self, regime: &Regime, weights: &[f64]) -> (f64, Vec<f64>, Matrix) {
        let (size, (scores, mut scatter)) = (regime.mean.len(), self.filled(regime, weights));
        let of_year = |year: usize| &scores.as_slice()[year * size..][..size];
        let total = self.observed().map(|year| weights[year]).sum::<f64>().max(f64::MIN_POSITIVE);
        let (mut mean, mut departures) = (vec![0.0; size], vec![0.0; size]);
        for year in self.observed() {
            mean.iter_mut()
                .zip(of_year(year))
                .for_each(|(sum, score)| *sum += weights[year] * score);
        }
        mean.iter_mut().for_each(|sum| *sum /= total);
        for year in self.observed() {
            for ((departure, score), mean) in departures.iter_mut().zip(of_year(year)).zip(&mean) {
                *departure = score - mean;
            }
            for (column, own) in scatter.as_mut_slice().chunks_exact_mut(size).zip(&departures) {
                let pairs = column.iter_mut().zip(&departures);
                pairs.for_each(|(sum, other)| *sum += weights[year] * (own * other));
            }
        }
        (total, mean, scatter / total)
    }
}
