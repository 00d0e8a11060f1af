//! A set of equations on the same lagged variables, by least squares.

use serde::{Deserialize, Serialize};

use crate::control;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::lanes::LANES;
use crate::numeric::matrix::{
    Matrix, from_rows, is_finite_with_shape, lower_root, product, reciprocal, to_rows,
};
use crate::numeric::random::Streams;
use crate::series::Calendar;
use crate::stats::harmonics::basis_term;

/// A variable so many steps back.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Term {
    pub variable: usize,
    pub lag: usize,
}

/// Which variables explain which. The `drivers` come first, and the `responses` next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Layout {
    pub drivers: usize,
    pub responses: usize,
    /// The drivers act at lags from 0 to this.
    pub driver_lags: usize,
    /// The responses act at lags from 1 to this.
    pub order: usize,
}

impl Layout {
    /// The responses' own past, lag by lag, and then the drivers'.
    pub fn terms(self) -> Vec<Term> {
        let at = |variables: std::ops::Range<usize>| {
            move |lag| variables.clone().map(move |variable| Term { variable, lag })
        };
        let own = (1..=self.order).flat_map(at(self.drivers..self.drivers + self.responses));
        own.chain((0..=self.driver_lags).flat_map(at(0..self.drivers))).collect()
    }

    /// The longest lag.
    pub fn reach(self) -> usize {
        self.order.max(if self.drivers > 0 { self.driver_lags } else { 0 })
    }
}

/// Variables on one calendar, on the model's scale.
#[derive(Debug, Clone)]
pub(super) struct Variables {
    pub calendar: Calendar,
    pub names: Vec<String>,
    /// One for each name, all of one length, with NaN for a gap.
    pub columns: Vec<Vec<f64>>,
}

impl Variables {
    pub fn len(&self) -> usize {
        self.columns[0].len()
    }

    /// The steps at which the responses and every term exist.
    pub fn usable_steps(&self, layout: Layout) -> Vec<usize> {
        let mut terms = layout.terms();
        terms.extend((0..layout.responses).map(|i| Term { variable: layout.drivers + i, lag: 0 }));
        let usable = |&step: &usize| terms.iter().all(|&term| !self.at(term, step).is_nan());
        (layout.reach()..self.len()).filter(usable).collect()
    }

    fn at(&self, term: Term, step: usize) -> f64 {
        step.checked_sub(term.lag).map_or(f64::NAN, |step| self.columns[term.variable][step])
    }
}

/// A term as equations write it: `rain[t-1]`.
pub(super) fn term_name(term: Term, name: &str) -> String {
    if term.lag == 0 { format!("{name}[t]") } else { format!("{name}[t-{}]", term.lag) }
}

/// The columns that make up the intercept, by season: one for each season while they are few,
/// and else a constant and a few harmonics.
pub(super) fn seasonal_columns(period: usize) -> Matrix {
    const MOST_OWN_INTERCEPTS: usize = 24;
    const HARMONICS: usize = 4;
    if period <= MOST_OWN_INTERCEPTS {
        return Matrix::identity(period, period);
    }
    Matrix::from_fn(period, 1 + 2 * HARMONICS, |season, term| basis_term(term, season, period))
}

/// Fitted equations, one for each response.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Equations {
    pub layout: Layout,
    /// A row an equation: one value, or one for each season.
    pub intercepts: Vec<Vec<f64>>,
    pub intercept_se: Vec<Vec<f64>>,
    /// A row an equation, in the order of `Layout::terms`.
    pub weights: Vec<Vec<f64>>,
    pub weight_se: Vec<Vec<f64>>,
    /// Of the errors, with the degrees of freedom as divisor.
    pub covariance: Vec<Vec<f64>>,
    /// The steps that were fitted.
    pub n: usize,
    /// The coefficients in each equation.
    pub size: usize,
}

impl Equations {
    /// Fits the given `steps`. `seasons` has a row for each season that has its own intercept.
    pub fn fit(
        data: &Variables,
        layout: Layout,
        seasons: &Matrix,
        steps: &[usize],
    ) -> Result<Self> {
        let (terms, fixed, k) = (layout.terms(), seasons.ncols(), layout.responses);
        let (n, size) = (steps.len(), fixed + terms.len());
        if n < size + k {
            return Err(Error::data(format!(
                "varx of order {} has {} in each of {}, but only {} without a gap",
                layout.order,
                count(size, "coefficient"),
                count(k, "equation"),
                count(n, "step")
            ))
            .with_help("use a lower order or fewer series, and inputs that cover the record"));
        }
        limits::check("the size of varx's regression", n * (size + k), limits::REGRESSION_CELLS)?;
        control::check()?;
        let all = Matrix::from_fn(n, size + k, |row, column| match column {
            _ if column < fixed => {
                seasons[(data.calendar.season(steps[row]) % seasons.nrows(), column)]
            }
            _ if column < size => data.at(terms[column - fixed], steps[row]),
            _ => data.columns[layout.drivers + column - size][steps[row]],
        });
        // One triangle of the design and the responses together solves every equation.
        let lengths: Vec<f64> = all.column_iter().map(|column| column.norm()).collect();
        let triangle = all.qr().unpack_r();
        if let Some(column) =
            (0..size).find(|&i| triangle[(i, i)].abs() * reciprocal(lengths[i]) <= 1e-10)
        {
            return Err(collinear(column.checked_sub(fixed).map(|place| terms[place]), data));
        }
        let inverse = (triangle
            .view((0, 0), (size, size))
            .solve_upper_triangular(&Matrix::identity(size, size)))
        .ok_or_else(|| collinear(None, data))?;
        let solution = product(&inverse, &triangle.view((0, size), (size, k)).into_owned());
        let errors = triangle.view((size, size), (k, k)).into_owned();
        let covariance = product(&errors.transpose(), &errors) / (n - size) as f64;
        let by_season = |matrix: &Matrix| product(seasons, &matrix.rows(0, fixed).into_owned());
        let by_term = |matrix: &Matrix| matrix.rows(fixed, terms.len()).into_owned();
        let se = |spread: Matrix| {
            let of = |i: usize| {
                spread.row_iter().map(|row| row.norm() * covariance[(i, i)].sqrt()).collect()
            };
            (0..k).map(of).collect()
        };
        Ok(Self {
            layout,
            intercepts: to_rows(&by_season(&solution).transpose()),
            intercept_se: se(by_season(&inverse)),
            weights: to_rows(&by_term(&solution).transpose()),
            weight_se: se(by_term(&inverse)),
            covariance: to_rows(&covariance),
            n,
            size,
        })
    }

    /// These equations without drivers, fitted to values that they generate in place of those in
    /// `data`. The first lane of `streams` is used, and each run after a gap starts from real values.
    pub fn redrawn(&self, mut data: Variables, mut streams: Streams) -> Result<Self> {
        let (steps, terms, k) =
            (data.usable_steps(self.layout), self.layout.terms(), self.layout.responses);
        let (root, mut normals) = (lower_root(&from_rows(&self.covariance)), vec![[0.0; LANES]; k]);
        for &step in &steps {
            streams.normals(&mut normals);
            for equation in 0..k {
                let shock: f64 = (0..=equation).map(|j| root[(equation, j)] * normals[j][0]).sum();
                data.columns[equation][step] =
                    self.predict_at(equation, &terms, &data, step) + shock;
            }
        }
        Self::fit(&data, self.layout, &seasonal_columns(self.intercepts[0].len()), &steps)
    }

    /// The Gaussian log-likelihood, given the values before the first fitted step.
    pub fn loglik(&self) -> f64 {
        let (n, k) = (self.n as f64, self.layout.responses as f64);
        let root = lower_root(&(from_rows(&self.covariance) * ((n - self.size as f64) / n)));
        let half_log_det: f64 = root.diagonal().iter().map(|&pivot| libm::log(pivot)).sum();
        -n * (half_log_det + k * (1.0 + libm::log(std::f64::consts::TAU)) / 2.0)
    }

    /// The coefficients and the distinct entries of the covariance.
    pub fn parameters(&self) -> usize {
        let k = self.layout.responses;
        k * self.size + k * (k + 1) / 2
    }

    /// One equation's intercept in a season.
    pub fn intercept(&self, equation: usize, season: usize) -> f64 {
        self.intercepts[equation][season % self.intercepts[equation].len()]
    }

    /// One response at each step, from the values before it; NaN where one of those is a gap.
    pub fn predict(&self, equation: usize, data: &Variables) -> Vec<f64> {
        let terms = self.layout.terms();
        (0..data.len()).map(|step| self.predict_at(equation, &terms, data, step)).collect()
    }

    fn predict_at(&self, equation: usize, terms: &[Term], data: &Variables, step: usize) -> f64 {
        let weighted = terms
            .iter()
            .zip(&self.weights[equation])
            .map(|(&term, weight)| weight * data.at(term, step));
        self.intercept(equation, data.calendar.season(step)) + weighted.sum::<f64>()
    }

    /// Whether everything is finite and has the shape that these sizes call for.
    pub fn is_sound(&self, drivers: usize, responses: usize, period: usize) -> bool {
        let Layout { driver_lags, order, .. } = self.layout;
        let seasons = self.intercepts.first().map_or(0, Vec::len);
        let shaped = |rows, width| is_finite_with_shape(rows, responses, width);
        self.layout == Layout { drivers, responses, driver_lags, order }
            && order.max(driver_lags) <= limits::ORDER
            && (seasons == 1 || seasons == period)
            && [&self.intercepts, &self.intercept_se].iter().all(|rows| shaped(rows, seasons))
            && [&self.weights, &self.weight_se]
                .iter()
                .all(|rows| shaped(rows, self.layout.terms().len()))
            && shaped(&self.covariance, responses)
            && (0..responses).all(|i| self.covariance[i][i] >= 0.0)
            && (self.size < self.n && self.n <= limits::SERIES_LENGTH)
    }
}

fn collinear(term: Option<Term>, data: &Variables) -> Error {
    match term {
        Some(term) => Error::fit(format!(
            "varx cannot tell {} from its other terms",
            term_name(term, &format!("\"{}\"", data.names[term.variable]))
        ))
        .with_help("leave out a series that is constant or copies others; for an input that is a straight line, pass #{ input_lags: 0 }"),
        None => Error::data("varx has a season without a usable step, so that season has no intercept")
            .with_help("use a longer record, fill() its gaps, or pass #{ seasonal: false }"),
    }
}
