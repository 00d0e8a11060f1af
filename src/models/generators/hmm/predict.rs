//! A year given those before it, which is a mixture of the regimes.

use super::baum_welch::Forward;
use super::parameters::Parameters;
use super::regimes::{Regime, move_on};
use super::years::Years;
use crate::control;
use crate::error::Result;
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::{Basis, OneStep, Predict};
use crate::numeric::{normal, search};
use crate::series::Frame;

/// The distribution of one site's score.
struct Mixture<'a> {
    regimes: &'a [Regime],
    chances: &'a [f64],
    site: usize,
}

impl Mixture<'_> {
    /// The mean, over the regimes, of a function of their mean and sd.
    fn expect(&self, of: &dyn Fn(f64, f64) -> f64) -> f64 {
        let parts = self.regimes.iter().zip(self.chances);
        parts
            .map(|(regime, chance)| chance * of(regime.mean[self.site], regime.sd(self.site)))
            .sum()
    }

    /// The standard normal that has as much under it as `score` has.
    fn normalised(&self, score: f64) -> f64 {
        let tail = |side: f64| self.expect(&|mean, sd| normal::cdf(side * (score - mean) / sd));
        normal::score(tail(1.0), tail(-1.0))
    }

    /// The score that has as much under it as the standard normal `z` has. It lies among the regimes' own.
    fn quantile(&self, z: f64) -> f64 {
        let own =
            self.regimes.iter().map(|regime| regime.mean[self.site] + z * regime.sd(self.site));
        let (low, high) =
            own.fold((f64::MAX, f64::MIN), |(low, high), own| (low.min(own), high.max(own)));
        let (side, wanted) = (if z > 0.0 { -1.0 } else { 1.0 }, normal::cdf(-z.abs()));
        let miss =
            |score: f64| self.expect(&|mean, sd| normal::cdf(side * (score - mean) / sd)) - wanted;
        search::root(miss, low - 1e-6, high + 1e-6, 1e-12).unwrap_or(low)
    }

    fn sd(&self) -> f64 {
        let centre = self.expect(&|mean, _| mean);
        self.expect(&|mean, sd| sd * sd + (mean - centre) * (mean - centre)).sqrt()
    }
}

impl Parameters {
    /// The chance of each regime in the year after `history`.
    pub fn chances_after(&self, history: &Frame) -> Vec<f64> {
        let mut forward = Forward::through(&Years::of(history, &self.margins), &self.regimes);
        forward.foreseen.split_off(history.len() * self.regimes.len())
    }
}

impl Predict for Parameters {
    fn one_step(&self, _: &Basis, history: &Frame) -> Result<Vec<OneStep>> {
        let (years, regimes) = (Years::of(history, &self.margins), &self.regimes[..]);
        let foreseen = Forward::through(&years, regimes).foreseen;
        let of_site = |site: usize| {
            control::check()?;
            let of_year = |(year, chances)| {
                let (mixture, score) =
                    (Mixture { regimes, chances, site }, years.scores[(site, year)]);
                // Beyond 37 sd the tails underflow.
                let residual = if score.is_nan() {
                    score
                } else {
                    mixture.normalised(score).clamp(-37.0, 37.0)
                };
                (self.margins[site].flow(mixture.quantile(0.0)), residual)
            };
            let (fitted, residuals) =
                (0..years.len()).zip(foreseen.chunks(regimes.len())).map(of_year).unzip();
            Ok(OneStep { fitted, residuals, arma_terms: regimes.len() - 1 })
        };
        (0..self.margins.len()).map(of_site).collect()
    }

    fn forecast(
        &self,
        _: &Basis,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        let (regimes, z) = (&self.regimes[..], request.z());
        let (mut chances, mut sites) =
            (self.chances_after(history), vec![SiteForecast::default(); self.margins.len()]);
        for _ in 0..request.steps {
            control::check()?;
            for (site, (forecast, margin)) in sites.iter_mut().zip(self.flow_margins()).enumerate()
            {
                let mixture = Mixture { regimes, chances: &chances, site };
                forecast.mean.push(mixture.expect(&|mean, sd| margin.mean_flow(mean, sd)));
                forecast.se.push(margin.unit() * mixture.sd());
                for (levels, z) in [
                    (&mut forecast.lower, -z),
                    (&mut forecast.median, 0.0),
                    (&mut forecast.upper, z),
                ] {
                    levels.push(margin.flow(mixture.quantile(z)));
                }
            }
            move_on(regimes, &chances.clone(), &mut chances);
        }
        Ok(sites)
    }
}
