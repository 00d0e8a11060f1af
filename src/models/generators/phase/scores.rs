//! From one site's record to its seasons' distributions, and the scores whose spectrum is kept.

use serde::{Deserialize, Serialize};

use super::departures::Departures;
use super::quantiles::{Anchors, Quantiles, between};
use crate::numeric::matrix::reciprocal;
use crate::numeric::{normal, search};
use crate::series::Series;
use crate::stats::moments::{mean, min, sd, sorted};

/// Whose spectrum is kept. A normal process cannot keep both, as floods fade faster than low flows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Spectrum {
    /// That of the flows themselves, which the floods dominate.
    Flows,
    /// That of their normal scores, as in the papers.
    Scores,
}

/// What is fitted at one site.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Site {
    /// At each of the anchors.
    pub quantiles: Vec<Quantiles>,
    /// The share of the standardised flows in `scores`; the rest is their normal scores.
    pub flow_weight: f64,
    /// The series whose phases are drawn anew.
    pub scores: Vec<f64>,
}

/// The record at the seasons around one anchor.
struct Window {
    /// As `ranking_keys` gives them, in ascending order.
    keys: Vec<f64>,
    mean: f64,
    sd: f64,
}

impl Window {
    /// The share of the keys under `key`, with half of those that equal it.
    fn share_under(&self, key: f64) -> f64 {
        let under = self.keys.partition_point(|&own| own < key);
        let up_to = self.keys.partition_point(|&own| own <= key);
        (under + up_to) as f64 / 2.0 / self.keys.len() as f64
    }
}

impl Site {
    /// Each distribution takes in `window` seasons on either side. The scores have the record's gaps.
    pub fn fit(record: &Series, window: usize, spectrum: Spectrum) -> (Self, Departures) {
        let (flows, calendar, period) = (record.values(), record.calendar(), record.period());
        // So close that each season lies in the windows of both its anchors.
        let anchors = Anchors { count: period.div_ceil(window.max(1)), period };
        let signed = min(flows) < 0.0;
        let keys = if signed { flows.to_vec() } else { ranking_keys(flows) };
        let seasons: Vec<usize> = (0..flows.len()).map(|step| calendar.season(step)).collect();
        let mut by_season = vec![Vec::new(); period];
        keys.iter().zip(&seasons).for_each(|(&key, &season)| by_season[season].push(key));
        let (mut windows, mut quantiles) = (Vec::new(), Vec::new());
        for first in (0..anchors.count).map(|anchor| anchors.season(anchor) + period - window) {
            let near = (first..=first + 2 * window).flat_map(|season| &by_season[season % period]);
            let keys = sorted(&near.copied().collect::<Vec<_>>());
            let own: Vec<f64> =
                keys.iter().map(|&key| if signed { key } else { key.max(0.0) }).collect();
            quantiles.push(Quantiles::of(&own, signed));
            windows.push(Window { keys, mean: mean(&own), sd: sd(&own) });
        }
        let mut steps = vec![Step::GAP; flows.len()];
        for step in (0..flows.len()).filter(|&step| !flows[step].is_nan()) {
            let (near, share) = anchors.around(seasons[step]);
            let near = near.map(|anchor| &windows[anchor]);
            let departure = flows[step] - between(near.map(|own| own.mean), share);
            let under = between(near.map(|own| own.share_under(keys[step])), share);
            steps[step] = Step {
                departure,
                standardised: departure * reciprocal(between(near.map(|own| own.sd), share)),
                normal: normal::quantile(under),
            };
        }
        let departures =
            Departures::new(steps.iter().map(|step| step.departure).collect(), &quantiles);
        let flow_weight = match spectrum {
            Spectrum::Flows => flow_weight(&steps, &departures, period),
            Spectrum::Scores => 0.0,
        };
        let scores = steps.iter().map(|step| step.score(flow_weight)).collect();
        (Self { quantiles, flow_weight, scores }, departures)
    }
}

/// The flows, with each 0 made negative by its distance from the nearest flow. Scores then sink and
/// rise through a dry spell; equal ones would jump at its ends, and cut the generated spells short.
fn ranking_keys(flows: &[f64]) -> Vec<f64> {
    let mut keys: Vec<f64> =
        flows.iter().map(|&flow| if flow == 0.0 { f64::MIN } else { flow }).collect();
    for _ in ["forward", "backward"] {
        let mut depth = -(flows.len() as f64);
        for key in &mut keys {
            depth = if *key > 0.0 { 0.0 } else { depth - 1.0 };
            if *key < 0.0 {
                *key = key.max(depth);
            }
        }
        keys.reverse();
    }
    keys
}

/// One flow beside those of its season.
#[derive(Clone, Copy)]
struct Step {
    /// From their mean.
    departure: f64,
    standardised: f64,
    normal: f64,
}

impl Step {
    const GAP: Self = Self { departure: f64::NAN, standardised: f64::NAN, normal: f64::NAN };

    fn score(&self, flow_weight: f64) -> f64 {
        between([self.normal, self.standardised], flow_weight)
    }
}

/// The weight under which the generated flows' autocorrelations, at lags 1, 2, 4 and so on up to an
/// eighth of a year, are nearest the record's. Normal scores alone give too much, and flows too little.
fn flow_weight(steps: &[Step], departures: &Departures, period: usize) -> f64 {
    let lags = (0..=(period / 8).max(1).ilog2()).map(|power| 1 << power);
    let wanted: Vec<_> = lags
        .map(|lag| (lag, departures.correlation(departures, lag)))
        .filter(|(_, recorded)| !recorded.is_nan())
        .map(|(lag, recorded)| (correlation_by_weight(steps, lag), recorded))
        .collect();
    if wanted.is_empty() {
        return 0.0;
    }
    let link = departures.link(departures);
    let misses = |weight: f64| {
        let each = wanted.iter().map(|(scores, recorded)| link(scores(weight)) - recorded);
        each.map(|miss| miss * miss).sum()
    };
    search::minimum(misses, 0.0, 1.0, 0.02)
}

/// The scores' correlation at `lag`, as a function of the flows' weight. A score is linear in the
/// weight, so the covariances of its two parts serve for every weight.
fn correlation_by_weight(steps: &[Step], lag: usize) -> impl Fn(f64) -> f64 + use<> {
    let (mut pairs, mut sums, mut products) = (0.0, [0.0; 4], [[0.0; 4]; 4]);
    for (earlier, later) in steps.iter().zip(&steps[lag..]) {
        let parts = [earlier.normal, earlier.standardised, later.normal, later.standardised];
        if !(earlier.normal + later.normal).is_nan() {
            pairs += 1.0;
            for i in 0..4 {
                sums[i] += parts[i];
                (0..4).for_each(|j| products[i][j] += parts[i] * parts[j]);
            }
        }
    }
    move |weight| {
        let of_parts = |i: usize, j: usize| products[i][j] - sums[i] * sums[j] / pairs;
        let with_score = |i: usize, j: usize| between([of_parts(i, j), of_parts(i, j + 1)], weight);
        let covariance = |i, j| between([with_score(i, j), with_score(i + 1, j)], weight);
        (covariance(0, 2) / (covariance(0, 0) * covariance(2, 2)).sqrt()).clamp(-1.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::correlation::pearson;

    #[test]
    fn the_correlation_by_weight_is_that_of_the_blended_scores() {
        let step = |t: usize| {
            let normal = libm::sin(0.3 * t as f64) + libm::sin((t * t) as f64);
            let whole = Step { departure: 0.0, standardised: libm::exp(normal) - 1.0, normal };
            if t % 17 == 3 { Step::GAP } else { whole }
        };
        let steps: Vec<Step> = (0..200).map(step).collect();
        for (lag, weight) in [(1, 0.0), (1, 0.3), (4, 0.8), (32, 1.0)] {
            let scores = steps.iter().map(|step| step.score(weight));
            let direct = pearson(scores.clone().zip(scores.skip(lag)));
            assert!((correlation_by_weight(&steps, lag)(weight) - direct).abs() < 1e-12);
        }
    }
}
