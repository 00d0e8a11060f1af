//! The families that are made for generating flows, and the parts that they share.

pub mod arfima;
pub mod daily;
pub mod hmm;
mod latent;
pub mod longterm;
pub mod matalas;
pub mod multiscale;
pub mod multisite;
mod neighbours;
pub mod periodic;
pub mod phase;
mod record;
pub mod resampling;
pub mod wavelet;
