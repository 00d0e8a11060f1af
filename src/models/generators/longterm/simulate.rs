//! Builds the chain of stages, and runs it a whole year at a time.

use std::sync::Arc;

use super::outlook::Outlook;
use super::parameters::Parameters;
use super::stages::{AnnualLayer, Curves, Draws, Inheritance, Seasons};
use crate::error::Result;
use crate::models::generators::latent::stages::{Chain, Noise, Stage};
use crate::models::require_record;
use crate::models::simulate::{Paths, Plan, Simulator, Spanned, Spans};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::Streams;
use crate::series::Frame;

/// Rows that are worth a pass through the stages.
const SPAN_ROWS: usize = 48;

/// As `Generate::simulator`.
pub fn simulator(
    model: Arc<Parameters>,
    history: Option<&Frame>,
    plan: &Plan,
) -> Result<Arc<dyn Simulator>> {
    let (year, sites) = (model.year, model.sites.len());
    let dynamics = model.dynamics(|site| &site.memory);
    let roots: Vec<_> = (0..year.period).map(|season| dynamics.noise_root(season)).collect();
    let mut stages: Vec<Box<dyn Stage>> = vec![Box::new(Noise::new(&roots))];
    let (mut starts, mut fades, mut skipped) = (Vec::new(), Arc::from([]), 0);
    if plan.conditional {
        let outlook = Outlook::new(&model, require_record(history, "conditional: true")?)?;
        let (unknown, steering) = outlook.steering()?;
        if unknown.amax() > 0.0 {
            stages.push(Box::new(Inheritance::new(&unknown, year.period)));
        }
        stages.push(Box::new(Seasons::new(&model)));
        stages.push(Box::new(steering));
        (fades, starts) = (outlook.fades_by_row().into(), outlook.starts);
    } else {
        stages.push(Box::new(Seasons::new(&model)));
        skipped = model.spin_up * year.period + year.position(plan.calendar.season(0));
    }
    let draws = Arc::new(Draws::new(model, plan.uncertain));
    stages.push(Box::new(AnnualLayer::new(draws.clone(), starts, Arc::clone(&fades))));
    stages.push(Box::new(Curves::new(draws, fades)));
    let calendar = plan.calendar.advanced(-(skipped as i64));
    let span = (SPAN_ROWS / (year.period * sites))
        .clamp(1, plan.steps.div_ceil(year.period).max(1))
        * year.period;
    Ok(Arc::new(ByYears {
        chain: Arc::new(Chain { calendar, sites, stages }),
        first_rows: (span - year.position(calendar.season(0))) * sites,
        rows: span * sites,
        skipped_rows: skipped * sites,
    }))
}

/// A chain that is asked only for stretches that end with a year.
struct ByYears {
    chain: Arc<Chain>,
    first_rows: usize,
    rows: usize,
    skipped_rows: usize,
}

impl Simulator for ByYears {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let years = Years {
            paths: self.chain.clone().start(streams)?,
            due: self.first_rows,
            rows: self.rows,
        };
        Ok(Box::new(Spanned::new(years, self.skipped_rows)?))
    }
}

struct Years {
    paths: Box<dyn Paths>,
    due: usize,
    rows: usize,
}

impl Spans for Years {
    fn append(&mut self, rows: &mut Vec<Lanes>) -> Result<()> {
        let start = rows.len();
        rows.resize(start + std::mem::replace(&mut self.due, self.rows), [0.0; LANES]);
        self.paths.advance(&mut rows[start..])
    }
}
