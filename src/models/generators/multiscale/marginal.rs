//! The choice of each season's distribution.

use std::cmp::Ordering;

use crate::error::{Error, Result};
use crate::models::generators::latent::{FlowMoments, FlowTable, GammaShape, Margin};
use crate::models::generators::record::season_list;
use crate::numeric::normal::plotting_position;
use crate::report::significant;
use crate::series::{Frequency, Series};
use crate::stats::moments;

/// How far below the smallest flow a bound may lie, in sd. Further off it makes no difference.
const FARTHEST_BOUND: f64 = 8.0;
/// The bounds tried, as shares of the way from the smallest flow down to the lowest one allowed.
const BOUND_GAPS: [f64; 9] = [1.0, 0.7, 0.5, 0.35, 0.25, 0.15, 0.08, 0.04, 0.015];
/// A median flow this many times too small is plainly wrong, whatever the moments.
const TRICKLE: f64 = 10.0;
/// The most order statistics that a candidate is checked against.
const CHECKED: usize = 48;

/// The error for a season whose moments no distribution of this family has.
pub fn no_distribution(
    site: &str,
    frequency: Frequency,
    season: usize,
    shape: FlowMoments,
) -> Error {
    let (season, mean, sd) =
        (season_list(frequency, &[season]), significant(shape.mean), significant(shape.sd));
    Error::fit(format!("no distribution with the bound and dry share of \"{site}\" in {season} has mean {mean} and sd {sd}"))
        .with_help("a season that is often dry needs an sd that is large beside its mean")
}

/// A distribution for each season of the record.
pub fn fit_seasons(series: &Series) -> Result<Vec<Margin>> {
    let fit_season = |(season, values): (usize, &Vec<f64>)| {
        let shape = FlowMoments {
            mean: moments::mean(values),
            sd: moments::sd(values),
            skew: moments::skew(values),
        };
        fit(&moments::sorted(values), shape).ok_or_else(|| {
            no_distribution(series.name(), series.calendar().frequency, season, shape)
        })
    };
    series.by_season().iter().enumerate().map(fit_season).collect()
}

/// The distribution with the moments of the ascending `flows` that follows their quantiles best.
fn fit(flows: &[f64], shape: FlowMoments) -> Option<Margin> {
    let least = flows[0];
    if shape.sd == 0.0 {
        return Some(Margin::Constant { value: least });
    }
    let wet =
        if least == 0.0 { &flows[flows.partition_point(|&flow| flow == 0.0)..] } else { flows };
    let dry = 1.0 - wet.len() as f64 / flows.len() as f64;
    let farthest = least - FARTHEST_BOUND * shape.sd;
    // Logarithms are taken from `origin`, which must lie under every candidate's quantiles.
    let origin =
        if least < 0.0 { least - FARTHEST_BOUND / 2.0 * shape.sd } else { farthest.max(0.0) };
    let gaps = if dry > 0.0 { &BOUND_GAPS[..1] } else { &BOUND_GAPS };
    let best_bound = |skew: f64| {
        let candidates = gaps.iter().filter_map(|gap| {
            GammaShape::matching(
                FlowMoments { skew, ..shape },
                dry,
                origin + (1.0 - gap) * (least - origin),
            )
        });
        let mut best: Option<(GammaShape, f64)> = None;
        for candidate in candidates {
            // One that keeps the skew comes before any that does not.
            let to_beat = match best
                .map(|(best, least)| (candidate.misses_skew().cmp(&best.misses_skew()), least))
            {
                Some((Ordering::Greater, _)) => continue,
                Some((Ordering::Equal, least)) => Some(least),
                _ => None,
            };
            best = misfit(&candidate, wet, origin, to_beat).map(|own| (candidate, own)).or(best);
        }
        best.map(|best| best.0)
    };
    // A short record with one great flood has far too low a skew. Keeping it would turn nearly
    // every other year into a trickle, so the skew gives way until the median is of the right order.
    let usual = moments::quantile_of_sorted(wet, 0.5) - origin;
    let is_plausible = |candidate: &GammaShape| {
        candidate
            .wet_quantiles([0.5].into_iter())
            .all(|median| (median - origin) * TRICKLE >= usual)
    };
    let raised =
        |step: u8| shape.skew + libm::expm1(0.08 * f64::from(step)) * shape.skew.abs().max(1.0);
    let with_skew = |skew: f64| Some((best_bound(skew)?, FlowMoments { skew, ..shape }));
    let plausible = (0..40)
        .map_while(|step| with_skew(raised(step)))
        .find(|(candidate, _)| is_plausible(candidate));
    let (best, aim) = plausible.or_else(|| with_skew(shape.skew))?;
    Some(Margin::Gamma(FlowTable::calibrated(best, aim)))
}

/// The mean squared difference between the logs of the candidate's quantiles and of `flows`;
/// `None` as soon as it cannot be under `to_beat`.
fn misfit(candidate: &GammaShape, flows: &[f64], origin: f64, to_beat: Option<f64>) -> Option<f64> {
    let stride = flows.len().div_ceil(CHECKED);
    let checked = || flows.iter().enumerate().step_by(stride);
    let positions = checked().map(|(rank, _)| plotting_position(rank, flows.len()));
    let squared_log = |(quantile, (_, flow)): (f64, (usize, &f64))| {
        let log = libm::log(((quantile - origin) / (flow - origin)).max(1e-300));
        log * log
    };
    let count = checked().count() as f64;
    let add = |sum: f64, term: f64| {
        Some(sum + term).filter(|sum| to_beat.is_none_or(|least| sum / count < least))
    };
    Some(
        candidate.wet_quantiles(positions).zip(checked()).map(squared_log).try_fold(0.0, add)?
            / count,
    )
}

fn bounded(shape: FlowMoments, dry: f64, lower: f64) -> Option<Margin> {
    if shape.sd == 0.0 {
        return Some(Margin::Constant { value: shape.mean });
    }
    Some(Margin::Gamma(FlowTable::calibrated(GammaShape::matching(shape, dry, lower)?, shape)))
}

/// The bound of flows that are known only by their moments: zero, if their mean is above it.
pub fn default_bound(mean: f64, sd: f64) -> f64 {
    (mean - FARTHEST_BOUND * sd).max(if mean > 0.0 { 0.0 } else { f64::MIN })
}

/// The distribution for published moments.
pub fn without_record(shape: FlowMoments) -> Option<Margin> {
    bounded(shape, 0.0, default_bound(shape.mean, shape.sd))
}

/// The distribution `old` moved and stretched to a new mean and sd. Its dry share stays, and a
/// bound that was not negative stops at zero.
pub fn rescaled(old: &Margin, shape: FlowMoments) -> Option<Margin> {
    let Margin::Gamma(table) = old else { return without_record(shape) };
    let (GammaShape { dry, lower, .. }, was) = (table.parameters(), old.moments());
    let moved = shape.mean - (was.mean - lower) * shape.sd / was.sd;
    bounded(
        shape,
        dry,
        if dry > 0.0 { 0.0 } else { moved.max(if lower < 0.0 { f64::MIN } else { 0.0 }) },
    )
}
