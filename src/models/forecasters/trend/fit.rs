//! From a record to a trend curve.

use super::classical::Classical;
use super::curve::{CEILING, RATE, Sample};
use super::fitted::FittedTrend;
use super::least_squares::Problem;
use super::{Curve, Estimator, Trend};
use crate::error::{Error, Result, count};
use crate::limits;
use crate::models::{Fitted, Method, tagged};
use crate::numeric::matrix::Matrix;
use crate::series::{Frame, Series, Transform};
use crate::stats::moments;
use crate::stats::scale::resolve_pooled;

/// A classical method's standard errors take time in the square of this.
const CLASSICAL_VALUES: usize = 20_000;

impl Trend {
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

tagged!("trend": Trend as Method);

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

    fn is_generator(&self) -> bool {
        false
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        self.check()?;
        let record = record.only("trend")?;
        let transform = resolve_pooled(self.transform, record, "trend")?;
        let series = transform.apply(record)?;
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
        fitted.set_errors(record, &covariance);
        if !fitted.is_finite() {
            return Err(self.undetermined());
        }
        fitted.warn_of_misfit(record);
        Ok(Box::new(fitted))
    }
}
