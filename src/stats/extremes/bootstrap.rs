//! The curves that could have given a sample: the implicit bootstrap of Guerrier and others (2019).
//!
//! The plain bootstrap refits samples from the fitted curve, and so takes its shape for the truth.
//! Its limits are too narrow in the tail. Here each draw fixes the probabilities of a sample, and
//! finds the curve under which that sample has the record's own centre, spread and skewness.

use super::curve::Curve;
use super::distribution::Distribution;
use crate::control;
use crate::error::Result;
use crate::numeric::lanes::LANES;
use crate::numeric::random::Streams;

const DRAWS: usize = 64 * LANES;
/// Longer samples are drawn at this size, and their curves are moved towards the fitted one.
const LONGEST_SAMPLE: usize = 400;
/// The shapes that are tabled on either side of the fitted one.
const SHAPES_A_SIDE: usize = 48;
/// How far they reach, times the root of the sample's size: six standard errors or more.
const SHAPE_REACH: f64 = 12.0;
/// The normal scores that are tabled run from minus this to plus this.
const WIDEST_SCORE: f64 = 6.0;
const SCORES: usize = 161;

/// One curve that could have given the sample.
#[derive(Debug, Clone, Copy)]
struct Draw {
    location: f64,
    scale: f64,
    /// Its shape, as a place among the rows of the table.
    row: f64,
    /// A standard normal for whatever else is uncertain.
    spare: f64,
}

/// Curves that could each have given the sample.
#[derive(Debug, Clone)]
pub struct Bootstrap {
    fitted: Curve,
    /// Standard variates, by shape and then by normal score.
    table: Vec<Vec<f64>>,
    draws: Vec<Draw>,
}

/// Where a normal score lies in a row of the table.
fn column(z: f64) -> f64 {
    (z / WIDEST_SCORE + 1.0).clamp(0.0, 2.0) * (SCORES - 1) as f64 / 2.0
}

/// The value at a fractional `place` among `count`, on the line between its neighbours.
fn between(count: usize, place: f64, value: impl Fn(usize) -> f64) -> f64 {
    let below = (place as usize).min(count - 1);
    let low = value(below);
    low + (value((below + 1).min(count - 1)) - low) * (place - below as f64)
}

impl Bootstrap {
    /// For a curve that was fitted to `n` independent values, at least four.
    pub fn new(fitted: &Curve, n: usize, seed: u64) -> Result<Self> {
        let (family, size) = (fitted.distribution, n.min(LONGEST_SAMPLE));
        let side = if family == Distribution::Gumbel { 0 } else { SHAPES_A_SIDE };
        let spacing = SHAPE_REACH / (size as f64).sqrt() / SHAPES_A_SIDE as f64;
        let row = |place: usize| {
            let scores =
                (0..SCORES).map(|z| (2.0 * z as f64 / (SCORES - 1) as f64 - 1.0) * WIDEST_SCORE);
            let shape = fitted.shape + spacing * (place as f64 - side as f64);
            scores.map(family.variates(shape)).collect()
        };
        let table = (0..=2 * side).map(row).collect();
        let mut bootstrap = Self { fitted: *fitted, table, draws: Vec::new() };
        let shrinkage = (size as f64 / n as f64).sqrt();
        let towards = |fitted: f64, drawn: f64| fitted + shrinkage * (drawn - fitted);
        let mut normals = vec![[0.0; LANES]; size + 1];
        for first in (0..DRAWS).step_by(LANES) {
            control::check()?;
            Streams::new(seed, first as u64).normals(&mut normals);
            for lane in 0..LANES {
                let mut columns: Vec<f64> = normals[1..].iter().map(|z| column(z[lane])).collect();
                columns.sort_unstable_by(f64::total_cmp);
                let (location, scale, row) = bootstrap.explain(&columns);
                bootstrap.draws.push(Draw {
                    location: towards(fitted.location, location),
                    scale: towards(fitted.scale, scale),
                    row: towards(side as f64, row),
                    spare: normals[0][lane],
                });
            }
        }
        Ok(bootstrap)
    }

    /// The location, scale and row under which a sample at these columns looks like the record.
    /// Its skewness rises with the shape, so bisection finds the row.
    fn explain(&self, columns: &[f64]) -> (f64, f64, f64) {
        let Curve { distribution, location, scale, shape } = self.fitted;
        let [centre, spread, skewness] = distribution.expected_summary(shape);
        let summary = |row: f64| {
            let sample: Vec<f64> =
                columns.iter().map(|&column| self.variate(row, column)).collect();
            distribution.summary(&sample)
        };
        let (mut low, mut high, mut excesses) = (0, self.table.len() - 1, [f64::NAN; 2]);
        while high - low > 1 {
            let middle = low.midpoint(high);
            let excess = summary(middle as f64)[2] - skewness;
            // At an extreme shape the whole sample may lie on the bound, and have no skewness.
            match excess < 0.0 || (excess.is_nan() && middle < SHAPES_A_SIDE) {
                true => (low, excesses[0]) = (middle, excess),
                false => (high, excesses[1]) = (middle, excess),
            }
        }
        let row = match excesses {
            [under, _] if under.is_nan() => high as f64,
            [_, over] if over.is_nan() => low as f64,
            [under, over] => low as f64 + under / (under - over),
        };
        let [own_centre, own_spread, _] = summary(row);
        let own_scale = scale * spread / own_spread;
        (location + scale * centre - own_scale * own_centre, own_scale, row)
    }

    fn variate(&self, row: f64, column: f64) -> f64 {
        between(self.table.len(), row, |row| between(SCORES, column, |at| self.table[row][at]))
    }

    /// Each curve's quantile. `score` is given a standard normal of the draw's own, and says at
    /// which normal score; where it gives none, the quantile is 0.
    pub fn quantiles(&self, score: impl Fn(f64) -> Option<f64>) -> Vec<f64> {
        let quantile = |&Draw { location, scale, row, spare }: &Draw| {
            let curve = Curve { location, scale, ..self.fitted };
            score(spare).map_or(0.0, |z| curve.value(self.variate(row, column(z))))
        };
        self.draws.iter().map(quantile).collect()
    }
}
