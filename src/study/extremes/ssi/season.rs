//! One season's sums as a gamma distribution with a mass at zero, and their normal scores.

use statrs::function::gamma::digamma;

use crate::numeric::log_gamma::{self, Quantiles};
use crate::numeric::{normal, search};
use crate::stats::moments::mean;

/// No score lies farther from 0. It is that of a sum of 0 where the record has none.
pub(super) const WIDEST_SCORE: f64 = 8.0;
/// With fewer sums above zero, the shape is not estimated and the gamma is an exponential.
const FEWEST_FOR_A_SHAPE: usize = 4;
/// The gamma's shapes. The largest stands for sums that hardly vary.
const SHAPES: (f64, f64) = (1e-3, 1e8);
/// Scores are tabled for all but this share of either tail, since the gamma function is slow.
const UNTABLED: f64 = 1e-5;
const TABLED_SCORES: usize = 768;

/// The distribution of one season's sums.
#[derive(Debug, Clone)]
pub(super) struct Season {
    /// The share of the sums that are 0.
    pub zero_share: f64,
    years: usize,
    /// That of the other sums; NaN without any.
    log_mean: f64,
    /// The gamma's coefficient of variation.
    cv: f64,
    /// The logarithm of the first tabled sum over the mean, and the step to the next.
    grid: (f64, f64),
    table: Vec<f64>,
}

impl Season {
    /// By maximum likelihood. Negative sums count as 0.
    pub fn fit(sums: &[f64]) -> Self {
        let flowing: Vec<f64> = sums.iter().copied().filter(|&sum| sum > 0.0).collect();
        let log_mean = libm::log(mean(&flowing));
        let spread =
            log_mean - mean(&flowing.iter().map(|&sum| libm::log(sum)).collect::<Vec<_>>());
        let slope = |log_shape: f64| log_shape - digamma(libm::exp(log_shape)) - spread;
        let shape = match flowing.len() {
            ..FEWEST_FOR_A_SHAPE => 1.0,
            _ => search::root(slope, libm::log(SHAPES.0), libm::log(SHAPES.1), 1e-10)
                .map_or(SHAPES.1, libm::exp),
        };
        let (cv, zero_share) = (1.0 / shape.sqrt(), 1.0 - flowing.len() as f64 / sums.len() as f64);
        let [low, high] =
            [UNTABLED, 1.0 - UNTABLED].map(|p| cv * Quantiles::new(cv).at(p, 1.0 - p));
        let grid = (low, (high - low) / (TABLED_SCORES - 1) as f64);
        let season = Self { zero_share, years: sums.len(), log_mean, cv, grid, table: Vec::new() };
        let table = (0..TABLED_SCORES).map(|place| season.exact(low + grid.1 * place as f64));
        Self { table: table.collect(), ..season }
    }

    /// The score of a positive sum, from the logarithm of its ratio to the mean.
    fn exact(&self, log_ratio: f64) -> f64 {
        let (z, dry) = (log_gamma::score(self.cv, log_ratio / self.cv), self.zero_share);
        let score =
            normal::score(dry + (1.0 - dry) * normal::cdf(z), (1.0 - dry) * normal::cdf(-z));
        score.clamp(-WIDEST_SCORE, WIDEST_SCORE)
    }

    /// The score of a sum; a gap stays one.
    pub fn score(&self, sum: f64) -> f64 {
        if sum.is_nan() {
            return sum;
        }
        if sum <= 0.0 {
            // The middle of the mass (Stagge and others, 2015). Its top would call a dry month wet.
            return normal::quantile(self.zero_share / 2.0).max(-WIDEST_SCORE);
        }
        if self.log_mean.is_nan() {
            // Any flow is more than the record has seen.
            return -normal::quantile(0.5 / (self.years + 1) as f64);
        }
        let log_ratio = libm::log(sum) - self.log_mean;
        let place = (log_ratio - self.grid.0) / self.grid.1;
        if !(1.0..(TABLED_SCORES - 2) as f64).contains(&place) {
            return self.exact(log_ratio);
        }
        // Lagrange's cubic through the four nearest.
        let (near, t) = (&self.table[place as usize - 1..], place - place as usize as f64);
        let outer = t * (t - 1.0) * (near[3] * (t + 1.0) - near[0] * (t - 2.0)) / 6.0;
        outer + (t + 1.0) * (t - 2.0) * (near[1] * (t - 1.0) - near[2] * t) / 2.0
    }
}
