//! How a model generates: `LANES` realisations at once, a stretch of time after another.

use std::sync::Arc;

use crate::error::Result;
use crate::numeric::lanes::Lanes;
use crate::numeric::random::Streams;
use crate::series::Calendar;

/// The stretch of time that each realisation covers.
#[derive(Debug, Clone, Copy)]
pub struct Plan {
    /// Starts at the first step to generate, which may be in any season.
    pub calendar: Calendar,
    /// The most steps that will be asked for.
    pub steps: usize,
    /// Whether to go on from the record's end, where `calendar` then starts. Otherwise a
    /// stationary model starts from its stationary distribution.
    pub conditional: bool,
}

/// A model made ready for one plan. It is shared by all threads.
pub trait Simulator: Send + Sync {
    /// Begins the realisations that `streams` belong to.
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>>;

    /// Whether every value is certain to be finite and not negative, which saves checking.
    fn is_never_negative(&self) -> bool {
        false
    }

    /// Warns of any fallback that generating has needed. Called after each pass over an ensemble.
    fn report_fallbacks(&self) {}
}

/// `LANES` realisations under way.
pub trait Paths {
    /// Generates the next steps in the data's units: a row for each site, step after step.
    /// A lane may depend on its own stream only, and not on how the steps are split among calls.
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()>;
}

/// Copies one site's rows into their places among those of `sites` sites.
pub fn interleave(own: &[Lanes], site: usize, sites: usize, all: &mut [Lanes]) {
    for (row, step) in own.iter().zip(all.chunks_exact_mut(sites)) {
        step[site] = *row;
    }
}
