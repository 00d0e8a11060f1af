//! `tfn` and `transfer`: what to fit.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::control;
use crate::error::{Error, Result};
use crate::limits;
use crate::models::forecasters::arima::{
    Arima, AutoArima, Common, Constant, Differencing, Effect, Evidence, Objective, Order, Process,
    choose_differencing, resolve_transform, seasonal_period, within,
};
use crate::models::summary::Criterion;
use crate::series::{Frame, Series, TransformSpec};

/// One input, and the shape of its filter.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Transfer {
    /// The input, as a frame of one column.
    input: Frame,
    /// `[r, s, b]`. Those that are left out are searched.
    pub orders: [Option<usize>; 3],
    /// The input's scale, if it is not the output's.
    pub transform: Option<TransformSpec>,
    /// Whether the input is differenced as the output is.
    pub differenced: bool,
    /// `[p, d, q]` and `[P, D, Q]` of the input's own model, if they are not to be searched.
    pub prewhitening: Option<[[usize; 3]; 2]>,
}

impl Transfer {
    /// An input with everything left to the search.
    pub fn new(input: Series) -> Self {
        let input = input.into();
        Self { input, orders: [None; 3], transform: None, differenced: true, prewhitening: None }
    }

    /// The input.
    pub fn input(&self) -> Result<&Series> {
        self.input.only("transfer")
    }

    /// Refuses orders beyond the limits.
    pub fn check(&self) -> Result<()> {
        let [r, s, b] = self.orders.map(|order| order.unwrap_or(0));
        limits::check("a transfer's order", r.max(s), limits::ORDER)?;
        limits::check("a transfer's delay", b, limits::ARIMA_LAG)
    }

    /// As in `rain(1,0,?)`.
    pub fn label(&self) -> String {
        let orders = self.orders.map(|order| order.map_or("?".to_string(), |n| n.to_string()));
        let shape =
            self.orders.iter().any(Option::is_some).then(|| format!("({})", orders.join(",")));
        format!("{}{}", self.input.columns()[0].name(), shape.unwrap_or_default())
    }

    /// The input on its scale and with its own model, from its values at the dates of `record`.
    pub(super) fn effect(&self, record: &Series, common: &Common) -> Result<Effect> {
        self.check()?;
        let (input, mut effect) =
            (within(self.input()?, record)?, Effect::regressor(self.input()?));
        let transform = self.transform.unwrap_or(common.transform);
        effect.transform = resolve_transform(transform, &input, "tfn").map_err(|error| {
            let help = error.help().unwrap_or_default().to_string();
            error.with_help(format!("{help}, to tfn() or to this input's transfer()"))
        })?;
        effect.process = Some(self.own_model(&effect.transform.apply(&input)?, common, None)?);
        Ok(effect)
    }

    /// The model of the transformed input, with `d` differences if it is searched and that is given.
    pub(super) fn own_model(
        &self,
        input: &Series,
        outer: &Common,
        d: Option<usize>,
    ) -> Result<Process> {
        let Common { period, fast, .. } = *outer;
        let common = Common { period, fast, ..Common::new(TransformSpec::None) };
        // Its coefficients are a means to an end, so warnings about them would only distract.
        let model = control::quietly(|| match self.prewhitening {
            Some([order, seasonal]) => {
                let constant = level_of(Order::new(order, seasonal, 1).differencing);
                let common = Common { constant, ..common };
                Arima { order, seasonal, objective: Objective::Ml, common }.estimate(input)
            }
            None => {
                let period = period.unwrap_or_else(|| seasonal_period(input));
                let found =
                    choose_differencing(input.values(), period, [d, None], Evidence::BothTests);
                let mut auto = AutoArima::new(common);
                auto.differences = [Some(found.regular), Some(found.seasonal)];
                auto.common.constant = level_of(found);
                auto.search.criterion = Criterion::Bic;
                auto.choose(input).map(|(model, _)| model)
            }
        });
        let process = model.map_err(|error| error.within("the input's own model"))?.noise;
        // The transfer measures the input from its plain mean, so its forecasts must return there.
        Ok(process.levelled_at(input.values()))
    }
}

/// An input keeps its mean, or its drift if it wanders, however near zero that is.
fn level_of(differencing: Differencing) -> Constant {
    let wanders = differencing.regular == 1 && differencing.seasonal == 0;
    Constant { mean: Some(differencing.count() == 0), drift: Some(wanders) }
}

/// A transfer function with noise.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Tfn {
    /// The inputs.
    pub transfers: Vec<Transfer>,
    /// The noise's `[p, d, q]`, if they are not to be searched.
    pub noise: Option<[usize; 3]>,
    /// The noise's `[P, D, Q]`. They are searched only if `noise` is.
    pub seasonal: Option<[usize; 3]>,
    /// What is maximised.
    pub objective: Objective,
    /// Whether what the inputs did before the record is estimated, or taken as nothing.
    pub initial_state: bool,
    /// The other options.
    pub common: Common,
}

impl Tfn {
    /// A model of these inputs whose noise is left to the search.
    pub fn new(transfers: Vec<Transfer>, common: Common) -> Result<Self> {
        let (noise, seasonal, objective) = (None, None, Objective::Ml);
        let tfn = Self { transfers, noise, seasonal, objective, initial_state: true, common };
        tfn.check().map(|()| tfn)
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.transfers.is_empty() {
            return Err(Error::argument("tfn needs at least one input")
                .with_help("give it one, as in tfn(transfer(rain)); without inputs, use arima()"));
        }
        limits::check("the number of inputs", self.transfers.len(), limits::ORDER)?;
        let mut names = HashSet::new();
        for transfer in &self.transfers {
            let name = transfer.input()?.name();
            if !names.insert(name) {
                return Err(Error::argument(format!("two inputs are named \"{name}\""))
                    .with_help("give one another name with rename()"));
            }
        }
        Ok(())
    }

    /// The label of a model with these inputs and this noise.
    pub(super) fn label_with(&self, inputs: &[String], noise: Option<Order>) -> String {
        let noise = noise.map(|order| format!(" + {order}")).unwrap_or_default();
        let css = if self.objective == Objective::Css { " css" } else { "" };
        self.common.transform.label(&format!("tfn {}{noise}{css}", inputs.join(" + ")))
    }
}
