//! A fitted vector autoregression, and the verbs that it answers to.

use std::collections::HashSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::equations::{Equations, Variables};
use super::simulate::VarxSimulator;
use super::system::System;
use crate::control;
use crate::error::{Error, Result};
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::simulate::{Plan, Simulator};
use crate::models::summary::Criterion;
use crate::models::{
    Abilities, Basis, Driven, Fitted, Generate, Inputs, OneStep, Predict, Respond, ensure,
    require_record, tagged,
};
use crate::numeric::random::Streams;
use crate::report::Report;
use crate::series::{Frame, Series, Transform};
use crate::stats::hypothesis::Test;

/// Variables times lags in one model.
pub(super) const LARGEST_STATE: usize = 1_200;

/// An order that was tried. The criteria are over the steps that all orders can use.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct TriedOrder {
    pub order: usize,
    /// `None` for an exact fit.
    pub score: Option<f64>,
}

/// Which series are inputs, and on what scale the sites are modelled.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Roles {
    /// Each is a column of `external` or of the record.
    pub inputs: Vec<String>,
    /// The inputs that are not columns of the record.
    pub external: Option<Frame>,
    /// By site.
    pub transforms: Vec<Transform>,
}

impl Roles {
    /// The inputs, and then the outputs.
    pub fn names(&self, sites: &[String]) -> Vec<String> {
        let outputs = sites.iter().filter(|site| !self.inputs.contains(site));
        self.inputs.iter().chain(outputs).cloned().collect()
    }

    /// Each site's variable and transform.
    pub fn sites(&self, sites: &[String]) -> Vec<(usize, Transform)> {
        let names = self.names(sites);
        let place = |site| names.iter().position(|name| name == site);
        sites.iter().filter_map(place).zip(self.transforms.iter().copied()).collect()
    }

    fn input_series<'a>(&'a self, record: &'a Frame) -> Result<Vec<&'a Series>> {
        let external = |name| self.external.as_ref().and_then(|frame| frame.column(name).ok());
        self.inputs
            .iter()
            .map(|name| external(name).map_or_else(|| record.column(name), Ok))
            .collect()
    }

    /// Every variable at the record's dates.
    pub fn variables(&self, record: &Frame) -> Result<Variables> {
        let (calendar, names) = (record.calendar(), self.names(&record.names()));
        let inputs = self.input_series(record)?.into_iter();
        let mut columns: Vec<_> =
            inputs.map(|input| input.values_on(calendar, record.len())).collect::<Result<_>>()?;
        for (site, transform) in record.columns().iter().zip(&self.transforms) {
            if !self.inputs.iter().any(|name| name == site.name()) {
                columns.push(transform.apply(site)?.values().to_vec());
            }
        }
        Ok(Variables { calendar, names, columns })
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct FittedVarx {
    pub label: String,
    pub roles: Roles,
    pub outputs: Equations,
    /// The inputs' own model, if there are any.
    pub inputs: Option<Equations>,
    pub criterion: Criterion,
    /// Empty if the order was given.
    pub candidates: Vec<TriedOrder>,
}

impl FittedVarx {
    fn size(&self) -> usize {
        self.outputs.layout.drivers + self.outputs.layout.responses
    }

    fn system(&self, period: usize) -> System {
        let sets: Vec<&Equations> = self.inputs.iter().chain([&self.outputs]).collect();
        System::new(&sets, self.size(), period)
    }

    /// The values that each input has at the plan's dates.
    fn known_inputs(&self, record: &Frame, plan: &Plan) -> Result<Vec<Vec<f64>>> {
        let within = |input: &Series| {
            let reach = input.calendar().first + input.len() as i64 - plan.calendar.first;
            input.values_on(plan.calendar, reach.clamp(0, plan.steps as i64) as usize)
        };
        self.roles.input_series(record)?.into_iter().map(within).collect()
    }

    /// The outputs' equations alone, with the inputs at rest.
    pub fn driven_system(&self) -> System {
        System::new(&[&self.outputs], self.size(), 1)
    }

    /// One variable's predictions and errors, on the model's scale.
    pub fn predict(&self, variable: usize, data: &Variables) -> (Vec<f64>, Vec<f64>) {
        let own = self.inputs.as_ref().filter(|_| variable < self.outputs.layout.drivers);
        let set = own.unwrap_or(&self.outputs);
        let predicted = set.predict(variable - set.layout.drivers, data);
        let errors =
            data.columns[variable].iter().zip(&predicted).map(|(y, centre)| y - centre).collect();
        (predicted, errors)
    }
}

tagged!("varx": FittedVarx as Fitted);

impl Fitted for FittedVarx {
    fn label(&self) -> Option<String> {
        Some(self.label.clone())
    }

    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        self.describe_fit(&basis.sites, report);
        Ok(())
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        let (record, period) = (basis.record("varx")?, basis.calendar.period());
        let (names, drivers) = (self.roles.names(&basis.sites), self.roles.inputs.len());
        ensure(
            self.roles.transforms.len() == basis.sites.len()
                && names.len() > drivers
                && names.iter().collect::<HashSet<_>>().len() == names.len(),
            "its inputs and outputs do not match its sites",
        )?;
        ensure(
            self.outputs.is_sound(drivers, names.len() - drivers, period)
                && self
                    .inputs
                    .as_ref()
                    .map_or(drivers == 0, |own| own.is_sound(0, drivers, period)),
            "its equations have the wrong shape, or numbers that are not valid",
        )?;
        let reach = self.inputs.iter().chain([&self.outputs]).map(|set| set.layout.reach()).max();
        ensure(names.len() * reach.unwrap_or(0) <= LARGEST_STATE, "it has too many lags")?;
        self.roles.variables(record).map(drop)
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            generate: Some(self),
            predict: Some(self),
            adjust: None,
            respond: Some(self),
            driven: self.inputs.as_ref().and(Some(self)),
            inputs: Some(self),
        }
    }
}

impl Generate for FittedVarx {
    fn simulator(
        &self,
        basis: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let (record, system) =
            (require_record(history, "generate")?, self.system(basis.calendar.period()));
        let start = match plan.conditional {
            true => system.at_end(&self.roles.variables(record)?)?,
            false => system.stationary(plan.calendar)?,
        };
        let is_driven = plan.conditional || plan.replica;
        let known = if is_driven { self.known_inputs(record, plan)? } else { Vec::new() };
        let sites = self.roles.sites(&basis.sites);
        Ok(Arc::new(VarxSimulator::new(system, &start, plan.calendar, known, sites)))
    }

    fn can_go_on(&self) -> bool {
        true
    }
}

impl Driven for FittedVarx {
    /// Inputs and outputs start together from their stationary distribution.
    fn run_in(&self) -> usize {
        0
    }

    fn with_redrawn_inputs(&self, basis: &Basis, streams: &Streams) -> Result<Box<dyn Fitted>> {
        let data = self.roles.variables(basis.record("uncertainty: true")?)?;
        let inputs = self.inputs.as_ref().map(|own| own.redrawn(data, streams.for_input(0)));
        Ok(Box::new(Self { inputs: inputs.transpose()?, ..self.clone() }))
    }
}

impl Respond for FittedVarx {
    fn impulse_response(&self, basis: &Basis, lags: usize) -> Result<Report> {
        self.responses(&basis.sites, lags)
    }
}

impl Predict for FittedVarx {
    fn one_step(&self, basis: &Basis, history: &Frame) -> Result<Vec<OneStep>> {
        let data = self.roles.variables(history)?;
        let of_site = |(variable, transform): (usize, Transform)| {
            let (predicted, residuals) = self.predict(variable, &data);
            let own = self.inputs.as_ref().filter(|own| variable < own.layout.responses);
            OneStep {
                fitted: predicted.iter().map(|&centre| transform.inverse(centre)).collect(),
                residuals,
                arma_terms: own.unwrap_or(&self.outputs).layout.order,
            }
        };
        Ok(self.roles.sites(&basis.sites).into_iter().map(of_site).collect())
    }

    fn forecast(
        &self,
        basis: &Basis,
        record: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        let system = self.system(basis.calendar.period());
        let known = request.future_inputs(&self.roles.input_series(record)?, record)?;
        let mut state = system.at_end(&self.roles.variables(record)?)?;
        let (sites, z) = (self.roles.sites(&basis.sites), request.z());
        let inputs = self.roles.inputs.iter().cloned().zip(known.iter().map(Vec::len)).collect();
        let mut forecasts = vec![SiteForecast { inputs, ..SiteForecast::default() }; sites.len()];
        for step in 0..request.steps {
            control::check()?;
            system.predict(&mut state, basis.calendar.season(record.len() + step));
            for (input, values) in known.iter().enumerate() {
                state.observe(input, values.get(step).copied().unwrap_or(f64::NAN));
            }
            for (forecast, &(variable, transform)) in forecasts.iter_mut().zip(&sites) {
                let (centre, variance) =
                    (state.mean[variable], state.covariance[(variable, variable)]);
                if !(centre + variance).is_finite() {
                    return Err(Error::fit(format!(
                        "this varx is explosive, and overflows after {step} steps"
                    ))
                    .with_help("forecast fewer steps, or fit differences"));
                }
                forecast.push_normal(transform, centre, variance.max(0.0).sqrt(), z);
            }
        }
        Ok(forecasts)
    }

    fn further_checks(&self, history: &Frame) -> Result<Vec<Test>> {
        let data = self.roles.variables(history)?;
        Ok(self.joint_portmanteau(&data).into_iter().collect())
    }
}

impl Inputs for FittedVarx {
    fn with_inputs(&self, change: &dyn Fn(&Series) -> Result<Series>) -> Result<Box<dyn Fitted>> {
        let external = self.roles.external.as_ref().map(|inputs| inputs.map(change)).transpose()?;
        Ok(Box::new(Self { roles: Roles { external, ..self.roles.clone() }, ..self.clone() }))
    }
}
