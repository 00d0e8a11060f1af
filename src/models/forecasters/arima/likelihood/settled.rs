//! The rest of a record, once Schur's algorithm has settled, for the usual small models.
//!
//! These are its own operations in its own order, so the bits are the same. But each size has a
//! loop to itself, which keeps the states and the sums in registers.

use super::arma::Arma;
use super::pack::{Pack, Real};
use super::sums::Sums;
use crate::numeric::lanes::vectorised;

/// The most columns that have such a loop: a response and its mean.
pub const WIDEST: usize = 2;
/// Likewise, the longest lag of the moving average.
pub const DEEPEST: usize = 3;

/// The steps that remain, and the filter that no longer changes.
pub struct Rest<'a> {
    pub arma: &'a Arma<Pack>,
    /// The whole record.
    pub rows: &'a [Pack],
    /// The first step that remains, which has all the autoregression's lags before it.
    pub first: usize,
    pub gain: &'a [Pack],
    /// That of each error.
    pub variance: Pack,
}

impl Rest<'_> {
    /// Adds their errors. Each column's state takes `stride` of `states`.
    pub fn add_to(&self, sums: &mut Sums, states: &[Pack], stride: usize) {
        add_by_size(self, sums, states, stride);
    }

    #[inline(always)]
    fn add<const WIDTH: usize, const DEPTH: usize>(
        &self,
        sums: &mut Sums,
        states: &[Pack],
        stride: usize,
    ) {
        let (rows, precision) = (self.rows.as_chunks::<WIDTH>().0, Pack::ONE / self.variance);
        let gain: [Pack; DEPTH] = std::array::from_fn(|lag| self.gain[lag]);
        let mut states: [[Pack; DEPTH]; WIDTH] =
            std::array::from_fn(|column| std::array::from_fn(|lag| states[column * stride + lag]));
        let mut products: [[Pack; WIDTH]; WIDTH] =
            std::array::from_fn(|i| std::array::from_fn(|j| sums.products()[i * WIDTH + j]));
        let weights: Vec<_> =
            self.arma.ar_lags.iter().map(|&lag| (lag, self.arma.ar[lag - 1])).collect();
        for step in self.first..rows.len() {
            Pack::one_at_a_time();
            let mut errors = rows[step];
            for &(lag, weight) in &weights {
                Pack::one_at_a_time();
                let earlier = &rows[step - lag];
                for column in 0..WIDTH {
                    errors[column] = errors[column] - weight * earlier[column];
                }
            }
            for (column, state) in states.iter_mut().enumerate() {
                if let Some(&predicted) = state.first() {
                    errors[column] = errors[column] - predicted;
                }
                let weighted = errors[column] * precision;
                for lag in 0..DEPTH {
                    let carried = gain[lag] * weighted;
                    state[lag] = if lag + 1 < DEPTH { state[lag + 1] + carried } else { carried };
                }
                for other in 0..=column {
                    products[column][other] = products[column][other] + weighted * errors[other];
                }
            }
        }
        sums.products().copy_from_slice(products.as_flattened());
        sums.add_variances(self.variance, rows.len() - self.first);
    }
}

vectorised! {
    fn add_by_size(rest: &Rest, sums: &mut Sums, states: &[Pack], stride: usize) {
        match (states.len() / stride, rest.gain.len()) {
            (1, 0) => rest.add::<1, 0>(sums, states, stride),
            (1, 1) => rest.add::<1, 1>(sums, states, stride),
            (1, 2) => rest.add::<1, 2>(sums, states, stride),
            (1, _) => rest.add::<1, DEEPEST>(sums, states, stride),
            (_, 0) => rest.add::<WIDEST, 0>(sums, states, stride),
            (_, 1) => rest.add::<WIDEST, 1>(sums, states, stride),
            (_, 2) => rest.add::<WIDEST, 2>(sums, states, stride),
            _ => rest.add::<WIDEST, DEEPEST>(sums, states, stride),
        }
    }
}
