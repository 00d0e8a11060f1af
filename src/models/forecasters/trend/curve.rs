//! The six curves, on axes that make their parameters of order one.

use serde::{Deserialize, Serialize};

use crate::stats::moments;

/// The shape of a trend. Each is given with its parameters in order, at scaled time `s`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Curve {
    /// `p0 + p1 s`.
    Linear,
    /// `p0 + p1 s + p2 s^2 + ...`.
    Polynomial,
    /// `p0 exp(p1 s)`.
    Exponential,
    /// `p0 - p1 exp(p2 s)`.
    ModifiedExponential,
    /// `p0 / (1 + exp(p1 - p2 s))`.
    Logistic,
    /// `p0 exp(-exp(p1 - p2 s))`.
    Gompertz,
}

/// The place of the ceiling among the parameters of a curve that has one.
pub(super) const CEILING: usize = 0;
/// The place of such a curve's rate.
pub(super) const RATE: usize = 2;

impl Curve {
    /// Every curve under the name that scripts use.
    pub const NAMED: [(&str, Self); 6] = [
        ("linear", Self::Linear),
        ("polynomial", Self::Polynomial),
        ("exponential", Self::Exponential),
        ("modified_exponential", Self::ModifiedExponential),
        ("logistic", Self::Logistic),
        ("gompertz", Self::Gompertz),
    ];

    pub(super) fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    pub(super) fn is_polynomial(self) -> bool {
        matches!(self, Self::Linear | Self::Polynomial)
    }

    pub(super) fn is_s_shaped(self) -> bool {
        matches!(self, Self::Logistic | Self::Gompertz)
    }

    pub(super) fn has_ceiling(self) -> bool {
        self.is_s_shaped() || self == Self::ModifiedExponential
    }

    /// How many parameters it has; `degree` matters only to a polynomial.
    pub(super) fn size(self, degree: usize) -> usize {
        match self {
            Self::Polynomial => degree + 1,
            Self::Linear | Self::Exponential => 2,
            _ => 3,
        }
    }

    pub(super) fn value(self, p: &[f64], s: f64) -> f64 {
        match self {
            Self::Linear | Self::Polynomial => p.iter().rev().fold(0.0, |sum, p| sum * s + p),
            Self::Exponential => p[0] * libm::exp(p[1] * s),
            Self::ModifiedExponential => p[0] - p[1] * libm::exp(p[2] * s),
            Self::Logistic => p[0] / (1.0 + libm::exp(p[1] - p[2] * s)),
            Self::Gompertz => p[0] * libm::exp(-libm::exp(p[1] - p[2] * s)),
        }
    }

    /// The derivative of `value` by each parameter.
    pub(super) fn gradient(self, p: &[f64], s: f64) -> Vec<f64> {
        match self {
            Self::Linear | Self::Polynomial => {
                std::iter::successors(Some(1.0), |power| Some(power * s)).take(p.len()).collect()
            }
            Self::Exponential => vec![libm::exp(p[1] * s), s * self.value(p, s)],
            Self::ModifiedExponential => {
                let growth = libm::exp(p[2] * s);
                vec![1.0, -growth, -p[1] * s * growth]
            }
            Self::Logistic | Self::Gompertz => {
                let (share, exponent) = (self.value(&[1.0, p[1], p[2]], s), p[1] - p[2] * s);
                let steepness = match self {
                    Self::Logistic => share * (1.0 - share),
                    _ => libm::exp(exponent - libm::exp(exponent)),
                };
                vec![share, -p[0] * steepness, p[0] * steepness * s]
            }
        }
    }

    /// The names of the coefficients that users see.
    pub(super) fn coefficient_names(self, size: usize) -> Vec<String> {
        let names: &[&str] = match self {
            Self::Polynomial => return (0..size).map(|power| format!("c{power}")).collect(),
            Self::Linear => &["intercept", "slope"],
            Self::Exponential => &["a", "b"],
            Self::ModifiedExponential => &["ceiling", "a", "b"],
            Self::Logistic | Self::Gompertz => &["ceiling", "m", "rate"],
        };
        names.iter().map(|name| name.to_string()).collect()
    }

    /// Those coefficients: in the data's units, for t = 0, 1, ... from the first value.
    pub(super) fn coefficients(self, p: &[f64], axes: Axes) -> Vec<f64> {
        let Axes { origin, span, unit } = axes;
        match self {
            Self::Linear | Self::Polynomial => {
                // Horner's rule, with the polynomial (t - origin) / span in place of a number.
                let mut powers = vec![0.0; p.len()];
                for parameter in p.iter().rev() {
                    for i in (0..p.len()).rev() {
                        let lower = if i == 0 { 0.0 } else { powers[i - 1] };
                        powers[i] = (lower - origin * powers[i]) / span;
                    }
                    powers[0] += parameter * unit;
                }
                powers
            }
            Self::Exponential => vec![p[0] * unit, libm::exp(p[1] / span)],
            Self::ModifiedExponential => vec![p[0] * unit, p[1] * unit, libm::exp(p[2] / span)],
            Self::Logistic | Self::Gompertz => vec![p[0] * unit, libm::exp(p[1]), p[2] / span],
        }
    }
}

/// Scaled time is `(t - origin) / span`, and a scaled value is the value over `unit`. The divisors
/// are powers of two, so that a given ceiling or rate comes back to the last digit.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Axes {
    /// 0 except for polynomials, whose powers are better told apart about the middle.
    pub origin: f64,
    pub span: f64,
    pub unit: f64,
}

impl Axes {
    pub fn time(self, step: f64) -> f64 {
        (step - self.origin) / self.span
    }
}

/// A record on scaled axes.
#[derive(Debug, Clone)]
pub(super) struct Sample {
    pub axes: Axes,
    /// One a step, with NaN for a gap.
    pub values: Vec<f64>,
}

impl Sample {
    pub fn new(values: &[f64], curve: Curve) -> Self {
        let power_of_two =
            |size: f64| if size > 0.0 { libm::exp2(libm::log2(size).round()) } else { 1.0 };
        let origin = if curve.is_polynomial() { (values.len() - 1) as f64 / 2.0 } else { 0.0 };
        let axes = Axes {
            origin,
            span: power_of_two(values.len() as f64 - origin),
            unit: power_of_two(moments::max(values).max(-moments::min(values))),
        };
        Self { axes, values: values.iter().map(|value| value / axes.unit).collect() }
    }

    /// The scaled time and value of each step that has one.
    pub fn points(&self) -> Vec<(f64, f64)> {
        let present = self.values.iter().enumerate().filter(|(_, value)| !value.is_nan());
        present.map(|(step, &value)| (self.axes.time(step as f64), value)).collect()
    }
}
