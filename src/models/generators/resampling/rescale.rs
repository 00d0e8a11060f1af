//! A record changed to have another mean and sd in each season.

use super::scheme::Scheme;
use crate::error::{Error, Result};
use crate::models::Factors;
use crate::models::generators::record::season_list;
use crate::models::simulate::Plan;
use crate::numeric::lanes::LANES;
use crate::numeric::random::Streams;
use crate::numeric::search;
use crate::series::{Frame, Series};
use crate::stats::moments::{max, mean, min, sd};
use crate::stats::seasonal::SeasonalStats;

/// How many times the factors are corrected.
pub const CORRECTIONS: usize = 3;
/// Years in each lane of the sample that measures the flows. It always has the same seed, so its
/// errors largely cancel in a ratio.
const SAMPLE_YEARS: usize = 1_000;

/// Each site's statistics in a sample of what `scheme` generates from `source`.
pub(super) fn generated_moments(scheme: &dyn Scheme, source: &Frame) -> Result<Vec<SeasonalStats>> {
    let (sites, plan) = (
        source.columns().len(),
        Plan::new(source.calendar(), SAMPLE_YEARS * source.calendar().period()),
    );
    let mut rows = vec![[0.0; LANES]; plan.steps * sites];
    scheme.simulator(source, source, &plan)?.start(Streams::new(0, 0))?.advance(&mut rows)?;
    let of_site = |(site, series): (usize, &Series)| {
        let lanes = (0..LANES)
            .flat_map(|lane| rows.iter().skip(site).step_by(sites).map(move |row| row[lane]));
        Ok(SeasonalStats::of(&series.with_values(lanes.collect())?))
    };
    source.columns().iter().enumerate().map(of_site).collect()
}

/// Moves the factors `applied` to the record by as much as the flows missed those `wanted`.
pub fn correct(
    applied: &mut Factors,
    wanted: &Factors,
    before: &SeasonalStats,
    after: &SeasonalStats,
) {
    let moments = [
        (&mut applied.mean, &wanted.mean, &before.mean, &after.mean),
        (&mut applied.sd, &wanted.sd, &before.sd, &after.sd),
    ];
    for (applied, wanted, before, after) in moments {
        for (season, factor) in applied.iter_mut().enumerate() {
            let miss = wanted[season] * before[season] / after[season];
            // A moment at or near zero gives no ratio to go by.
            if (0.5..2.0).contains(&miss) {
                *factor *= miss;
            }
        }
    }
}

/// Each site under its own factors.
pub fn sites(source: &Frame, factors: &[Factors]) -> Result<Frame> {
    Frame::new(
        source
            .columns()
            .iter()
            .zip(factors)
            .map(|(series, factors)| by_season(series, factors))
            .collect::<Result<_>>()?,
    )
}

/// Each season's mean and sd times its factors. Flows that are never negative are raised to a
/// power and scaled, so that they stay so and keep their ranks; others are moved and stretched.
fn by_season(series: &Series, factors: &Factors) -> Result<Series> {
    let signed = min(series.values()) < 0.0;
    let change = |(season, values): (usize, &Vec<f64>)| -> Result<Box<dyn Fn(f64) -> f64>> {
        let (was, stretch, largest) = (mean(values), factors.sd[season], max(values));
        let (centre, spread) = (was * factors.mean[season], sd(values) * stretch);
        if signed || spread == 0.0 {
            return Ok(Box::new(move |flow| centre + (flow - was) * stretch));
        }
        let raised = |power: f64| {
            values.iter().map(|flow| libm::pow(flow / largest, power)).collect::<Vec<f64>>()
        };
        let power = search::root(
            |power| sd(&raised(power)) / mean(&raised(power)) - spread / centre,
            1e-3,
            50.0,
            1e-12,
        )
        .ok_or_else(|| {
            let season = season_list(series.calendar().frequency, &[season]);
            Error::fit(format!(
                "no power of the flows of \"{}\" in {season} has the mean and sd asked for",
                series.name()
            ))
            .with_help("use milder factors, or adjust multiscale()")
        })?;
        let scale = centre / mean(&raised(power));
        Ok(Box::new(move |flow| scale * libm::pow(flow / largest, power)))
    };
    let changes = series.by_season().iter().enumerate().map(change).collect::<Result<Vec<_>>>()?;
    series.with_values(
        series
            .values()
            .iter()
            .enumerate()
            .map(|(step, &flow)| changes[series.calendar().season(step)](flow))
            .collect(),
    )
}
