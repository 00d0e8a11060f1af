//! The periodic ARMA process of unit variance that has given correlations.

use nalgebra::DVector;

use crate::control;
use crate::error::{Error, Result};
use crate::models::generators::latent::{PeriodicArma, before};
use crate::models::generators::record::{STRONGEST, season_list};
use crate::numeric::matrix::Matrix;
use crate::series::Frequency;

/// Whether these orders can be solved for from correlations.
pub fn has_solution(p: usize, q: usize) -> bool {
    q == 0 || (p, q) == (1, 1)
}

/// Solves for the process from `correlations` at lags `1..=p + q`, by lag and then by each of the
/// `cycle` seasons.
pub fn solve(
    correlations: &[Vec<f64>],
    p: usize,
    q: usize,
    cycle: usize,
    frequency: Frequency,
) -> Result<PeriodicArma> {
    let place = |season: usize| {
        if cycle == 1 {
            String::new()
        } else {
            format!(" in {}", season_list(frequency, &[season]))
        }
    };
    let inadmissible = |why: String| {
        Error::fit(format!("the moments admit no such model, since {why}"))
            .with_help("use #{ method: \"ml\" }, or \"auto\", which falls back to it")
    };
    let no_variance = |season| {
        inadmissible(format!("the noise's variance would not be positive{}", place(season)))
    };
    let process = match (p, q) {
        (1, 0) => {
            if let Some(season) = correlations[0].iter().position(|r| r.abs() > STRONGEST) {
                control::warn(format!(
                    "the lag-1 correlation{} is all but perfect, and was limited to {STRONGEST}",
                    place(season)
                ));
            }
            PeriodicArma::markov(
                correlations[0].iter().map(|r| r.clamp(-STRONGEST, STRONGEST)).collect(),
            )
        }
        (_, 0) => yule_walker(correlations, cycle).map_err(no_variance)?,
        (1, 1) => {
            let [lag1, lag2] = [&correlations[0], &correlations[1]];
            let ratio = |season: usize| match (lag2[season], lag1[before(season, 1, cycle)]) {
                (0.0, 0.0) => lag1[season],
                (later, earlier) => later / earlier,
            };
            let ar: Vec<f64> = (0..cycle).map(ratio).collect();
            if cycle == 1 && ar[0].abs() >= 1.0 {
                return Err(inadmissible(format!(
                    "ar1 = r2/r1 = {:.3}/{:.3} would not be stationary",
                    lag2[0], lag1[0]
                )));
            }
            arma_1_1(lag1, ar).map_err(no_variance)?
        }
        _ => {
            return Err(Error::unsupported(format!(
                "orders ({p}, {q}) have no solution by moments"
            ))
            .with_help("use #{ method: \"ml\" }"));
        }
    };
    if process.stationary(0).is_some() {
        Ok(process)
    } else {
        Err(inadmissible("it would not be stationary".to_string()))
    }
}

/// The error is the season whose equations leave no variance for the noise.
fn yule_walker(correlations: &[Vec<f64>], cycle: usize) -> Result<PeriodicArma, usize> {
    let p = correlations.len();
    let mut process =
        PeriodicArma { ar: vec![vec![0.0; cycle]; p], ma: Vec::new(), sigma2: vec![1.0; cycle] };
    for season in (0..cycle).filter(|_| p > 0) {
        let among_past = Matrix::from_fn(p, p, |i, j| {
            if i == j {
                1.0
            } else {
                correlations[i.abs_diff(j) - 1][before(season, i.min(j) + 1, cycle)]
            }
        });
        let with_past = DVector::from_fn(p, |lag, _| correlations[lag][season]);
        let weights = among_past.cholesky().ok_or(season)?.solve(&with_past);
        process.sigma2[season] = Some(1.0 - weights.dot(&with_past))
            .filter(|&variance| variance > 1e-10)
            .ok_or(season)?;
        process
            .ar
            .iter_mut()
            .zip(&weights)
            .for_each(|(by_season, weight)| by_season[season] = *weight);
    }
    Ok(process)
}

/// The invertible ARMA(1,1) with these lag-1 correlations and autoregressive coefficients.
/// The error is the season in which the noise's variance would not be positive.
pub fn arma_1_1(lag1: &[f64], ar: Vec<f64>) -> Result<PeriodicArma, usize> {
    let cycle = ar.len();
    let (mut sigma2, mut ma, mut last) = (vec![1.0; cycle], vec![0.0; cycle], 1.0);
    // The variances fall from 1 to the solution, slowly only where it is barely invertible.
    for _ in 0..1_000_000 / cycle {
        let year_before = last;
        for season in 0..cycle {
            let (beta, rho) = (ar[season], lag1[season]);
            ma[season] = (rho - beta) / last;
            last = 1.0 - 2.0 * beta * rho + beta * beta - (rho - beta) * ma[season];
            if last.is_nan() || last <= 1e-10 {
                return Err(season);
            }
            sigma2[season] = last;
        }
        if year_before - last < 1e-15 {
            break;
        }
    }
    Ok(PeriodicArma { ar: vec![ar], ma: vec![ma], sigma2 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_solution_has_the_correlations_it_was_given() {
        let given = [vec![0.5, 0.3, 0.6], vec![0.35, 0.3, 0.1]];
        for (p, q) in [(2, 0), (1, 1)] {
            let process = solve(&given, p, q, 3, Frequency::Undated(3)).unwrap();
            let wanted = [&[1.0; 3][..], &given[0], &given[1]].concat();
            assert!(
                process
                    .autocovariances(2)
                    .unwrap()
                    .concat()
                    .iter()
                    .zip(wanted)
                    .all(|(a, b)| (a - b).abs() < 1e-9)
            );
            assert!(process.is_invertible());
        }
    }
}
