//! The Gaussian likelihood of a regression with ARIMA errors. The regression coefficients and the
//! variance are concentrated out, and an evaluation allocates nothing.

mod arma;
mod carryover;
mod kalman;
mod lagged;
mod leap;
mod pack;
mod schur;
mod settled;
mod shortcuts;
mod strands;
mod stretches;
mod sums;
mod whittle;

use std::f64::consts::TAU;
use std::ops::Range;

pub use arma::{Arma, from_partials, to_partials};
pub use kalman::Kalman;
pub use pack::{POINTS, Pack, Real};
use serde::{Deserialize, Serialize};

use self::schur::Schur;
use self::strands::Layout;
use self::stretches::{Record, Stretches};
use self::sums::Sums;
use self::whittle::Whittle;
use super::order::{Differencing, Terms};

use crate::numeric::lanes::vectorised;
use crate::numeric::polynomial;
use crate::stats::moments::present_count;

/// What estimation maximises.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    /// The exact likelihood.
    Ml,
    /// The likelihood given the first values: the conditional sum of squares.
    Css,
}

/// One term of the regression, without gaps.
#[derive(Debug, Clone)]
pub struct Column {
    /// One for each value of the response.
    pub values: Vec<f64>,
    /// Where the coefficients of the denominator that filters it lie, among those of all
    /// denominators. It is empty for a plain regressor.
    pub denominator: Range<usize>,
}

/// A response and its regression terms, ready to be evaluated.
///
/// Its parameters are the ARMA coefficients, followed by those of the denominators.
#[derive(Debug, Clone)]
pub struct Likelihood {
    objective: Objective,
    period: usize,
    differencing: Vec<(usize, f64)>,
    /// Its longest lag.
    span: usize,
    /// Whether the Kalman filter is needed. It takes values as they are, and the others take
    /// differences.
    has_gaps: bool,
    /// Scaled to order one, with the response last.
    columns: Vec<Column>,
    /// What each column was divided by.
    scales: Vec<f64>,
    /// The part of each coefficient that has been taken out of the response already.
    offsets: Vec<f64>,
    /// The step of the first row.
    first: usize,
    rows: Vec<Pack>,
    /// The rows' differences, where they are not differences themselves and `stretches` needs them.
    differences: Vec<Pack>,
    /// Of a long record.
    stretches: Option<Stretches>,
    /// As in `Layout`.
    has_level: bool,
    whittle: Option<Whittle>,
    evaluations: usize,
    levels: Vec<Pack>,
    arma: Arma<Pack>,
    schur: Schur,
    kalman: Kalman<Pack>,
    sums: Sums,
}

impl Likelihood {
    /// Prepares a response that has more values than the differencing uses up.
    pub fn new(
        response: &[f64],
        mut columns: Vec<Column>,
        differencing: Differencing,
        objective: Objective,
    ) -> Self {
        let start = response.iter().position(|value| !value.is_nan()).unwrap_or(0);
        let end = response.iter().rposition(|value| !value.is_nan()).map_or(0, |last| last + 1);
        let has_gaps = objective == Objective::Ml && present_count(response) < end - start;
        let first = if has_gaps { start } else { start + differencing.span() };
        columns.push(Column { values: response.to_vec(), denominator: 0..0 });
        columns.iter_mut().for_each(|column| column.values.truncate(end));
        let width = columns.len();
        let mut likelihood = Self {
            objective,
            period: differencing.period,
            differencing: polynomial::terms(&differencing.polynomial()),
            span: differencing.span(),
            has_gaps,
            scales: columns.iter_mut().map(|column| normalise(&mut column.values)).collect(),
            offsets: vec![0.0; width - 1],
            columns,
            first,
            rows: vec![Pack::ZERO; (end - first) * width],
            differences: Vec::new(),
            stretches: None,
            has_level: false,
            whittle: None,
            evaluations: 0,
            levels: Vec::new(),
            arma: Arma::new(),
            schur: Schur::default(),
            kalman: Kalman::new(),
            sums: Sums::new(width),
        };
        (0..width).for_each(|column| likelihood.load(column, &[]));
        likelihood.centre();
        likelihood
    }

    /// Takes a least-squares fit of the plain regressors out of the response, so that a high
    /// level costs the sums of squares no digits.
    fn centre(&mut self) {
        if self.at_white_noise().is_nan() {
            return;
        }
        let Some((response, terms)) = self.columns.split_last_mut() else { return };
        for (place, term) in terms.iter().enumerate().filter(|(_, c)| c.denominator.is_empty()) {
            self.offsets[place] = self.sums.coefficient(place);
            for (value, part) in response.values.iter_mut().zip(&term.values) {
                *value -= self.offsets[place] * part;
            }
        }
        self.load(self.offsets.len(), &[]);
    }

    /// Where each denominator lies among the parameters that belong to denominators.
    pub fn denominators(&self) -> Vec<Range<usize>> {
        let mut ranges: Vec<_> = self.columns.iter().map(|c| c.denominator.clone()).collect();
        ranges.retain(|range| !range.is_empty());
        ranges.dedup();
        ranges
    }

    /// Stable denominators that decay at about this `rate`. No two share a root, which would make
    /// their transients collinear.
    pub fn plain_denominators(&self, rate: f64) -> Vec<f64> {
        let weight = |range: &Range<usize>, place: usize| {
            let share = if place == range.start { 1.0 } else { -0.02 };
            share * rate / (1.0 + 0.2 * place as f64)
        };
        let weights = |range: Range<usize>| range.clone().map(move |place| weight(&range, place));
        self.denominators().into_iter().flat_map(weights).collect()
    }

    /// `at` no ARMA terms. It is NaN only if the regression terms are collinear.
    pub fn at_white_noise(&mut self) -> f64 {
        self.at(Terms::default(), &self.plain_denominators(0.5))
    }

    /// `evaluate` at one point, and smooth enough for second differences. The methods below then
    /// describe that point.
    pub fn at(&mut self, terms: Terms, parameters: &[f64]) -> f64 {
        let parameters: Vec<Pack> = parameters.iter().copied().map(Pack::of).collect();
        evaluate(self, terms, &parameters, false).first()
    }

    /// The negative log-likelihood of a step, less a constant; NaN at a forbidden point.
    pub fn evaluate(&mut self, terms: Terms, parameters: &[Pack]) -> Pack {
        self.evaluations += 1;
        let is_fixed = parameters.len() == terms.count();
        evaluate(self, terms, parameters, is_fixed)
    }

    /// The prediction errors that the last evaluation summed.
    pub fn error_count(&self) -> usize {
        self.sums.count
    }

    /// Whether gaps leave part of the level unknown, as when a season has no value at all.
    pub fn is_diffuse(&self) -> bool {
        self.kalman.is_diffuse()
    }

    /// Whether the errors are no more than the rounding of the response.
    pub fn is_exact(&self) -> bool {
        self.sums.shock_variance() < 1e-26
    }

    /// The log-likelihood, in the response's units, of `n` steps with this `value`.
    pub fn loglik(&self, value: f64, n: usize) -> f64 {
        -(n as f64) * (value + libm::log(self.unit()) + (1.0 + libm::log(TAU)) / 2.0)
    }

    /// The variance of the shocks.
    pub fn sigma2(&self) -> f64 {
        self.sums.shock_variance() * self.unit() * self.unit()
    }

    /// Each regression coefficient, and its standard error if the parameters were known.
    pub fn regression(&self) -> Vec<(f64, f64)> {
        let of_column = |(column, offset): (usize, &f64)| {
            let units = self.unit() / self.scales[column];
            let se = self.sums.coefficient_variance(column).sqrt();
            ((offset + self.sums.coefficient(column)) * units, se * units)
        };
        self.offsets.iter().enumerate().map(of_column).collect()
    }

    fn unit(&self) -> f64 {
        self.scales[self.offsets.len()]
    }

    /// Puts a column into the rows, divided by `1 - denominator(B)` and differenced if need be.
    #[inline(always)]
    fn load(&mut self, column: usize, denominator: &[Pack]) {
        self.levels.clear();
        for &value in &self.columns[column].values {
            let mut level = Pack::of(value);
            for (&weight, &earlier) in denominator.iter().zip(self.levels.iter().rev()) {
                level = level + weight * earlier;
            }
            // A decaying transient must not become subnormal, which is slow.
            self.levels.push(level.zip(level, |x, _| if x.abs() < 1e-100 { 0.0 } else { x }));
        }
        let operator = if self.has_gaps { &self.differencing[..1] } else { &self.differencing };
        for (row, step) in self.rows.chunks_exact_mut(self.columns.len()).zip(self.first..) {
            row[column] = Pack::ZERO;
            for &(lag, weight) in operator {
                row[column] = row[column] + Pack::of(weight) * self.levels[step - lag];
            }
        }
        let rows = self.differences.chunks_exact_mut(self.columns.len()).zip(self.first..);
        for (row, step) in rows.skip(self.span) {
            row[column] = Pack::ZERO;
            for &(lag, weight) in &self.differencing {
                row[column] = row[column] + Pack::of(weight) * self.levels[step - lag];
            }
        }
    }

    #[inline(always)]
    fn filter(&mut self, terms: Terms, parameters: &[Pack], may_skip: bool) {
        let width = self.columns.len();
        let operator = if self.has_gaps { &self.differencing } else { &self.differencing[..1] };
        self.kalman.start(&mut self.arma, operator, width);
        let differences = if self.differences.is_empty() { &self.rows } else { &self.differences };
        let layout = Layout { width, has_level: self.has_level };
        let record = Record { rows: &self.rows, differences, layout, may_skip };
        let (mut step, steps) = (0, self.rows.len() / width);
        let mut next_leap = self.stretches.as_mut().map_or(steps, |stretches| {
            stretches.start(&self.arma, terms, parameters, self.kalman.lags())
        });
        while step < steps {
            if let Some(stretches) = self.stretches.as_mut().filter(|_| step == next_leap) {
                (step, next_leap) =
                    stretches.leap(&record, &self.arma, &mut self.kalman, &mut self.sums);
                continue;
            }
            let row = &self.rows[step * width..][..width];
            if row[width - 1].first().is_nan() {
                self.kalman.skip();
            } else if let Some(variance) = self.kalman.observe(row) {
                self.sums.add(&self.kalman.errors, variance, Pack::ONE / variance);
            }
            step += 1;
        }
    }
}

vectorised! {
    fn evaluate(this: &mut Likelihood, terms: Terms, parameters: &[Pack], may_skip: bool) -> Pack {
        let (width, denominators) = (this.columns.len(), &parameters[terms.count()..]);
        for column in 0..width {
            let own = &denominators[this.columns[column].denominator.clone()];
            if !own.is_empty() {
                this.load(column, own);
            }
        }
        this.arma.set(terms, this.period, parameters);
        this.sums.clear();
        // A leap costs the cube of the memory, and Schur's algorithm the memory at each step.
        let leaps = this.stretches.is_some() && 2 * this.arma.memory().pow(2) < this.rows.len() / width;
        if this.has_gaps || leaps {
            this.filter(terms, parameters, may_skip);
        } else if this.objective == Objective::Ml {
            this.schur.exact(&mut this.arma, &this.rows, width, &mut this.sums);
        } else {
            this.schur.conditional(&mut this.arma, &this.rows, width, &mut this.sums);
        }
        this.sums.solve(&mut this.levels)
    }
}

/// Divides by the largest size, and gives it.
fn normalise(values: &mut [f64]) -> f64 {
    let largest = values.iter().fold(0.0, |most, value| value.abs().max(most));
    let scale = if largest > 0.0 { largest } else { 1.0 };
    values.iter_mut().for_each(|value| *value /= scale);
    scale
}

#[cfg(test)]
mod tests;
