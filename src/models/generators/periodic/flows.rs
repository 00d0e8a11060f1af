//! A single-site generator that has given moments of the flows themselves: for `from_moments`,
//! `adjust`, and Matalas' models.

use super::moments;
use crate::control;
use crate::error::{Error, Result};
use crate::models::generators::latent::{Expansion, Margin, PeriodicArma, cyclic};
use crate::models::generators::record::{STRONGEST, season_list};
use crate::models::{Factors, Moments};
use crate::series::{Frequency, Transform, TransformSpec};
use crate::stats::moments::mean;

/// The transform of a spec that has no record to estimate a power from.
pub fn transform_without_data(spec: TransformSpec) -> Result<Transform> {
    Ok(match spec {
        TransformSpec::None => Transform::None,
        TransformSpec::Log { shift } => Transform::Log { shift },
        TransformSpec::Sqrt { shift } => Transform::Sqrt { shift },
        TransformSpec::BoxCox { lambda: Some(lambda), shift } => {
            Transform::BoxCox { lambda, shift }
        }
        TransformSpec::BoxCox { lambda: None, .. } => {
            return Err(Error::argument("moments alone cannot settle the Box-Cox power")
                .with_help("give it, as in #{ lambda: 0.3 }"));
        }
    })
}

/// For each season, the margin that is normal under `transform` and has the flows' mean and sd.
pub fn margins(transform: Transform, mean: &[f64], sd: &[f64]) -> Result<Vec<Margin>> {
    mean.iter().zip(sd).map(|(&mean, &sd)| Margin::normal_matching(transform, mean, sd)).collect()
}

/// The margins with their flows' mean and sd scaled by `factors`.
pub fn scaled_margins(
    transform: Transform,
    old: &[Margin],
    factors: &Factors,
) -> Result<Vec<Margin>> {
    let scaled = |(season, margin): (usize, &Margin)| {
        let shape = margin.moments().scaled(factors, season);
        if !shape.sd.is_finite() {
            return Err(Error::fit(format!(
                "under {} the flows have no finite mean and sd to adjust",
                transform.formula("x")
            ))
            .with_help("use \"log\", or multiscale()"));
        }
        Margin::normal_matching(transform, shape.mean, shape.sd)
    };
    old.iter().enumerate().map(scaled).collect()
}

/// The first site's correlations at lags `1..=lags`. Without `lag1` the flows are independent.
pub fn given_correlations(given: &Moments, lags: usize) -> Result<Vec<Vec<f64>>> {
    let lag1 = || given.lag1_or_independent().remove(0);
    match (lags, &given.lag2) {
        (0, _) => Ok(Vec::new()),
        (1, _) => Ok(vec![lag1()]),
        (_, Some(sites)) => Ok(vec![lag1(), sites[0].clone()]),
        (_, None) => {
            Err(Error::argument("this model needs lag2, the correlation with two steps before")
                .with_help("give it, or use a lag-1 model such as thomas_fiering()"))
        }
    }
}

/// The process that gives flows with `correlations`, by lag and then season, through `margins`.
/// With a `cycle` of 1 the seasons share the mean of what each would need.
pub fn process(
    margins: &[Margin],
    correlations: &[Vec<f64>],
    (p, q): (usize, usize),
    cycle: usize,
    frequency: Frequency,
) -> Result<PeriodicArma> {
    let expansions: Vec<Expansion> = margins.iter().map(Expansion::of).collect();
    let mut latent = Vec::new();
    for (lag, wanted) in (1..).zip(correlations) {
        let scores: Vec<f64> = Expansion::links(&expansions, lag)
            .zip(wanted)
            .map(|(link, &flows)| link.scores(flows, STRONGEST))
            .collect();
        let limited: Vec<usize> =
            (0..scores.len()).filter(|&season| scores[season].abs() == STRONGEST).collect();
        if !limited.is_empty() {
            let seasons = season_list(frequency, &limited);
            control::warn(format!(
                "the lag-{lag} correlation in {seasons} is more than flows of this shape can have, so the scores' was limited to {STRONGEST} in size"
            ));
        }
        latent.push(if cycle == 1 { vec![mean(&scores)] } else { scores });
    }
    moments::solve(&latent, p, q, cycle, frequency)
}

/// The generator of the same orders whose flows' mean and sd are scaled, and whose flows keep their
/// correlations where those orders can be solved for. `rescale` makes the new margins.
pub fn adjust(
    (margins, old): (&[Margin], &PeriodicArma),
    rescale: impl Fn(&[Margin]) -> Result<Vec<Margin>>,
    frequency: Frequency,
) -> Result<(Vec<Margin>, PeriodicArma)> {
    let (p, q) = (old.ar.len(), old.ma.len());
    let (Some(variances), Some(latent)) = (old.autocovariances(0), old.autocorrelations(p + q))
    else {
        return Err(Error::fit("the model is not stationary, so it has no moments to adjust"));
    };
    // Scores fitted by likelihood do not have a variance of exactly 1.
    let spread = |season: usize| cyclic(&variances[0], season).sqrt();
    let standard: Vec<Margin> = margins
        .iter()
        .enumerate()
        .map(|(season, margin)| margin.stretched(spread(season)))
        .collect();
    let scaled = rescale(&standard)?;
    let expansions: Vec<Expansion> = standard.iter().map(Expansion::of).collect();
    let of_flows = |(lag, scores): (usize, &Vec<f64>)| {
        Expansion::links(&expansions, lag)
            .enumerate()
            .map(|(season, link)| link.flows(*cyclic(scores, season)))
            .collect()
    };
    let correlations: Vec<Vec<f64>> = (1..).zip(&latent).map(of_flows).collect();
    if let Ok(process) = process(&scaled, &correlations, (p, q), old.cycle(), frequency) {
        return Ok((scaled, process));
    }
    control::warn("adjust kept the correlations of the transformed flows; those of the flows themselves may differ a little".to_string());
    Ok((
        scaled
            .iter()
            .enumerate()
            .map(|(season, margin)| margin.stretched(1.0 / spread(season)))
            .collect(),
        old.clone(),
    ))
}
