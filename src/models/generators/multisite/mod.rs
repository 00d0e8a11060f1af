//! The multivariate AR(1) generator on transformed sites, standardised by Fourier-smoothed moments.

mod estimate;
mod fit;
mod spec;

pub use spec::Multisite;
