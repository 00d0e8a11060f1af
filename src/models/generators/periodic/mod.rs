//! Single-site ARMA generators on transformed, standardised flows: AR, ARMA, Thomas-Fiering,
//! periodic AR and periodic ARMA.

mod errors;
mod estimate;
mod fit;
pub mod flows;
mod likelihood;
pub mod moments;
mod orders;
mod spec;

pub(super) use estimate::{TriedOrders, show_orders};
pub(super) use likelihood::Fit;
pub use spec::{Arma, Estimator, Kind};
