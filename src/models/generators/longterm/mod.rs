//! The generator for risk: months from the record, years with long memory, and in each realisation
//! a mean, a spread and a memory drawn from what the record leaves open.
//!
//! `docs/methods/longterm.md` has the mathematics.

mod annual_filter;
mod curve;
mod describe;
mod estimate;
mod fitted;
mod fractional;
mod outlook;
mod parameters;
mod seasonal;
mod simulate;
mod spec;
mod stages;
mod year;

pub use spec::Longterm;
