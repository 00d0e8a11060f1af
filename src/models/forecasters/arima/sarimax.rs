//! A fitted regression with seasonal ARIMA noise, which `arima` and `tfn` both are.

use serde::{Deserialize, Serialize};

use super::effect::Effect;
use super::likelihood::Objective;
use super::order::Terms;
use super::process::{Errors, Process};
use crate::error::{Error, Result};
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::models::summary::Criterion;
use crate::models::{Basis, Factors, OneStep, ensure, require_record};
use crate::numeric::polynomial;
use crate::series::{Frame, Series, Transform};

/// The transformed output is the sum of the inputs' effects and the noise.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Sarimax {
    /// The scale of the output.
    pub transform: Transform,
    /// What the inputs leave, with the mean and drift.
    pub noise: Process,
    /// One for each input.
    pub effects: Vec<Effect>,
    /// How well it is known.
    pub estimation: Estimation,
}

/// What estimation found besides the coefficients.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Estimation {
    /// What was maximised.
    pub objective: Objective,
    /// The values that remain after differencing.
    pub nobs: usize,
    /// On the model's scale. An exact fit has none, nor has an adjusted model.
    pub loglik: Option<f64>,
    /// In the order of `Sarimax::coefficients`; empty if there are none.
    pub se: Vec<f64>,
}

impl Sarimax {
    /// Every coefficient under its name. Omega has Box and Jenkins' signs.
    pub fn coefficients(&self) -> Vec<(String, f64)> {
        let mut all = Vec::new();
        let mut number = |stem: &str, first: usize, values: &[f64]| {
            all.extend(values.iter().zip(first..).map(|(&value, n)| (format!("{stem}{n}"), value)));
        };
        let (filtered, plain): (Vec<_>, Vec<_>) =
            self.effects.iter().partition(|e| e.process.is_some());
        for effect in &filtered {
            let prefix =
                if filtered.len() > 1 { format!("{}_", effect.name()) } else { String::new() };
            let mut omega = effect.numerator.clone();
            omega[1..].iter_mut().for_each(|weight| *weight = -*weight);
            number(&format!("{prefix}omega"), 0, &omega);
            number(&format!("{prefix}delta"), 1, &effect.delta);
            number(&format!("{prefix}initial"), 1, &effect.initial);
        }
        for (stem, factor) in Terms::NAMES.into_iter().zip(self.noise.factors()) {
            number(stem, 1, factor);
        }
        all.extend(self.noise.mean.map(|mean| ("mean".to_string(), mean)));
        all.extend(self.noise.drift.map(|drift| ("drift".to_string(), drift)));
        all.extend(plain.iter().map(|effect| (effect.name().to_string(), effect.numerator[0])));
        all
    }

    /// The criterion's value, in which the variance counts as a parameter. NaN if there is none.
    pub fn score(&self, criterion: Criterion) -> f64 {
        let (parameters, n) = (self.coefficients().len() + 1, self.estimation.nobs);
        self.estimation.loglik.map_or(f64::NAN, |loglik| criterion.score(loglik, parameters, n))
    }

    /// The transformed record less the inputs' effects, with a gap wherever an input is lacking.
    pub fn noise_of(&self, record: &Series) -> Result<Vec<f64>> {
        let mut noise = self.transform.apply(record)?.values().to_vec();
        for effect in &self.effects {
            let history = effect.history(record, &[])?;
            let path = effect.path(&effect.drive(&history)?);
            for (step, value) in noise.iter_mut().enumerate() {
                *value -= if effect.is_known_at(&history, step) { path[step] } else { f64::NAN };
            }
        }
        Ok(noise)
    }

    /// The errors whose squares the fit made small.
    pub fn errors(&self, record: &Series) -> Result<Errors> {
        let mut noise = self.noise_of(record)?;
        if self.estimation.objective == Objective::Ml {
            return Ok(self.noise.filter(&noise)?.0);
        }
        noise.iter_mut().zip(0..).for_each(|(value, step)| *value -= self.noise.level(step));
        let errors = self.noise.conditional_errors(&self.noise.differencing.apply(&noise));
        let raw = [vec![f64::NAN; noise.len() - errors.len()], errors].concat();
        Ok(Errors { scaled: raw.clone(), raw })
    }

    /// As `Predict::one_step`.
    pub fn one_step(&self, history: &Frame) -> Result<Vec<OneStep>> {
        let record = output(Some(history))?;
        let Errors { raw, scaled } = self.errors(record)?;
        let predict = |(&value, &error): (&f64, &f64)| {
            let median = self.transform.inverse(self.transform.forward(value) - error);
            if error.is_nan() || median.is_infinite() { f64::NAN } else { median }
        };
        let fitted = record.values().iter().zip(&raw).map(predict).collect();
        Ok(vec![OneStep {
            fitted,
            residuals: scaled,
            arma_terms: self.noise.order().terms.count(),
        }])
    }

    /// As `Predict::forecast`. The intervals take the parameters as known.
    pub fn forecast(
        &self,
        history: &Frame,
        request: &ForecastRequest,
    ) -> Result<Vec<SiteForecast>> {
        let record = output(Some(history))?;
        let inputs: Vec<&Series> = self.effects.iter().map(Effect::input).collect();
        let futures = request.future_inputs(&inputs, history)?;
        let mut steps = self.noise.forecast(&self.noise_of(record)?, request.steps)?;
        let mut forecast = SiteForecast::default();
        for (effect, future) in self.effects.iter().zip(futures) {
            for (sum, part) in
                steps.iter_mut().zip(effect.forecast(record, &future, request.steps)?)
            {
                *sum = (sum.0 + part.0, sum.1 + part.1);
            }
            forecast.inputs.push((effect.name().to_string(), future.len()));
        }
        let z = request.z();
        for (centre, variance) in steps {
            forecast.push_normal(self.transform, centre, variance.max(0.0).sqrt(), z);
        }
        Ok(vec![forecast])
    }

    /// As `Inputs::with_inputs`.
    pub fn with_inputs(&self, change: &dyn Fn(&Series) -> Result<Series>) -> Result<Self> {
        let mut model = self.clone();
        for effect in &mut model.effects {
            effect.replace_input(&change(effect.input())?);
        }
        Ok(model)
    }

    /// The effect of a unit shock on the noise, at lags `0..=lags`.
    pub fn shock_weights(&self, lags: usize) -> Vec<f64> {
        polynomial::weights(&self.noise.ma_operator(), &self.noise.integrated_operator(), lags + 1)
    }

    /// The same correlations about another mean and sd, for a model that has one of each.
    pub fn adjusted(&self, factors: &Factors) -> Result<Self> {
        let refusal = |why: &str| {
            Error::unsupported(format!("this model cannot be adjusted: {why}")).with_help(
                "adjust a flow generator, such as longterm() or thomas_fiering(); or scale the record and fit again",
            )
        };
        let (Some(mean), None, []) = (self.noise.mean, self.noise.drift, &self.effects[..]) else {
            return Err(refusal("differences, a drift or inputs leave it no fixed mean and sd"));
        };
        let single = |factors: &[f64]| factors.iter().all(|&f| f == factors[0]).then(|| factors[0]);
        let (Some(by_mean), Some(by_sd)) = (single(&factors.mean), single(&factors.sd)) else {
            return Err(refusal("it has one mean and sd for all seasons"));
        };
        let (mean, by_variance) = match self.transform {
            Transform::None => (mean * by_mean, by_sd * by_sd),
            Transform::Log { shift: 0.0 } => {
                let old =
                    (self.noise.sigma2 * self.noise.start().variance()).max(f64::MIN_POSITIVE);
                let by_cv = by_sd / by_mean;
                let new = libm::log1p(by_cv * by_cv * libm::expm1(old));
                (mean + libm::log(by_mean) + (old - new) / 2.0, new / old)
            }
            _ => {
                return Err(refusal(
                    "only without a transform, or with plain logarithms, are its moments known",
                ));
            }
        };
        let mut adjusted = self.clone();
        (adjusted.noise.mean, adjusted.noise.sigma2) =
            (Some(mean), self.noise.sigma2 * by_variance);
        (adjusted.estimation.loglik, adjusted.estimation.se) = (None, Vec::new());
        adjusted.noise.validate().map_err(|_| refusal("the factors are too extreme"))?;
        Ok(adjusted)
    }

    /// As `Fitted::validate`.
    pub fn validate(&self, basis: &Basis) -> Result<()> {
        ensure(basis.sites.len() == 1 && basis.record.is_some(), "it needs a record of one site")?;
        let record = output(basis.record.as_ref())?;
        self.noise.validate()?;
        for effect in &self.effects {
            let own = effect.accumulation.is_none_or(|by| by == self.noise.differencing);
            ensure(own, "an input accumulates by another differencing than the noise's")?;
            effect.validate(record)?;
        }
        ensure(
            [0, self.coefficients().len()].contains(&self.estimation.se.len()),
            "its standard errors do not match its coefficients",
        )?;
        self.noise.filter(&self.noise_of(record)?).map(drop)
    }
}

/// The one series of a record.
pub fn output(record: Option<&Frame>) -> Result<&Series> {
    require_record(record, "an ARIMA model")?.only("an ARIMA model")
}
