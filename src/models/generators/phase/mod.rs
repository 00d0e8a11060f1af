//! Phase randomisation (Theiler and others 1992; for rivers, Brunner and others 2019).
//!
//! The record's scores keep the amplitude of each Fourier frequency and get new phases, the same
//! turn at every site (Prichard and Theiler 1994). Each season's own quantiles then make flows of them.

mod departures;
mod fitted;
mod quantiles;
mod scores;
mod simulate;
mod spec;
mod splice;
mod surrogates;

pub use scores::Spectrum;
pub use spec::Phase;
