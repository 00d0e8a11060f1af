//! `arima`: a model of given orders.

use serde::{Deserialize, Serialize};

use super::effect::Effect;
use super::fitted::FittedArima;
use super::fitting::{Outline, resolve_transform};
use super::likelihood::Objective;
use super::order::{Differencing, Order, Terms};
use super::sarimax::Sarimax;
use crate::error::{Error, Result, count};
use crate::models::{Fitted, Method, is_refitting, tagged};
use crate::series::{Frame, Series, TransformSpec};

/// Whether a model has a mean and a drift, where the user has said.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Constant {
    /// A mean, which only a model without differences can have.
    pub mean: Option<bool>,
    /// A steady change, which survives one difference.
    pub drift: Option<bool>,
}

impl Constant {
    /// `[mean, drift]`. Unless told otherwise, a model without differences has a mean, and one
    /// with one difference has a drift if `drifting`.
    pub fn under(self, differencing: Differencing, drifting: bool) -> Result<[bool; 2]> {
        let differences = differencing.count();
        if self.mean == Some(true) && differences > 0 {
            return Err(Error::argument(
                "differencing removes the mean, so it cannot be estimated",
            )
            .with_help("for the mean of the differences, pass #{ drift: true }"));
        }
        if self.drift == Some(true) && differences > 1 {
            return Err(Error::argument(format!("{differences} differences remove a drift"))
                .with_help("leave out the drift; the model follows a trend without it"));
        }
        let drifts = drifting && differences == 1 && self.mean != Some(false);
        Ok([self.mean.unwrap_or(differences == 0), self.drift.unwrap_or(drifts)])
    }
}

/// The options of `arima`, `auto_arima` and `tfn` alike.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Common {
    /// The scale of the output.
    pub transform: TransformSpec,
    /// Steps in a seasonal cycle, if not the record's own.
    pub period: Option<usize>,
    /// The mean and drift.
    pub constant: Constant,
    /// Inputs that act at once, as they are.
    pub regressors: Option<Frame>,
    /// Whether a long record may take shortcuts. They change the last digits of a fit, and with
    /// them the path of a search, so the specs of 0.1.0 go without.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fast: bool,
}

impl Common {
    /// No options but the transform.
    pub fn new(transform: TransformSpec) -> Self {
        Self {
            transform,
            period: None,
            constant: Constant::default(),
            regressors: None,
            fast: false,
        }
    }

    /// The outline of a model of `record` with a mean and no differences. `who` is named in errors.
    pub fn outline(&self, record: &Series, who: &str) -> Result<Outline> {
        let regressors = self.regressors.iter().flat_map(Frame::columns);
        let effect = |input: &Series| {
            let stem = input.name().trim_end_matches(|c: char| c.is_ascii_digit());
            let is_numbered = stem != input.name()
                && (Terms::NAMES.contains(&stem) || ["omega", "delta", "initial"].contains(&stem));
            if is_numbered || ["mean", "drift"].contains(&input.name()) {
                let message =
                    format!("the regressor \"{}\" has the name of a coefficient", input.name());
                return Err(Error::argument(message).with_help("give it another with rename()"));
            }
            within(input, record).map(|_| Effect::regressor(input))
        };
        Ok(Outline {
            transform: resolve_transform(self.transform, record, who)?,
            differencing: Differencing::none(self.period.unwrap_or(record.period())),
            mean: true,
            drift: false,
            effects: regressors.map(effect).collect::<Result<_>>()?,
            objective: Objective::Ml,
            fast: self.fast && !is_refitting(),
        })
    }

    /// ` + rain + heat` for a label, or the count of many regressors.
    pub fn regressor_label(&self) -> String {
        match self.regressors.as_ref().map(Frame::names) {
            None => String::new(),
            Some(names) if names.len() > 2 => format!(" + {}", count(names.len(), "regressor")),
            Some(names) => format!(" + {}", names.join(" + ")),
        }
    }
}

impl Effect {
    /// The input over the dates of `record`, on its own scale.
    pub fn scaled_input(&self, record: &Series) -> Result<Series> {
        self.transform.apply(&within(self.input(), record)?)
    }
}

/// An input over the dates of `record`, of which it must have some.
pub fn within(input: &Series, record: &Series) -> Result<Series> {
    if record.calendar().is_dated() && !input.calendar().is_dated() {
        return Err(Error::data(format!(
            "the input \"{}\" has no dates to be aligned by",
            input.name()
        ))
        .with_help(format!("give it some: series(values, #{{ start: \"{}\" }})", record.start())));
    }
    let values = input.values_on(record.calendar(), record.len())?;
    let shared = Series::new(input.name(), record.calendar(), values)?;
    if shared.missing() == shared.len() {
        let span = |s: &Series| format!("\"{}\" ({} to {})", s.name(), s.start(), s.end());
        return Err(Error::data(format!(
            "the input {} has no value within {}",
            span(input),
            span(record)
        ))
        .with_help("inputs are aligned with the record by date"));
    }
    Ok(shared)
}

/// A seasonal ARIMA model of given orders.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Arima {
    /// `[p, d, q]`.
    pub order: [usize; 3],
    /// `[P, D, Q]`.
    pub seasonal: [usize; 3],
    /// What is maximised.
    pub objective: Objective,
    /// The other options.
    pub common: Common,
}

impl Arima {
    /// Fits the record.
    pub fn estimate(&self, record: &Series) -> Result<Sarimax> {
        let outline = self.common.outline(record, "arima")?;
        let order = Order::new(self.order, self.seasonal, outline.differencing.period);
        order.check_for(record)?;
        let [mean, drift] = self.common.constant.under(order.differencing, false)?;
        let (differencing, objective) = (order.differencing, self.objective);
        let outline = Outline { differencing, mean, drift, objective, ..outline };
        outline.fit(record, order.terms)
    }
}

tagged!("arima": Arima as Method);

impl Method for Arima {
    fn label(&self) -> String {
        let drift = if self.common.constant.drift == Some(true) { " + drift" } else { "" };
        let css = if self.objective == Objective::Css { " css" } else { "" };
        let (order, regressors) =
            (Order::new(self.order, self.seasonal, 1), self.common.regressor_label());
        self.common.transform.label(&format!("arima{order}{drift}{regressors}{css}"))
    }

    fn is_generator(&self) -> bool {
        false
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        let model = self.estimate(record.only("arima")?)?;
        Ok(Box::new(FittedArima { model, choice: None }))
    }
}
