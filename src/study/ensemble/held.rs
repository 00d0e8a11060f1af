//! An ensemble that is read once and kept, for a search that goes over it many times.

use std::sync::Arc;

use super::batch::Batch;
use super::recipe::Ensemble;
use super::source::{Cursor, Source};
use crate::error::Result;
use crate::numeric::lanes::{LANES, Lanes};

/// The most values that are kept: 64 MB.
const MOST_HELD: usize = 8_000_000;

impl Ensemble {
    /// The same realisations from memory, or `None` if they are too many.
    pub(crate) fn held(&self) -> Result<Option<Self>> {
        let rows = self.steps() * self.sites().len();
        if rows.saturating_mul(self.realizations.next_multiple_of(LANES)) > MOST_HELD {
            return Ok(None);
        }
        let keep = |kept: &mut Vec<Vec<Lanes>>, batch: &mut Batch| {
            let mut own = Vec::with_capacity(rows);
            while let Some(stretch) = batch.next_stretch()? {
                own.extend_from_slice(stretch);
            }
            kept.push(own);
            Ok(())
        };
        let mut batches = Vec::new();
        let gather = |kept| {
            batches.extend(kept);
            Ok(())
        };
        self.fold("generating", Vec::new, keep, gather)?;
        self.derived(Arc::new(Held { batches, original: self.clone() }), self.layout.clone())
            .map(Some)
    }
}

struct Held {
    batches: Vec<Vec<Lanes>>,
    original: Ensemble,
}

impl Source for Held {
    fn open(self: Arc<Self>, index: usize, lanes: usize) -> Result<Box<dyn Cursor>> {
        match index % LANES {
            0 => Ok(Box::new(Reading { held: self, batch: Some(index / LANES) })),
            _ => self.original.open(index, lanes),
        }
    }
}

struct Reading {
    held: Arc<Held>,
    /// Until it has been given.
    batch: Option<usize>,
}

impl Cursor for Reading {
    fn next_stretch(&mut self) -> Result<Option<&[Lanes]>> {
        Ok(self.batch.take().map(|batch| &self.held.batches[batch][..]))
    }
}
