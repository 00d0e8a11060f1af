//! A stationary ARMA process with shocks of unit variance, multiplied out, and its covariances.

use super::pack::{Real, zeroed};
use crate::models::forecasters::arima::order::Terms;

/// Beyond this variance, rounding would swamp that of the shocks.
const LARGEST_VARIANCE: f64 = 1e10;

/// `x = ar[0] x(t-1) + ... + e + ma[0] e(t-1) + ...`
#[derive(Debug, Clone)]
pub struct Arma<T> {
    /// The weight of each earlier value, from lag 1.
    pub ar: Vec<T>,
    /// The weight of each earlier shock, from lag 1.
    pub ma: Vec<T>,
    /// The lags at which `ar` can be other than zero, ascending.
    pub ar_lags: Vec<usize>,
    /// Likewise for `ma`.
    pub ma_lags: Vec<usize>,
    partials: Vec<T>,
    weights: Vec<T>,
    of_ar: Vec<T>,
    autocovariances: Vec<T>,
}

impl<T: Real> Arma<T> {
    /// White noise.
    pub fn new() -> Self {
        Self {
            ar: Vec::new(),
            ma: Vec::new(),
            ar_lags: Vec::new(),
            ma_lags: Vec::new(),
            partials: Vec::new(),
            weights: Vec::new(),
            of_ar: Vec::new(),
            autocovariances: Vec::new(),
        }
    }

    /// Multiplies out the regular and seasonal factors.
    #[inline(always)]
    pub fn set(&mut self, terms: Terms, period: usize, coefficients: &[T]) {
        let [ar, ma, seasonal_ar, seasonal_ma] = terms.split(coefficients);
        expand(-1.0, [ar, seasonal_ar], period, &mut self.ar, &mut self.ar_lags);
        expand(1.0, [ma, seasonal_ma], period, &mut self.ma, &mut self.ma_lags);
    }

    /// Becomes `other` with its two sides exchanged.
    pub fn set_inverse_of(&mut self, other: &Self) {
        for (own, weights) in [(&mut self.ar, &other.ma), (&mut self.ma, &other.ar)] {
            own.clear();
            own.extend(weights.iter().map(|&weight| T::ZERO - weight));
        }
        self.ar_lags.clone_from(&other.ma_lags);
        self.ma_lags.clone_from(&other.ar_lags);
    }

    /// The longest lag.
    #[inline(always)]
    pub fn memory(&self) -> usize {
        self.ar.len().max(self.ma.len())
    }

    /// Gives the variance, which is NaN unless the process is stationary. Fills `carried` with a
    /// value's covariance with each part of the state that it leaves for later steps, and a zero.
    #[inline(always)]
    pub fn covariances(&mut self, carried: &mut Vec<T>) -> T {
        let memory = self.memory();
        self.find_autocovariances(memory);
        zeroed(carried, memory + 1);
        for lag in 1..=memory {
            let mut rest = self.autocovariances[lag];
            for &back in self.ar_lags.iter().take_while(|&&back| back <= lag) {
                rest = rest - self.ar[back - 1] * self.autocovariances[lag - back];
            }
            carried[lag - 1] = rest;
        }
        let variance = self.autocovariances[0];
        variance.provided(T::ONE / (variance + self.of_ar[0]), 1.0 / LARGEST_VARIANCE)
    }

    /// Those of the autoregression alone, convolved with those of the moving average alone.
    #[inline(always)]
    fn find_autocovariances(&mut self, lags: usize) {
        let q = self.ma.len();
        self.find_those_of_ar(lags + q);
        zeroed(&mut self.weights, q + 1);
        self.weights[0] = T::ONE;
        for (place, &lag) in self.ma_lags.iter().enumerate() {
            let weight = self.ma[lag - 1];
            self.weights[lag] = self.weights[lag] + weight;
            for &other in &self.ma_lags[..=place] {
                self.weights[lag - other] = self.weights[lag - other] + weight * self.ma[other - 1];
            }
        }
        zeroed(&mut self.autocovariances, lags + 1);
        for (offset, &weight) in self.weights.iter().enumerate() {
            if !weight.exceeds(0.0) {
                continue;
            }
            let weight = if offset == 0 { weight * T::of(0.5) } else { weight };
            for (lag, sum) in self.autocovariances.iter_mut().enumerate() {
                T::one_at_a_time();
                *sum =
                    *sum + weight * (self.of_ar[lag + offset] + self.of_ar[lag.abs_diff(offset)]);
            }
        }
    }

    /// Levinson's recursion, down to the partial autocorrelations and up again.
    #[inline(always)]
    fn find_those_of_ar(&mut self, lags: usize) {
        let (p, partials) = (self.ar.len(), &mut self.partials);
        partials.clone_from(&self.ar);
        let mut variance = T::ONE;
        for last in (0..p).rev() {
            let partial = partials[last];
            let unexplained = T::ONE - partial * partial;
            let growth = (T::ONE / unexplained).provided(unexplained, 0.0);
            reflect(&mut partials[..last], growth, partial * growth);
            variance = variance * growth;
        }
        zeroed(&mut self.of_ar, lags + 1);
        self.of_ar[0] = variance;
        for last in 0..p {
            let partial = partials[last];
            let mut sum = partial * variance;
            for (&weight, &earlier) in partials[..last].iter().rev().zip(&self.of_ar[1..]) {
                sum = sum + weight * earlier;
            }
            self.of_ar[last + 1] = sum;
            reflect(&mut partials[..last], T::ONE, T::ZERO - partial);
            variance = variance * (T::ONE - partial * partial);
        }
        for lag in p + 1..=lags {
            let mut sum = T::ZERO;
            for &back in self.ar_lags.iter().rev() {
                sum = sum + self.ar[back - 1] * self.of_ar[lag - back];
            }
            self.of_ar[lag] = sum;
        }
    }
}

/// The weights of `(1 + sign regular(B)) (1 + sign seasonal(B^period))`, over `sign`.
#[inline(always)]
fn expand<T: Real>(
    sign: f64,
    [regular, seasonal]: [&[T]; 2],
    period: usize,
    weights: &mut Vec<T>,
    lags: &mut Vec<usize>,
) {
    zeroed(weights, regular.len() + seasonal.len() * period);
    weights[..regular.len()].copy_from_slice(regular);
    lags.clear();
    lags.extend(1..=regular.len());
    for (cycle, &weight) in seasonal.iter().enumerate() {
        let lag = (cycle + 1) * period;
        weights[lag - 1] = weights[lag - 1] + weight;
        for (sum, &other) in weights[lag..].iter_mut().zip(regular) {
            *sum = *sum + T::of(sign) * weight * other;
        }
        let first = lags.last().map_or(lag, |&last| lag.max(last + 1));
        lags.extend(first..=lag + regular.len());
    }
}

/// `own` times each value, plus `mirrored` times its opposite number from the other end.
#[inline(always)]
fn reflect<T: Real>(values: &mut [T], own: T, mirrored: T) {
    for low in 0..values.len().div_ceil(2) {
        T::one_at_a_time();
        let high = values.len() - 1 - low;
        let (left, right) = (values[low], values[high]);
        values[low] = own * left + mirrored * right;
        values[high] = own * right + mirrored * left;
    }
}

/// Turns partial autocorrelations into the autoregression that has them. It is stationary
/// exactly when they all lie inside (-1, 1).
#[inline(always)]
pub fn from_partials<T: Real>(values: &mut [T]) {
    for last in 1..values.len() {
        let partial = values[last];
        reflect(&mut values[..last], T::ONE, T::ZERO - partial);
    }
}

/// The inverse of `from_partials`, for a stationary autoregression.
pub fn to_partials(values: &mut [f64]) {
    for last in (1..values.len()).rev() {
        let partial = values[last];
        let growth = 1.0 / (1.0 - partial * partial);
        reflect(&mut values[..last], growth, partial * growth);
    }
}
