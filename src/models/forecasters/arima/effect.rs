//! What one input adds to the output: a plain regressor, or a rational transfer function.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::likelihood::Column;
use super::order::Differencing;
use super::process::Process;
use crate::error::{Error, Result};
use crate::limits;
use crate::models::ensure;
use crate::numeric::polynomial::{self, factor, multiply};
use crate::series::{Fill, Frame, Series, Transform};

/// `numerator(B) / (1 - delta(B))` applied to the centred input, `delay` steps before.
/// Step 0 is the record's first.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Effect {
    /// The input, with any values that it has beyond the record.
    input: Frame,
    /// The scale on which the input acts.
    pub transform: Transform,
    /// The level at step 0, and the slope, of the line that the input is measured from.
    pub centre: [f64; 2],
    /// b.
    pub delay: usize,
    /// The weight of each lag from `delay` on. Box and Jenkins' omega has the other sign after
    /// the first.
    pub numerator: Vec<f64>,
    /// The weight of the effect's own earlier values.
    pub delta: Vec<f64>,
    /// Set where the input acts on these differences of the output, not on the output itself.
    pub accumulation: Option<Differencing>,
    /// What the input before the record adds at the steps from `initial_step` on, before the
    /// denominator spreads it. Empty if it is not estimated.
    pub initial: Vec<f64>,
    /// The first step that the fit uses.
    pub initial_step: usize,
    /// The input's own model. A plain regressor has none, so it cannot be forecast.
    pub process: Option<Process>,
}

/// An input on its model's scale, from `Effect::reach` steps before the record. NaN is unknown.
#[derive(Debug, Clone)]
pub struct InputPath(Series);

impl Effect {
    /// A plain regressor, with its coefficient yet to be found.
    pub fn regressor(input: &Series) -> Self {
        Self {
            input: input.clone().into(),
            transform: Transform::None,
            centre: [0.0; 2],
            delay: 0,
            numerator: vec![0.0],
            delta: Vec::new(),
            accumulation: None,
            initial: Vec::new(),
            initial_step: 0,
            process: None,
        }
    }

    /// The input in its own units.
    pub fn input(&self) -> &Series {
        &self.input.columns()[0]
    }

    /// Puts other values in the input's place.
    pub fn replace_input(&mut self, input: &Series) {
        self.input = input.clone().into();
    }

    /// The input's name.
    pub fn name(&self) -> &str {
        self.input().name()
    }

    /// `[r, s, b]`.
    pub fn orders(&self) -> [usize; 3] {
        [self.delta.len(), self.numerator.len() - 1, self.delay]
    }

    /// The longest lag of the input that acts directly.
    pub fn reach(&self) -> usize {
        self.delay + self.numerator.len() - 1
    }

    /// The numerator with the delay, as a polynomial.
    pub fn delayed_numerator(&self) -> Vec<f64> {
        [&vec![0.0; self.delay][..], &self.numerator].concat()
    }

    /// The denominator with any accumulation.
    pub fn denominator(&self) -> Vec<f64> {
        multiply(&factor(-1.0, &self.delta, 1), &self.summing())
    }

    fn summing(&self) -> Vec<f64> {
        self.accumulation.map_or(vec![1.0], Differencing::polynomial)
    }

    /// The lasting effect of a lasting unit change of the input, before any accumulation.
    pub fn gain(&self) -> f64 {
        self.numerator.iter().sum::<f64>() / (1.0 - self.delta.iter().sum::<f64>())
    }

    /// The line that the input is measured from, at a step.
    pub fn centre_at(&self, step: i64) -> f64 {
        self.centre[0] + self.centre[1] * step as f64
    }

    /// The input up to the end of `record`, and then `future`.
    pub fn history(&self, record: &Series, future: &[f64]) -> Result<InputPath> {
        let (input, calendar) = (self.input(), record.calendar().advanced(-(self.reach() as i64)));
        let mut values = input.values_on(calendar, self.reach() + record.len())?;
        values.extend(future);
        Ok(InputPath(self.transform.apply(&Series::new(input.name(), calendar, values)?)?))
    }

    /// The input from step 0 to its last known value.
    pub fn known<'a>(&self, history: &'a InputPath) -> &'a [f64] {
        let values = &history.0.values()[self.reach()..];
        &values[..values.iter().rposition(|value| !value.is_nan()).map_or(0, |last| last + 1)]
    }

    /// Whether every value that acts directly at `step` is known.
    pub fn is_known_at(&self, history: &InputPath, step: usize) -> bool {
        history.0.values()[step..][..self.numerator.len()].iter().all(|value| !value.is_nan())
    }

    /// The centred input without gaps, from `reach` steps before the record. Inner gaps are
    /// bridged by straight lines, and the ends of a filtered input are at its centre.
    pub fn drive(&self, history: &InputPath) -> Result<Vec<f64>> {
        let mut filled = history.0.fill(Fill::Linear)?;
        if self.process.is_none() {
            let first = filled.present().first().copied().unwrap_or(0.0);
            filled = filled.fill(Fill::Previous)?.fill(Fill::Constant(first))?;
        }
        let steps = filled.values().iter().zip(-(self.reach() as i64)..);
        let centred = steps.map(|(value, step)| value - self.centre_at(step));
        Ok(centred.map(|value| if value.is_nan() { 0.0 } else { value }).collect())
    }

    /// The effect from step 0, as far as `drive` goes.
    pub fn path(&self, drive: &[f64]) -> Vec<f64> {
        let mut direct =
            polynomial::filter(&self.delayed_numerator(), &[1.0], drive).split_off(self.reach());
        for (sum, initial) in direct.iter_mut().skip(self.initial_step).zip(&self.initial) {
            *sum += initial;
        }
        polynomial::filter(&[1.0], &self.denominator(), &direct)
    }

    /// A regression term for each of `numerator`, and then for each of `initial`.
    pub fn columns(&self, drive: &[f64], denominator: Range<usize>) -> Vec<Column> {
        let (len, last) = (drive.len() - self.reach(), self.numerator.len() - 1);
        let lagged = (0..=last).map(|lag| drive[last - lag..][..len].to_vec());
        let pulse = |at: usize| (0..len).map(|step| f64::from(step == at)).collect();
        let pulses = (self.initial_step..).take(self.initial.len()).map(pulse);
        let column = |values: Vec<f64>| Column {
            values: polynomial::filter(&[1.0], &self.summing(), &values),
            denominator: denominator.clone(),
        };
        lagged.chain(pulses).map(column).collect()
    }

    /// The mean of the effect at each of `steps` after `record`, and the variance that
    /// forecasting the input adds once the known values in `future` run out.
    pub fn forecast(
        &self,
        record: &Series,
        future: &[f64],
        steps: usize,
    ) -> Result<Vec<(f64, f64)>> {
        let (history, end) = (self.history(record, future)?, record.len() + steps);
        let (known, mut drive) = (self.known(&history), self.drive(&history)?);
        let mut variances = vec![0.0; end];
        if known.len() < end {
            let process =
                self.process.as_ref().ok_or_else(|| self.runs_out(record, future.len()))?;
            drive.truncate(self.reach() + known.len());
            let predicted = process.forecast(known, end - known.len())?;
            let steps = predicted.iter().zip(known.len() as i64..);
            drive.extend(steps.map(|((value, _), step)| value - self.centre_at(step)));
            let weights = polynomial::weights(
                &multiply(&self.delayed_numerator(), &process.ma_operator()),
                &multiply(&self.denominator(), &process.integrated_operator()),
                predicted.len(),
            );
            let mut sum = 0.0;
            for (variance, weight) in variances[known.len()..].iter_mut().zip(weights) {
                sum += process.sigma2 * weight * weight;
                *variance = sum;
            }
        }
        Ok(self.path(&drive).into_iter().zip(variances).skip(record.len()).collect())
    }

    fn runs_out(&self, record: &Series, known: usize) -> Error {
        let (name, date) = (self.name(), record.calendar().label(record.len() + known));
        Error::data(format!("the forecast needs the regressor \"{name}\" at {date}")).with_help(
            "give its future values, as in forecast(12, #{ inputs: x }); tfn() forecasts its own inputs",
        )
    }

    /// Checks parameters that came from a file.
    pub fn validate(&self, record: &Series) -> Result<()> {
        ensure(self.input.columns().len() == 1, "an input is not one series")?;
        let sizes = [self.numerator.len().wrapping_sub(1), self.delta.len(), self.initial.len()];
        ensure(
            sizes.iter().all(|&size| size <= limits::ORDER) && self.delay <= limits::ARIMA_LAG,
            "an input's orders are out of range",
        )?;
        ensure(
            polynomial::persistence(&factor(-1.0, &self.delta, 1)) < 1.001,
            "an input's effect is explosive",
        )?;
        self.process.iter().try_for_each(Process::validate)?;
        let history = self.history(record, &[])?;
        ensure(!self.known(&history).is_empty(), "an input shares no dates with the record")
    }
}
