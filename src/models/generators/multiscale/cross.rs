//! Ties the sites together through the correlations of their innovations.
//!
//! A score is `z = u + e`, where `u` is predicted from the past. So the innovations need the
//! covariance `M0 - Cov(u)`, and next season `u = ar u + (ar + ma) e`.

use nalgebra::DVector;

use super::persistence::Site;
use crate::numeric::parallel;

use crate::control::Task;
use crate::error::Result;
use crate::models::generators::latent::{Expansion, PeriodicArma};
use crate::numeric::matrix::{Matrix, from_rows, nearest_correlation, rescale, symmetric, to_rows};

/// Years of repairs at most; the predictions forget their start within one or two.
const MOST_ROUNDS: usize = 4;
/// How many times each site is refitted to suit the others.
const SWEEPS: usize = 2;
/// The units of progress for each site.
pub const PASSES: usize = SWEEPS + MOST_ROUNDS;
/// The weight of one season's correlations with the other sites, beside those in `persistence`.
const CROSS_WEIGHT: f64 = 20.0;
/// A mean miss of a site's correlations that is not worth a refit.
const NEGLIGIBLE: f64 = 0.002;

/// The sites' coefficients in one season.
struct Season {
    noise_sd: DVector<f64>,
    /// The weights of `u` and `e` in the next season's `u`.
    carry: DVector<f64>,
    gain: DVector<f64>,
}

impl Season {
    fn all(sites: &[PeriodicArma]) -> Vec<Self> {
        let each = |of: &dyn Fn(&PeriodicArma) -> f64| {
            DVector::from_iterator(sites.len(), sites.iter().map(of))
        };
        let season = |season: usize| Self {
            noise_sd: each(&|site| site.sigma2[season].sqrt()),
            carry: each(&|site| site.weights(season, 0).0),
            gain: each(&|site| site.weights(season, 0).0 + site.weights(season, 0).1),
        };
        (0..sites[0].cycle()).map(season).collect()
    }

    fn next(&self, predicted: &Matrix, correlation: &Matrix) -> Matrix {
        rescale(predicted, &self.carry)
            + rescale(correlation, &self.gain.component_mul(&self.noise_sd))
    }

    /// The innovations' correlations that would give the scores `wanted`; perhaps not a valid matrix.
    fn needed(&self, wanted: &Matrix, predicted: &Matrix) -> Matrix {
        let mut needed = rescale(&(wanted - predicted), &self.noise_sd.map(f64::recip));
        needed.fill_diagonal(1.0);
        needed
    }
}

/// The covariance of the predictions at the start of a year, when these innovations repeat for ever.
fn settled(seasons: &[Season], correlations: &[Matrix]) -> Matrix {
    let sites = seasons[0].carry.len();
    let one_year = seasons
        .iter()
        .zip(correlations)
        .fold(Matrix::zeros(sites, sites), |predicted, (season, correlation)| {
            season.next(&predicted, correlation)
        });
    let carried = seasons
        .iter()
        .fold(DVector::repeat(sites, 1.0), |carried, season| carried.component_mul(&season.carry));
    one_year.map_with_location(|i, j, covariance| covariance / (1.0 - carried[i] * carried[j]))
}

/// By season, the scores' correlations that give the flows' `wanted` ones.
pub fn of_scores(expansions: &[Vec<Expansion>], wanted: &[Matrix]) -> Vec<Matrix> {
    let n = expansions.len();
    parallel::each(wanted.len(), |season| {
        symmetric(n, |i, j| {
            expansions[i][season].link(&expansions[j][season]).scores(wanted[season][(i, j)], 1.0)
        })
    })
}

/// Appends, by season, how far two sites' scores would miss their `wanted` correlations even with
/// fully correlated innovations, times `weight`.
fn pair_misses(
    [a, b]: [&PeriodicArma; 2],
    wanted: impl Fn(usize) -> f64,
    weight: f64,
    misses: &mut Vec<f64>,
) {
    let (period, mut predicted) = (a.cycle(), 0.0);
    let start = misses.len();
    misses.resize(start + period, 0.0);
    // The first years only settle the predictions.
    for season in (0..period).cycle().take(period * (2 + 12 / period)) {
        let (most, next) = (
            (a.sigma2[season] * b.sigma2[season]).sqrt(),
            if season + 1 == period { 0 } else { season + 1 },
        );
        let needed = wanted(season) - predicted;
        let noise = needed.clamp(-most, most);
        misses[start + season] = weight * (noise - needed);
        let [(ar_a, ma_a), (ar_b, ma_b)] = [a, b].map(|site| (site.ar[0][next], site.ma[0][next]));
        predicted = ar_a * ar_b * predicted + (ar_a + ma_a) * (ar_b + ma_b) * noise;
    }
}

/// Refits each site whose own memory leaves it unable to follow the others. Chasing the annual
/// statistics of a short record can do that.
pub fn reconcile(sites: &mut [Site], wanted: &[Matrix], task: &Task) -> Result<()> {
    let weight = CROSS_WEIGHT / (sites.len() as f64 - 1.0).sqrt();
    for site in (0..sites.len()).cycle().take(SWEEPS * sites.len()) {
        task.advance(1)?;
        let others: Vec<(usize, PeriodicArma)> = sites
            .iter()
            .map(|other| other.process.clone())
            .enumerate()
            .filter(|other| other.0 != site)
            .collect();
        let misses = |process: &PeriodicArma, misses: &mut Vec<f64>| {
            others.iter().for_each(|(other, theirs)| {
                pair_misses(
                    [process, theirs],
                    |season| wanted[season][(*other, site)],
                    weight,
                    misses,
                )
            });
        };
        let mut now = Vec::new();
        misses(&sites[site].process, &mut now);
        if now.iter().map(|miss| miss.abs()).sum::<f64>() > NEGLIGIBLE * weight * now.len() as f64 {
            sites[site].refit(&misses)?;
        }
    }
    Ok(())
}

/// By season and as rows, the innovations' correlations that best give the scores' `wanted` ones.
pub fn innovation_correlations(
    sites: &[PeriodicArma],
    wanted: &[Matrix],
    task: &Task,
) -> Result<Vec<Vec<Vec<f64>>>> {
    let (seasons, n) = (Season::all(sites), sites.len());
    let mut correlations = wanted.to_vec();
    let mut predicted = settled(&seasons, &correlations);
    // Goes round the year once, and says how far the predictions moved.
    let mut round = |repair: &dyn Fn(&Matrix, &Season) -> Matrix| -> Result<f64> {
        let start = predicted.clone();
        for ((season, wanted), correlation) in seasons.iter().zip(wanted).zip(&mut correlations) {
            task.advance(0)?;
            *correlation = repair(&season.needed(wanted, &predicted), season);
            predicted = season.next(&predicted, correlation);
        }
        Ok((&predicted - start).amax())
    };
    // Rounds that only bound each entry are cheap, and come close; then each matrix is made valid.
    for _ in 0..200 {
        if round(&|needed, _| needed.map(|r| r.clamp(-1.0, 1.0)))? < 1e-9 {
            break;
        }
    }
    for _ in 0..MOST_ROUNDS {
        if round(&|needed, season| nearest_correlation(needed, &season.noise_sd))? < 1e-3 {
            break;
        }
        task.advance(n as u64)?;
    }
    Ok(correlations.iter().map(to_rows).collect())
}

/// By season, the correlations that the flows have under these innovations.
pub fn flow_correlations(
    sites: &[PeriodicArma],
    expansions: &[Vec<Expansion>],
    correlations: &[Vec<Vec<f64>>],
) -> Vec<Matrix> {
    let (seasons, correlations): (_, Vec<Matrix>) =
        (Season::all(sites), correlations.iter().map(|rows| from_rows(rows)).collect());
    let mut predicted = settled(&seasons, &correlations);
    let of_season = |(index, (season, correlation)): (usize, (&Season, &Matrix))| {
        let scores = &predicted + rescale(correlation, &season.noise_sd);
        predicted = season.next(&predicted, correlation);
        scores
            .map_with_location(|i, j, r| expansions[i][index].link(&expansions[j][index]).flows(r))
    };
    seasons.iter().zip(&correlations).enumerate().map(of_season).collect()
}
