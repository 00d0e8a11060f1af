//! `auto_arima`: differencing by tests, and the other orders by a search.

use serde::{Deserialize, Serialize};

use super::differencing::{Evidence, choose_differencing, seasonal_period};
use super::fitted::{Choice, FittedArima};
use super::fitting::{Fitting, Outline};
use super::order::{Order, Terms};
use super::sarimax::Sarimax;
use super::search::{Search, TriedModel};
use super::spec::{Common, Constant};
use crate::control;
use crate::error::Result;
use crate::models::summary::Criterion;
use crate::models::{Fitted, Method, tagged};
use crate::series::{Frame, Series, Transform};
use crate::stats::moments;

/// A seasonal ARIMA model whose orders the record decides.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct AutoArima {
    /// d and D, where they are given.
    pub differences: [Option<usize>; 2],
    /// Whether there may be seasonal terms.
    pub seasonal: bool,
    /// The search for the other orders.
    pub search: Search,
    /// The other options.
    pub common: Common,
}

impl AutoArima {
    /// The stepwise search by AICc, up to (5,d,5)(2,D,2).
    pub const STEPWISE: Search = Search {
        least: Terms([0; 4]),
        most: Terms([5, 5, 2, 2]),
        criterion: Criterion::Aicc,
        stepwise: true,
    };

    /// That search, with the differencing left to the tests.
    pub fn new(common: Common) -> Self {
        Self { differences: [None; 2], seasonal: true, search: Self::STEPWISE, common }
    }

    /// The best model, and all that were tried.
    pub fn choose(&self, record: &Series) -> Result<(Sarimax, Vec<TriedModel>)> {
        let mut outline = self.common.outline(record, "auto_arima")?;
        let period = self.period(record);
        let [d, seasonal_d] = self.differences.map(|given| given.unwrap_or(0));
        Order::new([0, d, 0], [0, seasonal_d, 0], period).check_for(record)?;
        let noise = match outline.effects.is_empty() {
            true => outline.transform.apply(record)?.values().to_vec(),
            false => {
                control::quietly(|| outline.fit(record, Terms::default()))?.noise_of(record)?
            }
        };
        // Asking for a mean rules out differences.
        let fixed = (self.common.constant.mean == Some(true)).then_some(0);
        let given = self.differences.map(|given| given.or(fixed));
        outline.differencing = choose_differencing(&noise, period, given, Evidence::Kpss);
        let mut search = self.search;
        search.bound_for(record.len(), period);
        search.run(&mut self.fittings(outline, record)?)
    }

    fn period(&self, record: &Series) -> usize {
        if !self.seasonal {
            return 1;
        }
        let asked = self.differences[1].is_some_and(|times| times > 0).then_some(record.period());
        let period = self.common.period.or(asked).unwrap_or_else(|| seasonal_period(record));
        if period == 1 && self.common.period.is_none() && record.period() > 1 {
            control::warn(match record.len() > 2 * record.period() {
                true => format!(
                    "no seasonal terms were tried, as a period of {} is too long for them; standardize() or aggregate() the series, or pass a shorter period",
                    record.period()
                ),
                false => {
                    "no seasonal terms were tried, as the record holds no more than two cycles"
                        .to_string()
                }
            });
        }
        period
    }

    /// The outline with its constant, and without it unless the user or the values call for it.
    fn fittings(&self, mut outline: Outline, record: &Series) -> Result<Vec<Fitting>> {
        let constant = self.common.constant;
        [outline.mean, outline.drift] = constant.under(outline.differencing, true)?;
        let Constant { mean, drift } = constant;
        let may_centre_on_zero = match outline.transform {
            // Values that are never negative cannot have a mean of 0, however few they are.
            Transform::None => !outline.effects.is_empty() || moments::min(record.values()) < 0.0,
            Transform::Sqrt { shift } => !outline.effects.is_empty() && shift == 0.0,
            // These scales have their zero wherever the data's units put it.
            Transform::Log { .. } | Transform::BoxCox { .. } => false,
        };
        let needs_mean = outline.mean && !may_centre_on_zero;
        let is_open = mean != Some(true) && drift != Some(true) && !needs_mean;
        let simpler = outline.without_constant().filter(|_| is_open);
        let outlines = std::iter::once(outline).chain(simpler);
        let mut fittings: Vec<_> =
            outlines.map(|o| Fitting::new(o, record, Terms::default())).collect();
        // A regressor may do a drift's work, and then the two cannot both be fitted.
        if fittings.len() > 1 && fittings[0].is_err() && self.common.regressors.is_some() {
            fittings = fittings.split_off(1);
        }
        fittings.into_iter().collect()
    }
}

tagged!("auto_arima": AutoArima as Method);

impl Method for AutoArima {
    fn label(&self) -> String {
        self.common.transform.label(&format!("auto_arima{}", self.common.regressor_label()))
    }

    fn is_generator(&self) -> bool {
        false
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        let (model, candidates) = self.choose(record.only("auto_arima")?)?;
        let drift = if model.noise.drift.is_some() { " + drift" } else { "" };
        let family =
            format!("auto_arima{}{drift}{}", model.noise.order(), self.common.regressor_label());
        let (label, criterion) = (self.common.transform.label(&family), self.search.criterion);
        Ok(Box::new(FittedArima { model, choice: Some(Choice { label, criterion, candidates }) }))
    }
}
