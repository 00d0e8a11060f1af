//! The stationary covariance of a periodic linear recursion.

use crate::numeric::matrix::{Matrix, product};

/// One season's step of a state: `next = transition * state + noise`.
#[derive(Debug, Clone)]
pub struct Step {
    /// The transition, transposed, since `product` skips the zeros of its right factor.
    pub transposed: Matrix,
    /// The covariance of the noise.
    pub noise: Matrix,
}

impl Step {
    /// The covariance of the next state, given that of this one.
    pub fn propagate(&self, covariance: &Matrix) -> Matrix {
        sandwich(covariance, &self.transposed) + &self.noise
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            transposed: product(&self.transposed, &next.transposed),
            noise: next.propagate(&self.noise),
        }
    }
}

/// `outerᵀ * symmetric * outer`.
pub fn sandwich(symmetric: &Matrix, outer: &Matrix) -> Matrix {
    product(&product(symmetric, outer).transpose(), outer)
}

/// The state's covariance at the start of a cycle of steps that has repeated for ever, or `None`
/// if it grows without bound.
pub fn covariance(cycle: impl Iterator<Item = Step>) -> Option<Matrix> {
    let mut span = cycle.reduce(|so_far, step| so_far.then(&step))?;
    // Each round doubles the number of cycles, so 26 reach a memory of millions of them.
    for _ in 0..26 {
        if span.transposed.iter().all(|weight| weight.abs() < 1e-9) {
            return span.noise.iter().all(|entry| entry.is_finite()).then_some(span.noise);
        }
        span = span.then(&span);
    }
    None
}
