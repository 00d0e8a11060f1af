//! Mathematics that knows nothing of hydrology.

pub mod digits;
pub mod fourier;
pub mod lanes;
pub mod levinson;
pub mod log_gamma;
pub mod matrix;
pub mod normal;
pub mod optimize;
pub mod parallel;
pub mod polynomial;
pub mod quasi_newton;
pub mod random;
pub mod search;
