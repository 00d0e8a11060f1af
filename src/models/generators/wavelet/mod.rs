//! Wavelet autoregression for annual flows, after Kwon and others (2007) and Nowak and others (2011).
//!
//! The wavelet spectrum finds the bands that stand out from red noise. Each gets an AR(2) and the
//! residual an AR(1). Their sum is an ARMA process, which the latent engine runs and forecasts.

mod bands;
mod components;
mod cross;
mod estimate;
mod periodogram;
mod spec;

pub use spec::Wavelet;
