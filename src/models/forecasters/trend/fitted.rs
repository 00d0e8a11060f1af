//! A fitted trend curve, and the verbs that it answers to.

use std::sync::Arc;

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::curve::{Axes, Curve};
use super::spec::{Estimator, HIGHEST_DEGREE};
use crate::error::{Error, Result};
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::simulate::{Paths, Plan, Simulator};
use crate::models::{Abilities, Basis, Fitted, Generate, OneStep, Predict, ensure, tagged};
use crate::numeric::lanes::Lanes;
use crate::numeric::matrix::{Matrix, from_rows, is_finite_with_shape, regress, to_rows};
use crate::numeric::random::Streams;
use crate::report::Report;
use crate::series::{Frame, Series, Transform};
use crate::stats::distributions::student_half_width;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct FittedTrend {
    pub curve: Curve,
    pub method: Estimator,
    pub transform: Transform,
    pub axes: Axes,
    /// On `axes`, in the order that `Curve` gives.
    pub parameters: Vec<f64>,
    /// By parameter: whether the user gave it.
    pub fixed: Vec<bool>,
    /// Of `parameters`, as rows.
    pub covariance: Vec<Vec<f64>>,
    /// The variance of the errors, on `error_scale`.
    pub sigma2: f64,
}

impl FittedTrend {
    /// The scale on which the errors are normal, with one variance.
    pub fn error_scale(&self) -> Transform {
        if self.method.has_relative_errors() {
            Transform::Log { shift: 0.0 }
        } else {
            self.transform
        }
    }

    /// The curve on the errors' scale, `step` steps after the record's first.
    fn centre(&self, step: f64) -> f64 {
        let value = self.axes.unit * self.curve.value(&self.parameters, self.axes.time(step));
        if self.method.has_relative_errors() { libm::log(value) } else { value }
    }

    /// The variance that a function of the parameters, with this gradient, has from their estimation.
    pub fn variance_along(&self, gradient: Vec<f64>) -> f64 {
        let gradient = DVector::from_vec(gradient);
        gradient.dot(&(from_rows(&self.covariance) * &gradient)).abs()
    }

    /// The derivative of `centre` by each parameter.
    fn centre_gradient(&self, step: f64) -> Vec<f64> {
        let time = self.axes.time(step);
        let factor = match self.method.has_relative_errors() {
            true => 1.0 / self.curve.value(&self.parameters, time),
            false => self.axes.unit,
        };
        self.curve.gradient(&self.parameters, time).iter().map(|slope| slope * factor).collect()
    }

    /// The standard error of predicting a new value.
    fn prediction_se(&self, step: f64) -> f64 {
        (self.sigma2 + self.variance_along(self.centre_gradient(step))).sqrt()
    }

    /// How many parameters came from the data.
    pub fn estimated(&self) -> usize {
        self.fixed.iter().filter(|&&fixed| !fixed).count()
    }

    fn degrees_of_freedom(&self, record: &Series) -> usize {
        (record.len() - record.missing()).saturating_sub(self.estimated())
    }

    /// The curve at each step of the record, in the data's units.
    pub fn along(&self, record: &Series) -> Vec<f64> {
        (0..record.len()).map(|step| self.error_scale().inverse(self.centre(step as f64))).collect()
    }

    /// The errors at each step of the record.
    pub fn residuals(&self, record: &Series) -> Vec<f64> {
        let error = |(step, &y)| self.error_scale().forward(y) - self.centre(step as f64);
        record.values().iter().enumerate().map(error).collect()
    }

    /// Estimates the errors' variance, and from it and the `unscaled` covariance the parameters'.
    pub fn set_errors(&mut self, record: &Series, unscaled: &Matrix) {
        self.sigma2 = self.noise_squares(record) / self.degrees_of_freedom(record) as f64;
        let unit = if self.method.has_relative_errors() { 1.0 } else { self.axes.unit };
        self.covariance = to_rows(&(unscaled * (self.sigma2 / unit / unit)));
    }

    /// The sum of squares that no small change in the estimated parameters would remove. The rest
    /// is a classical method's own error, which the covariance already counts.
    fn noise_squares(&self, record: &Series) -> f64 {
        let residuals = self.residuals(record);
        let steps: Vec<usize> =
            (0..record.len()).filter(|&step| !residuals[step].is_nan()).collect();
        let slopes = steps.iter().flat_map(|&step| {
            let gradient = self.centre_gradient(step as f64).into_iter().zip(&self.fixed);
            gradient.filter_map(|(slope, &fixed)| (!fixed).then_some(slope))
        });
        let design = Matrix::from_row_iterator(steps.len(), self.estimated(), slopes);
        let errors = DVector::from_iterator(steps.len(), steps.iter().map(|&step| residuals[step]));
        regress(&design, &errors).map_or(errors, |fit| fit.residuals).norm_squared()
    }

    pub fn is_finite(&self) -> bool {
        let size = self.parameters.len();
        is_finite_with_shape(&self.covariance, size, size)
            && self.sigma2.is_finite()
            && self.curve.coefficients(&self.parameters, self.axes).iter().all(|c| c.is_finite())
    }
}

fn record(basis: &Basis) -> Result<&Series> {
    basis.record("a trend")?.only("a trend")
}

tagged!("trend": FittedTrend as Fitted);

impl Fitted for FittedTrend {
    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        self.describe_fit(record(basis)?, report);
        Ok(())
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        let (size, Axes { origin, span, unit }) = (self.parameters.len(), self.axes);
        ensure(
            (1..=HIGHEST_DEGREE + 1).contains(&size)
                && size == self.curve.size(size - 1)
                && size == self.fixed.len(),
            "its curve has the wrong number of parameters",
        )?;
        ensure(origin.is_finite() && span > 0.0 && unit > 0.0, "its axes are not positive")?;
        ensure(
            self.is_finite() && self.sigma2 >= 0.0,
            "its parameters or variances are not valid",
        )?;
        let record = record(basis)?;
        ensure(self.degrees_of_freedom(record) > 0, "its record is too short for its curve")?;
        let errors = self.residuals(record);
        let explained = |(y, error): (&f64, &f64)| y.is_nan() || error.is_finite();
        ensure(
            record.values().iter().zip(&errors).all(explained),
            "its curve does not reach its record",
        )
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { generate: Some(self), predict: Some(self), ..Abilities::default() }
    }
}

impl Generate for FittedTrend {
    fn simulator(
        &self,
        basis: &Basis,
        _: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let first_step = plan.calendar.first - basis.calendar.first;
        Ok(Arc::new(NoisyCurve { trend: self.clone(), first_step }))
    }

    /// Its errors are independent, so the past says nothing that the date does not.
    fn can_go_on(&self) -> bool {
        true
    }
}

impl Predict for FittedTrend {
    fn one_step(&self, _: &Basis, history: &Frame) -> Result<Vec<OneStep>> {
        let record = history.only("a trend")?;
        Ok(vec![OneStep {
            fitted: self.along(record),
            residuals: self.residuals(record),
            arma_terms: 0,
        }])
    }

    fn forecast(
        &self,
        basis: &Basis,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        let record = record(basis)?;
        let half_width = student_half_width(request.level, self.degrees_of_freedom(record));
        let mut forecast = SiteForecast::default();
        for step in history.len()..history.len() + request.steps {
            let (centre, se) = (self.centre(step as f64), self.prediction_se(step as f64));
            if !(centre + se).is_finite() {
                let (curve, date) = (self.curve.name(), record.calendar().label(step));
                return Err(Error::fit(format!(
                    "the {curve} curve is too large for a number by {date}"
                ))
                .with_help("forecast fewer steps"));
            }
            forecast.push_normal(self.error_scale(), centre, se, half_width);
        }
        // The intervals are Student's.
        forecast.normal.clear();
        Ok(vec![forecast])
    }
}

/// The curve at the plan's dates, plus independent errors.
struct NoisyCurve {
    trend: FittedTrend,
    /// Of the plan, counted from the record's first.
    first_step: i64,
}

impl Simulator for NoisyCurve {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        Ok(Box::new(NoisyPaths { step: self.first_step, source: self, streams }))
    }
}

struct NoisyPaths {
    source: Arc<NoisyCurve>,
    streams: Streams,
    step: i64,
}

impl Paths for NoisyPaths {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        let trend = &self.source.trend;
        let (scale, sd) = (trend.error_scale(), trend.sigma2.sqrt());
        self.streams.normals(rows);
        for row in rows {
            let centre = trend.centre(self.step as f64);
            *row = row.map(|normal| scale.inverse(centre + sd * normal));
            self.step += 1;
        }
        Ok(())
    }
}
