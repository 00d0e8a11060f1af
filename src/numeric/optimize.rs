//! Nonlinear least squares, and numerical second derivatives.
//!
//! Parameters should be of order one. An objective marks a forbidden point with infinity or NaN.

use nalgebra::{DMatrix, DVector};

use crate::control;
use crate::error::Result;

/// Where a minimiser stopped.
#[derive(Debug, Clone)]
pub struct Minimum {
    /// The best point found.
    pub point: Vec<f64>,
    /// The objective there.
    pub value: f64,
    /// False if it stopped for want of iterations.
    pub converged: bool,
}

/// When a minimiser stops.
#[derive(Debug, Clone, Copy)]
pub struct Stop {
    /// The most iterations.
    pub iterations: usize,
    /// The relative gain in one iteration below which it has converged.
    pub tolerance: f64,
}

/// Levenberg-Marquardt: minimises the sum of squares of the `count` values that `residuals` fills in.
pub fn least_squares(
    mut residuals: impl FnMut(&[f64], &mut [f64]),
    count: usize,
    start: &[f64],
    stop: Stop,
) -> Result<Minimum> {
    let n = start.len();
    let mut point = DVector::from_column_slice(start);
    let (mut current, mut trial) = (DVector::zeros(count), DVector::zeros(count));
    residuals(start, current.as_mut_slice());
    let mut value = current.norm_squared();
    let mut jacobian = DMatrix::zeros(count, n);
    let mut damping = 1e-3;
    let mut converged = n == 0;
    for _ in 0..stop.iterations {
        if converged || !value.is_finite() {
            break;
        }
        control::check()?;
        for i in 0..n {
            let centre = point[i];
            for step in [1e-7, -1e-7].map(|step| step * centre.abs().max(1.0)) {
                point[i] = centre + step;
                residuals(point.as_slice(), trial.as_mut_slice());
                let allowed = trial.iter().all(|residual| residual.is_finite());
                for row in 0..count {
                    jacobian[(row, i)] =
                        if allowed { (trial[row] - current[row]) / step } else { 0.0 };
                }
                if allowed {
                    break;
                }
            }
            point[i] = centre;
        }
        let (normal, slope) = (jacobian.tr_mul(&jacobian), jacobian.tr_mul(&current));
        // No acceptable step at any damping means a minimum, to rounding.
        converged = true;
        while damping < 1e12 {
            let mut damped = normal.clone();
            for i in 0..n {
                damped[(i, i)] += damping
                    * normal[(i, i)].max(1e-12 * normal.diagonal().amax()).max(f64::MIN_POSITIVE);
            }
            if let Some(factor) = damped.cholesky() {
                let next = &point - factor.solve(&slope);
                residuals(next.as_slice(), trial.as_mut_slice());
                let at_next = trial.norm_squared();
                if at_next < value {
                    converged = value - at_next <= stop.tolerance * value;
                    (point, value) = (next, at_next);
                    std::mem::swap(&mut current, &mut trial);
                    damping = (damping / 5.0).max(1e-12);
                    break;
                }
            }
            damping *= 4.0;
        }
    }
    Ok(Minimum { point: point.as_slice().to_vec(), value, converged })
}

/// Second derivatives by central differences of size `step`.
pub fn hessian(mut objective: impl FnMut(&[f64]) -> f64, point: &[f64], step: f64) -> DMatrix<f64> {
    let n = point.len();
    let mut moved = point.to_vec();
    let mut both_ways = |indexes: &[usize]| {
        let mut sum = 0.0;
        for shift in [step, -step] {
            indexes.iter().for_each(|&i| moved[i] = point[i] + shift);
            sum += objective(&moved);
        }
        indexes.iter().for_each(|&i| moved[i] = point[i]);
        sum
    };
    let centre = both_ways(&[]);
    let along: Vec<f64> = (0..n).map(|i| both_ways(&[i])).collect();
    let mut hessian = DMatrix::zeros(n, n);
    for i in 0..n {
        hessian[(i, i)] = (along[i] - centre) / (step * step);
        for j in 0..i {
            hessian[(i, j)] =
                (both_ways(&[i, j]) - along[i] - along[j] + centre) / (2.0 * step * step);
            hessian[(j, i)] = hessian[(i, j)];
        }
    }
    hessian
}

#[cfg(test)]
mod tests {
    use super::*;

    const STOP: Stop = Stop { iterations: 500, tolerance: 1e-14 };

    fn rosenbrock(x: &[f64]) -> f64 {
        100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)
    }

    #[test]
    fn least_squares_reaches_the_bottom_of_rosenbrocks_valley() {
        let residuals = |x: &[f64], out: &mut [f64]| {
            out.copy_from_slice(&[10.0 * (x[1] - x[0] * x[0]), 1.0 - x[0]])
        };
        let found = least_squares(residuals, 2, &[-1.2, 1.0], STOP).unwrap();
        assert!(found.converged && found.point.iter().all(|x| (x - 1.0).abs() < 1e-5), "{found:?}");
    }

    #[test]
    fn the_hessian_matches_the_analytic_one() {
        let exact = DMatrix::from_row_slice(2, 2, &[802.0, -400.0, -400.0, 200.0]);
        assert!((hessian(rosenbrock, &[1.0, 1.0], 1e-4) - exact).amax() < 1e-3);
    }
}
