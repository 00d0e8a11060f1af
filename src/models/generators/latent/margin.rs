//! The distribution of one site's flows in one season, as a function of a standard normal score.

use serde::{Deserialize, Serialize};

use super::moments::Node;
use super::{FlowMoments, FlowTable};
use crate::error::{Error, Result};
use crate::models::simulate::invert_transform;
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::normal;
use crate::numeric::optimize::{Stop, least_squares};
use crate::series::Transform;

/// How a score becomes a flow.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "snake_case")]
pub enum Margin {
    /// The same every year.
    Constant {
        /// That flow.
        value: f64,
    },
    /// Normal on the scale of a transform.
    Normal {
        /// From flows to that scale.
        transform: Transform,
        /// On that scale.
        mean: f64,
        /// On that scale; above 0.
        sd: f64,
    },
    /// A generalised gamma with a bound or a dry share.
    Gamma(FlowTable),
}

impl Margin {
    /// The margin that is normal under `transform`, and whose flows have this mean and sd.
    pub fn normal_matching(transform: Transform, mean: f64, sd: f64) -> Result<Self> {
        if sd == 0.0 {
            return Ok(Self::Constant { value: mean });
        }
        let shift = match transform {
            Transform::None => return Ok(Self::Normal { transform, mean, sd }),
            Transform::Log { shift }
            | Transform::Sqrt { shift }
            | Transform::BoxCox { shift, .. } => shift,
        };
        let impossible = || {
            Error::fit(format!(
                "no normal distribution of {} has flows of mean {mean} and sd {sd}",
                transform.formula("x")
            ))
            .with_help("use multiscale(), or another transform, such as #{ transform: \"none\" }")
        };
        if mean + shift <= 0.0 {
            return Err(impossible());
        }
        let cv = sd / (mean + shift);
        if let Transform::Log { .. } | Transform::BoxCox { lambda: 0.0, .. } = transform {
            let variance = libm::log1p(cv * cv);
            return Ok(Self::Normal {
                transform,
                mean: libm::log(mean + shift) - variance / 2.0,
                sd: variance.sqrt(),
            });
        }
        // Searched in units of the transform's slope at the mean, so that the flows' units change nothing.
        let (centre, unit) = (
            transform.forward(mean),
            100.0 * (transform.forward(mean + sd / 100.0) - transform.forward(mean)),
        );
        let at = |x: &[f64]| Self::Normal {
            transform,
            mean: centre + unit * x[0],
            sd: unit * libm::exp(x[1]),
        };
        let misses = |x: &[f64], out: &mut [f64]| {
            let got = at(x).moments();
            out.copy_from_slice(&[(got.mean - mean) / sd, got.sd / sd - 1.0]);
        };
        let found =
            least_squares(misses, 2, &[0.0, -1.0], Stop { iterations: 200, tolerance: 1e-12 })?;
        if found.value < 1e-12 { Ok(at(&found.point)) } else { Err(impossible()) }
    }

    /// The flow at score `z`.
    pub fn flow(&self, z: f64) -> f64 {
        match self {
            Self::Constant { value } => *value,
            Self::Normal { transform, mean, sd } => transform.inverse(mean + sd * z),
            Self::Gamma(table) => table.flow(z),
        }
    }

    /// `flow` for a row of scores, in place.
    #[inline(always)]
    pub fn map_row(&self, row: &mut Lanes) {
        match *self {
            Self::Constant { value } => *row = [value; LANES],
            Self::Normal { transform, mean, sd } => invert_transform(transform, mean, sd, row),
            Self::Gamma(ref table) => table.map_row(row),
        }
    }

    /// The score of a flow. A gap, or a constant, says nothing of it and gives NaN.
    /// A flow beyond the margin's bound, as a fitted lower bound allows, counts as an extreme one.
    pub fn score(&self, flow: f64) -> f64 {
        match self {
            _ if flow.is_nan() => f64::NAN,
            Self::Constant { .. } => f64::NAN,
            Self::Normal { transform, mean, sd } => Some((transform.forward(flow) - mean) / sd)
                .filter(|z| z.is_finite())
                .unwrap_or(-4.0),
            Self::Gamma(table) => table.score(flow),
        }
    }

    /// The mean flow when the score is normal with this mean and sd.
    pub fn mean_flow(&self, centre: f64, spread: f64) -> f64 {
        match self {
            Self::Constant { value } => *value,
            Self::Normal { transform, mean, sd } => {
                transform.mean_of_inverse(mean + sd * centre, sd * spread)
            }
            Self::Gamma(table) => normal::expectation(|z| table.flow(centre + spread * z)),
        }
    }

    /// The sd of one unit of score on the model's own scale.
    pub fn unit(&self) -> f64 {
        match self {
            Self::Constant { .. } => 0.0,
            Self::Normal { sd, .. } => *sd,
            Self::Gamma(_) => 1.0,
        }
    }

    /// The mean and sd on the scale of `transform`, which is the one that any normal margin has.
    pub fn on_scale(&self, transform: Transform) -> (f64, f64) {
        match self {
            Self::Normal { mean, sd, .. } => (*mean, *sd),
            _ => (transform.forward(self.flow(0.0)), 0.0),
        }
    }

    /// Whether it is constant, or normal under `transform`.
    pub fn is_under(&self, transform: Transform) -> bool {
        matches!(self, Self::Constant { .. })
            || matches!(self, Self::Normal { transform: own, .. } if *own == transform)
    }

    /// The margin that gives the same flows from scores `factor` times smaller.
    pub fn stretched(&self, factor: f64) -> Self {
        match *self {
            Self::Normal { transform, mean, sd } => {
                Self::Normal { transform, mean, sd: sd * factor }
            }
            _ => self.clone(),
        }
    }

    /// The sd of the logarithms, if the flows are lognormal above some bound.
    pub(super) fn lognormal_sigma(&self) -> Option<f64> {
        match self {
            Self::Normal {
                transform: Transform::Log { .. } | Transform::BoxCox { lambda: 0.0, .. },
                sd,
                ..
            } => Some(*sd),
            _ => None,
        }
    }

    pub(super) fn nodes(&self) -> Vec<Node> {
        match self {
            Self::Gamma(table) => table.nodes(),
            _ => (-120..=120)
                .map(|i| f64::from(i) / 20.0)
                .map(|z| Node { score: z, weight: normal::density(z) / 20.0, flow: self.flow(z) })
                .collect(),
        }
    }

    /// The flows' moments. They are not finite for a Box-Cox power whose bound is within reach.
    pub fn moments(&self) -> FlowMoments {
        match (self, self.lognormal_sigma()) {
            (&Self::Constant { value }, _) => FlowMoments { mean: value, sd: 0.0, skew: 0.0 },
            (&Self::Normal { transform: Transform::None, mean, sd }, _) => {
                FlowMoments { mean, sd, skew: 0.0 }
            }
            (&Self::Normal { mean: mu, .. }, Some(sigma)) => {
                let cv = libm::expm1(sigma * sigma).sqrt();
                FlowMoments {
                    mean: self.mean_flow(0.0, 1.0),
                    sd: cv * libm::exp(mu + sigma * sigma / 2.0),
                    skew: cv * (3.0 + cv * cv),
                }
            }
            _ => FlowMoments::of_distribution(&self.nodes()),
        }
    }

    /// Whether every score gives a finite flow that is not negative.
    pub(super) fn is_never_negative(&self) -> bool {
        match *self {
            Self::Normal { transform: Transform::BoxCox { .. } | Transform::None, .. } => false,
            _ => self.flow(f64::NEG_INFINITY) >= 0.0 && self.flow(100.0) < 1e300,
        }
    }

    /// Whether numbers from a file make a distribution.
    pub fn is_valid(&self) -> bool {
        self.flow(0.0).is_finite()
            && !matches!(self, Self::Normal { sd, .. } if !(*sd > 0.0 && *sd < 1e300))
    }
}
