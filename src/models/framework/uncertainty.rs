//! Parameter uncertainty by the parametric bootstrap: for each realisation, the model generates
//! a record like its own, is fitted to that, and the refitted model generates the realisation.

use std::cell::Cell;
use std::sync::{Arc, Mutex, PoisonError};

use super::Model;
use super::simulate::{Paths, Plan, Simulator};
use crate::control;
use crate::error::{Error, Result, count, thousands};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::{Branch, Streams};
use crate::series::{Frame, Series};
use crate::stats::moments::mean;

/// Synthetic records tried for one realisation before giving up.
const ATTEMPTS: u64 = 20;
/// A refit is thrown away if its flows stray this many times as far as the model's own. Sampling
/// error alone does not do that, but a filter whose estimate has reached a unit root does.
const WILDEST: f64 = 5.0;

thread_local! {
    static REFITTING: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is fitting a synthetic record. Such a fit is part of the flows that a saved
/// model and a seed give, so it must keep every bit, and can take no shortcut that came later.
pub fn is_refitting() -> bool {
    REFITTING.get()
}

/// Generates `plan` from refits of `model`.
pub(super) fn simulator(
    model: &Model,
    history: Option<&Frame>,
    plan: &Plan,
) -> Result<Arc<dyn Simulator>> {
    let (record, plan) =
        (model.basis().record("uncertainty: true")?, Plan { uncertain: false, ..*plan });
    // Whatever the model cannot do is said now, and not once for each synthetic record.
    model.simulator_from(history, &plan)?;
    let replicas = Plan { replica: true, ..Plan::new(record.calendar(), record.len()) };
    let history = history.unwrap_or(record);
    let recorded: Vec<f64> =
        record.columns().iter().map(|site| straying(site.present(), site)).collect();
    // A model that wanders off by itself gives no yardstick for its refits.
    let limit = |(own, recorded): (f64, f64)| {
        if own > 0.0 && own <= WILDEST * recorded { WILDEST * own } else { f64::MAX }
    };
    let limits = control::quietly(|| trial_straying(model, record)).ok();
    Ok(Arc::new(Bootstrap {
        records: model.simulator_from(Some(record), &replicas)?,
        history: if plan.conditional {
            history.clone()
        } else {
            in_adjusted_climate(model, history)?
        },
        limits: limits.map(|own| own.into_iter().zip(recorded).map(limit).collect()),
        record: record.clone(),
        model: model.clone(),
        plan,
        tally: Mutex::default(),
    }))
}

/// The record with the means that `adjust` gave the model: the level for flows that need one.
fn in_adjusted_climate(model: &Model, record: &Frame) -> Result<Frame> {
    let factor = |step: usize| -> f64 {
        model
            .adjustments
            .iter()
            .map(|factors| factors.mean[record.calendar().season(step) % factors.mean.len()])
            .product()
    };
    record.map(|site| {
        site.with_values(
            site.values().iter().enumerate().map(|(step, flow)| flow * factor(step)).collect(),
        )
    })
}

/// The mean distance of `flows` from the mean of the record.
fn straying(flows: Vec<f64>, record: &Series) -> f64 {
    let centre = mean(record.values());
    flows.iter().map(|flow| (flow - centre).abs()).sum::<f64>() / flows.len() as f64
}

/// By site: `straying` of a fixed sample of the model's flows at the record's dates.
fn trial_straying(model: &Model, record: &Frame) -> Result<Vec<f64>> {
    let (sites, plan) = (record.columns().len(), Plan::new(record.calendar(), record.len()));
    let rows = model.fixed_sample(Some(record), &plan)?;
    let of_site = |(site, series)| {
        straying(rows.iter().skip(site).step_by(sites).flatten().copied().collect(), series)
    };
    Ok(record.columns().iter().enumerate().map(of_site).collect())
}

/// What befell the refits since the last report.
#[derive(Default)]
struct Tally {
    failed: u64,
    wild: u64,
    warned: usize,
    /// The first warning of the earliest realisation that had one.
    example: Option<(u64, String)>,
}

struct Bootstrap {
    model: Model,
    /// What the model was fitted to, and the synthetic records stand in for.
    record: Frame,
    /// What every refit goes on from.
    history: Frame,
    records: Arc<dyn Simulator>,
    plan: Plan,
    /// By site: the most that a refit's flows may stray. `None` if there can be no trial.
    limits: Option<Vec<f64>>,
    tally: Mutex<Tally>,
}

impl Bootstrap {
    fn synthetic_records(&self, streams: &Streams, attempt: u64) -> Result<Vec<Lanes>> {
        let mut rows = vec![[0.0; LANES]; self.record.len() * self.record.columns().len()];
        self.records.clone().start(streams.fork(Branch::Record(attempt)))?.advance(&mut rows)?;
        Ok(rows)
    }

    /// One lane of `rows` as a record with the real one's gaps, since gaps add to the uncertainty.
    fn as_record(&self, rows: &[Lanes], lane: usize) -> Result<Frame> {
        let sites = self.record.columns().len();
        let columns = self.record.columns().iter().enumerate().map(|(site, real)| {
            let floor = if self.model.basis().allows_negatives(site) { f64::MIN } else { 0.0 };
            let synthetic = rows.iter().skip(site).step_by(sites).map(|row| row[lane].max(floor));
            let with_gap =
                |(real, value): (&f64, f64)| if real.is_nan() { f64::NAN } else { value };
            real.with_values(real.values().iter().zip(synthetic).map(with_gap).collect())
        });
        Frame::new(columns.collect::<Result<_>>()?)
    }

    fn is_wild(&self, refit: &Model) -> Result<bool> {
        let Some(limits) = &self.limits else { return Ok(false) };
        let found = trial_straying(refit, &self.record)?;
        Ok(!found.iter().zip(limits).all(|(found, limit)| found <= limit))
    }

    /// The model fitted to a synthetic record, and its simulator; `None` if it is wild.
    fn refit(
        &self,
        record: &Frame,
        inputs: &Streams,
    ) -> Result<Option<(Model, Arc<dyn Simulator>)>> {
        let earlier = REFITTING.replace(true);
        let refit = self.model.spec().fit_unscreened(record);
        let refit = refit.and_then(|refit| refit.with_redrawn_inputs(inputs));
        REFITTING.set(earlier);
        let refit = refit?;
        let simulator = refit.simulator_from(Some(&self.history), &self.plan)?;
        Ok((!self.is_wild(&refit)?).then_some((refit, simulator)))
    }

    fn count(&self, change: impl FnOnce(&mut Tally)) {
        change(&mut self.tally.lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// The simulator of one lane's own parameters.
    fn draw(
        &self,
        streams: &Streams,
        first_records: &[Lanes],
        lane: usize,
    ) -> Result<Arc<dyn Simulator>> {
        let own = streams.starting_at_lane(lane);
        let mut cause = Error::fit("each refit generated absurd flows")
            .with_help("use a simpler model, or a longer record");
        for attempt in 0..ATTEMPTS {
            control::check()?;
            let record = match attempt {
                0 => self.as_record(first_records, lane),
                _ => self.as_record(&self.synthetic_records(streams, attempt)?, lane),
            };
            let inputs = own.fork(Branch::InputRecord(attempt));
            match record.and_then(|record| control::quietly(|| self.refit(&record, &inputs))) {
                Ok(Some((refit, simulator))) => {
                    if let Some(warning) = refit.warnings().first() {
                        let example = (own.first(), warning.clone());
                        self.count(|tally| {
                            tally.warned += 1;
                            tally.example = tally.example.take().into_iter().chain([example]).min();
                        });
                    }
                    return Ok(simulator);
                }
                Ok(None) => self.count(|tally| tally.wild += 1),
                Err(error) if error.is_interrupt() => return Err(error),
                Err(error) => {
                    self.count(|tally| tally.failed += 1);
                    cause = error;
                }
            }
        }
        Err(cause
            .within(format!("uncertainty: none of {ATTEMPTS} synthetic records could be fitted")))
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
        let (label, mut tally) = (self.model.label(), Tally::default());
        self.count(|counted| std::mem::swap(counted, &mut tally));
        if tally.failed > 0 {
            control::warn(format!(
                "uncertainty: {label} could not be fitted to {} of its synthetic records, which were drawn again",
                thousands(tally.failed)
            ));
        }
        if tally.wild > 0 {
            control::warn(format!(
                "uncertainty: {} of the refits of {label} generated flows far beyond the model's own, and were thrown away and drawn again",
                thousands(tally.wild)
            ));
        }
        if let Some((_, example)) = tally.example {
            control::warn(format!(
                "uncertainty: {} of {label} had warnings, such as: {example}",
                count(tally.warned, "refit")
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
