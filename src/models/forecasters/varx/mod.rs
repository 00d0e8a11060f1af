//! Vector autoregression with inputs: each output on the past of all outputs, and on the inputs.
//!
//! The inputs get a vector autoregression of their own, so that they can be forecast and generated.

mod describe;
mod equations;
mod fitted;
mod impulse;
mod simulate;
mod spec;
mod system;

pub use spec::Varx;
