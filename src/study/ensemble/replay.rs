//! Any ensemble as a simulator, for what is built on a simulator's months, as `to_daily` is.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::generated::Generated;
use super::recipe::Ensemble;
use super::source::{Cursor, Negatives};
use crate::error::{Error, Result};
use crate::models::simulate::{Paths, Simulator, Spanned, Spans};
use crate::numeric::lanes::Lanes;
use crate::numeric::random::Streams;

impl Ensemble {
    /// The simulator and seed that give these realisations, which `who` needs to be unbroken.
    pub(super) fn as_generated(&self, who: &str) -> Result<Generated> {
        if let Some(generated) = (&*self.source as &dyn Any).downcast_ref::<Generated>() {
            return Ok(Generated { first: self.first(), ..generated.clone() });
        }
        let ensemble = self.unbroken(who)?;
        Ok(Generated {
            label: self.label.clone(),
            layout: ensemble.layout.clone(),
            simulator: Arc::new(Replay { ensemble, negatives: Mutex::default() }),
            warmup_steps: 0,
            seed: self.seed(),
            first: self.first(),
            clip: vec![false; self.sites().len()],
        })
    }

    /// The same realisations from a `source` that was built on `as_generated`.
    pub(super) fn regenerated(&self, source: Generated) -> Result<Self> {
        let layout = source.layout.clone();
        self.derived(Arc::new(source), layout)
    }
}

/// Gives an ensemble's realisations for the streams that have their numbers.
struct Replay {
    ensemble: Ensemble,
    /// Since the last report.
    negatives: Mutex<Negatives>,
}

impl Replay {
    fn negatives(&self) -> MutexGuard<'_, Negatives> {
        self.negatives.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Simulator for Replay {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let index = (streams.first() - self.ensemble.first()) as usize;
        let cursor = self.ensemble.open(index, streams.needed())?;
        Ok(Box::new(Spanned::new(Stretches { replay: self, cursor }, 0)?))
    }

    fn is_slow_to_start(&self) -> bool {
        self.ensemble.source.is_slow_to_open()
    }

    fn report_fallbacks(&self) {
        self.ensemble.source.report_fallbacks();
        self.ensemble.report_clipping(std::mem::take(&mut self.negatives()));
    }
}

struct Stretches {
    replay: Arc<Replay>,
    cursor: Box<dyn Cursor>,
}

impl Spans for Stretches {
    fn append(&mut self, rows: &mut Vec<Lanes>) -> Result<()> {
        rows.extend_from_slice(
            self.cursor.next_stretch()?.ok_or_else(|| Error::data("the ensemble has ended"))?,
        );
        Ok(())
    }
}

impl Drop for Stretches {
    fn drop(&mut self) {
        *self.replay.negatives() += self.cursor.negatives();
    }
}
