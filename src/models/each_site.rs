//! A single-site model fitted to each column of a frame, with no link between them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::forecast::{ForecastRequest, SiteForecast};
use super::simulate::{Paths, Plan, Simulator, interleave};
use super::{Basis, Factors, Fitted, Model, OneStep, Spec, ensure};
use crate::control::Task;
use crate::error::Result;
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::Streams;
use crate::report::{Block, Report, Value};
use crate::series::Frame;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct EachSite {
    models: Vec<Model>,
}

impl EachSite {
    pub(super) fn fit(spec: &Spec, record: &Frame, warnings: &mut Vec<String>) -> Result<Self> {
        let task = Task::start("fitting", record.columns().len() as u64);
        Self::gather(
            record
                .columns()
                .iter()
                .map(|column| task.advance(1).and_then(|()| spec.fit(&column.clone().into()))),
            warnings,
        )
    }

    fn gather(
        models: impl Iterator<Item = Result<Model>>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let models: Vec<Model> = models.collect::<Result<_>>()?;
        for model in &models {
            let site = &model.basis().sites[0];
            let located = |warning: &String| {
                if warning.contains(&format!("\"{site}\"")) {
                    warning.clone()
                } else {
                    format!("{site}: {warning}")
                }
            };
            warnings.extend(model.warnings().iter().map(located));
        }
        Ok(Self { models })
    }

    fn concat<T>(&self, each: impl Fn(&Model) -> Result<Vec<T>>) -> Result<Vec<T>> {
        Ok(self
            .models
            .iter()
            .map(each)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }
}

#[typetag::serde(name = "each_site")]
impl Fitted for EachSite {
    fn describe(&self, basis: &Basis, report: &mut Report) {
        report
            .text("Each site is fitted on its own, so the flows are not correlated across sites.");
        for (name, _) in self.models[0]
            .report()
            .fields
            .iter()
            .filter(|(name, _)| name != "label" && name != "sites")
        {
            let of_site = |model: &Model| model.report().get(name).cloned().unwrap_or(Value::Null);
            report.field(
                name,
                Value::map(basis.sites.iter().cloned().zip(self.models.iter().map(of_site))),
            );
        }
        report.blocks.extend(self.models.iter().map(Model::section).map(Block::Section));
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
        )?;
        self.models.iter().try_for_each(Model::validate)
    }

    fn one_step(&self, _: &Basis) -> Result<Vec<OneStep>> {
        self.concat(Model::one_step)
    }

    fn simulator(&self, _: &Basis, plan: &Plan) -> Result<Arc<dyn Simulator>> {
        Ok(Arc::new(Independent(
            self.models.iter().map(|model| model.simulator(plan)).collect::<Result<_>>()?,
        )))
    }

    fn forecast(&self, _: &Basis, request: &ForecastRequest) -> Result<Vec<SiteForecast>> {
        self.concat(|model| model.forecast_sites(request))
    }

    fn adjust(
        &self,
        _: &Basis,
        factors: &Factors,
        warnings: &mut Vec<String>,
    ) -> Result<Box<dyn Fitted>> {
        Ok(Box::new(Self::gather(self.models.iter().map(|model| model.adjust(factors)), warnings)?))
    }

    fn impulse_response(&self, basis: &Basis, lags: usize) -> Result<Report> {
        let mut report = Report::new("impulse response", "Impulse response of each site");
        for (site, model) in basis.sites.iter().zip(&self.models) {
            let section = model.impulse_response(lags)?;
            report.field(site, section.clone()).block(Block::Section(section));
        }
        Ok(report)
    }

    fn parts(&self) -> &[Model] {
        &self.models
    }
}

struct Independent(Vec<Arc<dyn Simulator>>);

impl Simulator for Independent {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let sites = self
            .0
            .iter()
            .zip(0..)
            .map(|(simulator, site)| simulator.clone().start(streams.fork(site)));
        Ok(Box::new(IndependentPaths { sites: sites.collect::<Result<_>>()?, own: Vec::new() }))
    }

    fn is_never_negative(&self) -> bool {
        self.0.iter().all(|simulator| simulator.is_never_negative())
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
