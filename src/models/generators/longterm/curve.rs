//! One season's flow as a function of its score: in logarithms, a rising curve of three smoothly
//! joined slopes. Moments alone are set by the floods; this leaves the low flows a slope of their own.

use serde::{Deserialize, Serialize};

use crate::models::generators::latent::{FlowMoments, Node};
use crate::numeric::lanes::{at_least, at_most};
use crate::numeric::{normal, search};

/// The scores about which the slope changes, and half the width of each change.
const KNOTS: [f64; 2] = [0.0, 1.5];
const BEND: f64 = 0.75;
/// No record shows the flows beyond this score, so there the slope is at most `OUTER_SLOPE`.
const OUTER_SCORE: f64 = 3.0;
const OUTER_SLOPE: f64 = 0.7;
/// A recorded flow beyond this score is likelier a misfit than so rare a flow.
const FARTHEST_SCORE: f64 = 3.5;

/// How a season's score becomes its flow.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "snake_case")]
pub enum Curve {
    /// The same every year.
    Constant {
        value: f64,
    },
    Rising(Rising),
}

/// `scale exp(height(z)) - shift`, and not under zero unless it is `signed`.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Rising {
    /// The mean flow plus `shift`, so that a height under 0 is a flow under the mean.
    pub scale: f64,
    pub level: f64,
    /// For low, usual and high flows.
    pub slopes: [f64; 3],
    /// Makes room for dry years or for negative flows; otherwise 0.
    pub shift: f64,
    /// The share of years in which the season is dry.
    pub dry: f64,
    pub signed: bool,
    #[serde(default)]
    pub lift: Lift,
}

/// Raises the lowest flows, which rivers reach less often than normal scores do.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Lift {
    /// The height under which it acts.
    pub under: f64,
    /// The share of the depth under that height that is taken away.
    pub share: f64,
    /// The most that is added, so that the curve has its own slope beyond the record.
    pub most: f64,
}

impl Lift {
    #[inline(always)]
    pub fn at(&self, height: f64) -> f64 {
        at_most(at_least(self.share * (self.under - height), 0.0), self.most)
    }
}

/// `max(x, 0)`, with its corner rounded.
#[inline(always)]
fn ramp(x: f64) -> f64 {
    let within = at_most(at_least(x + BEND, 0.0), 2.0 * BEND);
    within * within * (0.25 / BEND) + at_least(x - BEND, 0.0)
}

impl Rising {
    #[inline(always)]
    pub fn height(&self, z: f64) -> f64 {
        let [low, usual, high] = self.slopes;
        let flattening = at_most(OUTER_SLOPE - high, 0.0) * at_least(z - OUTER_SCORE, 0.0);
        let height = self.level
            + low * z
            + (usual - low) * ramp(z - KNOTS[0])
            + (high - usual) * ramp(z - KNOTS[1])
            + flattening;
        height + self.lift.at(height)
    }

    /// The least flow.
    pub fn floor(&self) -> f64 {
        if self.signed { f64::MIN } else { 0.0 }
    }

    pub fn flow(&self, z: f64) -> f64 {
        (self.scale * libm::exp(self.height(z)) - self.shift).max(self.floor())
    }

    /// With the shift that gives it its dry share, if it has one.
    pub fn with_dry_share(mut self) -> Self {
        if self.dry > 0.0 {
            self.shift = self.scale * libm::exp(self.height(normal::quantile(self.dry)));
        }
        self
    }

    fn score(&self, flow: f64) -> f64 {
        if self.dry > 0.0 && flow <= 0.0 {
            // The mean of the scores that are dry.
            return -normal::density(normal::quantile(self.dry)) / self.dry;
        }
        let wanted = libm::log(((flow + self.shift) / self.scale).max(f64::MIN_POSITIVE));
        search::root(|z| self.height(z) - wanted, -FARTHEST_SCORE, FARTHEST_SCORE, 1e-12)
            .unwrap_or_else(|| FARTHEST_SCORE.copysign(wanted - self.height(0.0)))
    }
}

impl Curve {
    pub fn flow(&self, z: f64) -> f64 {
        match self {
            Self::Constant { value } => *value,
            Self::Rising(curve) => curve.flow(z),
        }
    }

    /// The score of a flow. A gap, or a constant, says nothing of it and gives NaN.
    pub fn score(&self, flow: f64) -> f64 {
        match self {
            Self::Rising(curve) if !flow.is_nan() => curve.score(flow),
            _ => f64::NAN,
        }
    }

    pub fn rising(&self) -> Option<&Rising> {
        if let Self::Rising(curve) = self { Some(curve) } else { None }
    }

    /// A quadrature rule for expectations over the flow.
    pub fn nodes(&self) -> Vec<Node> {
        let node = |z: f64| Node { score: z, weight: normal::density(z) / 8.0, flow: self.flow(z) };
        (-48..=48).map(|eighths| node(f64::from(eighths) / 8.0)).collect()
    }

    pub fn moments(&self) -> FlowMoments {
        match *self {
            Self::Constant { value } => FlowMoments { mean: value, sd: 0.0, skew: 0.0 },
            Self::Rising(_) => FlowMoments::of_distribution(&self.nodes()),
        }
    }

    /// The covariance of the flow with its score.
    pub fn covariance_with_score(&self) -> f64 {
        let least = self.flow(-6.0);
        self.nodes().iter().map(|node| node.weight * node.score * (node.flow - least)).sum()
    }

    /// Whether numbers from a file make a curve whose flows are finite.
    pub fn is_valid(&self) -> bool {
        let Self::Rising(curve) = self else { return self.flow(0.0).abs() < 1e200 };
        (f64::MIN_POSITIVE..1e200).contains(&curve.scale)
            && curve.level.abs() < 100.0
            && curve.slopes.iter().all(|slope| (1e-300..50.0).contains(slope))
            && curve.shift.abs() < 1e200
            && (0.0..1.0).contains(&curve.dry)
            && curve.lift.under.abs() < 1e3
            && (0.0..1.0).contains(&curve.lift.share)
            && (0.0..100.0).contains(&curve.lift.most)
    }
}
