//! The methods by which trends were fitted before least squares was cheap.

use super::curve::{CEILING, Curve, RATE, Sample};
use super::{Estimator, Trend};
use crate::control::Task;
use crate::error::{Error, Result};
use crate::numeric::matrix::Matrix;
use crate::report::significant;

type Point = (f64, f64);

/// One classical method, with what the user fixed.
pub(super) struct Classical<'a> {
    pub spec: &'a Trend,
    pub estimator: Estimator,
    /// One for each parameter: its value, if the user gave it.
    pub given: &'a [Option<f64>],
}

impl Classical<'_> {
    /// The parameters, on the sample's axes.
    pub fn estimate(&self, sample: &Sample) -> Result<Vec<f64>> {
        let parameters = match (self.spec.curve, self.estimator) {
            (Curve::Linear | Curve::Polynomial, _) => {
                let (intercept, slope) = line_through_halves(&sample.points());
                vec![intercept, slope]
            }
            (Curve::Exponential, _) => self.exponential(sample),
            (Curve::ModifiedExponential, _) => {
                self.approach(sample, self.given[CEILING], None)?.to_vec()
            }
            (Curve::Logistic, _) => self.hotelling(sample)?,
            (Curve::Gompertz, _) => self.gompertz(sample)?,
        };
        if parameters.iter().all(|parameter| parameter.is_finite()) {
            return Ok(parameters);
        }
        Err(self.failure("the values change too little, or too few of them are consecutive"))
    }

    /// The parameters' covariance for errors of unit variance, by the delta method: each value is
    /// nudged in turn, by a share of itself where the errors are `relative`.
    pub fn unscaled_covariance(&self, sample: &Sample, relative: bool) -> Result<Matrix> {
        let task = Task::start("standard errors", sample.values.len() as u64);
        let mut nudged = sample.clone();
        let mut covariance = Matrix::zeros(self.given.len(), self.given.len());
        for (step, &value) in sample.values.iter().enumerate().filter(|(_, value)| !value.is_nan())
        {
            task.advance(1)?;
            let nudge = 1e-6 * if self.spec.takes_ratios(self.estimator) { value } else { 1.0 };
            let mut at = |moved: f64| {
                nudged.values[step] = moved;
                self.estimate(&nudged).map(|p| Matrix::from_vec(p.len(), 1, p))
            };
            let change = at(value + nudge)? - at(value - nudge)?;
            nudged.values[step] = value;
            let slope = change * (if relative { value } else { 1.0 } / (2.0 * nudge));
            covariance += &slope * slope.transpose();
        }
        Ok(covariance)
    }

    fn exponential(&self, sample: &Sample) -> Vec<f64> {
        let logs: Vec<Point> = sample.points().iter().map(|&(s, y)| (s, libm::log(y))).collect();
        let rate = match self.estimator {
            Estimator::GrowthRatio => sample.axes.span * libm::log1p(centre(&growth(sample)).1),
            _ => line(&logs).1,
        };
        let (time, log) = centre(&logs);
        vec![libm::exp(log - rate * time), rate]
    }

    /// The parameters of `K - a b^t`, from the semi-averages of `change = (1 - b)(K - y)`.
    fn approach(&self, sample: &Sample, ceiling: Option<f64>, b: Option<f64>) -> Result<[f64; 3]> {
        let changes = changes(sample);
        let (level, change) = centre(&changes);
        let b = b.unwrap_or_else(|| match ceiling {
            Some(ceiling) => 1.0 - change / (ceiling - level),
            None => 1.0 + line_through_halves(&changes).1,
        });
        if b <= 0.0 {
            return Err(self.failure(&format!("the ratio b is {}, not above 0", significant(b))));
        }
        let ceiling = ceiling.unwrap_or(level + change / (1.0 - b));
        let rate = sample.axes.span * libm::log(b);
        let (decay, distance) =
            self.over_points(sample, |(s, y)| (libm::exp(rate * s), ceiling - y));
        Ok([ceiling, distance / decay, rate])
    }

    /// The logarithm of a Gompertz curve is a modified exponential.
    fn gompertz(&self, sample: &Sample) -> Result<Vec<f64>> {
        let logs =
            Sample { values: sample.values.iter().map(|&y| libm::log(y)).collect(), ..*sample };
        let b = self.given[RATE].map(|rate| libm::exp(-rate / sample.axes.span));
        let [ceiling, m, rate] = self.approach(&logs, self.given[CEILING].map(libm::log), b)?;
        if m <= 0.0 {
            return Err(self.no_ceiling("the logarithms do not level off under one"));
        }
        let ceiling = self.given[CEILING].unwrap_or(libm::exp(ceiling));
        Ok(vec![ceiling, libm::log(m), self.given[RATE].unwrap_or(-rate)])
    }

    /// A logistic curve's growth ratio falls in a line, from its rate to 0 at its ceiling.
    fn hotelling(&self, sample: &Sample) -> Result<Vec<f64>> {
        let (growth, span) = (growth(sample), sample.axes.span);
        let through_origin = |point: &dyn Fn(Point) -> Point| {
            let (xx, xy) = mean_of(&growth, |each| {
                let (x, y) = point(each);
                (x * x, x * y)
            });
            xy / xx
        };
        let (ceiling, rate) = match (self.given[CEILING], self.given[RATE]) {
            (Some(ceiling), Some(rate)) => (ceiling, rate),
            (Some(ceiling), None) => {
                (ceiling, span * through_origin(&|(y, ratio)| (1.0 - y / ceiling, ratio)))
            }
            (None, rate) => {
                let (beta, gamma) = match rate.map(|rate| rate / span) {
                    Some(beta) => (beta, through_origin(&|(y, ratio)| (y, ratio - beta))),
                    None => line(&growth),
                };
                if beta * gamma >= 0.0 {
                    let [beta, gamma] = [beta, gamma / sample.axes.unit].map(significant);
                    return Err(self.no_ceiling(&format!(
                        "the growth ratio is beta + gamma y with beta = {beta} and gamma = {gamma}, so it never reaches 0"
                    )));
                }
                (-beta / gamma, beta * span)
            }
        };
        let (_, m) =
            self.over_points(sample, |(s, y)| (s, (ceiling / y - 1.0) * libm::exp(rate * s)));
        if m <= 0.0 {
            return Err(Error::fit(format!(
                "the \"hotelling\" method finds no positive m, since values lie above the ceiling of {}",
                significant(ceiling * sample.axes.unit)
            ))
            .with_help("choose points under the ceiling, as in #{ points: [0, 2, 4] }, or leave method out for least squares"));
        }
        Ok(vec![ceiling, libm::log(m), rate])
    }

    /// The mean of `term` over the user's points, or over all.
    fn over_points(&self, sample: &Sample, term: impl Fn(Point) -> Point) -> Point {
        let at = |&step: &usize| (sample.axes.time(step as f64), sample.values[step]);
        match &self.spec.points {
            Some(steps) => mean_of(&steps.iter().map(at).collect::<Vec<_>>(), term),
            None => mean_of(&sample.points(), term),
        }
    }

    fn failure(&self, cause: &str) -> Error {
        let (method, curve) = (self.estimator.name(), self.spec.curve.name());
        Error::fit(format!("the \"{method}\" method finds no {curve} curve: {cause}"))
            .with_help("leave method out for least squares, or try another curve")
    }

    fn no_ceiling(&self, cause: &str) -> Error {
        Error::fit(format!("the \"{}\" method finds no ceiling: {cause}", self.estimator.name()))
            .with_help("give one with #{ ceiling: ... }, or leave method out for least squares")
    }
}

/// Each value with its change to the next step, where both exist.
fn changes(sample: &Sample) -> Vec<Point> {
    let steps = sample.values.windows(2).map(|pair| (pair[0], pair[1] - pair[0]));
    steps.filter(|(_, change)| !change.is_nan()).collect()
}

/// Each value with its relative change to the next step.
fn growth(sample: &Sample) -> Vec<Point> {
    changes(sample).into_iter().map(|(y, change)| (y, change / y)).collect()
}

fn mean_of(points: &[Point], term: impl Fn(Point) -> Point) -> Point {
    let terms = points.iter().copied().map(term);
    let (x, y) = terms.fold((0.0, 0.0), |sum, (x, y)| (sum.0 + x, sum.1 + y));
    (x / points.len() as f64, y / points.len() as f64)
}

fn centre(points: &[Point]) -> Point {
    mean_of(points, |point| point)
}

/// The intercept and slope of the least-squares line; NaN if there is none.
pub(super) fn line(points: &[Point]) -> (f64, f64) {
    let (x0, y0) = centre(points);
    let (xx, xy) = mean_of(points, |(x, y)| ((x - x0) * (x - x0), (x - x0) * (y - y0)));
    (y0 - xy / xx * x0, xy / xx)
}

/// The intercept and slope of the line through the centres of the two halves.
/// An odd point goes to the first.
fn line_through_halves(points: &[Point]) -> (f64, f64) {
    let (early, late) = points.split_at(points.len().div_ceil(2));
    line(&[centre(early), centre(late)])
}

/// One of the monic polynomials that are orthogonal over a sample's times.
pub(super) struct OrthogonalTerm {
    /// In the data's units, for unscaled time. It does not depend on the other terms.
    pub coefficient: f64,
    /// What it takes from the sum of squares.
    pub squares: f64,
}

/// The terms of degrees `0..=degree`, by Forsythe's three-term recurrence.
pub(super) fn orthogonal_terms(sample: &Sample, degree: usize) -> Vec<OrthogonalTerm> {
    let (points, axes) = (sample.points(), sample.axes);
    let (mut before, mut current) = (vec![0.0; points.len()], vec![1.0; points.len()]);
    let mut norm_before = 1.0;
    let term = |power: usize| {
        let sum = |weight: fn(Point, f64) -> f64| -> f64 {
            points.iter().zip(&current).map(|(&point, &p)| weight(point, p)).sum()
        };
        let norm = sum(|_, p| p * p);
        let (shift, projection) = (sum(|(s, _), p| s * p * p) / norm, sum(|(_, y), p| y * p));
        for ((next, p), (s, _)) in before.iter_mut().zip(&current).zip(&points) {
            *next = (s - shift) * p - norm / norm_before * *next;
        }
        std::mem::swap(&mut before, &mut current);
        norm_before = norm;
        OrthogonalTerm {
            coefficient: projection / norm * axes.unit / axes.span.powi(power as i32),
            squares: (projection * axes.unit).powi(2) / norm,
        }
    };
    (0..=degree).map(term).collect()
}
