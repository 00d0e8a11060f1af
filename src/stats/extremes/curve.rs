//! One distribution fitted to a sample.

use super::distribution::Distribution;
use crate::error::{Error, Result};
use crate::numeric::search;
use crate::report::significant;

/// A frequency curve: `location + scale` times a standard variate, which for `Lp3` is the
/// logarithm of the value.
#[derive(Debug, Clone, Copy)]
pub struct Curve {
    pub(super) distribution: Distribution,
    pub(super) location: f64,
    pub(super) scale: f64,
    pub(super) shape: f64,
}

impl Curve {
    /// The curve that keeps the summary of four or more ascending values, positive for `Lp3`.
    pub fn fit(distribution: Distribution, sorted: &[f64]) -> Result<Self> {
        if sorted[0] == sorted[sorted.len() - 1] {
            return Err(Error::fit(format!("every year's extreme is {}", significant(sorted[0])))
                .with_help("a distribution needs some spread; check the column and the tail"));
        }
        let values: Vec<f64> = match distribution {
            Distribution::Lp3 => sorted.iter().map(|&value| libm::log10(value)).collect(),
            _ => sorted.to_vec(),
        };
        let [centre, spread, skewness] = distribution.summary(&values);
        let (least, greatest) = distribution.shapes();
        let excess = |shape: f64| distribution.expected_summary(shape)[2] - skewness;
        let shape = match distribution {
            Distribution::Gumbel => Some(0.0),
            _ => search::root(excess, least, greatest, 1e-12),
        };
        let Some(shape) = shape.filter(|_| spread.is_normal()) else {
            return Err(Error::fit(format!(
                "no {} distribution has the extremes' L-skewness of {}",
                distribution.name(),
                significant(skewness)
            ))
            .with_help(
                "try another, such as \"pearson3\"; if nearly all years are alike, none fits",
            ));
        };
        let [standard_centre, standard_spread, _] = distribution.expected_summary(shape);
        let scale = spread / standard_spread;
        Ok(Self { distribution, location: centre - scale * standard_centre, scale, shape })
    }

    /// The value of a standard variate.
    pub(super) fn value(&self, variate: f64) -> f64 {
        let value = self.location + self.scale * variate;
        if self.distribution == Distribution::Lp3 { libm::exp10(value) } else { value }
    }

    /// The quantile whose normal score is `z`.
    pub fn at(&self, z: f64) -> f64 {
        self.value(self.distribution.variates(self.shape)(z))
    }

    /// The inverse of `at`, which is infinite beyond a bound.
    pub fn score(&self, value: f64) -> f64 {
        let value = match self.distribution {
            Distribution::Lp3 if value <= 0.0 => return f64::NEG_INFINITY,
            Distribution::Lp3 => libm::log10(value),
            _ => value,
        };
        self.distribution.score(self.shape, (value - self.location) / self.scale)
    }

    /// The least and the greatest value that it allows.
    pub fn bounds(&self) -> (f64, f64) {
        let variate = |is_bound: bool, open: f64| if is_bound { -1.0 / self.shape } else { open };
        (
            self.value(variate(self.shape > 0.0, f64::NEG_INFINITY)),
            self.value(variate(self.shape < 0.0, f64::INFINITY)),
        )
    }

    /// The parameters, as each distribution is usually written.
    pub fn coefficients(&self) -> Vec<(&'static str, f64)> {
        let Self { distribution, location, scale, shape } = *self;
        match distribution {
            Distribution::Gumbel => vec![("location", location), ("scale", scale)],
            Distribution::Pearson3 | Distribution::Lp3 => {
                vec![("mean", location), ("sd", scale), ("skew", 2.0 * shape)]
            }
            Distribution::Weibull => {
                let scale = scale / shape;
                vec![("location", location - scale), ("scale", scale), ("shape", 1.0 / shape)]
            }
            _ => vec![("location", location), ("scale", scale), ("shape", -shape)],
        }
    }
}
