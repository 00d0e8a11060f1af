//! The sums from which the regression terms and the variance are concentrated out.

use super::pack::{Pack, Real, zeroed};
use crate::numeric::lanes;

/// The variances that share one logarithm: too few for their product to overflow.
const BATCH: usize = 24;

/// Weighted cross-products of the prediction errors of each column, the response last.
#[derive(Debug, Clone)]
pub struct Sums {
    width: usize,
    /// The lower triangle of a square. `solve` fills the square.
    products: Vec<Pack>,
    /// The logarithm of the variances' product, but for those still in `pending`.
    log_determinant: Pack,
    pending: Pack,
    least_variance: Pack,
    /// Steps that have been added.
    pub count: usize,
}

impl Sums {
    /// For `width` columns.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            products: vec![Pack::ZERO; width * width],
            log_determinant: Pack::ZERO,
            pending: Pack::ONE,
            least_variance: Pack::ONE,
            count: 0,
        }
    }

    /// Starts again.
    #[inline(always)]
    pub fn clear(&mut self) {
        zeroed(&mut self.products, self.width * self.width);
        (self.log_determinant, self.pending) = (Pack::ZERO, Pack::ONE);
        (self.least_variance, self.count) = (Pack::ONE, 0);
    }

    /// Adds one step's errors, whose `variance` is in units of the shocks' and has the reciprocal
    /// `precision`.
    #[inline(always)]
    pub fn add(&mut self, errors: &[Pack], variance: Pack, precision: Pack) {
        for (i, &error) in errors.iter().enumerate() {
            let weighted = error * precision;
            for (sum, &other) in self.products[i * self.width..].iter_mut().zip(&errors[..=i]) {
                Pack::one_at_a_time();
                *sum = *sum + weighted * other;
            }
        }
        self.add_variance(variance);
    }

    #[inline(always)]
    fn add_variance(&mut self, variance: Pack) {
        self.least_variance = self.least_variance.zip(variance, lanes::at_most);
        self.pending = self.pending * variance;
        self.count += 1;
        if self.count.is_multiple_of(BATCH) {
            self.take_logarithm();
        }
    }

    /// The cross-products, for a caller that adds to them itself, and then calls `add_variances`.
    #[inline(always)]
    pub fn products(&mut self) -> &mut [Pack] {
        &mut self.products
    }

    /// Counts `steps` steps of one variance, to the same bits as `add` would.
    #[inline(always)]
    pub fn add_variances(&mut self, variance: Pack, steps: usize) {
        let end = self.count + steps;
        let batch = (0..BATCH).fold(Pack::ONE, |product, _| product * variance);
        let (logarithm, mut has_begun) = (Pack(batch.0.map(lanes::ln)), false);
        while self.count < end {
            if has_begun && self.count.is_multiple_of(BATCH) && self.count + BATCH <= end {
                self.log_determinant = self.log_determinant + logarithm;
                self.count += BATCH;
            } else {
                self.add_variance(variance);
                has_begun = true;
            }
        }
    }

    /// Adds `steps` steps that have the shocks' variance, and these cross-products.
    #[inline(always)]
    pub fn add_settled(&mut self, products: &[Pack], steps: usize) {
        for (sum, &product) in self.products.iter_mut().zip(products) {
            *sum = *sum + product;
        }
        self.count += steps;
        self.take_logarithm();
    }

    #[inline(always)]
    fn take_logarithm(&mut self) {
        for (sum, &product) in self.log_determinant.0.iter_mut().zip(&self.pending.0) {
            *sum += lanes::ln(product);
        }
        self.pending = Pack::ONE;
    }

    /// Regresses the response on the other columns by the sweep operator, and gives the negative
    /// log-likelihood of each step, less its constant. It is NaN if the columns are collinear.
    #[inline(always)]
    pub fn solve(&mut self, diagonal: &mut Vec<Pack>) -> Pack {
        self.take_logarithm();
        let (width, last) = (self.width, self.width - 1);
        diagonal.clear();
        for i in 0..width {
            diagonal.push(self.products[i * width + i]);
            for j in 0..i {
                self.products[j * width + i] = self.products[i * width + j];
            }
        }
        for (k, &size) in diagonal[..last].iter().enumerate() {
            let pivot = self.products[k * width + k];
            self.sweep(k, (Pack::ONE / pivot).provided(pivot / size, 1e-12));
        }
        // An exact fit leaves only rounding, which may be negative.
        let floor = diagonal[last] * Pack::of(1e-15) + Pack::of(1e-200);
        let squares = floor.zip(self.products[last * width + last], lanes::at_least);
        self.products[last * width + last] = squares;
        let count = Pack::of(self.count as f64);
        let mut log_variance = squares / count;
        log_variance.0.iter_mut().for_each(|value| *value = libm::log(*value));
        // No prediction can beat the shocks, so a smaller variance is a loss of precision.
        let value = (log_variance + self.log_determinant / count) * Pack::of(0.5);
        value.provided(self.least_variance, 0.999)
    }

    #[inline(always)]
    fn sweep(&mut self, k: usize, reciprocal: Pack) {
        let (width, products) = (self.width, &mut self.products);
        products[k * width + k] = Pack::ONE;
        for entry in &mut products[k * width..][..width] {
            *entry = *entry * reciprocal;
        }
        for i in (0..width).filter(|&i| i != k) {
            let factor = std::mem::replace(&mut products[i * width + k], Pack::ZERO);
            for j in 0..width {
                products[i * width + j] =
                    products[i * width + j] - factor * products[k * width + j];
            }
        }
    }

    /// After `solve`, at the first point: a column's coefficient.
    pub fn coefficient(&self, column: usize) -> f64 {
        self.products[(column + 1) * self.width - 1].first()
    }

    /// Likewise, that coefficient's variance if the other parameters were known.
    pub fn coefficient_variance(&self, column: usize) -> f64 {
        self.products[column * self.width + column].first() * self.shock_variance()
    }

    /// Likewise, the variance of the shocks.
    pub fn shock_variance(&self) -> f64 {
        self.coefficient(self.width - 1) / self.count as f64
    }
}
