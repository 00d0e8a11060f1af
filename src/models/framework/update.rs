//! The same parameters on a newer record.

use std::sync::Arc;

use super::Model;
use super::model::Transition;
use super::refusal::Verb;
use crate::control;
use crate::error::{Error, Result, count};
use crate::report::significant;
use crate::series::steps::Convert;
use crate::series::{Frame, Series};
use crate::stats::moments::{mean, min, sd};

/// New values whose mean is this many sd from the record's are more likely in other units than true.
const STRANGE: f64 = 10.0;

/// `old` with the values that `newer` has in its place, up to the end of `newer`.
fn spliced(old: &Series, newer: &Series) -> Result<Series> {
    let newer = match (old.units(), newer.units()) {
        (Some(own), Some(other)) if own != other => newer.then(&Convert(own.clone()))?,
        _ => newer.clone(),
    };
    newer.values_on(old.calendar(), 0)?;
    let len = newer.calendar().first + newer.len() as i64 - old.calendar().first;
    let len = usize::try_from(len).ok().filter(|&len| len > 0).ok_or_else(|| {
        Error::data(format!(
            "the newer record ends at {}, before the model's starts at {}",
            newer.end(),
            old.start()
        ))
        .with_help("give the latest flows, with their dates")
    })?;
    if (mean(newer.values()) - mean(old.values())).abs() > STRANGE * sd(old.values()) {
        let (new, was) = (significant(mean(newer.values())), significant(mean(old.values())));
        control::warn(format!(
            "the newer values of \"{}\" average {new}, and the model's own {was}; are they in the same units?",
            old.name()
        ));
    }
    if let Some(step) =
        newer.values().iter().position(|&value| value <= 0.0).filter(|_| min(old.values()) > 0.0)
    {
        control::warn(format!(
            "\"{}\" is {} at {}, but the model knows only positive values, and may read it as the lowest that it can give; if it is missing, make it a gap",
            old.name(),
            newer.values()[step],
            newer.calendar().label(step)
        ));
    }
    let pairs =
        newer.values_on(old.calendar(), len)?.into_iter().zip(old.values_on(old.calendar(), len)?);
    Ok(old
        .with_values(pairs.map(|(new, old)| if new.is_nan() { old } else { new }).collect())?
        .with_units(old.units().cloned()))
}

impl Model {
    /// The model that goes on from the end of `newer`, which may be the whole record or only its
    /// latest steps. A model's inputs are among its columns.
    pub(crate) fn update(&self, newer: &Frame) -> Result<Self> {
        let history = self.record("update")?;
        if !self.abilities().generate.is_some_and(|generator| generator.can_go_on()) {
            return Err(Verb::GoOn.refused_by(&self.label()));
        }
        let updated = history.map(|site| match (history.columns(), newer.columns()) {
            ([_], [only]) => spliced(site, only),
            _ => spliced(site, newer.column(site.name())?),
        })?;
        let skipped = newer.calendar().first - history.calendar().first - history.len() as i64;
        if skipped > 0 {
            let (steps, end) = (
                count(skipped as usize, history.calendar().frequency.step_name()),
                history.columns()[0].end(),
            );
            control::warn(format!(
                "the newer record starts {steps} late for one that ends at {end}, so those are gaps"
            ));
        }
        let mut model = self.with_newer_inputs(newer, &updated)?;
        (model.updated, model.report) = (Some(updated), Arc::default());
        if let Some(transition) = &self.transition {
            model.transition = Some(Arc::new(Transition {
                from: transition.from.update(newer)?,
                years: transition.years,
            }));
        }
        // Values that the model cannot take, such as zeros under a logarithm, are refused now.
        if model.abilities().predict.is_some() {
            model.one_step()?;
        }
        Ok(model)
    }

    /// With the inputs that `newer` has, provided that each then reaches the end of `updated`.
    fn with_newer_inputs(&self, newer: &Frame, updated: &Frame) -> Result<Self> {
        let last = updated.calendar().advanced(updated.len() as i64 - 1);
        let renew = |input: &Series| {
            let renewed = match newer.column(input.name()) {
                // An input may be known further ahead than the flows are.
                Ok(given) => spliced(
                    input,
                    Frame::new(vec![given.clone(), input.renamed("")])?.column(input.name())?,
                )?,
                Err(_) => input.clone(),
            };
            match renewed.values_on(last, 1)?[0].is_nan() {
                false => Ok(renewed),
                true => Err(Error::data(format!("the input \"{}\" has no value at {}, where the newer record ends", input.name(), last.label(0)))
                    .with_help("give the input too, as a column of that name: update(model, frame([flow, rain]))")),
            }
        };
        self.with_inputs(&renew)
    }

    /// As `Inputs::with_inputs`; a model without any stays as it is.
    pub(super) fn with_inputs(&self, change: &dyn Fn(&Series) -> Result<Series>) -> Result<Self> {
        Ok(match self.abilities().inputs {
            Some(inputs) => self.with_parameters(inputs.with_inputs(change)?),
            None => self.clone(),
        })
    }
}
