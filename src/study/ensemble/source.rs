//! Where an ensemble's values come from.

use std::any::Any;
use std::sync::Arc;

use crate::error::Result;
use crate::numeric::lanes::Lanes;

/// Rows in a stretch: few enough to stay in the first-level cache.
const STRETCH_ROWS: usize = 96;

/// How many steps of so many sites make a stretch.
pub fn stretch_steps(sites: usize) -> usize {
    (STRETCH_ROWS / sites).max(1)
}

/// Realisations that can be read any number of times, by any number of threads.
pub trait Source: Any + Send + Sync {
    /// Begins the `lanes` realisations from the one at `index`.
    fn open(self: Arc<Self>, index: usize, lanes: usize) -> Result<Box<dyn Cursor>>;

    /// The sources that it reads.
    fn inputs(&self) -> Vec<&dyn Source> {
        Vec::new()
    }

    /// Whether `open` costs far more than the values do, so that even a few realisations are worth
    /// spreading over threads.
    fn is_slow_to_open(&self) -> bool {
        self.inputs().into_iter().any(Source::is_slow_to_open)
    }

    /// Warns of any fallback that reading has needed. Called after each pass.
    fn report_fallbacks(&self) {
        self.inputs().into_iter().for_each(Source::report_fallbacks);
    }
}

/// Up to `LANES` realisations under way.
pub trait Cursor {
    /// The next steps, at least one, with a row for each site; or `None` at the end.
    fn next_stretch(&mut self) -> Result<Option<&[Lanes]>>;

    /// What a model has generated below zero so far.
    fn negatives(&self) -> Negatives {
        Negatives::default()
    }
}

/// How many generated values were below zero.
#[derive(Debug, Clone, Copy, Default)]
pub struct Negatives {
    /// Those that were set to zero.
    pub clipped: u64,
    /// Those that stayed.
    pub kept: u64,
    /// All the values that were generated.
    pub among: u64,
}

impl std::ops::AddAssign for Negatives {
    fn add_assign(&mut self, other: Self) {
        self.clipped += other.clipped;
        self.kept += other.kept;
        self.among += other.among;
    }
}
