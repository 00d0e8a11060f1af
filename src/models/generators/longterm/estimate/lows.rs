//! Gives each year's driest season the flows that it has in the record.
//!
//! Dry seasons follow one another more closely than normal scores do, and rest on groundwater or
//! on releases. Left alone, the curves make the driest month of a dry year about a tenth too low.

use super::curves::with_moments;
use crate::error::Result;
use crate::models::generators::longterm::curve::{Curve, Lift, Rising};
use crate::models::generators::longterm::seasonal::SeasonalMemory;
use crate::models::generators::longterm::year::Year;
use crate::numeric::lanes::{LANES, Lanes, at_most, combination};
use crate::numeric::normal::plotting_position;
use crate::numeric::random::Streams;
use crate::series::Series;
use crate::stats::moments::{min, quantile_of_sorted, sorted};

const FEWEST_YEARS: usize = 8;
/// A record of this many years would be believed by half.
const HALF_TRUSTED_YEARS: f64 = 5.0;
/// The rarer lows of a record are too uncertain to be fitted to.
const RAREST: f64 = 0.04;
const LARGEST_SHARE: f64 = 0.7;
/// In each lane of the sample.
const SAMPLED_YEARS: usize = 512;

/// The `curves` of `record`, with one lift for all seasons and each season's mean and sd as they were.
pub fn lifted(record: &Series, curves: Vec<Curve>, memory: &SeasonalMemory) -> Result<Vec<Curve>> {
    let rising: Vec<Rising> = curves.iter().filter_map(Curve::rising).copied().collect();
    if curves.len() == 1 || rising.len() < curves.len() || min(record.values()) <= 0.0 {
        return Ok(curves);
    }
    // Years from the wettest season do not part a dry spell.
    let usual = |season: &usize| rising[*season].flow(0.0);
    let first = (0..rising.len()).max_by(|a, b| usual(a).total_cmp(&usual(b))).unwrap_or(0);
    let year = Year { period: rising.len(), first };
    let years = year.split(record.calendar(), record.values());
    let whole = years.iter().filter(|flows| flows.iter().all(|flow| !flow.is_nan()));
    let recorded = sorted(&whole.map(|flows| libm::log(min(flows))).collect::<Vec<_>>());
    if recorded.len() < FEWEST_YEARS {
        return Ok(curves);
    }
    let Some(lift) = best_lift(&recorded, &sampled_lows(&rising, memory, year)) else {
        return Ok(curves);
    };
    let lift_one = |(curve, old): (Curve, Rising)| {
        let (was, under) = (curve.moments(), lift.under - libm::log(old.scale));
        let new = with_moments(Rising { lift: Lift { under, ..lift }, ..old }, was.mean, was.sd)?;
        Ok(new.filter(Curve::is_valid).unwrap_or(curve))
    };
    curves.into_iter().zip(rising).map(lift_one).collect()
}

/// The logarithms of many years' least flows, in ascending order.
fn sampled_lows(curves: &[Rising], memory: &SeasonalMemory, year: Year) -> Vec<f64> {
    let period = year.period;
    let mut scores: Vec<Lanes> = vec![[0.0; LANES]; (SAMPLED_YEARS + 1) * period];
    Streams::new(0, 0).normals(&mut scores);
    let mut lows = vec![[f64::INFINITY; LANES]; SAMPLED_YEARS];
    // By season: the weights of the last year's scores in time order, and then that of the noise.
    let weights = |season: usize| -> Vec<f64> {
        let past = (1..=period).rev().map(|lag| memory.weight(season, lag));
        past.chain([memory.sigma2[season].sqrt()]).collect()
    };
    let weights: Vec<Vec<f64>> = (0..period).map(weights).collect();
    let log_scales: Vec<f64> = curves.iter().map(|curve| libm::log(curve.scale)).collect();
    for step in period..scores.len() {
        let season = (year.first + step) % period;
        scores[step] = combination(&weights[season], &scores[step - period..=step]);
        for (low, &score) in lows[step / period - 1].iter_mut().zip(&scores[step]) {
            *low = at_most(log_scales[season] + curves[season].height(score), *low);
        }
    }
    sorted(lows.as_flattened())
}

/// The lift of log flows that takes the `sampled` quantiles closest to the `recorded` ones.
fn best_lift(recorded: &[f64], sampled: &[f64]) -> Option<Lift> {
    let years = recorded.len() as f64;
    let position = |rank: usize| plotting_position(rank, recorded.len());
    let pairs: Vec<(f64, f64)> = (0..recorded.len())
        .filter(|&rank| position(rank) >= RAREST)
        .map(|rank| (quantile_of_sorted(sampled, position(rank)), recorded[rank]))
        .collect();
    let from_decile = |decile: u8| {
        let under = quantile_of_sorted(sampled, f64::from(decile) / 10.0);
        let (mut products, mut squares) = (0.0, f64::MIN_POSITIVE);
        for (own, wanted) in pairs.iter().filter(|(own, _)| *own < under) {
            products += (under - own) * (wanted - own);
            squares += (under - own) * (under - own);
        }
        let share = (products / squares).clamp(0.0, LARGEST_SHARE);
        let gain = share * (2.0 * products - share * squares);
        let share = share * years / (years + HALF_TRUSTED_YEARS);
        (gain, Lift { under, share, most: share * (under - pairs[0].0) })
    };
    let (gain, lift) = (1..10).map(from_decile).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (gain > 0.0).then_some(lift)
}
