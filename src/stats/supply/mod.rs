//! What flows are for: storage, droughts and reservoirs, measured a step at a time.
//!
//! Each accumulator follows `LANES` realisations side by side, without branches, so that it is
//! vectorised inside a `vectorised!` function. A record is the same value in every lane.
//! Volumes are in the flow's units times steps.

mod droughts;
mod hurst;
mod reservoir;
mod sequent_peak;

pub use droughts::DroughtRuns;
pub use hurst::RescaledRange;
pub use reservoir::Reservoir;
pub use sequent_peak::SequentPeak;

/// 1 for true and 0 for false, which vectorises where a branch would not.
#[inline(always)]
fn indicator(holds: bool) -> f64 {
    if holds { 1.0 } else { 0.0 }
}
