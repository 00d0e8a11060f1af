//! An ensemble through a step: still a recipe, which passes each stretch on as it is read.

use std::sync::Arc;

use super::batch::Batch;
use super::recipe::Ensemble;
use super::source::{Cursor, Negatives, Source};
use crate::control;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::lanes::{LANES, Lanes};
use crate::series::steps::{Periods, Slice, Step, Stretch};
use crate::series::{Aggregation, Layout};

/// Steps times sites that one step may hold, which is 64 MB on each thread.
const MOST_HELD_ROWS: usize = 500_000;

impl Ensemble {
    /// What `step` makes of every realisation, and of the record that they stand for.
    pub(crate) fn then<S: Step + Send + Sync + 'static>(&self, step: S) -> Result<Self> {
        let layout = step.output(&self.layout)?;
        let reference = match S::CHANGES_THE_RECORD {
            true => self.reference.changed(|record| record.then(&step))?,
            false => self.reference.clone(),
        };
        let history = self.history.iter().cloned().chain([step.name()]).collect();
        Ok(Self { reference, history, ..self.through(step, layout)? })
    }

    /// As `then`, but only the values change. `layout` is the step's output.
    pub(super) fn through<S: Step + Send + Sync + 'static>(
        &self,
        step: S,
        layout: Layout,
    ) -> Result<Self> {
        let held = step.steps_held().saturating_mul(self.sites().len());
        limits::check("the window's steps times the sites", held, MOST_HELD_ROWS)?;
        self.derived(
            Arc::new(Stepped {
                input: self.clone(),
                steps: layout.steps,
                sites: layout.sites.len(),
                step,
            }),
            layout,
        )
    }

    /// One value a period. Periods that no realisation has whole are dropped at either end.
    pub(crate) fn aggregate(&self, how: Aggregation) -> Result<Self> {
        let periods = self.then(Periods(how))?;
        if periods.layout.inner().is_empty() {
            return Err(how.nothing_complete(&self.sites()[0]));
        }
        periods.without_end_gaps()
    }

    /// Without the gaps that steps such as `lag` and `rolling` leave at the ends.
    pub(crate) fn without_end_gaps(&self) -> Result<Self> {
        let inner = Slice(self.layout.inner());
        match inner.0.len() == self.steps() {
            true => Ok(self.clone()),
            false => self.through(inner.clone(), inner.output(&self.layout)?),
        }
    }

    /// As `without_end_gaps`, provided that there are none between, which `who` cannot do with.
    pub(crate) fn unbroken(&self, who: &str) -> Result<Self> {
        let mut inner = self.without_end_gaps()?;
        if inner.layout.gaps.elsewhere {
            let add = |gaps: &mut usize, batch: &mut Batch| {
                let lanes = batch.lanes();
                while let Some(stretch) = batch.next_stretch()? {
                    *gaps +=
                        stretch.iter().flat_map(|row| &row[..lanes]).filter(|x| x.is_nan()).count();
                }
                Ok(())
            };
            let mut gaps = 0;
            inner.fold_counting(
                "looking for gaps",
                || 0,
                add,
                |more| {
                    gaps += more;
                    Ok(())
                },
            )?;
            if gaps > 0 {
                return Err(Error::data(format!(
                    "{who} needs unbroken flows, but the realisations have {}",
                    count(gaps, "gap")
                ))
                .with_help(
                    "take an unbroken window(), or fill them: ensemble(e.map(|r| r.fill()))",
                ));
            }
            inner.layout.gaps.elsewhere = false;
        }
        Ok(inner)
    }
}

struct Stepped<S> {
    input: Ensemble,
    step: S,
    /// Of the output.
    steps: usize,
    sites: usize,
}

impl<S: Step + Send + Sync + 'static> Source for Stepped<S> {
    fn open(self: Arc<Self>, index: usize, lanes: usize) -> Result<Box<dyn Cursor>> {
        Ok(Box::new(Stepping {
            input: self.input.open(index, lanes)?,
            state: self.step.start::<LANES>(&self.input.layout),
            realization: self.input.first() + index as u64,
            lanes,
            steps_read: 0,
            rows_left: self.steps * self.sites,
            out: Vec::new(),
            source: self,
        }))
    }

    fn inputs(&self) -> Vec<&dyn Source> {
        vec![&*self.input.source]
    }
}

struct Stepping<S: Step> {
    source: Arc<Stepped<S>>,
    input: Box<dyn Cursor>,
    state: S::State<LANES>,
    realization: u64,
    lanes: usize,
    steps_read: usize,
    /// Once these are out, the rest of the input is never made.
    rows_left: usize,
    out: Vec<Lanes>,
}

impl<S: Step> Cursor for Stepping<S> {
    fn next_stretch(&mut self) -> Result<Option<&[Lanes]>> {
        let (layout, realization) = (&self.source.input.layout, Some(self.realization));
        self.out.clear();
        while self.out.is_empty() && self.rows_left > 0 {
            control::check()?;
            let Some(rows) = self.input.next_stretch()? else { break };
            let stretch = Stretch {
                layout,
                first_step: self.steps_read,
                rows,
                lanes: self.lanes,
                realization,
            };
            self.source.step.push(&mut self.state, stretch, &mut self.out)?;
            self.steps_read += rows.len() / layout.sites.len();
        }
        assert!(!self.out.is_empty() || self.rows_left == 0, "a step gave too little");
        self.rows_left -= self.out.len();
        Ok(Some(&self.out[..]).filter(|rows| !rows.is_empty()))
    }

    fn negatives(&self) -> Negatives {
        self.input.negatives()
    }
}
