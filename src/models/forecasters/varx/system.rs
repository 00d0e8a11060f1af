//! Inputs and outputs together as one vector autoregression, and what is known of its state.

use nalgebra::DVector;

use super::equations::{Equations, Variables};
use crate::control;
use crate::error::{Error, Result};
use crate::numeric::matrix::{Matrix, from_rows, product};
use crate::series::Calendar;

/// A root this close to 1 forgets its start too slowly to count as stationary.
pub(super) const STATIONARY_BELOW: f64 = 0.9995;

/// `z[t] = intercept + weights (z[t-1], z[t-2], ...) + shock`, with the inputs first in `z`.
#[derive(Debug, Clone)]
pub(super) struct System {
    /// A column a season.
    pub intercepts: Matrix,
    pub weights: Matrix,
    /// The shocks' covariance.
    pub shocks: Matrix,
    /// Column `j` is how each variable moves with a change in variable `j` at the same step.
    pub instant: Matrix,
}

/// A normal distribution of the latest values of `z`, the newest first.
#[derive(Debug, Clone)]
pub(super) struct State {
    pub mean: DVector<f64>,
    pub covariance: Matrix,
}

impl System {
    /// The system of `size` variables that has these sets of equations.
    pub fn new(sets: &[&Equations], size: usize, period: usize) -> Self {
        let reach = sets.iter().map(|set| set.layout.reach()).fold(1, usize::max);
        let (mut intercepts, mut weights) =
            (Matrix::zeros(size, period), Matrix::zeros(size, size * reach));
        let (mut shocks, mut instant) = (Matrix::zeros(size, size), Matrix::identity(size, size));
        for set in sets {
            let (first, k) = (set.layout.drivers, set.layout.responses);
            shocks.view_mut((first, first), (k, k)).copy_from(&from_rows(&set.covariance));
            for (equation, row) in (first..first + k).enumerate() {
                (0..period)
                    .for_each(|season| intercepts[(row, season)] = set.intercept(equation, season));
                for (term, &weight) in set.layout.terms().iter().zip(&set.weights[equation]) {
                    match term.lag {
                        0 => instant[(row, term.variable)] = weight,
                        lag => weights[(row, (lag - 1) * size + term.variable)] = weight,
                    }
                }
            }
        }
        Self {
            intercepts: product(&instant, &intercepts),
            weights: product(&instant, &weights),
            shocks: product(&product(&instant, &shocks), &instant.transpose()),
            instant,
        }
    }

    /// The number of variables.
    pub fn size(&self) -> usize {
        self.weights.nrows()
    }

    /// Moves each column, a state without its intercept and shock, one step on.
    pub fn advanced(&self, states: &Matrix) -> Matrix {
        let (size, newest) = (self.size(), product(&self.weights, states));
        Matrix::from_fn(states.nrows(), states.ncols(), |i, j| match i.checked_sub(size) {
            None => newest[(i, j)],
            Some(older) => states[(older, j)],
        })
    }

    /// The modulus of the largest root, by Gelfand's formula and repeated squaring, which unlike an
    /// eigenvalue iteration always ends.
    pub fn largest_root(&self) -> f64 {
        const SQUARINGS: i32 = 28;
        let mut power =
            self.advanced(&Matrix::identity(self.weights.ncols(), self.weights.ncols()));
        let mut log = 0.0;
        for squaring in 0..SQUARINGS {
            let size = power.amax();
            if size == 0.0 || control::check().is_err() {
                return 0.0;
            }
            log += libm::log(size) / 2f64.powi(squaring);
            power /= size;
            power = product(&power, &power);
        }
        libm::exp(log)
    }

    /// Moves the state to the next step, which is in `season`.
    pub fn predict(&self, state: &mut State, season: usize) {
        let size = self.size();
        let mean = Matrix::from_column_slice(state.mean.len(), 1, state.mean.as_slice());
        state.mean = self.advanced(&mean).column(0).into_owned();
        state.covariance = self.advanced(&self.advanced(&state.covariance).transpose());
        state.mean.rows_mut(0, size).zip_apply(&self.intercepts.column(season), |a, b| *a += b);
        state.covariance.view_mut((0, 0), (size, size)).zip_apply(&self.shocks, |a, b| *a += b);
    }

    /// The state at the record's end: exact at the last complete stretch, and filtered from there.
    pub fn at_end(&self, data: &Variables) -> Result<State> {
        let (size, length) = (self.size(), self.weights.ncols());
        let window =
            |step: usize| (0..length).map(move |i| data.columns[i % size][step - i / size]);
        let complete = |&step: &usize| window(step).all(|value| !value.is_nan());
        let Some(start) = (length / size - 1..data.len()).rev().find(complete) else {
            return Err(Error::data(format!(
                "the record has no {} steps in a row without a gap",
                length / size
            ))
            .with_help("fill() the gaps, or use a lower order"));
        };
        let mut state = State::exactly(DVector::from_iterator(length, window(start)));
        for step in start + 1..data.len() {
            control::check()?;
            self.predict(&mut state, data.calendar.season(step));
            (0..size).for_each(|variable| state.observe(variable, data.columns[variable][step]));
        }
        Ok(state)
    }

    /// The stationary state just before the calendar's first step.
    pub fn stationary(&self, calendar: Calendar) -> Result<State> {
        let (root, length) = (self.largest_root(), self.weights.ncols());
        control::check()?;
        if root >= STATIONARY_BELOW {
            return Err(Error::unsupported(format!(
                "this varx has a root of {root:.4}, so it has no stationary distribution to start from"
            ))
            .with_help("go on from the record's end with #{ conditional: true }, or fit differences"));
        }
        let forgetting = (libm::log(f64::EPSILON) / libm::log(root)) as usize + length;
        let before = calendar.advanced(-(forgetting as i64));
        let mut state = State::exactly(DVector::zeros(length));
        for step in 0..forgetting {
            control::check()?;
            self.predict(&mut state, before.season(step));
        }
        Ok(state)
    }
}

impl State {
    fn exactly(mean: DVector<f64>) -> Self {
        Self { covariance: Matrix::zeros(mean.len(), mean.len()), mean }
    }

    /// Takes account of one variable's value at the newest step, unless that is a gap.
    pub fn observe(&mut self, variable: usize, value: f64) {
        if value.is_nan() {
            return;
        }
        let shared = self.covariance.column(variable).into_owned();
        if shared[variable] > 0.0 {
            let innovation = value - self.mean[variable];
            self.mean.axpy(innovation / shared[variable], &shared, 1.0);
            self.covariance.ger(-1.0 / shared[variable], &shared, &shared, 1.0);
        }
        self.mean[variable] = value;
        self.covariance.row_mut(variable).fill(0.0);
        self.covariance.column_mut(variable).fill(0.0);
    }
}
