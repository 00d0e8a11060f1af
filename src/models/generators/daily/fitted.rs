//! The verbs that `daily` answers to.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::calibrate::Extremes;
use super::days::{bridged, months_until_end};
use super::fragments::Fragments;
use super::shape::{LEVELS, Shape};
use super::simulate::{ByDays, Patterns, months_of};
use crate::control;
use crate::error::{Error, Result};
use crate::models::simulate::{Plan, Simulator};
use crate::models::{
    Abilities, Adjust, Basis, Driven, Factors, Fitted, Generate, Model, ensure, require_record,
    tagged,
};
use crate::numeric::random::Streams;
use crate::report::{Block, Format, Report, Table, Value};
use crate::series::{Frame, Frequency};
use crate::stats::moments::min;
use crate::stats::statistic::Deviation;

/// What each level is fitted to.
pub const FIGURES: [&str; LEVELS] =
    ["10% 7-day minimum", "median 7-day minimum", "median annual maximum", "90% annual maximum"];

/// The model of the months, and by site how they are cut into the days of the record.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FittedDaily {
    pub monthly: Model,
    pub shapes: Vec<Shape>,
    /// Empty once the model is adjusted.
    pub extremes: Vec<Extremes>,
}

impl FittedDaily {
    /// With an adjusted model of the months, whose new warnings it passes on.
    fn adjusted(&self, monthly: Model) -> Box<dyn Fitted> {
        for warning in &monthly.warnings()[self.monthly.warnings().len()..] {
            control::warn(format!("the monthly model: {warning}"));
        }
        Box::new(Self { monthly, shapes: self.shapes.clone(), extremes: Vec::new() })
    }

    fn extremes_table(&self, sites: &[String]) -> Table {
        let rows =
            || (0..self.extremes.len()).flat_map(|site| (0..LEVELS).map(move |at| (site, at)));
        let value = |at: Option<f64>| at.unwrap_or(f64::NAN);
        let recorded = || rows().map(|(site, at)| value(self.extremes[site].recorded[at]));
        let generated = || rows().map(|(site, at)| value(self.extremes[site].generated[at]));
        let errors =
            generated().zip(recorded()).map(|(got, own)| Deviation::Relative.between(got, own));
        Table::new("Low flows and floods")
            .column("site", rows().map(|(site, _)| sites[site].as_str()))
            .column("statistic", rows().map(|(_, at)| FIGURES[at]))
            .keys(2)
            .column("record", recorded())
            .column("model", generated())
            .formatted("error", Format::Percent, errors)
            .formatted("power", Format::Decimals(2), rows().map(|(site, at)| self.shapes[site].powers[at]))
            .note("Without uncertainty. Minima are of years from April, and maxima from October. In such months a fragment is raised to the power: under 1 it is evened out.")
    }
}

tagged!("daily": FittedDaily as Fitted);

impl Fitted for FittedDaily {
    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        let extremes = self.extremes_table(&basis.sites);
        report
            .text(
                "Each month's mean comes from the monthly model below. Its days are a fragment of the record with a like volume, \
                 day before and month after, scaled to that mean.",
            )
            .field("coef", self.monthly.report()?.get("coef").cloned().unwrap_or(Value::Null))
            .field("monthly", self.monthly.as_field()?)
            .field("extremes", extremes.clone());
        if !self.extremes.is_empty() {
            report.block(Block::Table(extremes));
        }
        report.block(Block::Section(self.monthly.section()?));
        Ok(())
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        let (months, record) = (self.monthly.basis(), basis.record("daily")?);
        ensure(
            basis.calendar.frequency == Frequency::Daily
                && record.columns().iter().all(|site| min(site.values()) >= 0.0),
            "its record is not of daily flows",
        )?;
        ensure(
            months.sites == basis.sites && months.calendar.frequency == Frequency::Monthly,
            "its monthly model is for other sites, or is not monthly",
        )?;
        ensure(
            self.shapes.len() == basis.sites.len()
                && self.shapes.iter().all(Shape::is_valid)
                && [0, basis.sites.len()].contains(&self.extremes.len()),
            "its shapes of days are missing or out of range",
        )
    }

    fn abilities(&self) -> Abilities<'_> {
        let months = self.monthly.abilities();
        Abilities {
            generate: Some(self),
            adjust: months.adjust.and(Some(self)),
            driven: months.driven.and(Some(self)),
            ..Abilities::default()
        }
    }
}

/// The flows of the record's last day, which must end a month.
fn last_flows(history: &Frame) -> Result<Vec<f64>> {
    let (calendar, days) = (history.calendar(), history.len());
    let into_month = calendar.date(days).day as usize - 1;
    if into_month == 0 {
        return Ok(history.columns().iter().map(|site| site.values()[days - 1]).collect());
    }
    let end = calendar.label(days.saturating_sub(into_month + 1));
    Err(Error::data(format!(
        "conditional daily flows go on from a month's end, but the record ends at {}",
        calendar.label(days - 1)
    ))
    .with_help(format!("use update(model, record.window(\"{}\", \"{end}\"))", calendar.label(0))))
}

impl Generate for FittedDaily {
    fn simulator(
        &self,
        basis: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let history = require_record(history, "daily")?;
        let last = plan.conditional.then(|| last_flows(history)).transpose()?;
        let record = basis.record("daily")?;
        let lender = bridged(record)?;
        let newer = (!history.has_values_of(record)).then(|| bridged(history)).transpose()?;
        let months =
            months_until_end(newer.as_ref().unwrap_or(&lender), self.monthly.basis().calendar)?;
        let monthly = self.monthly.simulator_after(Some(&months), &months_of(plan))?;
        let patterns = Patterns::new(&lender, &Fragments::by_month(&lender, None)?, &self.shapes);
        let mut days = ByDays::new(monthly, Arc::new(patterns), &self.shapes, plan.calendar);
        if let Some(last) = last {
            days.last_flows = last;
        }
        Ok(Arc::new(days))
    }

    /// `update` could not renew monthly inputs from a daily record.
    fn can_go_on(&self) -> bool {
        let months = self.monthly.abilities();
        months.inputs.is_none() && months.generate.is_some_and(|generator| generator.can_go_on())
    }

    fn draws_parameters(&self) -> bool {
        self.monthly.draws_parameters()
    }

    fn honours_uncertainty(&self) -> bool {
        true
    }
}

impl Adjust for FittedDaily {
    fn adjust(&self, _: &Basis, factors: &Factors) -> Result<Box<dyn Fitted>> {
        Ok(self.adjusted(self.monthly.adjust(factors)?))
    }

    /// A blend of two fragments would have too low a peak.
    fn adjust_within(&self, factors: &Factors, years: usize) -> Result<Option<Box<dyn Fitted>>> {
        Ok(Some(self.adjusted(self.monthly.adjust_over(factors, years)?)))
    }

    fn seasons(&self, _: &Basis) -> usize {
        Frequency::Monthly.period()
    }
}

impl Driven for FittedDaily {
    fn run_in(&self) -> usize {
        self.monthly.input_run_in()
    }

    fn with_redrawn_inputs(&self, _: &Basis, streams: &Streams) -> Result<Box<dyn Fitted>> {
        Ok(Box::new(Self { monthly: self.monthly.with_redrawn_inputs(streams)?, ..self.clone() }))
    }
}
