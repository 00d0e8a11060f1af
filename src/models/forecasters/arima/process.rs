//! An ARIMA process with known parameters.

use serde::{Deserialize, Serialize};

use super::likelihood::{Arma, Kalman};
use super::order::{Differencing, Order, Terms};
use crate::control;
use crate::error::{Error, Result};
use crate::models::ensure;
use crate::numeric::polynomial::{self, factor, multiply};
use crate::stats::moments::mean;

/// A level, and about it an ARIMA process with R's signs. Step 0 is the record's first.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Process {
    /// The differencing and the period.
    pub differencing: Differencing,
    ar: Vec<f64>,
    ma: Vec<f64>,
    sar: Vec<f64>,
    sma: Vec<f64>,
    /// The mean, or with a drift the level one step before the record.
    pub mean: Option<f64>,
    /// The change of the level in a step.
    pub drift: Option<f64>,
    /// The variance of the shocks.
    pub sigma2: f64,
}

/// The errors of predicting each value from those before it. NaN where there is none.
#[derive(Debug, Clone)]
pub struct Errors {
    /// As they are.
    pub raw: Vec<f64>,
    /// Scaled to the variance of the shocks, which the first few and those after a gap exceed.
    pub scaled: Vec<f64>,
}

impl Process {
    /// A process about zero, with shocks of unit variance.
    pub fn new(order: Order, coefficients: &[f64]) -> Self {
        let [ar, ma, sar, sma] = order.terms.split(coefficients).map(<[f64]>::to_vec);
        let differencing = order.differencing;
        Self { differencing, ar, ma, sar, sma, mean: None, drift: None, sigma2: 1.0 }
    }

    /// Each factor's coefficients, in the order of `Terms`.
    pub fn factors(&self) -> [&[f64]; 4] {
        [&self.ar, &self.ma, &self.sar, &self.sma]
    }

    /// Its order.
    pub fn order(&self) -> Order {
        Order { terms: Terms(self.factors().map(<[f64]>::len)), differencing: self.differencing }
    }

    /// One of `factors` as a polynomial in B.
    pub fn polynomial(&self, place: usize) -> Vec<f64> {
        let stride = if place < 2 { 1 } else { self.differencing.period };
        factor(Terms::SIGNS[place], self.factors()[place], stride)
    }

    /// The stationary autoregressive operator.
    pub fn ar_operator(&self) -> Vec<f64> {
        multiply(&self.polynomial(0), &self.polynomial(2))
    }

    /// That, times the differencing.
    pub fn integrated_operator(&self) -> Vec<f64> {
        multiply(&self.ar_operator(), &self.differencing.polynomial())
    }

    /// The moving-average operator.
    pub fn ma_operator(&self) -> Vec<f64> {
        multiply(&self.polynomial(1), &self.polynomial(3))
    }

    /// For each of `factors`, how near its roots come to the unit circle, from 0 to 1.
    pub fn persistences(&self) -> [f64; 4] {
        let factors = self.factors();
        std::array::from_fn(|i| polynomial::persistence(&factor(Terms::SIGNS[i], factors[i], 1)))
    }

    /// The mean and drift at a step.
    pub fn level(&self, step: i64) -> f64 {
        self.mean.unwrap_or(0.0) + self.drift.unwrap_or(0.0) * (step + 1) as f64
    }

    /// With its mean or drift set to the plain mean of the differences of `values`.
    pub fn levelled_at(mut self, values: &[f64]) -> Self {
        let level = mean(&self.differencing.apply(values));
        for constant in self.mean.iter_mut().chain(&mut self.drift).filter(|_| !level.is_nan()) {
            *constant = level;
        }
        self
    }

    /// The filter before any value.
    pub fn start(&self) -> Kalman<f64> {
        let (mut arma, mut filter) = (Arma::new(), Kalman::new());
        arma.set(self.order().terms, self.differencing.period, &self.factors().concat());
        filter.start(&mut arma, &polynomial::terms(&self.differencing.polynomial()), 1);
        filter
    }

    /// The exact errors of `values`, and the filter after them.
    pub fn filter(&self, values: &[f64]) -> Result<(Errors, Kalman<f64>)> {
        let mut filter = self.start();
        let gaps = vec![f64::NAN; values.len()];
        let mut errors = Errors { raw: gaps.clone(), scaled: gaps };
        // Before the first value nothing is known, so there is nothing to move on.
        for (step, &value) in values.iter().enumerate().skip_while(|(_, value)| value.is_nan()) {
            control::check()?;
            if value.is_nan() {
                filter.skip();
            } else if let Some(variance) = filter.observe(&[value - self.level(step as i64)]) {
                errors.raw[step] = filter.errors[0];
                errors.scaled[step] = filter.errors[0] / variance.sqrt();
            }
        }
        if filter.is_diffuse() {
            return Err(unknown_level());
        }
        Ok((errors, filter))
    }

    /// The errors of `differences` about zero, given the first of them and no earlier shocks.
    /// One that a gap hides counts as zero in those after it.
    pub fn conditional_errors(&self, differences: &[f64]) -> Vec<f64> {
        let (ar, ma) = (self.ar_operator(), polynomial::terms(&self.ma_operator()));
        let mut errors = polynomial::filter(&ar, &[1.0], differences);
        errors.iter_mut().take(ar.len() - 1).for_each(|error| *error = f64::NAN);
        let mut shocks = Vec::with_capacity(errors.len());
        for (step, error) in errors.iter_mut().enumerate() {
            *error -= polynomial::apply(&ma[1..], &shocks, step);
            shocks.push(if error.is_nan() { 0.0 } else { *error });
        }
        errors
    }

    /// The mean and variance of each of `steps` values after `values`.
    pub fn forecast(&self, values: &[f64], steps: usize) -> Result<Vec<(f64, f64)>> {
        let (_, mut filter) = self.filter(values)?;
        let predict = |step: usize| {
            control::check()?;
            let centre = self.level(step as i64) + filter.state()[0];
            let variance = self.sigma2 * filter.variance();
            filter.skip();
            Ok((centre, variance))
        };
        (values.len()..values.len() + steps).map(predict).collect()
    }

    /// Checks parameters that came from a file.
    pub fn validate(&self) -> Result<()> {
        self.order().check().map_err(|error| Error::data(error.message()))?;
        let mut numbers = self.factors().into_iter().flatten().chain(&self.mean).chain(&self.drift);
        ensure(numbers.all(|number| number.is_finite()), "a coefficient is not finite")?;
        ensure((0.0..=f64::MAX).contains(&self.sigma2), "its variance is negative")?;
        ensure(self.start().variance().is_finite(), "its autoregression is not stationary")?;
        // Repeated roots on the circle are found only to a few digits.
        ensure(self.persistences().iter().all(|&p| p < 1.05), "its moving average is explosive")
    }
}

/// The error for gaps that hide what differencing needs.
pub fn unknown_level() -> Error {
    Error::data("the gaps leave a season without the values that seasonal differencing needs")
        .with_help("fill() the gaps, or leave out the seasonal difference")
}
