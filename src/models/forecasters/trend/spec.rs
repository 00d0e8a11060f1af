//! What the user asks for.

use serde::{Deserialize, Serialize};

use super::Curve;
use crate::error::{Error, Result};
use crate::limits;
use crate::series::TransformSpec;

/// The highest degree of a polynomial trend.
pub(super) const HIGHEST_DEGREE: usize = 10;

/// How a curve is fitted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Estimator {
    /// The least sum of squared errors.
    LeastSquares,
    /// A line through the means of the two halves: of the values, or of their changes.
    SemiAverages,
    /// Orthogonal polynomials, which add up to the least-squares one.
    Orthogonal,
    /// The mean relative change.
    GrowthRatio,
    /// A line through the logarithms.
    Log,
    /// A line through the relative changes against the values.
    Hotelling,
}

impl Estimator {
    /// Every method under the name that scripts use.
    pub const NAMED: [(&str, Self); 6] = [
        ("least_squares", Self::LeastSquares),
        ("semi_averages", Self::SemiAverages),
        ("orthogonal", Self::Orthogonal),
        ("growth_ratio", Self::GrowthRatio),
        ("log", Self::Log),
        ("hotelling", Self::Hotelling),
    ];

    pub(super) fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// The classical methods of a curve. The first also starts its least squares.
    pub(super) fn classical(curve: Curve) -> &'static [Self] {
        match curve {
            Curve::Linear | Curve::ModifiedExponential | Curve::Gompertz => &[Self::SemiAverages],
            Curve::Polynomial => &[Self::Orthogonal],
            Curve::Exponential => &[Self::Log, Self::GrowthRatio],
            Curve::Logistic => &[Self::Hotelling],
        }
    }

    /// Whether it takes the errors to be in proportion to the curve.
    pub(super) fn has_relative_errors(self) -> bool {
        matches!(self, Self::Log | Self::GrowthRatio)
    }
}

/// What `trend` asks for.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Trend {
    /// The shape.
    pub curve: Curve,
    /// Least squares when left out, unless there are `points`, which only the classical method uses.
    pub method: Option<Estimator>,
    /// Of a polynomial; 2 when left out.
    pub degree: Option<usize>,
    /// A ceiling fixed beforehand, in the data's units.
    pub ceiling: Option<f64>,
    /// An S-curve's rate fixed beforehand, per step.
    pub rate: Option<f64>,
    /// The steps, from 0, that place a classical curve under its ceiling.
    pub points: Option<Vec<usize>>,
    /// The curve describes the transformed values.
    pub transform: TransformSpec,
}

impl Trend {
    /// Refuses options that do not belong to the curve, or to each other.
    pub fn check(&self) -> Result<()> {
        let (curve, method) = (self.curve, self.estimator());
        let refuse = |message: String, help: &str| Err(Error::argument(message).with_help(help));
        let with_ceilings = "modified_exponential, logistic and gompertz";
        for (option, misplaced, owners) in [
            ("degree", self.degree.is_some() && curve != Curve::Polynomial, "polynomial"),
            ("ceiling", self.ceiling.is_some() && !curve.has_ceiling(), with_ceilings),
            ("points", self.points.is_some() && !curve.has_ceiling(), with_ceilings),
            ("rate", self.rate.is_some() && !curve.is_s_shaped(), "logistic and gompertz"),
        ] {
            if misplaced {
                let help = format!("that option is for {owners} curves");
                return refuse(format!("the {} curve takes no {option}", curve.name()), &help);
            }
        }
        let classical = Estimator::classical(curve);
        if method != Estimator::LeastSquares && !classical.contains(&method) {
            let names: Vec<&str> = classical.iter().map(|method| method.name()).collect();
            return refuse(
                format!("the {} curve has no method \"{}\"", curve.name(), method.name()),
                &format!("choose from least_squares, {}", names.join(", ")),
            );
        }
        if self
            .points
            .as_ref()
            .is_some_and(|points| points.is_empty() || method == Estimator::LeastSquares)
        {
            return refuse(
                "points are one or more steps that place a classical curve".to_string(),
                "least squares uses every value: leave out points or method",
            );
        }
        if method.has_relative_errors() && self.transform != TransformSpec::None {
            let message = format!("the \"{}\" method already takes logarithms", method.name());
            return refuse(message, "leave out the transform");
        }
        if let Some(rate) = self.rate.filter(|rate| !rate.is_normal()) {
            return refuse(format!("rate is {rate}"), "give a rate per step other than 0");
        }
        limits::check("the degree", self.degree(), HIGHEST_DEGREE)
    }

    pub(super) fn estimator(&self) -> Estimator {
        let classical = self.points.as_ref().map(|_| Estimator::classical(self.curve)[0]);
        self.method.or(classical).unwrap_or(Estimator::LeastSquares)
    }

    pub(super) fn degree(&self) -> usize {
        self.degree.unwrap_or(2)
    }

    /// Whether a classical method divides by the values or takes their logarithms.
    pub(super) fn takes_ratios(&self, estimator: Estimator) -> bool {
        estimator != Estimator::LeastSquares
            && (self.curve.is_s_shaped() || self.curve == Curve::Exponential)
    }
}
