//! What `varx` asks for, and its fit.

use serde::{Deserialize, Serialize};

use super::equations::{Equations, Layout, Variables, seasonal_columns};
use super::fitted::{FittedVarx, LARGEST_STATE, Roles, TriedOrder};
use crate::control;
use crate::error::{Error, Result};
use crate::limits;
use crate::models::summary::Criterion;
use crate::models::{Fitted, Method, tagged};
use crate::numeric::matrix::Matrix;
use crate::series::{Frame, Series, Transform, TransformSpec};
use crate::stats::scale::resolve_pooled;

/// What `varx` asks for.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Varx {
    /// Lags of the outputs; chosen by `criterion` when left out.
    pub order: Option<usize>,
    /// The inputs act at lags from 0 to this; by default, to the order.
    pub input_lags: Option<usize>,
    /// Inputs given as series.
    pub inputs: Option<Frame>,
    /// Inputs given as the names of columns of the record.
    pub input_columns: Vec<String>,
    /// The highest order that is tried.
    pub max_order: usize,
    /// What chooses the order of the outputs, and that of the inputs' own model.
    pub criterion: Criterion,
    /// Whether the intercepts vary by season.
    pub seasonal: bool,
    /// Of the outputs alone.
    pub transform: TransformSpec,
}

impl Varx {
    /// Refuses absurd orders, and options that do nothing.
    pub fn check(&self) -> Result<()> {
        if self.input_lags.is_some() && !self.has_inputs() {
            return Err(Error::argument("input_lags does nothing without inputs")
                .with_help("pass #{ inputs: rain } too, or leave it out"));
        }
        let orders = [self.order, self.input_lags, Some(self.max_order)];
        limits::check("the order", orders.into_iter().flatten().max().unwrap_or(0), limits::ORDER)
    }

    fn has_inputs(&self) -> bool {
        self.inputs.is_some() || !self.input_columns.is_empty()
    }

    /// Sorts the record's columns and the given series into inputs and outputs.
    fn roles(&self, record: &Frame) -> Result<Roles> {
        let given = self.inputs.iter().flat_map(Frame::columns);
        let (mut inputs, mut external) = (Vec::new(), Vec::<Series>::new());
        for input in given {
            let values = input.values_on(record.calendar(), record.len())?;
            if values.iter().all(|value| value.is_nan()) {
                let head = &record.columns()[0];
                return Err(Error::data(format!(
                    "the input \"{}\" has no values from {} to {}, the dates of the record",
                    input.name(),
                    head.start(),
                    head.end()
                ))
                .with_help("inputs are matched to the record by date"));
            }
            let same = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
            match record.column(input.name()) {
                Err(_) => external.push(input.clone()),
                Ok(column) if column.values().iter().zip(&values).all(same) => (),
                Ok(_) => {
                    return Err(Error::argument(format!(
                        "an input and an output are both named \"{}\"",
                        input.name()
                    ))
                    .with_help("give one another name with rename()"));
                }
            }
            inputs.push(input.name().to_string());
        }
        for name in &self.input_columns {
            record.column(name)?;
            inputs.extend((!inputs.contains(name)).then(|| name.clone()));
        }
        if record.names().iter().all(|name| inputs.contains(name)) {
            return Err(Error::argument("every column is an input, so varx has no output")
                .with_help("fit it to the outputs: flow.fit(varx(1, #{ inputs: rain }))"));
        }
        let transform = |column: &Series| match inputs.iter().any(|name| name == column.name()) {
            true => Ok(Transform::None),
            false => resolve_pooled(self.transform, column, "varx"),
        };
        Ok(Roles {
            transforms: record.columns().iter().map(transform).collect::<Result<_>>()?,
            external: (!external.is_empty()).then(|| Frame::new(external)).transpose()?,
            inputs,
        })
    }

    /// The equations of the best order from `lowest` up, and every order that was tried.
    fn search(
        &self,
        data: &Variables,
        seasons: &Matrix,
        lowest: usize,
        layout: impl Fn(usize) -> Layout,
    ) -> Result<(Equations, Vec<TriedOrder>)> {
        // With fewer than three steps a coefficient, the criteria favour any order that fits noise.
        let affordable = |&order: &usize| {
            let size = seasons.ncols() + layout(order).terms().len() + layout(order).responses;
            order * data.names.len() <= LARGEST_STATE
                && 3 * size <= data.usable_steps(layout(order)).len()
        };
        let highest = (lowest + 1..=self.max_order).take_while(affordable).last().unwrap_or(lowest);
        let steps = data.usable_steps(layout(highest));
        let mut tried = Vec::new();
        for order in lowest..=highest {
            let fit = match Equations::fit(data, layout(order), seasons, &steps) {
                Err(error) if order > lowest && !error.is_interrupt() => break,
                outcome => outcome?,
            };
            let score = self.criterion.score(fit.loglik(), fit.parameters(), steps.len());
            tried.push(TriedOrder { order, score: score.is_finite().then_some(score) });
        }
        let score = |candidate: &TriedOrder| candidate.score.unwrap_or(f64::MIN);
        let best = tried.iter().min_by(|a, b| score(a).total_cmp(&score(b)));
        let best = layout(best.map_or(lowest, |best| best.order));
        Ok((Equations::fit(data, best, seasons, &data.usable_steps(best))?, tried))
    }
}

tagged!("varx": Varx as Method);

impl Method for Varx {
    fn label(&self) -> String {
        let order = self.order.map_or("auto".to_string(), |order| order.to_string());
        self.transform.label(&format!("varx({order})"))
    }

    fn is_generator(&self) -> bool {
        false
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        self.check()?;
        let roles = self.roles(record)?;
        let data = roles.variables(record)?;
        let (drivers, responses) = (roles.inputs.len(), data.names.len() - roles.inputs.len());
        let reach = self.order.max(self.input_lags).unwrap_or(1);
        limits::check("series times lags", data.names.len() * reach, LARGEST_STATE)?;
        let seasons = seasonal_columns(if self.seasonal { data.calendar.period() } else { 1 });
        let layout = |order| Layout {
            drivers,
            responses,
            order,
            driver_lags: self.input_lags.unwrap_or(order),
        };
        let (outputs, candidates) = match self.order.map(layout) {
            Some(layout) => {
                (Equations::fit(&data, layout, &seasons, &data.usable_steps(layout))?, Vec::new())
            }
            None => self.search(&data, &seasons, 1, layout)?,
        };
        let own = |order| Layout { drivers: 0, responses: drivers, order, driver_lags: 0 };
        let inputs = (drivers > 0).then(|| self.search(&data, &seasons, 0, own)).transpose()?;
        let fitted = FittedVarx {
            label: self.transform.label(&format!("varx({})", outputs.layout.order)),
            roles,
            outputs,
            inputs: inputs.map(|(equations, _)| equations),
            criterion: self.criterion,
            candidates,
        };
        fitted.warn_of_misfit(&data);
        control::check()?;
        Ok(Box::new(fitted))
    }
}
