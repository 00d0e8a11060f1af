//! Trend curves: a function of time plus independent errors.

mod classical;
mod curve;
mod describe;
mod fit;
mod fitted;
mod least_squares;
mod spec;

pub use curve::Curve;
pub use spec::{Estimator, Trend};
