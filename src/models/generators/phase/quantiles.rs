//! The distribution of each season's flows: the record's own around that season, with longer tails.

use serde::{Deserialize, Serialize};

use crate::models::generators::latent::{FlowMoments, Node};
use crate::numeric::lanes::{LANES, Lanes, ROUNDER, at_least, at_most, vectorised};
use crate::numeric::normal;
use crate::stats::moments::{mean, quantile_of_sorted};

/// The table spans this many sd either side; one value in three million lies beyond each end.
const REACH: f64 = 5.0;
const CELLS: usize = 40;
const CELLS_PER_SD: f64 = CELLS as f64 / (2.0 * REACH);
/// One value in so many sets the slope of a tail, and never fewer than `FEWEST_IN_TAIL`.
const ONE_IN_TAIL: usize = 50;
const FEWEST_IN_TAIL: usize = 3;

/// Seasons spread evenly over the year, whose distributions those between them blend.
#[derive(Debug, Clone, Copy)]
pub struct Anchors {
    pub count: usize,
    pub period: usize,
}

impl Anchors {
    pub fn season(self, anchor: usize) -> usize {
        anchor * self.period / self.count
    }

    /// The anchors on either side of a season, and the share of the later one.
    pub fn around(self, season: usize) -> ([usize; 2], f64) {
        let earlier = ((season + 1) * self.count - 1) / self.period;
        let (from, to) = (self.season(earlier), self.season(earlier + 1));
        ([earlier, (earlier + 1) % self.count], (season - from) as f64 / (to - from) as f64)
    }
}

/// The number that lies `share` of the way from one to the other.
#[inline(always)]
pub fn between([from, to]: [f64; 2], share: f64) -> f64 {
    from + share * (to - from)
}

/// Flow as a rising function of a normal score.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Quantiles {
    /// The share of the steps that have no flow.
    pub dry: f64,
    /// At even steps of the score from `-REACH` to `REACH`, with straight lines between them.
    flows: Vec<f64>,
}

impl Quantiles {
    /// Those of at least five ascending `flows`, with their mean. Unless the flows are `signed`, 0 is dry.
    pub fn of(flows: &[f64], signed: bool) -> Self {
        let (n, least) = (flows.len(), flows[0]);
        let zeros = if signed { 0 } else { flows.partition_point(|&flow| flow == 0.0) };
        // Past the record each tail is exponential; the low one of a river is so in logarithms.
        let outer = (n / ONE_IN_TAIL).max(FEWEST_IN_TAIL);
        let rise = mean(&flows[n - outer..]) - flows[n - outer - 1];
        let under = |depth: f64| match signed {
            true => least - depth * (flows[outer] - mean(&flows[..outer])),
            false if zeros > 0 => 0.0,
            false => {
                let logs = flows[..outer].iter().map(|flow| libm::log(flow / flows[outer]));
                least * libm::exp(depth * logs.sum::<f64>() / outer as f64)
            }
        };
        let at = |knot: usize| {
            let z = knot as f64 / CELLS_PER_SD - REACH;
            // Each value stands in the middle of its share, as in Hazen's positions.
            let beyond = -libm::log(2.0 * n as f64 * normal::cdf(-z.abs()));
            match beyond > 0.0 {
                true if z < 0.0 => under(beyond),
                true => flows[n - 1] + beyond * rise,
                false => {
                    quantile_of_sorted(flows, (normal::cdf(z) * n as f64 - 0.5) / (n - 1) as f64)
                }
            }
        };
        let mut table = Self { dry: zeros as f64 / n as f64, flows: (0..=CELLS).map(at).collect() };
        let excess = FlowMoments::of_distribution(&table.nodes()).mean - least;
        if excess > 0.0 {
            let stretch = (mean(flows) - least) / excess;
            for flow in table.flows.iter_mut().filter(|flow| **flow > least) {
                *flow = least + stretch * (*flow - least);
            }
        }
        table
    }

    /// A quadrature rule for expectations over the flow.
    pub fn nodes(&self) -> Vec<Node> {
        const PER_SD: f64 = 4.0 * CELLS_PER_SD;
        let map = FlowMap::between([self, self], 0.0);
        let node = |place: usize| {
            let score = (place as f64 + 0.5) / PER_SD - REACH;
            Node { score, weight: normal::density(score) / PER_SD, flow: map.flow(score) }
        };
        (0..4 * CELLS).map(node).collect()
    }

    pub fn least(&self) -> f64 {
        self.flows[0]
    }

    /// Whether numbers from a file make a distribution of finite flows.
    pub fn is_valid(&self) -> bool {
        (0.0..=1.0).contains(&self.dry)
            && self.flows.len() == CELLS + 1
            && self.flows.is_sorted()
            && self.flows.iter().all(|flow| flow.abs() < 1e200)
    }
}

/// One season's distribution, made ready for scores.
pub struct FlowMap {
    /// The score under which there is no flow.
    dry_under: f64,
    flows: [f64; CELLS + 1],
}

impl FlowMap {
    /// Of the season that lies `share` of the way between two anchors.
    pub fn between([from, to]: [&Quantiles; 2], share: f64) -> Self {
        Self {
            dry_under: normal::quantile(between([from.dry, to.dry], share)),
            flows: std::array::from_fn(|knot| between([from.flows[knot], to.flows[knot]], share)),
        }
    }

    #[inline(always)]
    fn flow(&self, z: f64) -> f64 {
        let place = at_most(at_least((z + REACH) * CELLS_PER_SD, 0.0), CELLS as f64);
        let below = at_most(place, (CELLS - 1) as f64).floor();
        // A cast would keep the lanes from being vectorised.
        let cell = ((below + ROUNDER).to_bits() as u8 as usize).min(CELLS - 1);
        let ends = [self.flows[cell], self.flows[cell + 1]];
        if z < self.dry_under { 0.0 } else { between(ends, place - below) }
    }

    /// The flows of the first lanes, from a score for each of them.
    pub fn flows(&self, scores: &[f32]) -> Lanes {
        if let Ok(every_lane) = scores.try_into() {
            return flows_of(self, every_lane);
        }
        let mut padded = [0.0; LANES];
        padded[..scores.len()].copy_from_slice(scores);
        flows_of(self, &padded)
    }
}

vectorised! {
    fn flows_of(map: &FlowMap, scores: &[f32; LANES]) -> Lanes {
        let mut row = [0.0; LANES];
        for lane in 0..LANES {
            row[lane] = map.flow(f64::from(scores[lane]));
        }
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_season_lies_between_its_anchors() {
        for (count, period) in [(37, 365), (12, 12), (1, 1), (1, 4), (5, 12)] {
            let anchors = Anchors { count, period };
            for season in 0..period {
                let ([earlier, _], share) = anchors.around(season);
                let ends = [earlier, earlier + 1].map(|anchor| anchors.season(anchor) as f64);
                assert!((0.0..1.0).contains(&share), "{season} of {period}");
                assert!((between(ends, share) - season as f64).abs() < 1e-9);
            }
        }
    }
}
