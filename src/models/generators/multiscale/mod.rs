//! The generator that keeps the seasons, the years and the sites together.
//!
//! Each season's flows get a distribution with the record's moments. Each site's latent ARMA(1,1)
//! meets the lag-1 correlations exactly, and spends its freedom on the annual sums. The sites are
//! then tied through their innovations.

mod build;
mod cross;
mod estimate;
mod fit;
pub(super) mod marginal;
mod persistence;
mod spec;
mod targets;

pub use spec::Multiscale;
