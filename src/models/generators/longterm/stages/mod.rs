//! The stages that `longterm` adds to the chain. Saved models rest on their arithmetic and on the
//! order of their draws, so neither may change.

mod annual;
mod curves;
mod draws;
mod seasons;

pub use annual::{AnnualLayer, AnnualStart};
pub use curves::Curves;
pub use draws::Draws;
pub use seasons::{Inheritance, Seasons};
