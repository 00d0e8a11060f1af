//! A record changed to have another mean and sd in each season.

use crate::error::{Error, Result};
use crate::models::Factors;
use crate::models::latent::record::season_list;
use crate::numeric::search;
use crate::series::Series;
use crate::stats::moments::{max, mean, min, sd};

/// Each season's mean and sd times its factors. Flows that are never negative are raised to a
/// power and scaled, so that they stay so and keep their ranks; others are moved and stretched.
pub fn by_season(series: &Series, factors: &Factors) -> Result<Series> {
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
