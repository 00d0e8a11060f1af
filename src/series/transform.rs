//! Invertible changes of scale: the logarithm, the square root and Box-Cox.

use serde::{Deserialize, Serialize};

use super::Series;
use super::steps::EachValue;
use crate::error::{Error, Result, count};
use crate::numeric::digits::with_digits;
use crate::numeric::{normal, search};

/// The transform that a spec asks for, before the data settle what it leaves open.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum TransformSpec {
    /// The values as they are.
    None,
    /// `ln(x + shift)`.
    Log {
        /// Added before the transform.
        shift: f64,
    },
    /// `sqrt(x + shift)`.
    Sqrt {
        /// Added before the transform.
        shift: f64,
    },
    /// `((x + shift)^lambda - 1) / lambda`.
    BoxCox {
        /// Estimated by maximum likelihood when left out.
        lambda: Option<f64>,
        /// Added before the transform.
        shift: f64,
    },
}

impl TransformSpec {
    /// The plain logarithm, which the flow generators default to.
    pub const LOG: Self = Self::Log { shift: 0.0 };

    /// A spec's label with the transform in it, as in `thomas_fiering log`.
    pub fn label(self, family: &str) -> String {
        let shifted =
            |name: String, shift: f64| if shift == 0.0 { name } else { format!("{name}{shift:+}") };
        let transform = match self {
            Self::None => "raw".to_string(),
            Self::Log { shift } => shifted("log".to_string(), shift),
            Self::Sqrt { shift } => shifted("sqrt".to_string(), shift),
            Self::BoxCox { lambda: None, shift } => shifted("box_cox".to_string(), shift),
            Self::BoxCox { lambda: Some(lambda), shift } => {
                shifted(format!("box_cox({})", (lambda * 1e3).round() / 1e3), shift)
            }
        };
        format!("{family} {transform}")
    }

    /// Checks that `series` lies in the transform's domain and estimates a missing `lambda`.
    /// `who` is the function that errors name.
    pub fn resolve(self, series: &Series, who: &str) -> Result<Transform> {
        match self {
            Self::None => Ok(Transform::None),
            Self::Log { shift } => check_domain(series, shift, false, who, "takes logarithms")
                .map(|()| Transform::Log { shift }),
            Self::Sqrt { shift } => check_domain(series, shift, true, who, "takes square roots")
                .map(|()| Transform::Sqrt { shift }),
            Self::BoxCox { lambda, shift } => {
                check_domain(
                    series,
                    shift,
                    lambda.is_some_and(|lambda| lambda > 0.0),
                    who,
                    "takes a Box-Cox power",
                )?;
                match lambda {
                    Some(lambda) if lambda.abs() > 5.0 || lambda.is_nan() => {
                        Err(Error::argument(format!("lambda is {lambda}"))
                            .with_help("give a power from -5 to 5, or leave it out to estimate it"))
                    }
                    Some(lambda) => Ok(Transform::BoxCox { lambda, shift }),
                    None => {
                        Ok(Transform::BoxCox { lambda: likeliest_lambda(series, shift), shift })
                    }
                }
            }
        }
    }
}

fn check_domain(
    series: &Series,
    shift: f64,
    zero_allowed: bool,
    who: &str,
    does: &str,
) -> Result<()> {
    let outside = |value: f64| value + shift < 0.0 || (value + shift == 0.0 && !zero_allowed);
    let values = series.values();
    let Some(first) = values.iter().position(|&value| outside(value)) else { return Ok(()) };
    let total = values.iter().filter(|&&value| outside(value)).count();
    let zeros = values.iter().filter(|&&value| outside(value) && value == 0.0).count();
    let found = match (zeros, total - zeros) {
        _ if shift != 0.0 => {
            format!("{} that the shift of {shift} leaves too low", count(total, "value"))
        }
        (_, 0) => count(zeros, "zero"),
        (0, negatives) => count(negatives, "negative value"),
        (_, negatives) => {
            format!("{} and {}", count(zeros, "zero"), count(negatives, "negative value"))
        }
    };
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let help = if lowest == 0.0 {
        "multiscale() models dry months; or pass #{ shift: 1.0 } or #{ transform: \"sqrt\" }"
            .to_string()
    } else {
        format!(
            "multiscale() models such flows; or pass #{{ shift: {:.1} }} or #{{ transform: \"none\" }}",
            (-lowest).floor() + 1.0
        )
    };
    let first = series.calendar().label(first);
    Err(Error::data(format!(
        "{who} {does}, but \"{}\" has {found} (the first is {first})",
        series.name()
    ))
    .with_help(help))
}

/// The power in [-2, 2] under which the values are likeliest to be normal, each season with its
/// own mean and variance. A series too short for that is taken as one season.
fn likeliest_lambda(series: &Series, shift: f64) -> f64 {
    let varies = |values: &Vec<f64>| values.iter().any(|&value| value != values[0]);
    let mut groups = series.by_season();
    if groups.iter().any(|group| group.len() < 5) {
        groups = vec![series.present()];
    }
    groups.retain(varies);
    if groups.is_empty() {
        return 1.0;
    }
    // With the logs centred, the Jacobian vanishes and units change nothing.
    for group in &mut groups {
        group.iter_mut().for_each(|value| *value = libm::log(*value + shift));
        let centre = group.iter().sum::<f64>() / group.len() as f64;
        group.iter_mut().for_each(|log| *log -= centre);
    }
    let deviance = |lambda: f64| {
        let of_group = |logs: &Vec<f64>| {
            let n = logs.len() as f64;
            let powers: Vec<f64> = logs.iter().map(|&log| power_of_log(log, lambda)).collect();
            let mean = powers.iter().sum::<f64>() / n;
            n * libm::log(
                powers.iter().map(|power| (power - mean) * (power - mean)).sum::<f64>() / n,
            )
        };
        groups.iter().map(of_group).sum()
    };
    search::minimum(deviance, -2.0, 2.0, 1e-9)
}

fn power_of_log(log: f64, lambda: f64) -> f64 {
    if lambda == 0.0 { log } else { libm::expm1(lambda * log) / lambda }
}

/// A transform with nothing left open. Its variants are those of `TransformSpec`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[allow(missing_docs)]
pub enum Transform {
    None,
    Log { shift: f64 },
    Sqrt { shift: f64 },
    BoxCox { lambda: f64, shift: f64 },
}

impl Transform {
    /// From the data's scale to the model's.
    pub fn forward(self, x: f64) -> f64 {
        match self {
            Self::None => x,
            Self::Log { shift } => libm::log(x + shift),
            Self::Sqrt { shift } => (x + shift).sqrt(),
            Self::BoxCox { lambda, shift } => power_of_log(libm::log(x + shift), lambda),
        }
    }

    /// From the model's scale to the data's. Outside `range` it gives the limit on that side:
    /// `-shift` below, and infinity above.
    pub fn inverse(self, y: f64) -> f64 {
        let (low, high) = self.range();
        let y = y.clamp(low, high);
        match self {
            Self::None => y,
            Self::Log { shift } | Self::BoxCox { lambda: 0.0, shift } => libm::exp(y) - shift,
            Self::Sqrt { shift } => y * y - shift,
            Self::BoxCox { .. } if y == high => f64::INFINITY,
            Self::BoxCox { lambda, shift } => {
                libm::exp(libm::log1p((lambda * y).max(-1.0)) / lambda) - shift
            }
        }
    }

    /// The values that `forward` can give.
    pub fn range(self) -> (f64, f64) {
        match self {
            Self::Sqrt { .. } => (0.0, f64::INFINITY),
            Self::BoxCox { lambda, .. } if lambda > 0.0 => (-1.0 / lambda, f64::INFINITY),
            Self::BoxCox { lambda, .. } if lambda < 0.0 => (f64::NEG_INFINITY, -1.0 / lambda),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// The mean, on the data's scale, of a normal with this mean and sd on the model's.
    /// It is infinite where a negative Box-Cox power's bound lies within six sd.
    pub fn mean_of_inverse(self, mean: f64, sd: f64) -> f64 {
        match self {
            Self::None => mean,
            Self::Log { shift } | Self::BoxCox { lambda: 0.0, shift } => {
                libm::exp(mean + sd * sd / 2.0) - shift
            }
            _ => normal::expectation(|z| self.inverse(mean + sd * z)),
        }
    }

    /// The series on the model's scale.
    pub fn apply(self, series: &Series) -> Result<Series> {
        series.then(&EachValue::new("the transform", move |x| self.forward(x)))
    }

    /// `x` as the model sees it, for printed equations: `ln(x + 1)`.
    pub fn formula(self, x: &str) -> String {
        let shown = |number| with_digits(number, 6);
        let shifted = |shift: f64| match shift {
            0.0 => x.to_string(),
            _ => {
                format!("{x} {} {}", if shift < 0.0 { '-' } else { '+' }, shown(shift.abs()))
            }
        };
        match self {
            Self::None => x.to_string(),
            Self::Log { shift } => format!("ln({})", shifted(shift)),
            Self::Sqrt { shift } => format!("sqrt({})", shifted(shift)),
            Self::BoxCox { lambda, shift } => {
                format!("box_cox({}, {})", shifted(shift), shown(lambda))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_transform_inverts() {
        for transform in [
            Transform::Log { shift: 1.0 },
            Transform::Sqrt { shift: 0.5 },
            Transform::BoxCox { lambda: -0.4, shift: 0.0 },
            Transform::BoxCox { lambda: 0.3, shift: 2.0 },
        ] {
            assert!(
                (transform.inverse(transform.forward(7.5)) - 7.5).abs() < 1e-12,
                "{transform:?}"
            );
        }
    }

    #[test]
    fn beyond_a_box_cox_bound_the_inverse_is_the_limit() {
        assert_eq!(Transform::BoxCox { lambda: -0.5, shift: 0.0 }.inverse(2.5), f64::INFINITY);
        assert_eq!(Transform::BoxCox { lambda: 0.5, shift: 0.0 }.inverse(-2.5), 0.0);
    }

    #[test]
    fn the_mean_of_a_squared_normal_is_known() {
        assert!((Transform::Sqrt { shift: 0.0 }.mean_of_inverse(10.0, 1.0) - 101.0).abs() < 1e-6);
    }
}
