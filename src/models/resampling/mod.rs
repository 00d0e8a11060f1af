//! The baselines that draw on the record itself: Kirsch's bootstrap, nearest neighbours, and the
//! disaggregation of annual flows.
//!
//! Their parameters are the flows they draw on, so one fitted type serves them all.

mod disaggregation;
mod kirsch;
mod knn;
mod rescale;
mod splitter;

use std::fmt::Debug;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use disaggregation::Disaggregation;
pub use kirsch::Kirsch;
pub use knn::Knn;

use super::forecast::{ForecastRequest, SiteForecast};
use super::latent::record::{FEWEST_YEARS, season_list};
use super::simulate::{Plan, Simulator};
use super::{Basis, Factors, Fitted, OneStep, ensure};
use crate::error::{Error, Result};
use crate::report::{Report, Value};
use crate::series::{Frame, Frequency, Series};

/// A way to make new flows from recorded ones.
#[typetag::serde(tag = "family")]
trait Scheme: Debug + Send + Sync {
    /// The function that makes its spec.
    fn name(&self) -> &'static str;

    /// Settles whatever the spec leaves open for `source`, and checks that it can be drawn on.
    fn settle(&self, source: &Frame, warnings: &mut Vec<String>) -> Result<Arc<dyn Scheme>>;

    /// Prints how it works, and gives the `coef` field.
    fn describe(&self, source: &Frame, report: &mut Report) -> Value;

    /// Prepares to generate from `source`. With `Plan::conditional` it goes on from `record`.
    fn simulator(&self, source: &Frame, record: &Frame, plan: &Plan) -> Result<Arc<dyn Simulator>>;
}

#[derive(Debug, Serialize, Deserialize)]
struct Resampler {
    scheme: Arc<dyn Scheme>,
    /// The record, unless the model was adjusted or refitted.
    source: Frame,
}

impl Resampler {
    fn fitted(scheme: Arc<dyn Scheme>, source: &Frame) -> Result<Box<dyn Fitted>> {
        let resampler = Self { scheme, source: source.clone() };
        resampler.try_out()?;
        Ok(Box::new(resampler))
    }

    /// Whatever would fail in generating fails now.
    fn try_out(&self) -> Result<()> {
        refuse_daily(self.scheme.name(), &self.source)?;
        self.scheme
            .simulator(&self.source, &self.source, &Plan::new(self.source.calendar(), 1))
            .map(drop)
    }
}

#[typetag::serde(name = "resampler")]
impl Fitted for Resampler {
    fn describe(&self, _: &Basis, report: &mut Report) {
        let coefficients = self.scheme.describe(&self.source, report);
        report.field("coef", coefficients);
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        let fits = self.source.names() == basis.sites
            && self.source.calendar() == basis.calendar
            && basis.record.is_some();
        ensure(fits, "the flows it draws on have other sites or dates than the model")?;
        self.try_out()
    }

    fn one_step(&self, _: &Basis) -> Result<Vec<OneStep>> {
        Err(no_prediction(self.scheme.name(), "residuals"))
    }

    fn simulator(&self, basis: &Basis, plan: &Plan) -> Result<Arc<dyn Simulator>> {
        self.scheme.simulator(&self.source, basis.record("generate")?, plan)
    }

    fn forecast(&self, _: &Basis, _: &ForecastRequest) -> Result<Vec<SiteForecast>> {
        Err(no_prediction(self.scheme.name(), "forecast"))
    }

    fn adjust(
        &self,
        _: &Basis,
        factors: &Factors,
        warnings: &mut Vec<String>,
    ) -> Result<Box<dyn Fitted>> {
        // The flows' moments follow the record's only roughly, so the record's factors are corrected
        // until the flows have those that were asked for.
        let before = rescale::generated_moments(&*self.scheme, &self.source)?;
        let mut applied = vec![factors.clone(); before.len()];
        for _ in 0..rescale::CORRECTIONS {
            let source = rescale::sites(&self.source, &applied)?;
            let after = rescale::generated_moments(
                &*self.scheme.settle(&source, &mut Vec::new())?,
                &source,
            )?;
            for (site, applied) in applied.iter_mut().enumerate() {
                rescale::correct(applied, factors, &before[site], &after[site]);
            }
        }
        let source = rescale::sites(&self.source, &applied)?;
        Self::fitted(self.scheme.settle(&source, warnings)?, &source)
    }

    fn impulse_response(&self, _: &Basis, _: usize) -> Result<Report> {
        Err(no_prediction(self.scheme.name(), "impulse response"))
    }
}

/// The error for a verb that needs a model of each step given the past.
fn no_prediction(scheme: &str, verb: &str) -> Error {
    Error::unsupported(format!(
        "{scheme} has no equation for a step given the past, and so no {verb}"
    ))
    .with_help("use multiscale(), parma() or arima() for that; compare() checks any generator")
}

fn refuse_conditional(who: &str, plan: &Plan) -> Result<()> {
    if plan.conditional { Err(no_prediction(who, "conditional flows")) } else { Ok(()) }
}

fn refuse_daily(who: &str, source: &Frame) -> Result<()> {
    if source.calendar().frequency != Frequency::Daily {
        return Ok(());
    }
    Err(Error::unsupported(format!("{who} needs years of equal length, but the record is daily"))
        .with_help(
            "aggregate(\"monthly\", \"mean\") first, and take the ensemble back with to_daily()",
        ))
}

fn is_complete(source: &Frame, step: usize) -> bool {
    source.columns().iter().all(|site| site.values().get(step).is_some_and(|flow| !flow.is_nan()))
}

/// A scheme that draws on only `used` steps follows those, and may be far from the whole record.
fn warn_of_unused(source: &Frame, used: usize, who: &str, warnings: &mut Vec<String>) {
    let present = |site: &Series| site.len() - site.missing();
    let Some(fullest) = source.columns().iter().max_by_key(|site| present(site)) else { return };
    // Part years at the ends are no gaps, and are not worth a warning.
    if source.columns().iter().any(|site| site.missing() > 0) && 5 * used < 4 * present(fullest) {
        warnings.push(format!(
            "gaps leave {who} only {used} of the {} values of \"{}\" to draw on, so its flows may miss the record's statistics; multiscale() uses them all",
            present(fullest),
            fullest.name()
        ));
    }
}

/// The steps of each season at which every site has a value; an error if some season has too few.
fn complete_steps(source: &Frame, who: &str) -> Result<Vec<Vec<usize>>> {
    let calendar = source.calendar();
    let mut steps = vec![Vec::new(); calendar.period()];
    for step in (0..source.len()).filter(|&step| is_complete(source, step)) {
        steps[calendar.season(step)].push(step);
    }
    let Some(season) = steps.iter().position(|steps| steps.len() < FEWEST_YEARS) else {
        return Ok(steps);
    };
    let (found, season) = (steps[season].len(), season_list(calendar.frequency, &[season]));
    Err(Error::data(format!(
        "{who} needs {FEWEST_YEARS} years in which every site has a value, but {season} has {found}"
    ))
    .with_help("fill() the gaps, or use multiscale(), which takes the pairs that exist"))
}
