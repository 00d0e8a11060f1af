//! Storage, droughts and reservoirs, measured a step at a time.
//!
//! Each accumulator follows `LANES` realisations side by side, without branches, so that it is
//! vectorised inside a `vectorised!` function. A record is the same value in every lane.
//! Volumes are in whatever unit `Moment` gives them.

mod droughts;
mod hurst;
mod lake;
mod moment;
mod reservoir;
mod sequent_peak;

pub use droughts::{DroughtRuns, DroughtSummary};
pub use hurst::RescaledRange;
pub use lake::Lake;
pub use moment::Moment;
pub use reservoir::{Performance, Reservoir, Years};
pub use sequent_peak::SequentPeak;
