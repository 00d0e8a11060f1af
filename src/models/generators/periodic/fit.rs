//! From a record or its moments to an ARMA generator.

use super::estimate::{ArmaEstimate, Source};
use super::likelihood::Likelihood;
use super::{Arma, Estimator, flows, moments, orders};
use crate::control;
use crate::error::{Error, Result};
use crate::models::MatchMoments;
use crate::models::generators::latent::{Generator, Latent, PeriodicArma};
use crate::models::generators::record::{Standardised, seasonal_correlations};
use crate::models::{Fitted, Method, Moments, tagged};
use crate::series::{Frame, Series};
use crate::stats::correlation::acf;

impl Arma {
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
    fn estimate(&self, likelihood: &Likelihood, scores: &Series) -> Result<(PeriodicArma, Source)> {
        let (Some(p), Some(q)) = (self.p, self.q) else {
            if self.estimator == Estimator::Moments {
                return Err(Error::argument(format!(
                    "{} chooses orders by likelihood, which \"moments\" does not give",
                    self.kind.name()
                ))
                .with_help("give the orders, or leave the method out"));
            }
            return orders::search(self, likelihood);
        };
        likelihood.check_size(&self.kind.with_orders(self.p, self.q), p, q)?;
        let by_moments = match self.estimator {
            Estimator::Auto => moments::has_solution(p, q) && self.harmonics.is_none(),
            estimator => estimator == Estimator::Moments,
        };
        if by_moments || likelihood.is_empty() {
            let solved = self.correlations(scores, p + q).and_then(|rho| {
                moments::solve(&rho, p, q, likelihood.cycle(), scores.calendar().frequency)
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
                Err(error) => control::warn(format!(
                    "{}; it was fitted by maximum likelihood instead",
                    error.message()
                )),
            }
        }
        orders::fit(likelihood, p, q)
    }
}

tagged!("arma": Arma as Method);

impl Method for Arma {
    fn label(&self) -> String {
        self.label_with(self.p, self.q)
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        self.check_orders()?;
        let (series, who) = (record.only(self.kind.name())?, self.kind.name());
        let Standardised { transform, margins, scores } =
            Standardised::of(series, self.transform, None, who)?;
        let likelihood =
            Likelihood::new(&scores, &margins, self.kind.is_periodic(), self.harmonics);
        let (process, source) = self.estimate(&likelihood, &scores)?;
        let persistence = acf(scores.values(), 1)[0];
        if persistence > 0.95 && series.period() <= 12 {
            control::warn(format!(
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

    fn moment_matcher(&self) -> Option<&dyn MatchMoments> {
        Some(self)
    }
}

impl MatchMoments for Arma {
    fn match_moments(&self, given: &Moments) -> Result<Box<dyn Fitted>> {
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
        let correlations = flows::given_correlations(given, p + q)?;
        given.warn_unless_used(&["lag1", "lag2"][..p + q], self.kind.name());
        let frequency = given.frequency()?;
        let cycle = if self.kind.is_periodic() { margins.len() } else { 1 };
        let process =
            flows::process(&margins, &correlations, (p, q), cycle, frequency).map_err(|error| {
                error
                    .with_help("check lag1 and lag2, or use a lag-1 model such as thomas_fiering()")
            })?;
        let estimate =
            ArmaEstimate { spec: self.clone(), transform, source: Source::Given, fit: None };
        Ok(Box::new(Generator::new(estimate, Latent::single(margins, process))))
    }
}
