//! How a model is made ready to generate, and watched while it does.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::gradual::Blend;
use super::simulate::{Paths, Plan, Simulator};
use super::{Model, uncertainty};
use crate::control;
use crate::error::{Error, Result, thousands};
use crate::numeric::lanes::{LANES, Lanes, vectorised};
use crate::numeric::random::Streams;
use crate::series::{Frame, Series};
use crate::stats::moments::max;

/// A value this many times the record's largest is reported.
const ABSURD: f64 = 100.0;
/// The kernels' exponential stops a little above this, where the true one would overflow.
const OVERFLOW: f64 = 1e300;

impl Model {
    /// Prepares to generate `plan`.
    pub(crate) fn simulator(&self, plan: &Plan) -> Result<Arc<dyn Simulator>> {
        let inner = self.simulator_after(self.history(), plan)?;
        // Flows that are certain to be finite come from fixed distributions, which the fit checked.
        if inner.is_never_negative() {
            return Ok(inner);
        }
        let adjustments = self.adjustments.iter();
        let factor: f64 = adjustments.map(|by| max(&by.mean).max(max(&by.sd)).max(1.0)).product();
        let limit = |site: &Series| {
            ABSURD
                * factor
                * site.present().iter().fold(0.0, |most: f64, flow| most.max(flow.abs()))
        };
        let limits = match self.history() {
            Some(record) => record.columns().iter().map(limit).collect(),
            None => vec![OVERFLOW; self.basis().sites.len()],
        };
        Ok(Arc::new(Watched { inner, label: self.label(), limits, absurd: AtomicU64::new(0) }))
    }

    /// As `simulator`, for a model within another, which decides its `history` and watches the flows.
    pub(crate) fn simulator_after(
        &self,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        if let Some(transition) = &self.transition {
            let end = Self { transition: None, ..self.clone() };
            let steps = plan.calendar.steps_in_years(transition.years);
            return Ok(Arc::new(Blend {
                ends: [
                    transition.from.simulator_after(history, plan)?,
                    end.simulator_after(history, plan)?,
                ],
                sites: self.basis.sites.len(),
                warmup: plan.warmup,
                steps,
            }));
        }
        let generator = self.abilities().generate;
        match plan.uncertain && !generator.is_some_and(|own| own.honours_uncertainty()) {
            true => uncertainty::simulator(self, history, plan),
            false => self.simulator_from(history, plan),
        }
    }
}

/// Counts the values that lie absurdly far from the record.
struct Watched {
    inner: Arc<dyn Simulator>,
    label: String,
    /// By site.
    limits: Vec<f64>,
    /// Since the last report.
    absurd: AtomicU64,
}

impl Simulator for Watched {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let lanes = streams.needed();
        Ok(Box::new(WatchedPaths { paths: self.inner.clone().start(streams)?, watch: self, lanes }))
    }

    fn is_slow_to_start(&self) -> bool {
        self.inner.is_slow_to_start()
    }

    fn report_fallbacks(&self) {
        self.inner.report_fallbacks();
        let absurd = self.absurd.swap(0, Relaxed);
        if absurd > 0 {
            control::warn(format!(
                "{}: {} of the values generated are over {ABSURD} times the record's largest, since the model wanders, grows or has a very long tail; do not trust their mean",
                self.label,
                thousands(absurd)
            ));
        }
    }
}

struct WatchedPaths {
    watch: Arc<Watched>,
    paths: Box<dyn Paths>,
    lanes: usize,
}

impl Paths for WatchedPaths {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        self.paths.advance(rows)?;
        let absurd: f64 = count_beyond(rows, &self.watch.limits)[..self.lanes].iter().sum();
        if absurd == 0.0 {
            return Ok(());
        }
        self.watch.absurd.fetch_add(absurd as u64, Relaxed);
        let overflows = |value: &f64| value.is_finite() && value.abs() > OVERFLOW;
        match rows.iter().any(|row| row[..self.lanes].iter().any(overflows)) {
            true => Err(Error::fit(format!("{} generated a value too large for a number", self.watch.label))
                .with_help("an explosive or differenced model has no upper bound: use a stationary one, or fewer years")),
            false => Ok(()),
        }
    }
}

vectorised! {
    /// By lane: how many values are larger in size than their site's limit.
    fn count_beyond(rows: &[Lanes], limits: &[f64]) -> Lanes {
        let mut counts = [0.0; LANES];
        for (row, &limit) in rows.iter().zip(limits.iter().cycle()) {
            for lane in 0..LANES {
                counts[lane] += if row[lane].abs() > limit { 1.0 } else { 0.0 };
            }
        }
        counts
    }
}
