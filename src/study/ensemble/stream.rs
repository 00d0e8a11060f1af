//! Passes over a whole ensemble, on all threads, in flat memory and a fixed order.

use std::any::Any;

use super::batch::Batch;
use super::recipe::Ensemble;
use super::source::Negatives;
use crate::control::{self, Task};
use crate::error::{Error, Result, thousands};
use crate::limits;
use crate::numeric::lanes::LANES;
use crate::numeric::parallel::in_order;
use crate::series::Frame;

/// Values in a thread's share of work. It fixes the order of sums, so it must not depend on threads.
const SHARE_VALUES: usize = 1 << 17;
/// Values whose results may wait in memory to be merged.
const WAITING_VALUES: usize = 1 << 22;
/// The largest batch that is held whole to put its realisations in order.
const HELD_VALUES: usize = 1 << 21;

/// An accumulator of any type, so that the threads' code is compiled once for all verbs.
type Part = Box<dyn Any + Send>;

/// Consecutive steps of one realisation.
#[derive(Debug, Clone, Copy)]
pub struct Piece<'a> {
    /// The realisation's own number, counting `first`.
    pub realization: u64,
    /// The index of its first step in the ensemble's calendar.
    pub first_step: usize,
    /// A value for each site, step after step.
    pub values: &'a [f64],
}

impl Ensemble {
    fn task(&self, label: &str) -> Task {
        Task::start(label, self.realizations as u64 * self.steps() as u64)
    }

    fn batch_values(&self) -> usize {
        LANES * self.steps() * self.sites().len()
    }

    /// Runs `add` on every batch, into accumulators from `new`, and hands those to `merge` in the
    /// order of their realisations. Clipping is reported as a warning.
    pub(crate) fn fold<T: Send + 'static>(
        &self,
        label: &str,
        new: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, &mut Batch) -> Result<()> + Sync,
        merge: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        self.fold_counting(label, new, add, merge).map(|negatives| self.report_clipping(negatives))
    }

    /// As `fold`, but leaves it to the caller to report the negative values.
    pub(crate) fn fold_counting<T: Send + 'static>(
        &self,
        label: &str,
        new: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, &mut Batch) -> Result<()> + Sync,
        mut merge: impl FnMut(T) -> Result<()>,
    ) -> Result<Negatives> {
        const OWN: &str = "every part comes from `new`";
        self.fold_parts(
            label,
            &|| Box::new(new()),
            &|part, batch| add(part.downcast_mut().expect(OWN), batch),
            &mut |part| merge(*part.downcast().expect(OWN)),
        )
    }

    fn fold_parts(
        &self,
        label: &str,
        new: &(dyn Fn() -> Part + Sync),
        add: &(dyn Fn(&mut Part, &mut Batch) -> Result<()> + Sync),
        merge: &mut dyn FnMut(Part) -> Result<()>,
    ) -> Result<Negatives> {
        let task = self.task(label);
        let most_batches = if self.source.is_slow_to_open() { 1 } else { 64 };
        let batches_each = (SHARE_VALUES / (LANES * self.cost.values)).clamp(1, most_batches);
        let share = batches_each * LANES;
        let run_share = |number: usize| {
            let (mut accumulator, mut negatives) = (new(), Negatives::default());
            let end = self.realizations.min((number + 1) * share);
            for index in (number * share..end).step_by(LANES) {
                let mut batch = Batch::start(self, &task, index, LANES.min(end - index))?;
                add(&mut accumulator, &mut batch)?;
                negatives += batch.negatives();
            }
            Ok((accumulator, negatives))
        };
        let waiting = WAITING_VALUES / (batches_each * self.batch_values());
        let mut negatives = Negatives::default();
        in_order(
            self.realizations.div_ceil(share),
            waiting,
            run_share,
            |(accumulator, counted)| {
                negatives += counted;
                merge(accumulator)
            },
        )?;
        self.source.report_fallbacks();
        Ok(negatives)
    }

    /// Warns of the values that a pass set to zero.
    pub(crate) fn report_clipping(&self, negatives: Negatives) {
        if negatives.clipped > 0 {
            control::warn(format!(
                "{}: {} of {} values were negative and were clipped to zero; #{{ negatives: \"keep\" }} keeps them",
                self.label,
                thousands(negatives.clipped),
                thousands(negatives.among)
            ));
        }
    }

    /// Passes every value, realisation after realisation, through `encode` on all threads and then
    /// through `consume` in order. A long realisation comes in several pieces.
    pub(crate) fn for_each_piece<T: Send + 'static>(
        &self,
        label: &str,
        encode: impl Fn(Piece) -> T + Sync,
        mut consume: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let piece = |index: usize, first_step: usize, values: &[f64]| {
            encode(Piece { realization: self.first() + index as u64, first_step, values })
        };
        if self.batch_values() <= HELD_VALUES && self.realizations > 1 {
            let add = |encoded: &mut Vec<T>, batch: &mut Batch| {
                let mut lanes: Vec<Vec<f64>> = (0..batch.lanes())
                    .map(|_| Vec::with_capacity(self.batch_values() / LANES))
                    .collect();
                while let Some(stretch) = batch.next_stretch()? {
                    for (lane, values) in lanes.iter_mut().enumerate() {
                        values.extend(stretch.iter().map(|row| row[lane]));
                    }
                }
                encoded.extend(
                    lanes
                        .into_iter()
                        .enumerate()
                        .map(|(lane, values)| piece(batch.index() + lane, 0, &values)),
                );
                Ok(())
            };
            return self.fold(label, Vec::new, add, |encoded| {
                encoded.into_iter().try_for_each(&mut consume)
            });
        }
        // Too long to hold: each realisation runs alone, at the price of the idle lanes.
        let (task, mut negatives) = (self.task(label), Negatives::default());
        for index in 0..self.realizations {
            let mut batch = Batch::start(self, &task, index, 1)?;
            let (mut values, mut first_step) = (Vec::new(), 0);
            while let Some(stretch) = batch.next_stretch()? {
                values.extend(stretch.iter().map(|row| row[0]));
                let end = first_step + values.len() / self.sites().len();
                if values.len() >= SHARE_VALUES || end == self.steps() {
                    consume(piece(index, first_step, &values))?;
                    values.clear();
                    first_step = end;
                }
            }
            negatives += batch.negatives();
        }
        self.source.report_fallbacks();
        self.report_clipping(negatives);
        Ok(())
    }

    /// The realisation at `index`, counted from 0, with a column for each site.
    pub fn realization(&self, index: usize) -> Result<Frame> {
        if index >= self.realizations {
            return Err(Error::argument(format!("the ensemble has no realisation {index}"))
                .with_help(format!("they count from 0 to {}", self.realizations - 1)));
        }
        let mut found = None;
        self.part(index, 1).for_each_realization(|record| {
            found = Some(record);
            Ok(())
        })?;
        found.ok_or_else(|| Error::data("the realisation has no values"))
    }

    /// Hands each realisation in turn to `take`, on the caller's thread, while the next are made.
    pub(crate) fn for_each_realization(
        &self,
        mut take: impl FnMut(Frame) -> Result<()>,
    ) -> Result<()> {
        let (steps, sites) = (self.steps(), self.sites().len());
        limits::check("the length of the series", steps, limits::SERIES_LENGTH)?;
        limits::check("the number of values in the frame", steps * sites, limits::FRAME_VALUES)?;
        let mut columns = vec![Vec::new(); sites];
        let keep = |values: Vec<f64>| {
            for (site, column) in columns.iter_mut().enumerate() {
                column.extend(values.iter().skip(site).step_by(sites));
            }
            match columns[0].len() == steps {
                true => take(self.layout.frame(columns.iter_mut().map(std::mem::take).collect())?),
                false => Ok(()),
            }
        };
        self.for_each_piece("generating", |piece| piece.values.to_vec(), keep)
    }
}
