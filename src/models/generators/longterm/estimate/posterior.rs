//! What the annual scores, and any proxy, say of the memory, the level and the spread.

use crate::models::generators::longterm::annual_filter::AnnualFilter;
use crate::models::generators::longterm::fractional::FractionalNoise;
use crate::models::generators::longterm::parameters::{Hypothesis, Posterior};
use crate::numeric::normal;
use crate::series::Series;
use crate::stats::moments::{max, present_count, sorted};

/// The mean and sd of the normal prior on Hurst's coefficient. Hurst (1951) found 0.72 give or take
/// 0.09 over many long natural records.
const PRIOR: (f64, f64) = (0.72, 0.1);
/// The sd of the difference between a proxy's coefficient and its river's. Trees have a memory of
/// their own, and removing their growth trends takes some of the climate's away.
const PROXY_ERROR: f64 = 0.05;

/// The most that the logarithm of the low tail's power varies, as an sd. In a short record the
/// other draws are wide enough: with more, p95 storage holds over 97 times in 100.
const LARGEST_TAIL_ERROR: f64 = 0.1;

/// Weights with these logarithms, which add up to 1.
fn normalised(logs: &[f64]) -> Vec<f64> {
    let highest = max(logs);
    let weights: Vec<f64> = logs.iter().map(|log| libm::exp(log - highest)).collect();
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

/// Each noise's probability before any record is seen.
pub fn prior(noises: &[FractionalNoise]) -> Vec<f64> {
    normalised(
        &noises
            .iter()
            .map(|noise| -((noise.hurst - PRIOR.0) / PRIOR.1).powi(2) / 2.0)
            .collect::<Vec<_>>(),
    )
}

/// Each noise's probability, but for a factor, before the river's own record is seen.
pub fn informed_prior(noises: &[FractionalNoise], paleo: Option<&Series>) -> Vec<f64> {
    let Some(paleo) = paleo else { return prior(noises) };
    // By ranks, so that the proxy's units and skew say nothing.
    let ranked = sorted(paleo.values());
    let score = |&value: &f64| {
        let middle = ranked.partition_point(|&other| other < value)
            + ranked.partition_point(|&other| other <= value);
        if value.is_nan() {
            value
        } else {
            normal::quantile(middle as f64 / (2 * ranked.len()) as f64)
        }
    };
    let scores: Vec<f64> = paleo.values().iter().map(score).collect();
    let of_proxy = normalised(
        &noises
            .iter()
            .map(|noise| AnnualFilter::over(noise, &scores).evidence().log_likelihood)
            .collect::<Vec<_>>(),
    );
    let of_river = |river: &FractionalNoise| -> f64 {
        noises
            .iter()
            .zip(&of_proxy)
            .map(|(proxy, weight)| {
                weight * normal::density((proxy.hurst - river.hurst) / PROXY_ERROR)
            })
            .sum()
    };
    noises.iter().zip(prior(noises)).map(|(noise, prior)| prior * of_river(noise)).collect()
}

/// The posterior given the `annual` scores, in which NaN is a gap.
pub fn posterior(noises: &[FractionalNoise], prior: &[f64], annual: &[f64]) -> Posterior {
    let evidence: Vec<_> =
        noises.iter().map(|noise| AnnualFilter::over(noise, annual).evidence()).collect();
    let logs: Vec<f64> = evidence
        .iter()
        .zip(prior)
        .map(|(one, prior)| one.log_likelihood + libm::log(*prior))
        .collect();
    let hypotheses = evidence.iter().zip(normalised(&logs)).map(|(one, probability)| Hypothesis {
        probability,
        level: one.level,
        level_error: one.level_error,
        squares: one.squares,
    });
    let years = present_count(annual);
    Posterior {
        years,
        // The relative standard error of a sample's sd.
        tail_error: (0.5 / years as f64).sqrt().min(LARGEST_TAIL_ERROR),
        hypotheses: hypotheses.collect(),
    }
}
