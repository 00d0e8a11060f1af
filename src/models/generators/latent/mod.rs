//! The engine that the parametric flow generators share: a latent periodic Gaussian process
//! behind a marginal map. The families differ only in how they estimate it.

mod arma;
mod coupled;
mod dynamics;
mod filter;
mod gamma;
mod generator;
mod kalman;
mod margin;
mod moments;
mod nataf;
mod predicted;
mod predictor;
mod process;
mod seasons;
pub mod stages;
pub mod stationary;

pub use arma::{PeriodicArma, State};
pub use coupled::CoupledAr;
pub use dynamics::Dynamics;
pub use filter::Predictions;
pub use gamma::{FlowTable, GammaShape};
pub use generator::{Estimate, Generator};
pub use kalman::Filters;
pub use margin::Margin;
pub use moments::{FlowMoments, Node};
pub use nataf::Expansion;
pub use predicted::{forecast_of, one_step_of};
pub use predictor::{Conditioning, Predictor};
pub use process::Latent;
pub use seasons::{before, cyclic};
