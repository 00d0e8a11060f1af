//! The distributions of yearly extremes: their fits, and how little a record says of them.

mod bootstrap;
mod curve;
mod distribution;
mod l_moments;

pub use bootstrap::Bootstrap;
pub use curve::Curve;
pub use distribution::Distribution;
pub use l_moments::l_moments;
