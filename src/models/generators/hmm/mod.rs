//! Hidden Markov regimes: each year is in one of a few, from dry to wet, that all sites share.
//! Within a regime the transformed flows are normal, and owe nothing to the year before.
//!
//! `docs/methods/arfima-hmm.md` has the mathematics.

mod baum_welch;
mod describe;
mod fit;
mod fitted;
mod parameters;
mod predict;
mod regimes;
mod search;
mod simulate;
mod spec;
mod years;

pub use spec::{Covariance, Hmm};
