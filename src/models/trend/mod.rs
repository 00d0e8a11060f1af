//! Trend curves: a function of time plus independent errors.

mod classical;
mod curve;
mod describe;
mod fitted;
mod least_squares;

use serde::{Deserialize, Serialize};

pub use curve::Curve;

use self::classical::Classical;
use self::curve::{CEILING, RATE, Sample};
use self::fitted::FittedTrend;
use self::least_squares::Problem;
use super::{Fitted, Method};
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::matrix::Matrix;
use crate::series::{Frame, Series, Transform, TransformSpec};
use crate::stats::moments;
use crate::stats::scale::resolve_pooled;

/// The highest degree of a polynomial trend.
const HIGHEST_DEGREE: usize = 10;
/// A classical method's standard errors take time in the square of this.
const CLASSICAL_VALUES: usize = 20_000;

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

    fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// The classical methods of a curve. The first also starts its least squares.
    fn classical(curve: Curve) -> &'static [Self] {
        match curve {
            Curve::Linear | Curve::ModifiedExponential | Curve::Gompertz => &[Self::SemiAverages],
            Curve::Polynomial => &[Self::Orthogonal],
            Curve::Exponential => &[Self::Log, Self::GrowthRatio],
            Curve::Logistic => &[Self::Hotelling],
        }
    }

    /// Whether it takes the errors to be in proportion to the curve.
    fn has_relative_errors(self) -> bool {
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

    fn estimator(&self) -> Estimator {
        let classical = self.points.as_ref().map(|_| Estimator::classical(self.curve)[0]);
        self.method.or(classical).unwrap_or(Estimator::LeastSquares)
    }

    fn degree(&self) -> usize {
        self.degree.unwrap_or(2)
    }

    /// Whether a classical method divides by the values or takes their logarithms.
    fn takes_ratios(&self, estimator: Estimator) -> bool {
        estimator != Estimator::LeastSquares
            && (self.curve.is_s_shaped() || self.curve == Curve::Exponential)
    }

    /// The parameters that the user fixed, on the sample's axes.
    fn given(&self, sample: &Sample, transform: Transform) -> Result<Vec<Option<f64>>> {
        let mut given = vec![None; self.curve.size(self.degree())];
        if let Some(ceiling) = self.ceiling {
            let scaled = transform.forward(ceiling) / sample.axes.unit;
            if !scaled.is_finite() || (self.curve.is_s_shaped() && scaled <= 0.0) {
                return Err(Error::argument(format!("ceiling is {ceiling}"))
                    .with_help("give the level, in the data's units, that the values approach"));
            }
            given[CEILING] = Some(scaled);
        }
        if let Some(rate) = self.rate {
            given[RATE] = Some(rate * sample.axes.span);
        }
        Ok(given)
    }

    fn check_record(&self, series: &Series, estimated: usize) -> Result<()> {
        let (name, n) = (series.name(), series.len() - series.missing());
        if n <= estimated {
            return Err(Error::data(format!(
                "this {} curve has {} to estimate, but \"{name}\" has only {}",
                self.curve.name(),
                count(estimated, "coefficient"),
                count(n, "value")
            ))
            .with_help("it needs more values than coefficients; use a simpler curve"));
        }
        if self.curve.has_ceiling()
            && moments::min(series.values()) == moments::max(series.values())
        {
            return Err(Error::data(format!(
                "\"{name}\" is constant, so it approaches no ceiling"
            ))
            .with_help("use a \"linear\" curve"));
        }
        let absent = |&&step: &&usize| series.values().get(step).is_none_or(|y| y.is_nan());
        if let Some(step) = self.points.iter().flatten().find(absent) {
            return Err(Error::argument(format!("\"{name}\" has no value at point {step}"))
                .with_help(format!("points are steps from 0 to {}", series.len() - 1)));
        }
        let not_positive = series.values().iter().position(|&y| y <= 0.0);
        if let Some(step) = not_positive.filter(|_| self.takes_ratios(self.estimator())) {
            return Err(Error::data(format!(
                "the \"{}\" method needs positive values, but \"{name}\" is {} at {}",
                self.estimator().name(),
                series.values()[step],
                series.calendar().label(step)
            ))
            .with_help("leave method out for least squares"));
        }
        Ok(())
    }

    /// The parameters, and their covariance for errors of unit variance.
    fn estimate(&self, sample: &Sample, given: &[Option<f64>]) -> Result<(Vec<f64>, Matrix)> {
        let (estimator, points) = (self.estimator(), sample.points());
        let classical = |estimator| Classical { spec: self, estimator, given };
        if !matches!(estimator, Estimator::LeastSquares | Estimator::Orthogonal) {
            limits::check("the number of values", points.len(), CLASSICAL_VALUES).map_err(
                |error| {
                    error.with_help("the classical methods are for short records: leave method out")
                },
            )?;
            let method = classical(estimator);
            let parameters = method.estimate(sample)?;
            return Ok((
                parameters,
                method.unscaled_covariance(sample, estimator.has_relative_errors())?,
            ));
        }
        let problem = Problem { curve: self.curve, points: &points, given };
        let start = classical(Estimator::classical(self.curve)[0]).estimate(sample).ok();
        let solved = problem.solve(start)?.and_then(|parameters| {
            problem.unscaled_covariance(&parameters).map(|covariance| (parameters, covariance))
        });
        solved.ok_or_else(|| self.undetermined())
    }

    fn undetermined(&self) -> Error {
        let curve = self.curve.name();
        if self.curve.has_ceiling() && self.ceiling.is_none() {
            return Error::fit(format!(
                "least squares finds no ceiling for the {curve} curve: the values do not level off in that way"
            ))
            .with_help("give one with #{ ceiling: ... }, or try another curve; \"modified_exponential\" can also fall to a floor");
        }
        Error::fit(format!("the values do not determine the {curve} curve"))
            .with_help("plot() them; a \"linear\" curve always fits")
    }
}

#[typetag::serde(name = "trend")]
impl Method for Trend {
    fn label(&self) -> String {
        let mut parts = vec![self.curve.name().to_string()];
        parts.extend((self.curve == Curve::Polynomial).then(|| self.degree().to_string()));
        let method = self.estimator();
        parts.extend((method != Estimator::LeastSquares).then(|| method.name().to_string()));
        parts.extend(self.ceiling.map(|ceiling| format!("ceiling={ceiling}")));
        parts.extend(self.rate.map(|rate| format!("rate={rate}")));
        self.transform.label(&format!("trend({})", parts.join(",")))
    }

    fn fit(&self, record: &Frame, warnings: &mut Vec<String>) -> Result<Box<dyn Fitted>> {
        self.check()?;
        let transform = resolve_pooled(self.transform, record.only("trend")?, "trend")?;
        let series = transform.apply(record.only("trend")?)?;
        let sample = Sample::new(series.values(), self.curve);
        let given = self.given(&sample, transform)?;
        self.check_record(&series, given.iter().filter(|given| given.is_none()).count())?;
        let (parameters, covariance) = self.estimate(&sample, &given)?;
        let mut fitted = FittedTrend {
            curve: self.curve,
            method: self.estimator(),
            transform,
            axes: sample.axes,
            parameters,
            fixed: given.iter().map(Option::is_some).collect(),
            covariance: Vec::new(),
            sigma2: 0.0,
        };
        fitted.set_errors(record.only("trend")?, &covariance);
        if !fitted.is_finite() {
            return Err(self.undetermined());
        }
        warnings.extend(fitted.doubts(record.only("trend")?));
        Ok(Box::new(fitted))
    }
}
