//! Single-site ARMA generators on transformed, standardised flows: AR, ARMA, Thomas-Fiering,
//! periodic AR and periodic ARMA.

mod estimate;
pub mod flows;
mod likelihood;
pub mod moments;
mod orders;

use serde::{Deserialize, Serialize};

use super::latent::record::{Standardised, seasonal_correlations};
use super::latent::{Generator, Latent, PeriodicArma};
use super::summary::Criterion;
use super::{Fitted, Method, Moments};
use crate::error::{Error, Result};
use crate::limits;
use crate::series::{Frame, Series, TransformSpec};
use crate::stats::correlation::acf;
pub use estimate::show_coefficients;
use estimate::{ArmaEstimate, Source};
use likelihood::Likelihood;

/// The name that a model goes by, which says whether its coefficients vary with the season.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// Constant autoregression.
    Ar,
    /// Constant ARMA.
    Arma,
    /// Periodic AR(1) by moments.
    ThomasFiering,
    /// Periodic autoregression.
    Par,
    /// Periodic ARMA.
    Parma,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Ar => "ar",
            Self::Arma => "arma",
            Self::ThomasFiering => "thomas_fiering",
            Self::Par => "par",
            Self::Parma => "parma",
        }
    }

    fn is_periodic(self) -> bool {
        !matches!(self, Self::Ar | Self::Arma)
    }

    fn has_moving_average(self) -> bool {
        matches!(self, Self::Arma | Self::Parma)
    }

    fn with_orders(self, p: Option<usize>, q: Option<usize>) -> String {
        let show =
            |order: Option<usize>| order.map_or("auto".to_string(), |order| order.to_string());
        match self {
            Self::ThomasFiering => self.name().to_string(),
            Self::Ar | Self::Par => format!("{}({})", self.name(), show(p)),
            Self::Arma | Self::Parma => format!("{}({},{})", self.name(), show(p), show(q)),
        }
    }
}

/// How the coefficients are estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Estimator {
    /// By moments where they admit a model, and otherwise by maximum likelihood.
    Auto,
    /// By moments only.
    Moments,
    /// By exact Gaussian maximum likelihood.
    Ml,
}

/// The spec of any of these generators.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Arma {
    /// Which of them.
    pub kind: Kind,
    /// The autoregressive order; searched if left out.
    pub p: Option<usize>,
    /// The moving-average order; searched if left out.
    pub q: Option<usize>,
    /// How to estimate.
    pub estimator: Estimator,
    /// How to choose orders.
    pub criterion: Criterion,
    /// How many Fourier harmonics the seasonal coefficients are held to.
    pub harmonics: Option<usize>,
    /// Applied before standardising.
    pub transform: TransformSpec,
}

impl Arma {
    /// The usual spec of its kind, on logarithms.
    pub fn new(kind: Kind, p: Option<usize>, q: Option<usize>) -> Self {
        let estimator = match kind {
            Kind::ThomasFiering => Estimator::Moments,
            Kind::Par => Estimator::Ml,
            _ => Estimator::Auto,
        };
        let q = if kind.has_moving_average() { q } else { Some(0) };
        Self {
            kind,
            p,
            q,
            estimator,
            criterion: Criterion::Bic,
            harmonics: None,
            transform: TransformSpec::LOG,
        }
    }

    /// The label for these orders, with any option that is not the usual one.
    fn label_with(&self, p: Option<usize>, q: Option<usize>) -> String {
        let estimator = match self.estimator {
            usual if usual == Self::new(self.kind, p, q).estimator => "",
            Estimator::Auto => " auto",
            Estimator::Moments => " moments",
            Estimator::Ml => " ml",
        };
        let harmonics = self.harmonics.map_or(String::new(), |kept| format!(" h{kept}"));
        self.transform.label(&format!("{}{harmonics}{estimator}", self.kind.with_orders(p, q)))
    }

    /// Refuses orders beyond the limit.
    pub fn check_orders(&self) -> Result<()> {
        limits::check("the order", self.p.max(self.q).unwrap_or(0), limits::ORDER)
    }

    /// The scores' correlations at lags `1..=lags`, by lag and then season; 0 where not defined.
    fn correlations(&self, scores: &Series, lags: usize) -> Result<Vec<Vec<f64>>> {
        let defined = |values: Vec<f64>| {
            values.into_iter().map(|r| if r.is_nan() { 0.0 } else { r }).collect::<Vec<f64>>()
        };
        if self.kind.is_periodic() {
            let smoothed = |values: Vec<f64>| {
                crate::stats::harmonics::smooth(&values, self.harmonics.unwrap_or(usize::MAX))
            };
            return (1..=lags)
                .map(|lag| seasonal_correlations(scores, lag).map(defined).map(smoothed))
                .collect();
        }
        let correlations = acf(scores.values(), lags);
        match correlations.iter().position(|r| r.is_nan()) {
            Some(index) if scores.missing() < scores.len() && scores.period() == 1 => {
                Err(Error::data(format!(
                    "the gaps in \"{}\" leave no pair of values at lag {}",
                    scores.name(),
                    index + 1
                ))
                .with_help("use #{ method: \"ml\" }, or fill() the gaps"))
            }
            _ => Ok(defined(correlations).into_iter().map(|r| vec![r]).collect()),
        }
    }

    /// The process and where it came from.
    fn estimate(
        &self,
        likelihood: &Likelihood,
        scores: &Series,
        warnings: &mut Vec<String>,
    ) -> Result<(PeriodicArma, Source)> {
        let (Some(p), Some(q)) = (self.p, self.q) else {
            if self.estimator == Estimator::Moments {
                return Err(Error::argument(format!(
                    "{} chooses orders by likelihood, which \"moments\" does not give",
                    self.kind.name()
                ))
                .with_help("give the orders, or leave the method out"));
            }
            return orders::search(self, likelihood, warnings);
        };
        likelihood.check_size(&self.kind.with_orders(self.p, self.q), p, q)?;
        let by_moments = match self.estimator {
            Estimator::Auto => moments::has_solution(p, q) && self.harmonics.is_none(),
            estimator => estimator == Estimator::Moments,
        };
        if by_moments || likelihood.is_empty() {
            let solved = self.correlations(scores, p + q).and_then(|rho| {
                moments::solve(
                    &rho,
                    p,
                    q,
                    likelihood.cycle(),
                    scores.calendar().frequency,
                    warnings,
                )
            });
            match solved {
                Ok(process) => return Ok((process, Source::Moments)),
                Err(error) if self.estimator == Estimator::Moments => {
                    return Err(error.within(format!(
                        "{} on \"{}\"",
                        self.kind.with_orders(self.p, self.q),
                        scores.name()
                    )));
                }
                Err(error) => warnings.push(format!(
                    "{}; it was fitted by maximum likelihood instead",
                    error.message()
                )),
            }
        }
        orders::fit(likelihood, p, q, warnings)
    }
}

#[typetag::serde(name = "arma")]
impl Method for Arma {
    fn label(&self) -> String {
        self.label_with(self.p, self.q)
    }

    fn fit(&self, record: &Frame, warnings: &mut Vec<String>) -> Result<Box<dyn Fitted>> {
        self.check_orders()?;
        let (series, who) = (record.only(self.kind.name())?, self.kind.name());
        let Standardised { transform, margins, scores } =
            Standardised::of(series, self.transform, None, who, warnings)?;
        let likelihood =
            Likelihood::new(&scores, &margins, self.kind.is_periodic(), self.harmonics);
        let (process, source) = self.estimate(&likelihood, &scores, warnings)?;
        let persistence = acf(scores.values(), 1)[0];
        if persistence > 0.95 && series.period() <= 12 {
            warnings.push(format!(
                "\"{}\" is close to a unit root (its lag-1 correlation is {persistence:.3}), so a stationary generator may not suit it; arima() can difference it",
                series.name()
            ));
        }
        let estimate = ArmaEstimate {
            spec: self.clone(),
            transform,
            source,
            fit: likelihood.measure(&process),
        };
        Ok(Box::new(Generator::new(estimate, Latent::single(margins, process))))
    }

    fn match_moments(
        &self,
        given: &Moments,
        warnings: &mut Vec<String>,
    ) -> Result<Box<dyn Fitted>> {
        let (p, q) = match (self.p, self.q) {
            (Some(p), Some(q)) if p + q <= 2 && moments::has_solution(p, q) => (p, q),
            _ => {
                return Err(Error::unsupported(format!(
                    "{} cannot be built from the correlations at lags 1 and 2",
                    self.label()
                ))
                .with_help(format!("give {} the orders 1, 2 or (1, 1)", self.kind.name())));
            }
        };
        let transform = flows::transform_without_data(self.transform)?;
        let margins = flows::margins(transform, &given.mean[0], &given.sd[0])?;
        let correlations = flows::given_correlations(given, p + q, warnings)?;
        given.warn_unless_used(&["lag1", "lag2"][..p + q], self.kind.name(), warnings);
        let frequency = given.frequency()?;
        let cycle = if self.kind.is_periodic() { margins.len() } else { 1 };
        let process = flows::process(&margins, &correlations, (p, q), cycle, frequency, warnings)
            .map_err(|error| {
            error.with_help("check lag1 and lag2, or use a lag-1 model such as thomas_fiering()")
        })?;
        let estimate =
            ArmaEstimate { spec: self.clone(), transform, source: Source::Given, fit: None };
        Ok(Box::new(Generator::new(estimate, Latent::single(margins, process))))
    }
}
