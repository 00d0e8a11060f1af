//! What the shocks before a stretch add to its first values, and what the stretch tells of that.
//!
//! The errors of the plain recursion are the shocks plus a regression on the carryover's own error
//! (Ljung and Box, 1979). Factoring its normal equations turns the whole stretch into as many
//! independent observations as the carryover has parts.

use super::pack::{Pack, Real, zeroed};
use super::sums::Sums;

/// Its distribution, and the normal equations. Matrices are square, by rows.
#[derive(Debug, Clone, Default)]
pub struct Carryover {
    /// Its parts: the longest lag of the moving average.
    pub size: usize,
    /// By column, and then part.
    pub means: Vec<Pack>,
    /// In units of the shocks' variance.
    pub covariance: Vec<Pack>,
    /// The products of the parts' responses with each other, on and above the diagonal.
    pub normal: Vec<Pack>,
    /// Their products with each column's errors, laid out as `means`.
    pub moments: Vec<Pack>,
    gain: Vec<Pack>,
    errors: Vec<Pack>,
}

impl Carryover {
    /// Adds a stretch of `len` steps, whose errors have the cross-products `square`, to `sums`.
    /// Leaves in `means` what the stretch adds to them, and in `covariance` what is still unknown.
    #[inline(always)]
    pub fn learn(&mut self, square: &mut [Pack], width: usize, len: usize, sums: &mut Sums) {
        let size = self.size;
        self.factor(square, width);
        sums.add_settled(square, len - size);
        zeroed(&mut self.means, width * size);
        zeroed(&mut self.gain, size);
        zeroed(&mut self.errors, width);
        for part in 0..size {
            let weights = &self.normal[part * size..][part..size];
            for (gain, row) in self.gain.iter_mut().zip(self.covariance.chunks_exact(size)) {
                *gain = dot(weights, &row[part..]);
            }
            let unexplained = weights[0] + dot(weights, &self.gain[part..]);
            let precision = Pack::ONE / unexplained;
            for (column, means) in self.means.chunks_exact_mut(size).enumerate() {
                let error = self.moments[column * size + part] - dot(weights, &means[part..]);
                take_off(means, Pack::ZERO - error * precision, &self.gain);
                self.errors[column] = error;
            }
            for (row, &gain) in self.covariance.chunks_exact_mut(size).zip(&self.gain) {
                take_off(row, gain * precision, &self.gain);
            }
            sums.add(&self.errors, unexplained / weights[0], precision);
        }
    }

    /// Gauss's elimination. Each row is then an observation whose variance is its pivot, and
    /// `square` keeps what they leave of the errors.
    #[inline(always)]
    fn factor(&mut self, square: &mut [Pack], width: usize) {
        let size = self.size;
        for part in 0..size {
            let (own, below) = self.normal[part * size..].split_at_mut(size);
            let reciprocal = Pack::ONE / own[part];
            for (row, later) in below.chunks_exact_mut(size).zip(part + 1..) {
                take_off(&mut row[later..], own[later] * reciprocal, &own[later..]);
            }
            for i in 0..width {
                let share = self.moments[i * size + part] * reciprocal;
                take_off(&mut self.moments[i * size..][part + 1..size], share, &own[part + 1..]);
                for j in 0..=i {
                    square[i * width + j] =
                        square[i * width + j] - share * self.moments[j * size + part];
                }
            }
        }
    }

    /// Passes through the linear `map`, and spoils `normal`.
    #[inline(always)]
    pub fn pass_through(&mut self, map: &[Pack]) {
        let size = self.size;
        for means in self.means.chunks_exact_mut(size) {
            self.gain.copy_from_slice(means);
            for (mean, row) in means.iter_mut().zip(map.chunks_exact(size)) {
                *mean = dot(row, &self.gain);
            }
        }
        for (products, row) in self.normal.chunks_exact_mut(size).zip(map.chunks_exact(size)) {
            for (product, other) in products.iter_mut().zip(self.covariance.chunks_exact(size)) {
                *product = dot(row, other);
            }
        }
        for (i, products) in self.normal.chunks_exact(size).enumerate() {
            for (j, row) in map.chunks_exact(size).enumerate().take(i + 1) {
                let entry = dot(products, row);
                (self.covariance[i * size + j], self.covariance[j * size + i]) = (entry, entry);
            }
        }
    }
}

#[inline(always)]
fn dot(left: &[Pack], right: &[Pack]) -> Pack {
    let len = left.len().min(right.len());
    let ((left, odd), (right, other)) =
        (left[..len].as_chunks::<2>(), right[..len].as_chunks::<2>());
    let (mut first, mut second) = (Pack::ZERO, Pack::ZERO);
    for (left, right) in left.iter().zip(right) {
        Pack::one_at_a_time();
        (first, second) = (first + left[0] * right[0], second + left[1] * right[1]);
    }
    if let ([left], [right]) = (odd, other) {
        first = first + *left * *right;
    }
    first + second
}

#[inline(always)]
fn take_off(values: &mut [Pack], share: Pack, other: &[Pack]) {
    for (value, &other) in values.iter_mut().zip(other) {
        Pack::one_at_a_time();
        *value = *value - share * other;
    }
}
