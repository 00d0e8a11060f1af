//! The standardised streamflow index: sums over some months, as normal scores of their season.

mod index;
mod season;

pub use index::ssi;
