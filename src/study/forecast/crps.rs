//! The continuous ranked probability score (Matheson and Winkler, 1976): the error of a whole
//! forecast distribution, in the data's units. For a forecast without spread it is the absolute error.

use crate::error::Result;
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::numeric::normal;
use crate::stats::moments::sorted;

/// A forecast's quantiles are found at this many scores either side of its median, so far apart.
const SCORES: usize = 8;
const SPACING: f64 = 0.5;
/// The parts into which the span between two of them is cut.
const PARTS: usize = 25;

/// Forecasts of the same steps with ever wider intervals, by level and then site.
pub struct Ladder(Vec<Vec<SiteForecast>>);

impl Ladder {
    /// Widens `sites`, the answer to `request`, if they are normal; and else asks `forecast` again.
    pub fn new(
        sites: &[SiteForecast],
        request: &ForecastRequest,
        mut forecast: impl FnMut(&ForecastRequest) -> Result<Vec<SiteForecast>>,
    ) -> Result<Self> {
        let is_normal = sites.iter().all(|site| site.normal.len() == request.steps);
        let rung = |rung: usize| {
            let z = rung as f64 * SPACING;
            match is_normal {
                true => Ok(sites.iter().map(|site| widened(site, z)).collect()),
                false => forecast(&ForecastRequest {
                    level: 2.0 * normal::cdf(z) - 1.0,
                    ..request.clone()
                }),
            }
        };
        (1..=SCORES).map(rung).collect::<Result<_>>().map(Self)
    }

    /// Twice the quantile loss, integrated over all probabilities.
    pub fn crps(&self, site: usize, step: usize, observed: f64) -> f64 {
        let (lower, upper) = (
            self.0.iter().rev().map(|sites| sites[site].lower[step]),
            self.0.iter().map(|sites| sites[site].upper[step]),
        );
        let quantiles: Vec<f64> =
            lower.chain([self.0[0][site].median[step]]).chain(upper).collect();
        let loss = |part: usize| {
            let place = (part as f64 + 0.5) / PARTS as f64;
            let z = (place - SCORES as f64) * SPACING;
            let miss = observed - interpolated(&quantiles, place);
            miss * (normal::cdf(z) - f64::from(miss < 0.0)) * normal::density(z)
        };
        2.0 * (0..2 * SCORES * PARTS).map(loss).sum::<f64>() * SPACING / PARTS as f64
    }
}

/// A normal forecast with an interval of `z` standard errors.
fn widened(site: &SiteForecast, z: f64) -> SiteForecast {
    let at = |z: f64| {
        let steps = site.normal.iter().zip(&site.se);
        steps.map(|(&(scale, centre), se)| scale.inverse(centre + z * se)).collect()
    };
    SiteForecast {
        median: site.median.clone(),
        lower: at(-z),
        upper: at(z),
        ..SiteForecast::default()
    }
}

/// The cubic through the four `values` nearest to `place`.
fn interpolated(values: &[f64], place: f64) -> f64 {
    let first = (place as usize).saturating_sub(1).min(values.len() - 4);
    let weight = |own: usize| {
        (0..4)
            .filter(|&other| other != own)
            .map(|other| (place - (first + other) as f64) / (own as f64 - other as f64))
            .product::<f64>()
    };
    (0..4).map(|own| weight(own) * values[first + own]).sum()
}

/// The score of taking any of `sample` as equally likely.
pub fn of_sample(sample: &[f64], observed: f64) -> f64 {
    let (sample, n) = (sorted(sample), sample.len() as f64);
    let term = |(rank, value): (usize, &f64)| {
        (value - observed).abs() - value * (2.0 * rank as f64 + 1.0 - n) / n
    };
    sample.iter().enumerate().map(term).sum::<f64>() / n
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::series::Transform;

    fn crps(transform: Transform, observed: f64) -> f64 {
        let one_step = |request: &ForecastRequest| {
            let mut forecast = SiteForecast::default();
            forecast.push_normal(transform, 1.0, 0.8, request.z());
            Ok(vec![forecast])
        };
        let request = ForecastRequest::new(1);
        let [widened, asked] = [one_step(&request).unwrap(), vec![SiteForecast::default()]]
            .map(|sites| Ladder::new(&sites, &request, one_step).unwrap().crps(0, 0, observed));
        assert!((widened / asked - 1.0).abs() < 1e-9);
        widened
    }

    #[test]
    fn it_agrees_with_the_closed_forms_of_the_normal_and_the_lognormal() {
        for observed in [0.3, 1.1, 4.0, 20.0] {
            let z = (observed - 1.0) / 0.8;
            let normal = 0.8
                * (z * (2.0 * normal::cdf(z) - 1.0) + 2.0 * normal::density(z)
                    - std::f64::consts::PI.sqrt().recip());
            let z = (f64::ln(observed) - 1.0) / 0.8;
            let lognormal = observed * (2.0 * normal::cdf(z) - 1.0)
                - 2.0
                    * f64::exp(1.32)
                    * (normal::cdf(z - 0.8) + normal::cdf(0.8 / 2f64.sqrt()) - 1.0);
            for (got, wanted) in [
                (crps(Transform::None, observed), normal),
                (crps(Transform::Log { shift: 0.0 }, observed), lognormal),
            ] {
                assert!((got / wanted - 1.0).abs() < 1e-3, "{observed}: {got} against {wanted}");
            }
        }
    }

    #[test]
    fn a_sample_is_scored_by_its_distances() {
        // The mean distance from 2 is 5/3, and the mean distance between two draws 16/9.
        assert!((of_sample(&[5.0, 1.0, 3.0], 2.0) - (5.0 / 3.0 - 8.0 / 9.0)).abs() < 1e-12);
    }
}
