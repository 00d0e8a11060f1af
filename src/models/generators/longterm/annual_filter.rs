//! The Kalman filter of fractional noise about an unknown level.
//!
//! The same gains are applied to the values and to a series of ones, so that the result for any
//! level is a difference of the two (generalised least squares, in innovations form).

use super::fractional::{FractionalNoise, RATES, TERMS, stationary};
use crate::numeric::matrix::Matrix;

type Terms = [f64; TERMS];

/// What some years have told of the AR(1) terms, in units of the noise's sd.
#[derive(Debug, Clone)]
pub struct AnnualFilter {
    weights: Terms,
    /// The terms' means given the values, and given a series of ones.
    means: [Terms; 2],
    pub covariance: Matrix,
    years: usize,
    log_determinant: f64,
    /// The weighted products of the two series' innovations: values with values, with ones, and ones with ones.
    products: [f64; 3],
}

/// What the years say of the level and the spread, for one Hurst coefficient.
#[derive(Debug, Clone, Copy)]
pub struct Evidence {
    /// With the level and the spread integrated out, under flat priors on the level and the log of the spread.
    pub log_likelihood: f64,
    pub level: f64,
    /// The level's standard error, for a spread of 1.
    pub level_error: f64,
    /// The sum of the squared standardised innovations about that level.
    pub squares: f64,
}

impl AnnualFilter {
    /// Filters `years`, in which NaN is a gap.
    pub fn over(noise: &FractionalNoise, years: &[f64]) -> Self {
        let mut filter = Self {
            weights: noise.weights,
            means: [[0.0; TERMS]; 2],
            covariance: stationary(),
            years: 0,
            log_determinant: 0.0,
            products: [0.0; 3],
        };
        for &value in years {
            filter.next_year();
            filter.observe(value);
        }
        filter
    }

    fn weighted(&self, terms: &Terms) -> f64 {
        self.weights.iter().zip(terms).map(|(weight, term)| weight * term).sum()
    }

    /// Each term's covariance with the noise.
    fn with_noise(&self) -> Terms {
        std::array::from_fn(|i| (0..TERMS).map(|j| self.covariance[(i, j)] * self.weights[j]).sum())
    }

    /// Moves on a year, whose value is not yet known.
    pub fn next_year(&mut self) {
        for i in 0..TERMS {
            self.means.iter_mut().for_each(|means| means[i] *= RATES[i]);
            (0..TERMS).for_each(|j| {
                self.covariance[(i, j)] = RATES[i] * RATES[j] * self.covariance[(i, j)] + 1.0
            });
        }
    }

    /// Takes this year's value, unless it is a gap.
    pub fn observe(&mut self, value: f64) {
        if value.is_nan() {
            return;
        }
        let (with_noise, variance) = (self.with_noise(), self.variance());
        let errors = [value - self.weighted(&self.means[0]), 1.0 - self.weighted(&self.means[1])];
        for i in 0..TERMS {
            self.means
                .iter_mut()
                .zip(errors)
                .for_each(|(means, error)| means[i] += with_noise[i] * error / variance);
            (0..TERMS)
                .for_each(|j| self.covariance[(i, j)] -= with_noise[i] * with_noise[j] / variance);
        }
        for (sum, (a, b)) in self.products.iter_mut().zip([(0, 0), (0, 1), (1, 1)]) {
            *sum += errors[a] * errors[b] / variance;
        }
        self.log_determinant += libm::log(variance);
        self.years += 1;
    }

    /// The terms' means, in the values' units, if the values lie about `level`.
    pub fn terms(&self, level: f64) -> Terms {
        std::array::from_fn(|i| self.means[0][i] - level * self.means[1][i])
    }

    /// This year's expected value, if the values lie about `level`.
    pub fn expected(&self, level: f64) -> f64 {
        level + self.weighted(&self.terms(level))
    }

    /// The variance about that, for a spread of 1.
    pub fn variance(&self) -> f64 {
        self.weighted(&self.with_noise())
    }

    pub fn evidence(&self) -> Evidence {
        let [values, mixed, ones] = self.products;
        // Years that are all alike leave no spread, and nothing to choose a memory by.
        let squares = (values - mixed * mixed / ones).max(1e-12);
        let log_likelihood = -(self.log_determinant
            + libm::log(ones)
            + (self.years as f64 - 1.0) * libm::log(squares))
            / 2.0;
        Evidence { log_likelihood, level: mixed / ones, level_error: 1.0 / ones.sqrt(), squares }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DVector;

    use super::*;

    #[test]
    fn the_filter_gives_generalised_least_squares_across_gaps() {
        let noise = FractionalNoise::up_to(0.8).unwrap().pop().unwrap();
        let years: Vec<f64> = (0..30)
            .map(|t| if t % 7 == 3 { f64::NAN } else { 2.0 + f64::from(t * t).sin() })
            .collect();
        let present: Vec<usize> = (0..30).filter(|&t| !years[t].is_nan()).collect();
        let at_lag = |lag: usize| {
            (0..40_000).map(|k| noise.response(k) * noise.response(k + lag)).sum::<f64>()
        };
        let correlations: Vec<f64> = (0..30).map(at_lag).collect();
        let n = present.len();
        let factor = Matrix::from_fn(n, n, |i, j| correlations[present[i].abs_diff(present[j])])
            .cholesky()
            .unwrap();
        let (values, ones) =
            (DVector::from_fn(n, |i, _| years[present[i]]), DVector::repeat(n, 1.0));
        let information = ones.dot(&factor.solve(&ones));
        let level = ones.dot(&factor.solve(&values)) / information;
        let centred = values.add_scalar(-level);
        let squares = centred.dot(&factor.solve(&centred));
        let likelihood =
            -(factor.ln_determinant() + information.ln() + (n as f64 - 1.0) * squares.ln()) / 2.0;
        let found = AnnualFilter::over(&noise, &years).evidence();
        for (got, wanted) in [
            (found.level, level),
            (found.squares, squares),
            (found.level_error.powi(-2), information),
            (found.log_likelihood, likelihood),
        ] {
            assert!((got - wanted).abs() < 1e-6, "{got} against {wanted}");
        }
    }
}
