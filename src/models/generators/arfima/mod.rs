//! Fractionally integrated ARMA (Granger and Joyeux, 1980; Hosking, 1981) on transformed,
//! standardised flows. It is written as a linear system with a small state, which gives the
//! likelihood across gaps, forecasts, and flows that stream from a stationary start.
//!
//! `docs/methods/arfima-hmm.md` has the mathematics.

mod describe;
mod estimate;
mod filter;
mod fit;
mod fitted;
mod fractional;
mod likelihood;
mod parameters;
mod simulate;
mod spec;
mod system;

pub use spec::Arfima;
