//! The baselines that draw on the record itself: Kirsch's bootstrap, nearest neighbours, and the
//! disaggregation of annual flows.
//!
//! Their parameters are the flows they draw on, so one fitted type serves them all.

mod disaggregation;
mod kirsch;
mod knn;
mod resampler;
mod rescale;
mod scheme;
mod splitter;
mod steps;

pub use disaggregation::Disaggregation;
pub use kirsch::Kirsch;
pub use knn::Knn;
