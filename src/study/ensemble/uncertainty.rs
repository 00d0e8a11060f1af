//! Parameter uncertainty by the parametric bootstrap: for each realisation, the model generates
//! a record like its own, is fitted to that, and the refitted model generates the realisation.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::control;
use crate::error::{Error, Result, thousands};
use crate::models::Model;
use crate::models::simulate::{Paths, Plan, Simulator};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::Streams;
use crate::series::Frame;

/// Synthetic records tried for one realisation before giving up.
const ATTEMPTS: u64 = 20;
/// Keeps these streams apart from those that models fork for their sites.
const RECORD_BRANCH: u64 = 1 << 40;

pub(super) fn simulator(model: &Model, plan: Plan) -> Result<Arc<dyn Simulator>> {
    let record = model.basis().record("uncertainty: true")?.clone();
    // Whatever the model cannot do is said now, and not once for each synthetic record.
    model.simulator(&plan)?;
    let records =
        model.simulator(&Plan { replica: true, ..Plan::new(record.calendar(), record.len()) })?;
    Ok(Arc::new(Bootstrap {
        model: model.clone(),
        record,
        records,
        plan,
        redrawn: AtomicU64::new(0),
    }))
}

struct Bootstrap {
    model: Model,
    record: Frame,
    records: Arc<dyn Simulator>,
    plan: Plan,
    /// Synthetic records that could not be fitted, since the last report.
    redrawn: AtomicU64,
}

impl Bootstrap {
    fn synthetic_records(&self, streams: &Streams, attempt: u64) -> Result<Vec<Lanes>> {
        let mut rows = vec![[0.0; LANES]; self.record.len() * self.record.columns().len()];
        self.records.clone().start(streams.fork(RECORD_BRANCH + attempt))?.advance(&mut rows)?;
        Ok(rows)
    }

    /// One lane of `rows` as a record with the real one's gaps, since gaps add to the uncertainty.
    fn as_record(&self, rows: &[Lanes], lane: usize) -> Result<Frame> {
        let sites = self.record.columns().len();
        let columns = self.record.columns().iter().enumerate().map(|(site, real)| {
            let floor = if self.model.basis().allows_negatives(site) { f64::MIN } else { 0.0 };
            let synthetic = rows.iter().skip(site).step_by(sites).map(|row| row[lane].max(floor));
            real.with_values(
                real.values()
                    .iter()
                    .zip(synthetic)
                    .map(|(real, value)| if real.is_nan() { f64::NAN } else { value })
                    .collect(),
            )
        });
        Frame::new(columns.collect::<Result<_>>()?)
    }

    fn draw(
        &self,
        streams: &Streams,
        first_records: &[Lanes],
        lane: usize,
    ) -> Result<Arc<dyn Simulator>> {
        let refit = |rows: &[Lanes]| {
            self.model.reestimated(&self.as_record(rows, lane)?)?.simulator(&self.plan)
        };
        let mut outcome = refit(first_records);
        for attempt in 1..ATTEMPTS {
            control::check()?;
            if outcome.is_ok() {
                break;
            }
            self.redrawn.fetch_add(1, Relaxed);
            outcome = refit(&self.synthetic_records(streams, attempt)?);
        }
        outcome.map_err(|error: Error| {
            error.within(format!(
                "uncertainty: none of {ATTEMPTS} synthetic records could be fitted"
            ))
        })
    }
}

impl Simulator for Bootstrap {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let records = self.synthetic_records(&streams, 0)?;
        let start_lane =
            |lane| self.draw(&streams, &records, lane)?.start(streams.starting_at_lane(lane));
        Ok(Box::new(OwnParameters {
            lanes: (0..streams.needed()).map(start_lane).collect::<Result<_>>()?,
            own: Vec::new(),
        }))
    }

    fn is_slow_to_start(&self) -> bool {
        true
    }

    fn report_fallbacks(&self) {
        let redrawn = self.redrawn.swap(0, Relaxed);
        if redrawn > 0 {
            control::warn(format!(
                "uncertainty: {} could not be fitted to {} of its synthetic records, which were drawn again",
                self.model.label(),
                thousands(redrawn)
            ));
        }
    }
}

/// Each lane is the first lane of a model of its own.
struct OwnParameters {
    lanes: Vec<Box<dyn Paths>>,
    own: Vec<Lanes>,
}

impl Paths for OwnParameters {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        self.own.resize(rows.len(), [0.0; LANES]);
        for (lane, paths) in self.lanes.iter_mut().enumerate() {
            paths.advance(&mut self.own)?;
            rows.iter_mut().zip(&self.own).for_each(|(row, own)| row[lane] = own[0]);
        }
        Ok(())
    }
}
