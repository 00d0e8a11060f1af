//! From the outline of a model and a record to estimates, standard errors and warnings.

use nalgebra::DVector;

use super::effect::Effect;
use super::estimator::Estimator;
use super::likelihood::{Column, Likelihood, Objective};
use super::order::{Differencing, Order, Terms};
use super::process::{Process, unknown_level};
use super::roots::warn_of_roots;
use super::sarimax::{Estimation, Sarimax};
use crate::control;
use crate::error::{Error, ErrorKind, Result, count};
use crate::limits;
use crate::models::is_refitting;
use crate::numeric::matrix::Matrix;
use crate::numeric::optimize::hessian;
use crate::series::{Series, Transform, TransformSpec};
use crate::stats::moments::{self, present_count};
use crate::stats::scale::resolve_pooled;

/// Everything about a model but its ARMA terms and its estimates.
#[derive(Debug, Clone)]
pub struct Outline {
    /// The scale of the output.
    pub transform: Transform,
    /// The noise's differencing.
    pub differencing: Differencing,
    /// Whether there is a mean.
    pub mean: bool,
    /// Whether there is a drift.
    pub drift: bool,
    /// The inputs, with their orders.
    pub effects: Vec<Effect>,
    /// What is maximised.
    pub objective: Objective,
    /// As `Common::fast`.
    pub fast: bool,
}

impl Outline {
    /// The same without a mean or a drift, if it has one.
    pub fn without_constant(&self) -> Option<Self> {
        (self.mean || self.drift).then(|| Self {
            mean: self.mean && self.drift,
            drift: false,
            ..self.clone()
        })
    }

    /// Coefficients other than those of the ARMA factors.
    fn regression_count(&self) -> usize {
        let of_effect = |e: &Effect| e.numerator.len() + e.delta.len() + e.initial.len();
        usize::from(self.mean)
            + usize::from(self.drift)
            + self.effects.iter().map(of_effect).sum::<usize>()
    }

    /// Fits the model with these ARMA terms, and adds a warning for each thing amiss.
    pub fn fit(&self, record: &Series, terms: Terms) -> Result<Sarimax> {
        let mut fitting = self.fit_nested(record, terms)?;
        fitting.finish(terms)
    }

    fn fit_nested(&self, record: &Series, terms: Terms) -> Result<Fitting> {
        let mut fitting = Fitting::new(self.clone(), record, terms)?;
        if !fitting.is_exact {
            // Without ARMA terms there is one optimum. A filtered input is centred by the
            // constant, so the model without one is not nested.
            let is_plain = terms.count() > 0 && self.effects.iter().all(|e| e.process.is_none());
            let simpler = self.without_constant().filter(|_| is_plain);
            let simpler = simpler.map(|outline| outline.fit_nested(record, terms)).transpose()?;
            fitting.estimator.fit_thoroughly(terms, simpler.as_ref().map(|s| &s.estimator))?;
        }
        Ok(fitting)
    }
}

/// An outline on a record, under which any ARMA terms can be fitted.
#[derive(Debug)]
pub struct Fitting {
    outline: Outline,
    record: Series,
    estimator: Estimator,
    /// The values that remain after differencing.
    nobs: usize,
    /// The steps of the record that lack an input.
    left_out: usize,
    /// Whether the regression leaves no noise to model.
    pub is_exact: bool,
}

impl Fitting {
    /// Checks that the record can bear the outline with at least these `terms`.
    pub fn new(mut outline: Outline, record: &Series, terms: Terms) -> Result<Self> {
        let size = record.len().saturating_mul(1 + outline.regression_count());
        limits::check("the number of values in the model", size, limits::ARIMA_VALUES)?;
        let mut response = outline.transform.apply(record)?.values().to_vec();
        let columns = regression_columns(&mut outline, record, &mut response)?;
        let (differencing, present) = (outline.differencing, present_count(&response));
        let nobs = match outline.objective {
            Objective::Ml => present.saturating_sub(differencing.span()),
            Objective::Css => present_count(&differencing.apply(&response)),
        };
        check_size(&outline, record, terms, nobs)?;
        let mut likelihood = Likelihood::new(&response, columns, differencing, outline.objective);
        if outline.fast {
            likelihood.take_shortcuts();
        }

        let at_white_noise = likelihood.at_white_noise();
        if likelihood.is_diffuse() {
            return Err(unknown_level());
        }
        if at_white_noise.is_nan() {
            let names: Vec<&str> = outline.effects.iter().map(Effect::name).collect();
            return Err(Error::fit(format!(
                "the effect of {} cannot be told apart from the model's other terms",
                names.join(" and ")
            ))
            .with_help("leave out an input that is constant, repeats another, or vanishes when differenced"));
        }
        let (is_exact, left_out) =
            (likelihood.is_exact(), record.len() - record.missing() - present);
        let (record, estimator) = (record.clone(), Estimator::new(likelihood));
        Ok(Self { outline, record, estimator, nobs, left_out, is_exact })
    }

    /// Whether it has a mean or a drift.
    pub fn has_constant(&self) -> bool {
        self.outline.mean || self.outline.drift
    }

    /// The order of the model with these terms.
    pub fn order(&self, terms: Terms) -> Order {
        Order { terms, differencing: self.outline.differencing }
    }

    /// A quick fit without standard errors, good enough to rank the terms.
    pub fn sketch(&mut self, terms: Terms) -> Result<Sarimax> {
        check_size(&self.outline, &self.record, terms, self.nobs)?;
        if !self.is_exact {
            self.estimator.fit_quickly(terms)?;
        }
        self.assemble(terms).map(|(model, _)| model)
    }

    /// Completes the `sketch` of these terms.
    pub fn complete(&mut self, terms: Terms) -> Result<Sarimax> {
        if !self.is_exact {
            self.estimator.polish(terms)?;
        }
        self.finish(terms)
    }

    fn finish(&mut self, terms: Terms) -> Result<Sarimax> {
        let (mut model, parameters) = self.assemble(terms)?;
        self.warn_of_inputs(&model)?;
        if self.is_exact {
            control::warn(self.exactness());
            return Ok(model);
        }
        if !self.estimator.optimum(terms).converged {
            control::warn("the estimates did not converge; try fewer terms".to_string());
        }
        if self.estimator.likelihood().wanted_leaps() && !is_refitting() {
            control::note("on a record this long, #{ fast: true } takes a fraction of the time");
        }
        warn_of_roots(&model);
        match self.standard_errors(terms, &parameters) {
            Some((own, regression)) => {
                let se = self.filled(terms, &own, &regression).coefficients();
                model.estimation.se = se.into_iter().map(|(_, se)| se.abs()).collect();
            }
            None => control::warn(
                "there are no standard errors, as the likelihood is flat or at an edge; some terms may cancel, so try fewer".to_string(),
            ),
        }
        Ok(model)
    }

    /// The model at the optimum, and the likelihood's parameters there.
    fn assemble(&mut self, terms: Terms) -> Result<(Sarimax, Vec<f64>)> {
        let parameters = if self.is_exact {
            [vec![0.0; terms.count()], self.estimator.likelihood().plain_denominators(0.5)].concat()
        } else {
            self.estimator.optimum(terms).point
        };
        let likelihood = self.estimator.likelihood();
        let value = likelihood.at(terms, &parameters);
        let regression: Vec<f64> = likelihood.regression().iter().map(|term| term.0).collect();
        let (loglik, sigma2) = (likelihood.loglik(value, self.nobs), likelihood.sigma2());
        let used = likelihood.error_count();
        if used <= parameters.len() + regression.len() || !(self.is_exact || sigma2.is_normal()) {
            return Err(Error::fit(format!(
                "the order {} cannot be estimated from the {} that \"{}\" leaves it",
                self.order(terms),
                count(used, "value"),
                self.record.name()
            ))
            .with_help("use a lower order or #{ method: \"ml\" }, and values of a moderate size"));
        }
        let mut model = self.filled(terms, &parameters, &regression);
        model.noise.sigma2 = if self.is_exact { 0.0 } else { sigma2 };
        model.estimation.loglik = (!self.is_exact).then_some(loglik);
        Ok((model, parameters))
    }

    /// The outline with each of these numbers in its place.
    fn filled(&self, terms: Terms, parameters: &[f64], regression: &[f64]) -> Sarimax {
        let Outline { transform, mean, drift, objective, .. } = self.outline;
        let mut regression = regression.iter().copied();
        let mut noise = Process::new(self.order(terms), parameters);
        noise.mean = mean.then(|| regression.next()).flatten();
        noise.drift = drift.then(|| regression.next()).flatten();
        let mut effects = self.outline.effects.clone();
        let weights = effects.iter_mut().flat_map(|e| e.numerator.iter_mut().chain(&mut e.initial));
        weights.zip(regression).for_each(|(weight, value)| *weight = value);
        let deltas = effects.iter_mut().flat_map(|effect| &mut effect.delta);
        deltas.zip(&parameters[terms.count()..]).for_each(|(delta, value)| *delta = *value);
        let estimation = Estimation { objective, nobs: self.nobs, loglik: None, se: Vec::new() };
        Sarimax { transform, noise, effects, estimation }
    }

    /// Those of the parameters, from the Hessian, and those of the regression coefficients, which
    /// add what they inherit from the parameters. Together they equal the whole Hessian's.
    fn standard_errors(&mut self, terms: Terms, at: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
        let (likelihood, n) = (self.estimator.likelihood(), self.nobs as f64);
        // The longer step may cross the edge of the stationary region.
        let (step, factor) = [1e-4, 1e-6].into_iter().find_map(|step| {
            let curvature = hessian(|point| n * likelihood.at(terms, point), at, step);
            curvature.iter().all(|entry| entry.is_finite()).then_some((step, curvature.cholesky()))
        })?;
        let covariance = factor?.inverse();
        let mut regression_at = |place: usize, shift: f64| {
            let mut point = at.to_vec();
            point.iter_mut().skip(place).take(1).for_each(|parameter| *parameter += shift);
            likelihood.at(terms, &point);
            likelihood.regression()
        };
        let given = regression_at(0, 0.0);
        let mut slopes = Matrix::zeros(at.len(), given.len());
        for place in (0..at.len()).filter(|_| !given.is_empty()) {
            let (above, below) = (regression_at(place, step), regression_at(place, -step));
            for (term, (_, se)) in given.iter().enumerate() {
                slopes[(place, term)] = (above[term].0 - below[term].0) / (2.0 * step * se);
            }
        }
        let widened = |(term, (_, se)): (usize, &(f64, f64))| {
            let slope: DVector<f64> = slopes.column(term).into_owned();
            se * (1.0 + slope.dot(&(&covariance * &slope))).sqrt()
        };
        let own: Vec<f64> = covariance.diagonal().iter().map(|variance| variance.sqrt()).collect();
        let regression: Vec<f64> = given.iter().enumerate().map(widened).collect();
        own.iter().chain(&regression).all(|se| se.is_finite()).then_some((own, regression))
    }

    fn exactness(&self) -> String {
        let (name, values) = (self.record.name(), self.record.values());
        let finding = match moments::min(values) == moments::max(values) {
            true => "is constant",
            false => "follows the model's level and inputs exactly",
        };
        format!("\"{name}\" {finding}, so there is no noise to model and intervals have no width")
    }

    /// Steps lost to an input's lags at the start are expected; any others are reported.
    fn warn_of_inputs(&self, model: &Sarimax) -> Result<()> {
        for effect in &model.effects {
            let input = effect.input().values_on(self.record.calendar(), self.record.len())?;
            let lacking = input.len() - present_count(&input);
            if lacking > 0 {
                let bridged = match effect.delta.is_empty() {
                    true => "",
                    false => ", and the filter bridges inner gaps with straight lines",
                };
                control::warn(format!(
                    "the input \"{}\" lacks {} of the record's dates, so the fit leaves out {} of the output{bridged}",
                    effect.name(),
                    lacking,
                    count(self.left_out, "value"),
                ));
            }
        }
        Ok(())
    }
}

/// The regression terms, in the order that `filled` takes them. Makes gaps of the steps of
/// `response` that lack an input.
fn regression_columns(
    outline: &mut Outline,
    record: &Series,
    response: &mut [f64],
) -> Result<Vec<Column>> {
    let histories: Vec<_> =
        outline.effects.iter().map(|effect| effect.history(record, &[])).collect::<Result<_>>()?;
    for (effect, history) in outline.effects.iter().zip(&histories) {
        let steps = response.iter_mut().enumerate();
        steps
            .filter(|(step, _)| !effect.is_known_at(history, *step))
            .for_each(|(_, value)| *value = f64::NAN);
    }
    let plain = |value: fn(usize) -> f64| Column {
        values: (0..response.len()).map(value).collect(),
        denominator: 0..0,
    };
    let mut columns = Vec::new();
    columns.extend(outline.mean.then(|| plain(|_| 1.0)));
    columns.extend(outline.drift.then(|| plain(|step| (step + 1) as f64)));
    let mut first = 0;
    for (effect, history) in outline.effects.iter_mut().zip(&histories) {
        effect.initial_step = response.iter().position(|value| !value.is_nan()).unwrap_or(0);
        columns.extend(effect.columns(&effect.drive(history)?, first..first + effect.delta.len()));
        first += effect.delta.len();
    }
    Ok(columns)
}

fn check_size(outline: &Outline, record: &Series, terms: Terms, nobs: usize) -> Result<()> {
    let order = Order { terms, differencing: outline.differencing };
    order.check_for(record)?;
    let parameters = terms.count() + outline.regression_count() + 1;
    let longest = terms.seasonal_ar().max(terms.seasonal_ma()) * order.differencing.period;
    let needs = match () {
        _ if nobs <= parameters => format!("has {} to estimate", count(parameters, "parameter")),
        _ if nobs <= longest => format!("looks back {longest} steps"),
        _ => return Ok(()),
    };
    let present = record.len() - record.missing();
    let usable = match nobs == present {
        true => String::new(),
        false => format!(", of which differences and lags leave {nobs}"),
    };
    Err(Error::data(format!(
        "the order {order} {needs}, but \"{}\" has only {}{usable}",
        record.name(),
        count(present, "value")
    ))
    .with_help("use a lower order, or a longer record"))
}

/// `TransformSpec::resolve`, with a way out that suits these models.
pub fn resolve_transform(spec: TransformSpec, series: &Series, who: &str) -> Result<Transform> {
    resolve_pooled(spec, series, who).map_err(|error| match error.kind() {
        ErrorKind::Data => {
            let shift = (-moments::min(series.values())).floor() + 1.0;
            error.with_help(format!("pass #{{ shift: {shift:.1} }} or #{{ transform: \"none\" }}"))
        }
        _ => error,
    })
}
