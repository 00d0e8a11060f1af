//! A season's flows as a dry share, a lower bound and a generalised gamma, tabulated against
//! the latent normal.
//!
//! The table, with straight lines between its knots, is the distribution: its moments are the
//! ones that are matched and reported.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::moments::{FlowMoments, Node};
use crate::error::{Error, Result};
use crate::models::ensure;
use crate::numeric::lanes::{LANES, Lanes, ROUNDER, at_least, at_most};
use crate::numeric::log_gamma::{Quantiles, cumulants};
use crate::numeric::{normal, search};

const CELLS: usize = 128;
/// The table spans this many sd either side; one value in a billion lies beyond.
const REACH: f64 = 6.0;
/// The shapes tried: from a tail far heavier than the lognormal's to nearly a power law.
const SHAPES: (f64, f64) = (-2.0, 10.0);

/// With probability `dry` the flow is 0. Otherwise it is `lower + scale exp(sigma w)`, where `w`
/// is log-gamma with shape `q`.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct GammaShape {
    /// The share of years in which the season is dry.
    pub dry: f64,
    /// The bound of the flows that are not dry.
    pub lower: f64,
    /// Their size above the bound.
    pub scale: f64,
    /// Their spread, in logarithms.
    pub sigma: f64,
    /// 0 gives the lognormal, `sigma` the gamma and 1 the Weibull.
    pub q: f64,
}

impl GammaShape {
    /// The member with this mean and sd, and the skew nearest to the one wanted. `None` if the
    /// bound or the dry share leaves no room for them.
    pub fn matching(wanted: FlowMoments, dry: f64, lower: f64) -> Option<Self> {
        let wet = wet_part(wanted, dry);
        let cv = wet.sd / (wet.mean - lower);
        if !(1e-3..1e3).contains(&cv) {
            return None;
        }
        let log_spread = libm::log1p(cv * cv).sqrt();
        let sigma_for = |q: f64| {
            let cumulant = cumulants(q);
            let highest = if q < 0.0 { (-0.5 / q).min(200.0) } else { 200.0 };
            let gap = |sigma: f64| {
                (cumulant(2.0 * sigma) - 2.0 * cumulant(sigma)).max(0.0).sqrt() - log_spread
            };
            search::root(gap, 0.0, highest, 1e-9 * cv)
        };
        let skew_gap = |q: f64| {
            let Some(sigma) = sigma_for(q) else { return f64::INFINITY };
            let cumulant = cumulants(q);
            let skew = (libm::expm1(cumulant(3.0 * sigma) - 3.0 * cumulant(sigma)) - 3.0 * cv * cv)
                / (cv * cv * cv);
            libm::asinh(skew) - libm::asinh(wet.skew)
        };
        let q = search::root(skew_gap, SHAPES.0, SHAPES.1, 1e-6)
            .unwrap_or_else(|| if skew_gap(SHAPES.1) > 0.0 { SHAPES.1 } else { SHAPES.0 });
        let sigma = sigma_for(q)?;
        Some(Self {
            dry,
            lower,
            scale: (wet.mean - lower) * libm::exp(-cumulants(q)(sigma)),
            sigma,
            q,
        })
    }

    /// Whether the skew that was wanted lies beyond the family's.
    pub fn misses_skew(&self) -> bool {
        self.q == SHAPES.0 || self.q == SHAPES.1
    }

    /// The quantiles of the flows that are not dry, at ascending probabilities.
    pub fn wet_quantiles(
        &self,
        probabilities: impl Iterator<Item = f64>,
    ) -> impl Iterator<Item = f64> {
        let mut quantiles = Quantiles::new(self.q);
        probabilities.map(move |p| {
            self.lower + self.scale * libm::exp(self.sigma * quantiles.at(p, 1.0 - p))
        })
    }
}

/// The moments of the flows that are not dry, given those of all flows.
fn wet_part(all: FlowMoments, dry: f64) -> FlowMoments {
    let mean = all.mean / (1.0 - dry);
    // Moments about the wet mean, in units of the sd, less what the zeros add to them.
    let (offset, zero) = ((all.mean - mean) / all.sd, -mean / all.sd);
    let second = (1.0 + offset * offset - dry * zero * zero) / (1.0 - dry);
    let third = (all.skew + 3.0 * offset + offset * offset * offset - dry * zero * zero * zero)
        / (1.0 - dry);
    FlowMoments { mean, sd: all.sd * second.sqrt(), skew: third / (second * second.sqrt()) }
}

/// Flow as a rising function of the latent normal.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "GammaShape", try_from = "GammaShape")]
pub struct FlowTable {
    parameters: GammaShape,
    /// The score of the first knot; any below it gives the same flow.
    start: f64,
    cells_per_sd: f64,
    flows: Arc<[f64; CELLS + 1]>,
}

impl FlowTable {
    /// The table near `parameters`, which match `wanted`, that has those moments itself.
    pub fn calibrated(parameters: GammaShape, wanted: FlowMoments) -> Self {
        let table = Self::with_mean_and_sd(parameters, wanted);
        // A straight line follows the steep rise from a dry share badly, which costs a little skew.
        // A larger miss lies in the far tail, where aiming higher would not help.
        let miss = wanted.skew - FlowMoments::of_distribution(&table.nodes()).skew;
        if parameters.dry == 0.0 || miss.abs() > 0.1 * wanted.skew.abs().max(1.0) {
            return table;
        }
        let aim = FlowMoments { skew: wanted.skew + miss, ..wanted };
        GammaShape::matching(aim, parameters.dry, parameters.lower)
            .map_or(table, |aimed| Self::with_mean_and_sd(aimed, wanted))
    }

    fn with_mean_and_sd(mut parameters: GammaShape, wanted: FlowMoments) -> Self {
        let logs = Self::log_gamma_knots(parameters);
        let unit = |sigma: f64| {
            Self::build(GammaShape { lower: 0.0, scale: 1.0, sigma, ..parameters }, &logs)
        };
        let weights = unit(parameters.sigma).weights();
        let moments = |sigma: f64| FlowMoments::of_distribution(&unit(sigma).nodes_with(&weights));
        let above_bound = wanted.mean - parameters.lower;
        let gap = |sigma: f64| {
            let FlowMoments { mean, sd, .. } = moments(sigma);
            sd / mean - wanted.sd / above_bound
        };
        let near = |by: f64| {
            search::root(
                gap,
                parameters.sigma / by,
                parameters.sigma * by,
                1e-10 * parameters.sigma,
            )
        };
        let sigma = near(1.02).or_else(|| near(3.0)).unwrap_or(parameters.sigma);
        (parameters.scale, parameters.sigma) = (above_bound / moments(sigma).mean, sigma);
        Self::build(parameters, &logs)
    }

    fn first_score(dry: f64) -> f64 {
        if dry > 0.0 { normal::quantile(dry) } else { -REACH }
    }

    fn log_gamma_knots(parameters: GammaShape) -> [f64; CELLS + 1] {
        let (dry, start) = (parameters.dry, Self::first_score(parameters.dry));
        let mut quantiles = Quantiles::new(parameters.q);
        std::array::from_fn(|knot| {
            let z = start + (REACH - start) * knot as f64 / CELLS as f64;
            if knot == 0 && dry > 0.0 {
                f64::NEG_INFINITY
            } else {
                quantiles.at((normal::cdf(z) - dry) / (1.0 - dry), normal::cdf(-z) / (1.0 - dry))
            }
        })
    }

    fn build(parameters: GammaShape, logs: &[f64; CELLS + 1]) -> Self {
        let start = Self::first_score(parameters.dry);
        let flows =
            logs.map(|w| parameters.lower + parameters.scale * libm::exp(parameters.sigma * w));
        Self {
            parameters,
            start,
            cells_per_sd: CELLS as f64 / (REACH - start),
            flows: Arc::new(flows),
        }
    }

    /// What it was built from.
    pub fn parameters(&self) -> GammaShape {
        self.parameters
    }

    /// The cell that holds score `z`, and how far along it `z` lies.
    #[inline(always)]
    fn locate(&self, z: f64) -> (usize, f64) {
        let place =
            at_most(at_least((z - self.start) * self.cells_per_sd, 0.0), CELLS as f64 - 1e-9);
        // Rounding to even sends -0.5 to 0, and any other tie to a cell whose end is the place.
        let rounded = (place - 0.5) + ROUNDER;
        (rounded.to_bits() as usize % CELLS, place - (rounded - ROUNDER))
    }

    /// The flows at the two ends of a cell.
    #[inline(always)]
    fn ends(&self, cell: usize) -> (f64, f64) {
        (self.flows[cell % CELLS], self.flows[cell % CELLS + 1])
    }

    /// The flow at score `z`.
    pub fn flow(&self, z: f64) -> f64 {
        let (cell, along) = self.locate(z);
        let (low, high) = self.ends(cell);
        low + along * (high - low)
    }

    /// `flow` for a row of scores, in place.
    #[inline(always)]
    pub fn map_row(&self, row: &mut Lanes) {
        let (mut cells, mut low, mut high) = ([0; LANES], [0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            (cells[lane], row[lane]) = self.locate(row[lane]);
        }
        for lane in 0..LANES {
            (low[lane], high[lane]) = self.ends(cells[lane]);
        }
        for lane in 0..LANES {
            row[lane] = low[lane] + row[lane] * (high[lane] - low[lane]);
        }
    }

    /// The score of a flow. A dry season gets the mean of the scores that are dry.
    pub fn score(&self, flow: f64) -> f64 {
        if self.parameters.dry > 0.0 && flow <= 0.0 {
            return -normal::density(self.start) / self.parameters.dry;
        }
        let cell = self.flows.partition_point(|&knot| knot <= flow).clamp(1, CELLS) - 1;
        let (low, high) = self.ends(cell);
        let along = if high > low { ((flow - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 };
        self.start + (cell as f64 + along) / self.cells_per_sd
    }

    fn half_knot(&self, index: usize) -> f64 {
        self.start + index as f64 / (2.0 * self.cells_per_sd)
    }

    /// Simpson's weights at the knots and midpoints, with the tails' mass on the two ends.
    fn weights(&self) -> Vec<f64> {
        let simpson = |index: usize| {
            if index.is_multiple_of(2 * CELLS) { 1.0 } else { [2.0, 4.0][index % 2] }
        };
        let mut weights: Vec<f64> = (0..=2 * CELLS)
            .map(|i| simpson(i) * normal::density(self.half_knot(i)) / (6.0 * self.cells_per_sd))
            .collect();
        weights[0] += normal::cdf(self.start);
        weights[2 * CELLS] += normal::cdf(-REACH);
        weights
    }

    fn nodes_with(&self, weights: &[f64]) -> Vec<Node> {
        let flow = |index: usize| (self.flows[index / 2] + self.flows[index.div_ceil(2)]) / 2.0;
        weights
            .iter()
            .enumerate()
            .map(|(index, &weight)| Node {
                score: self.half_knot(index),
                weight,
                flow: flow(index),
            })
            .collect()
    }

    /// A quadrature rule for expectations over the flow.
    pub(super) fn nodes(&self) -> Vec<Node> {
        self.nodes_with(&self.weights())
    }
}

impl From<FlowTable> for GammaShape {
    fn from(table: FlowTable) -> Self {
        table.parameters
    }
}

impl TryFrom<GammaShape> for FlowTable {
    type Error = Error;

    fn try_from(parameters: GammaShape) -> Result<Self> {
        let GammaShape { dry, lower, scale, sigma, q } = parameters;
        let fault = "a season's distribution has parameters out of range";
        ensure(
            (0.0..1.0 - 1e-8).contains(&dry)
                && (dry == 0.0 || lower == 0.0)
                && scale > 0.0
                && sigma > 0.0
                && (SHAPES.0..=SHAPES.1).contains(&q),
            fault,
        )?;
        let table = Self::build(parameters, &Self::log_gamma_knots(parameters));
        ensure(table.flows.iter().all(|flow| flow.abs() < 1e300), fault).map(|()| table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gammas_moments_give_a_gamma() {
        let found =
            GammaShape::matching(FlowMoments { mean: 15.0, sd: 5.0, skew: 1.0 }, 0.0, 5.0).unwrap();
        assert!(
            (found.q - 0.5).abs() < 1e-5
                && (found.sigma - 0.5).abs() < 1e-5
                && (found.scale - 10.0).abs() < 1e-3,
            "{found:?}"
        );
    }

    #[test]
    fn tables_keep_the_moments_and_invert() {
        for (skew, dry, lower) in
            [(1.2, 0.0, 2.0), (4.0, 0.0, 0.0), (0.6, 0.0, -30.0), (1.0, 0.3, 0.0)]
        {
            let wanted = FlowMoments { mean: 10.0, sd: 9.0, skew };
            let table =
                FlowTable::calibrated(GammaShape::matching(wanted, dry, lower).unwrap(), wanted);
            // A far finer rule than the table's own.
            let node = |z: f64| Node {
                score: z,
                weight: normal::density(z) / 1000.0,
                flow: table.flow(z),
            };
            let got = FlowMoments::of_distribution(
                &(-7000..7000).map(|i| node(f64::from(i) / 1000.0)).collect::<Vec<_>>(),
            );
            assert!(
                (got.mean - 10.0).abs() < 1e-3
                    && (got.sd - 9.0).abs() < 1e-3
                    && (got.skew - skew).abs() < 0.03,
                "{got:?}"
            );
            assert!((table.score(table.flow(0.77)) - 0.77).abs() < 1e-9);
        }
    }
}
