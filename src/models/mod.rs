//! Model families. Each has a `Method`, which says what to fit, and a `Fitted`, which is the result.

pub mod arima;
mod each_site;
mod family;
pub mod forecast;
mod latent;
pub mod matalas;
mod model;
pub mod multiscale;
pub mod multisite;
pub mod periodic;
pub mod resampling;
pub mod simulate;
mod spec;
pub mod summary;
mod targets;
pub mod tfn;
pub mod trend;
pub mod varx;

pub use family::{Basis, Fitted, Method, OneStep, ensure};
pub use model::Model;
pub use spec::Spec;
pub use targets::{Factors, Moments};
