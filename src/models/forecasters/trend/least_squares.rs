//! A curve by least squares, from several starting points.

use nalgebra::DVector;

use super::classical::line;
use super::curve::{CEILING, Curve, RATE};
use crate::error::Result;
use crate::numeric::matrix::{Matrix, Regression, regress};
use crate::numeric::optimize::{Stop, least_squares};
use crate::numeric::search;

/// A curve to be put through scaled points.
pub(super) struct Problem<'a> {
    pub curve: Curve,
    pub points: &'a [(f64, f64)],
    /// One for each parameter: its value, if the user gave it.
    pub given: &'a [Option<f64>],
}

impl Problem<'_> {
    /// The best parameters, or `None` if the sum of squares has no minimum that the data pin down.
    pub fn solve(&self, classical: Option<Vec<f64>>) -> Result<Option<Vec<f64>>> {
        let starts = match self.curve {
            Curve::Linear | Curve::Polynomial => {
                return Ok(self.step(&vec![0.0; self.given.len()], &self.free()));
            }
            Curve::Exponential | Curve::ModifiedExponential => self.by_rate().into_iter().collect(),
            Curve::Logistic | Curve::Gompertz => self.by_straightening(),
        };
        let ends = classical.into_iter().chain(starts).map(|start| self.descend(start));
        let ends: Vec<Vec<f64>> = ends.collect::<Result<_>>()?;
        let best = ends.into_iter().min_by(|a, b| self.squares(a).total_cmp(&self.squares(b)));
        Ok(best.and_then(|best| self.polish(best)))
    }

    /// The places of the parameters to be estimated.
    pub fn free(&self) -> Vec<usize> {
        (0..self.given.len()).filter(|&place| self.given[place].is_none()).collect()
    }

    /// The parameters' covariance for a unit variance of the errors.
    pub fn unscaled_covariance(&self, p: &[f64]) -> Option<Matrix> {
        let free = self.free();
        let own = self.linearised(p, &free)?.unscaled_covariance;
        let spread = Matrix::from_fn(p.len(), free.len(), |i, j| f64::from(i == free[j]));
        Some(&spread * own * spread.transpose())
    }

    fn squares(&self, p: &[f64]) -> f64 {
        let errors = self.points.iter().map(|&(s, y)| y - self.curve.value(p, s));
        errors.map(|error| error * error).sum::<f64>().min(f64::INFINITY)
    }

    /// The regression of the errors on the curve's derivatives by the parameters at `places`.
    fn linearised(&self, p: &[f64], places: &[usize]) -> Option<Regression> {
        let n = self.points.len();
        let slopes = self.points.iter().flat_map(|&(s, _)| {
            let gradient = self.curve.gradient(p, s);
            places.iter().map(move |&place| gradient[place])
        });
        let errors = self.points.iter().map(|&(s, y)| y - self.curve.value(p, s));
        regress(
            &Matrix::from_row_iterator(n, places.len(), slopes),
            &DVector::from_iterator(n, errors),
        )
    }

    /// A Gauss-Newton step in the parameters at `places`; exact if the curve is linear in them.
    fn step(&self, p: &[f64], places: &[usize]) -> Option<Vec<f64>> {
        let mut next = p.to_vec();
        for (&place, change) in places.iter().zip(&self.linearised(p, places)?.coefficients) {
            next[place] += change;
        }
        Some(next)
    }

    /// An exponential is linear in all but its rate, so that alone is searched.
    fn by_rate(&self) -> Option<Vec<f64>> {
        let mut linear = self.free();
        let rate_place = linear.pop()?;
        let best_at = |rate: f64| {
            let mut p: Vec<f64> = self.given.iter().map(|given| given.unwrap_or(0.0)).collect();
            p[rate_place] = rate;
            self.step(&p, &linear)
        };
        let squares = |rate: f64| best_at(rate).map_or(f64::INFINITY, |p| self.squares(&p));
        let grid: Vec<f64> = (-12..12).map(|i| libm::sinh((f64::from(i) + 0.5) * 0.45)).collect();
        let costs = DVector::from_iterator(grid.len(), grid.iter().map(|&rate| squares(rate)));
        let best = costs.imin().clamp(1, grid.len() - 2);
        best_at(search::minimum(squares, grid[best - 1], grid[best + 1], 1e-7))
    }

    /// Under a guessed ceiling, an S-curve becomes a line through the logits or double logarithms.
    fn by_straightening(&self) -> Vec<Vec<f64>> {
        let highest = self.points.iter().map(|point| point.1).fold(0.0, f64::max);
        let under = |ceiling: f64| {
            let straighten = |&(s, y): &(f64, f64)| match self.curve {
                Curve::Logistic => (s, libm::log(ceiling / y - 1.0)),
                _ => (s, libm::log(libm::log(ceiling / y))),
            };
            let straight: Vec<(f64, f64)> =
                self.points.iter().map(straighten).filter(|point| point.1.is_finite()).collect();
            let (intercept, slope) = line(&straight);
            let middle = straight.iter().map(|point| point.0).sum::<f64>() / straight.len() as f64;
            let rate = self.given[RATE].unwrap_or(-slope);
            vec![self.given[CEILING].unwrap_or(ceiling), intercept + (slope + rate) * middle, rate]
        };
        let guesses = [1.01, 1.2, 2.0, 10.0].map(|factor| factor * highest);
        guesses.into_iter().chain(self.given[CEILING]).map(under).collect()
    }

    fn descend(&self, mut p: Vec<f64>) -> Result<Vec<f64>> {
        const STOP: Stop = Stop { iterations: 500, tolerance: 1e-13 };
        let free = self.free();
        let start: Vec<f64> = free.iter().map(|&place| p[place]).collect();
        let put = |p: &mut [f64], values: &[f64]| {
            free.iter().zip(values).for_each(|(&place, &value)| p[place] = value);
        };
        let residuals = |values: &[f64], errors: &mut [f64]| {
            put(&mut p, values);
            for (error, &(s, y)) in errors.iter_mut().zip(self.points) {
                *error = y - self.curve.value(&p, s);
            }
        };
        let found = least_squares(residuals, self.points.len(), &start, STOP)?;
        put(&mut p, &found.point);
        Ok(p)
    }

    /// Gains the last digits with exact derivatives. Where the next step is still long, the
    /// parameters are running away along a valley, and there is no minimum.
    fn polish(&self, mut p: Vec<f64>) -> Option<Vec<f64>> {
        let free = self.free();
        for _ in 0..20 {
            let next = self.step(&p, &free)?;
            if self.squares(&next) > self.squares(&p) * (1.0 + 1e-13) {
                break;
            }
            p = next;
        }
        let next = self.step(&p, &free)?;
        let settled = |(now, next): (&f64, &f64)| (next - now).abs() <= 0.01 * now.abs().max(1.0);
        p.iter().zip(&next).all(settled).then_some(p)
    }
}
