//! Ties the sites together: within a season through their innovations, and over the years through
//! those of their fractional noises.

use nalgebra::DVector;

use super::responses::{by_season, covariance};
use super::site::{SiteFit, annual_covariance, score_correlation};
use crate::control::Task;
use crate::error::Result;
use crate::models::generators::longterm::fractional::FractionalNoise;
use crate::models::generators::longterm::year::Year;
use crate::numeric::matrix::{
    Matrix, map_eigenvalues, nearest_correlation, product, reciprocal, symmetric,
};
use crate::numeric::parallel;
use crate::series::Frame;
use crate::stats::correlation::pearson;

/// How far a correlation of scores may be moved to give the flows the record's. A greater difference
/// comes from a few floods, which say little of whether droughts strike together.
const MOST_PULL: f64 = 0.06;
/// The seasons' and the years' correlations depend a little on each other.
const ROUNDS: usize = 3;
/// Keeps the mixing moderate where gauges are all but the same.
const RIDGE: f64 = 1e-3;

/// What links the sites, as `Parameters` describes it.
pub struct Links {
    pub seasonal_correlation: Vec<Matrix>,
    pub annual_mixing: Matrix,
    pub annual_correlation: Matrix,
    /// The largest change that making the seasons' correlations valid cost, on average over a site's.
    pub repair: f64,
}

/// The correlation of the values at `steps`, or 0 if it is not defined.
fn correlation(a: &[f64], b: &[f64], steps: impl Iterator<Item = usize> + Clone) -> f64 {
    Some(pearson(steps.map(|step| (a[step], b[step])))).filter(|r| !r.is_nan()).unwrap_or(0.0)
}

/// `wanted`, as far as it lies near `anchor`.
fn pulled(anchor: f64, wanted: f64) -> f64 {
    wanted.clamp(anchor - MOST_PULL, anchor + MOST_PULL).clamp(-1.0, 1.0)
}

/// By season, the correlation of two sites' innovations; and that of their annual scores.
fn pair(
    sites @ [a, b]: [&SiteFit; 2],
    flows: [&[f64]; 2],
    first_season: usize,
    year: Year,
) -> (Vec<f64>, f64) {
    let period = year.period;
    let (layers, spreads) =
        (sites.map(|fit| &fit.site.layer), sites.map(|fit| fit.site.layer.fixed_spread));
    let sds = [0, 1].map(|side| layers[side].score_sds(spreads[side]));
    let of_season = |season: usize| {
        let steps = ((season + period - first_season) % period..a.scores.len()).step_by(period);
        let by_flows = a.expansions[season]
            .link(&b.expansions[season])
            .scores(correlation(flows[0], flows[1], steps.clone()), 1.0);
        pulled(correlation(&a.scores, &b.scores, steps), by_flows)
    };
    let wanted: Vec<f64> = (0..period).map(of_season).collect();
    if period == 1 {
        return (wanted.clone(), wanted[0]);
    }
    let years = 0..a.annual_scores.len();
    let (by_scores, by_sums) = (
        correlation(&a.annual_scores, &b.annual_scores, years.clone()),
        correlation(&a.annual_sums, &b.annual_sums, years),
    );
    let scale = reciprocal(a.annual_sd(spreads[0]) * b.annual_sd(spreads[1]));
    let shares: Vec<Vec<f64>> = (0..period)
        .map(|season| by_season(year, &a.responses[season], &b.responses[season]))
        .collect();
    let (mut innovations, mut annual) = (wanted.clone(), by_scores);
    for _ in 0..ROUNDS {
        // Twice round the year, each season's innovations making up what the past does not give.
        for season in (0..2 * period).map(|step| step % period) {
            let before = covariance(year, &a.annual, &b.annual, &innovations);
            let base = shares[season].iter().zip(&innovations).map(|(share, r)| share * r).sum();
            let got = score_correlation(
                layers,
                spreads,
                [&sds[0], &sds[1]],
                [before, annual],
                (season, season),
                base,
            );
            innovations[season] = (innovations[season]
                + (wanted[season] - got) / shares[season][season])
                .clamp(-1.0, 1.0);
        }
        if a.has_annual_sums() && b.has_annual_sums() && scale > 0.0 {
            let before = covariance(year, &a.annual, &b.annual, &innovations);
            let base = |i: usize, j: usize| {
                covariance(year, &a.responses[i], &b.responses[j], &innovations)
            };
            annual = pulled(
                by_scores,
                annual + by_sums
                    - scale * annual_covariance(sites, spreads, [before, annual], base),
            );
        }
    }
    (innovations, annual)
}

/// The linear map that takes normals of correlations `from` to ones of correlations `to`, and moves
/// them least (Olkin and Pukelsheim, 1982).
fn transport(from: &Matrix, to: &Matrix) -> Matrix {
    let ridge = Matrix::identity(from.nrows(), from.nrows()) * RIDGE;
    let power = |matrix: &Matrix, of: fn(f64) -> f64| {
        map_eigenvalues(matrix, |value, _| of(value.max(RIDGE * RIDGE)))
    };
    let (root, inverse_root) =
        (power(&(from + &ridge), f64::sqrt), power(&(from + &ridge), |value| 1.0 / value.sqrt()));
    let middle = power(&product(&product(&root, &(to + ridge)), &root), f64::sqrt);
    let mut map = product(&product(&inverse_root, &middle), &inverse_root);
    let variances = product(&product(&map, from), &map.transpose()).diagonal();
    map.row_iter_mut().zip(variances.iter()).for_each(|(mut row, variance)| row /= variance.sqrt());
    map
}

/// Links the `sites` that were fitted to `record`.
pub fn link(
    sites: &[SiteFit],
    record: &Frame,
    year: Year,
    noises: &[FractionalNoise],
    task: &Task,
) -> Result<Links> {
    let (n, first_season) = (sites.len(), record.calendar().season(0));
    let with_earlier = |i: usize| {
        let flows = |site: usize| record.columns()[site].values();
        task.advance(1).map(|()| {
            (0..i)
                .map(|j| pair([&sites[i], &sites[j]], [flows(i), flows(j)], first_season, year))
                .collect()
        })
    };
    let pairs: Vec<Vec<(Vec<f64>, f64)>> = parallel::try_each(n, with_earlier)?;
    let (mut seasonal_correlation, mut moved) = (Vec::new(), Matrix::zeros(n, n));
    for season in 0..year.period {
        task.advance(0)?;
        let (needed, sds) = (
            symmetric(n, |i, j| pairs[i][j].0[season]),
            DVector::from_fn(n, |site, _| sites[site].site.memory.sigma2[season].sqrt()),
        );
        let valid = nearest_correlation(&needed, &sds);
        moved += (&valid - needed).map_with_location(|i, j, change| change.abs() * sds[i] * sds[j]);
        seasonal_correlation.push(valid);
    }
    let whitened = symmetric(n, |i, j| {
        let by_season: Vec<f64> =
            seasonal_correlation.iter().map(|matrix| matrix[(i, j)]).collect();
        covariance(year, &sites[i].innovation, &sites[j].innovation, &by_season)
    });
    // Noises of different memory are less alike than their innovations are.
    let noise = |site: usize| &noises[sites[site].site.posterior.central()];
    let needed =
        symmetric(n, |i, j| (pairs[i][j].1 / noise(i).correlation_with(noise(j))).clamp(-1.0, 1.0));
    let annual_correlation = nearest_correlation(&needed, &DVector::repeat(n, 1.0));
    Ok(Links {
        repair: moved.row_sum().max() / (year.period * (n - 1).max(1)) as f64,
        annual_mixing: transport(&whitened, &annual_correlation),
        annual_correlation,
        seasonal_correlation,
    })
}
