//! Disaggregation: an annual model gives each year's sums, which are then split into seasons.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::resampler::Resampler;
use super::scheme::Scheme;
use super::splitter::{NAME, Splitter};
use crate::control;
use crate::error::{Error, Result};
use crate::models::generators::record::refuse_daily;
use crate::models::simulate::{Paths, Plan, Simulator, Spanned, Spans};
use crate::models::{Fitted, Method, Model, Spec, ensure, tagged};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::{Branch, Streams};
use crate::report::{Block, Report, Value};
use crate::series::{Calendar, Frame, Series, TransformSpec};

/// The spec.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Disaggregation {
    /// The generator of the annual sums.
    pub annual: Spec,
    /// The scale of the regression.
    pub transform: TransformSpec,
}

tagged!("disaggregation": Disaggregation as Method);

impl Method for Disaggregation {
    fn label(&self) -> String {
        self.transform.label(&format!("disagg({})", self.annual.label()))
    }

    fn is_joint(&self) -> bool {
        self.annual.is_joint()
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        Resampler::fitted(SplitYears::fit(&self.annual, self.transform, record)?, record)
    }
}

/// The fitted annual model, and the scale on which its years are split.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct SplitYears {
    annual: Model,
    transform: TransformSpec,
}

impl SplitYears {
    fn fit(annual: &Spec, transform: TransformSpec, source: &Frame) -> Result<Arc<dyn Scheme>> {
        refuse_daily(NAME, source)?;
        if source.calendar().period() == 1 {
            return Err(Error::data(
                "disaggregation splits years into seasons, but the record has none",
            )
            .with_help("fit the annual spec itself"));
        }
        Splitter::fit(source, transform)?;
        let annual = annual
            .fit_unscreened(&source.map(Series::annual_sums)?)
            .map_err(|error| error.within("the annual model"))?;
        annual
            .warnings()
            .iter()
            .for_each(|warning| control::warn(format!("the annual model: {warning}")));
        Ok(Arc::new(Self { annual, transform }))
    }
}

tagged!("disaggregation": SplitYears as Scheme);

impl Scheme for SplitYears {
    fn name(&self) -> &'static str {
        NAME
    }

    fn settle(&self, source: &Frame) -> Result<Arc<dyn Scheme>> {
        Self::fit(self.annual.spec(), self.transform, source)
    }

    fn describe(&self, _: &Frame, report: &mut Report) -> Result<Value> {
        report.text(
            "Each year's sums come from the annual model below. The seasons follow by regression on those sums and on the season before, \
             and are scaled to add up exactly.",
        );
        let annual = self.annual.report()?;
        report
            .field("annual", Value::Report(annual.clone()))
            .block(Block::Section(self.annual.section()?));
        Ok(annual.get("coef").cloned().unwrap_or(Value::Null))
    }

    fn draws_parameters(&self) -> bool {
        self.annual.draws_parameters()
    }

    fn input_run_in(&self) -> Option<usize> {
        self.annual.abilities().driven.map(|driven| driven.run_in())
    }

    fn with_redrawn_inputs(&self, streams: &Streams) -> Result<Option<Arc<dyn Scheme>>> {
        Ok(Some(Arc::new(Self { annual: self.annual.with_redrawn_inputs(streams)?, ..*self })))
    }

    fn simulator(
        &self,
        source: &Frame,
        history: &Frame,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let (basis, period) = (self.annual.basis(), plan.calendar.period());
        ensure(
            basis.sites == source.names() && basis.calendar.period() == 1,
            "its annual model is for other sites, or is not annual",
        )?;
        let years = Plan {
            calendar: Calendar::starting_year(basis.calendar.frequency, plan.calendar.year(0)),
            steps: (plan.calendar.season(0) + plan.steps).div_ceil(period),
            ..*plan
        };
        let splitter = control::quietly(|| Splitter::fit(source, self.transform))?;
        Ok(Arc::new(TwoLevels {
            annual: self.annual.simulator_from(Some(&history.map(Series::annual_sums)?), &years)?,
            splitter,
            sites: basis.sites.len(),
            first_season: plan.calendar.season(0),
        }))
    }
}

struct TwoLevels {
    annual: Arc<dyn Simulator>,
    splitter: Splitter,
    sites: usize,
    first_season: usize,
}

impl Simulator for TwoLevels {
    /// The annual model keeps the realisation's own stream, so the sums are what it would generate alone.
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let skipped = self.first_season * self.sites;
        let years = Years {
            streams: streams.fork(Branch::Seasons),
            annual: self.annual.clone().start(streams)?,
            model: self,
            last_season: Vec::new(),
        };
        Ok(Box::new(Spanned::new(years, skipped)?))
    }

    fn is_slow_to_start(&self) -> bool {
        self.annual.is_slow_to_start()
    }

    fn report_fallbacks(&self) {
        self.annual.report_fallbacks();
    }
}

struct Years {
    model: Arc<TwoLevels>,
    annual: Box<dyn Paths>,
    streams: Streams,
    last_season: Vec<Lanes>,
}

impl Spans for Years {
    fn append(&mut self, rows: &mut Vec<Lanes>) -> Result<()> {
        let mut sums = vec![[0.0; LANES]; self.model.sites];
        self.annual.advance(&mut sums)?;
        self.model.splitter.split(&sums, &mut self.last_season, &mut self.streams, rows);
        Ok(())
    }
}
