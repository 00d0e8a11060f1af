//! A single-site model fitted to each column of a frame, with no link between them but their inputs.

use std::any::Any;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::forecast::{ForecastRequest, SiteForecast};
use super::model::Transition;
use super::simulate::{Paths, Plan, Simulator, interleave};
use super::tagging::tagged;
use super::{
    Abilities, Adjust, Basis, Driven, Factors, Fitted, Generate, Inputs, Model, OneStep, Predict,
    Respond, ensure,
};
use crate::control;
use crate::error::Result;
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::Streams;
use crate::report::{Block, Report, Value};
use crate::series::{Frame, Series};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct EachSite {
    models: Vec<Model>,
}

impl Model {
    /// That site's own model, where each site was fitted on its own.
    pub(crate) fn part(&self, site: &str) -> Option<Self> {
        let sites: &EachSite = (&*self.parameters as &dyn Any).downcast_ref()?;
        let part = sites.models.iter().find(|part| part.basis().sites == [site])?;
        let updated = self.updated.as_ref().and_then(|record| record.select(&[site]).ok());
        let transition = self.transition.as_ref().and_then(|whole| {
            Some(Arc::new(Transition { from: whole.from.part(site)?, years: whole.years }))
        });
        Some(Self { updated, transition, report: Arc::default(), ..part.clone() })
    }
}

impl EachSite {
    /// Joins the sites' models, and passes on their warnings under their names.
    pub(super) fn gather(models: impl Iterator<Item = Result<Model>>) -> Result<Box<dyn Fitted>> {
        let models: Vec<Model> = models.collect::<Result<_>>()?;
        for model in &models {
            let site = &model.basis().sites[0];
            for warning in model.warnings() {
                let names_site = warning.contains(&format!("\"{site}\""));
                control::warn(if names_site {
                    warning.clone()
                } else {
                    format!("{site}: {warning}")
                });
            }
        }
        Ok(Box::new(Self { models }))
    }

    /// What `each` gives for every site's model and its column of `history`, one after another.
    fn concat<T>(
        &self,
        history: &Frame,
        each: impl Fn(&Model, &Frame) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        for (model, column) in self.models.iter().zip(history.columns()) {
            all.extend(each(model, &column.clone().into())?);
        }
        Ok(all)
    }

    fn all_generators(&self, holds: impl Fn(&dyn Generate) -> bool) -> bool {
        self.models.iter().all(|model| model.abilities().generate.is_some_and(&holds))
    }
}

tagged!("each_site": EachSite as Fitted);

impl Fitted for EachSite {
    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        report.text(match self.abilities().driven {
            Some(_) => {
                "Each site is fitted on its own, so only their inputs link the sites' flows."
            }
            None => "Each site is fitted on its own, so the flows are not correlated across sites.",
        });
        let sections: Vec<Report> =
            self.models.iter().map(Model::section).collect::<Result<_>>()?;
        for (name, _) in
            sections[0].fields.iter().filter(|(name, _)| name != "label" && name != "sites")
        {
            let of_site = |section: &Report| section.get(name).cloned().unwrap_or(Value::Null);
            report.field(
                name,
                Value::map(basis.sites.iter().cloned().zip(sections.iter().map(of_site))),
            );
        }
        report.blocks.extend(sections.into_iter().map(Block::Section));
        Ok(())
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        let belongs = |(model, site): (&Model, &String)| {
            let own = model.basis();
            own.sites == [site.as_str()]
                && own.calendar == basis.calendar
                && own.record.as_ref().map(Frame::len) == basis.record.as_ref().map(Frame::len)
        };
        ensure(
            self.models.len() == basis.sites.len()
                && self.models.iter().zip(&basis.sites).all(belongs),
            "its parts do not match its sites",
        )
    }

    fn abilities(&self) -> Abilities<'_> {
        let parts = self.models[0].abilities();
        Abilities {
            generate: parts.generate.and(Some(self)),
            predict: parts.predict.and(Some(self)),
            adjust: parts.adjust.and(Some(self)),
            respond: parts.respond.and(Some(self)),
            driven: parts.driven.and(Some(self)),
            inputs: parts.inputs.and(Some(self)),
        }
    }
}

impl Generate for EachSite {
    fn simulator(
        &self,
        _: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        // The sites draw the same inputs only if all start to draw them at the same step.
        let plan = Plan { input_run_in: plan.input_run_in.max(self.run_in()), ..*plan };
        let of_site = |(site, model): (usize, &Model)| {
            let own = history.map(|history| Frame::from(history.columns()[site].clone()));
            model.simulator_from(own.as_ref(), &plan)
        };
        Ok(Arc::new(Independent(
            self.models.iter().enumerate().map(of_site).collect::<Result<_>>()?,
        )))
    }

    fn can_go_on(&self) -> bool {
        self.all_generators(|generator| generator.can_go_on())
    }

    fn draws_parameters(&self) -> bool {
        self.all_generators(|generator| generator.draws_parameters())
    }

    fn honours_uncertainty(&self) -> bool {
        self.all_generators(|generator| generator.honours_uncertainty())
    }
}

impl Predict for EachSite {
    fn one_step(&self, _: &Basis, history: &Frame) -> Result<Vec<OneStep>> {
        self.concat(history, Model::one_step_through)
    }

    fn forecast(
        &self,
        _: &Basis,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        self.concat(history, |model, own| model.forecast_from(own, request))
    }
}

impl Adjust for EachSite {
    fn adjust(&self, _: &Basis, factors: &Factors) -> Result<Box<dyn Fitted>> {
        Self::gather(self.models.iter().map(|model| model.adjust(factors)))
    }

    fn adjust_within(&self, factors: &Factors, years: usize) -> Result<Option<Box<dyn Fitted>>> {
        let models = self.models.iter().map(|model| model.adjusted_within(factors, years));
        let models: Option<Vec<Model>> = models.collect::<Result<_>>()?;
        models.map(|models| Self::gather(models.into_iter().map(Ok))).transpose()
    }

    fn seasons(&self, _: &Basis) -> usize {
        self.models[0].adjusted_seasons()
    }
}

impl Respond for EachSite {
    fn impulse_response(&self, basis: &Basis, lags: usize) -> Result<Report> {
        let mut report = Report::new("impulse response", "Impulse response of each site");
        for (site, model) in basis.sites.iter().zip(&self.models) {
            let section = model.impulse_response(lags)?;
            report.field(site, section.clone()).block(Block::Section(section));
        }
        Ok(report)
    }
}

impl Driven for EachSite {
    fn run_in(&self) -> usize {
        self.models.iter().map(Model::input_run_in).max().unwrap_or(0)
    }

    fn with_redrawn_inputs(&self, _: &Basis, streams: &Streams) -> Result<Box<dyn Fitted>> {
        let models = self.models.iter().map(|model| model.with_redrawn_inputs(streams));
        Ok(Box::new(Self { models: models.collect::<Result<_>>()? }))
    }
}

impl Inputs for EachSite {
    fn with_inputs(&self, change: &dyn Fn(&Series) -> Result<Series>) -> Result<Box<dyn Fitted>> {
        let models = self.models.iter().map(|model| model.with_inputs(change));
        Ok(Box::new(Self { models: models.collect::<Result<_>>()? }))
    }
}

struct Independent(Vec<Arc<dyn Simulator>>);

impl Simulator for Independent {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let sites = self
            .0
            .iter()
            .zip(0..)
            .map(|(simulator, site)| simulator.clone().start(streams.for_site(site)));
        Ok(Box::new(IndependentPaths { sites: sites.collect::<Result<_>>()?, own: Vec::new() }))
    }

    fn is_never_negative(&self) -> bool {
        self.0.iter().all(|simulator| simulator.is_never_negative())
    }

    fn is_slow_to_start(&self) -> bool {
        self.0.iter().any(|simulator| simulator.is_slow_to_start())
    }

    fn report_fallbacks(&self) {
        self.0.iter().for_each(|simulator| simulator.report_fallbacks());
    }
}

struct IndependentPaths {
    sites: Vec<Box<dyn Paths>>,
    own: Vec<Lanes>,
}

impl Paths for IndependentPaths {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        let sites = self.sites.len();
        self.own.resize(rows.len() / sites, [0.0; LANES]);
        for (site, paths) in self.sites.iter_mut().enumerate() {
            paths.advance(&mut self.own)?;
            interleave(&self.own, site, sites, rows);
        }
        Ok(())
    }
}
