//! The fitted model of every scheme: the scheme, and the flows that it draws on.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::rescale;
use super::scheme::Scheme;
use crate::control;
use crate::error::Result;
use crate::models::generators::record::refuse_daily;
use crate::models::simulate::{Plan, Simulator};
use crate::models::{
    Abilities, Adjust, Basis, Driven, Factors, Fitted, Generate, ensure, require_record, tagged,
};
use crate::numeric::random::Streams;
use crate::report::Report;
use crate::series::Frame;

#[derive(Debug, Serialize, Deserialize)]
pub struct Resampler {
    scheme: Arc<dyn Scheme>,
    /// The record, unless the model was adjusted.
    source: Frame,
}

impl Resampler {
    /// The model of `scheme`, once that is settled for `source`.
    pub fn fit(scheme: &dyn Scheme, source: &Frame) -> Result<Box<dyn Fitted>> {
        refuse_daily(scheme.name(), source)?;
        Self::fitted(scheme.settle(source)?, source)
    }

    /// The model of a scheme that is settled already.
    pub fn fitted(scheme: Arc<dyn Scheme>, source: &Frame) -> Result<Box<dyn Fitted>> {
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

tagged!("resampler": Resampler as Fitted);

impl Fitted for Resampler {
    fn describe(&self, _: &Basis, report: &mut Report) -> Result<()> {
        let coefficients = self.scheme.describe(&self.source, report)?;
        report.field("coef", coefficients);
        Ok(())
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        let fits = self.source.names() == basis.sites
            && self.source.calendar() == basis.calendar
            && basis.record.is_some();
        ensure(fits, "the flows it draws on have other sites or dates than the model")?;
        self.try_out()
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            generate: Some(self),
            adjust: Some(self),
            driven: self.scheme.input_run_in().and(Some(self)),
            ..Abilities::default()
        }
    }
}

impl Generate for Resampler {
    fn simulator(
        &self,
        basis: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let history = require_record(history, "generate")?;
        // Flows that only need a level take it from the record as `adjust` has left it.
        let is_own = !plan.conditional && history.has_values_of(basis.record("generate")?);
        self.scheme.simulator(&self.source, if is_own { &self.source } else { history }, plan)
    }

    fn can_go_on(&self) -> bool {
        self.scheme.can_go_on()
    }

    fn draws_parameters(&self) -> bool {
        self.scheme.draws_parameters()
    }
}

impl Adjust for Resampler {
    fn adjust(&self, _: &Basis, factors: &Factors) -> Result<Box<dyn Fitted>> {
        // The flows' moments follow the record's only roughly, so the record's factors are corrected
        // until the flows have those that were asked for.
        let before = rescale::generated_moments(&*self.scheme, &self.source)?;
        let mut applied = vec![factors.clone(); before.len()];
        for _ in 0..rescale::CORRECTIONS {
            let source = rescale::sites(&self.source, &applied)?;
            let scheme = control::quietly(|| self.scheme.settle(&source))?;
            let after = rescale::generated_moments(&*scheme, &source)?;
            for (site, applied) in applied.iter_mut().enumerate() {
                rescale::correct(applied, factors, &before[site], &after[site]);
            }
        }
        Self::fit(&*self.scheme, &rescale::sites(&self.source, &applied)?)
    }
}

impl Driven for Resampler {
    fn run_in(&self) -> usize {
        self.scheme.input_run_in().unwrap_or(0)
    }

    fn with_redrawn_inputs(&self, _: &Basis, streams: &Streams) -> Result<Box<dyn Fitted>> {
        let scheme =
            self.scheme.with_redrawn_inputs(streams)?.unwrap_or_else(|| self.scheme.clone());
        Ok(Box::new(Self { scheme, source: self.source.clone() }))
    }
}
