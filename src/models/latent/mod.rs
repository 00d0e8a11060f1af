//! The engine that the parametric flow generators share: a latent periodic Gaussian process
//! behind a marginal map. The families differ only in how they estimate it.

mod arma;
mod coupled;
mod dynamics;
mod gamma;
mod generator;
mod kernel;
mod margin;
mod nataf;
pub mod record;
mod stationary;

pub use arma::PeriodicArma;
pub use coupled::CoupledAr;
pub use dynamics::Dynamics;
pub use gamma::{FlowTable, GammaShape};
pub use generator::{Estimate, Generator, Latent};

pub use margin::{Margin, Shape};
pub use nataf::Expansion;

/// The value for `season` of a coefficient that has one for each season, or one for all.
pub fn cyclic<T>(values: &[T], season: usize) -> &T {
    &values[season % values.len()]
}

/// The season `lag` steps before `season`.
pub fn before(season: usize, lag: usize, period: usize) -> usize {
    (season + period - lag % period) % period
}
