//! `LANES` realisations, read a stretch of time after another.

use super::recipe::Ensemble;
use super::source::{Cursor, Negatives};
use crate::control::{self, Task};
use crate::error::Result;
use crate::numeric::lanes::Lanes;

/// Up to `LANES` consecutive realisations of an ensemble.
pub struct Batch<'a> {
    ensemble: &'a Ensemble,
    task: &'a Task,
    cursor: Box<dyn Cursor>,
    index: usize,
    lanes: usize,
    step: usize,
}

impl<'a> Batch<'a> {
    /// The `lanes` realisations from `index`.
    pub(super) fn start(
        ensemble: &'a Ensemble,
        task: &'a Task,
        index: usize,
        lanes: usize,
    ) -> Result<Self> {
        Ok(Self { ensemble, task, cursor: ensemble.open(index, lanes)?, index, lanes, step: 0 })
    }

    /// The index in the ensemble of the first lane's realisation.
    pub fn index(&self) -> usize {
        self.index
    }

    /// How many lanes hold realisations of the ensemble.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    pub(super) fn negatives(&self) -> Negatives {
        self.cursor.negatives()
    }

    /// The next stretch, or `None` at the end. It has a row for each site, step after step, in
    /// which the lanes from `lanes()` on are to be ignored.
    pub fn next_stretch(&mut self) -> Result<Option<&[Lanes]>> {
        // Threads share the progress counter, so it is touched only now and then.
        const REPORT_EVERY: usize = 1 << 10;
        let Some(rows) = self.cursor.next_stretch()? else { return Ok(None) };
        let (last, first_step) = (self.ensemble.steps(), self.step);
        self.step += rows.len() / self.ensemble.sites().len();
        let reported = |step: usize| if step == last { step } else { step - step % REPORT_EVERY };
        match reported(self.step) - reported(first_step) {
            0 => control::check()?,
            done => self.task.advance((done * self.lanes) as u64)?,
        }
        Ok(Some(rows))
    }
}
