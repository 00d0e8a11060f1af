//! The exact Gaussian likelihood of standardised scores, and its maximum by Fisher's scoring.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::errors::{Errors, Moved};
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::generators::latent::{Margin, PeriodicArma, State};
use crate::models::summary::Criterion;
use crate::numeric::matrix::{Matrix, product, to_rows};
use crate::numeric::optimize::hessian;
use crate::series::{Series, Transform};
use crate::stats::harmonics::basis_term;

/// Scoring solves a dense system in all parameters at every step.
const MOST_PARAMETERS: usize = 400;

/// How well a process fits.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Fit {
    /// Of the transformed flows.
    pub loglik: f64,
    /// All that were estimated, the seasons' means too.
    pub parameters: usize,
    /// The values that count.
    pub nobs: usize,
}

impl Fit {
    pub fn score(&self, criterion: Criterion) -> f64 {
        criterion.score(self.loglik, self.parameters, self.nobs)
    }
}

/// A local maximum of the likelihood.
#[derive(Debug, Clone)]
pub struct Optimum {
    pub process: PeriodicArma,
    /// Minus twice the log-likelihood, less a constant.
    pub deviance: f64,
    pub converged: bool,
}

/// The likelihood of one site's scores, as a function of the process.
///
/// The parameters are the weights, on `basis`, of each lag's coefficients and of `ln sigma2`.
pub struct Likelihood<'a> {
    scores: &'a Series,
    seasons: Vec<usize>,
    /// The steps that are not gaps.
    observed: Vec<usize>,
    /// A row for each season of the coefficients' cycle; its columns are orthogonal.
    basis: Matrix,
    /// The sum of the logs of the sd that each value was divided by.
    log_scale: f64,
    varying_seasons: usize,
}

impl<'a> Likelihood<'a> {
    pub fn new(
        scores: &'a Series,
        margins: &[Margin],
        periodic: bool,
        harmonics: Option<usize>,
    ) -> Self {
        let cycle = if periodic { scores.period() } else { 1 };
        let basis = match harmonics.filter(|&kept| kept < cycle / 2) {
            Some(kept) => {
                Matrix::from_fn(cycle, 2 * kept + 1, |season, term| basis_term(term, season, cycle))
            }
            None => Matrix::identity(cycle, cycle),
        };
        let seasons: Vec<usize> =
            (0..scores.len()).map(|step| scores.calendar().season(step)).collect();
        let observed: Vec<usize> =
            (0..scores.len()).filter(|&step| !scores.values()[step].is_nan()).collect();
        let sd: Vec<f64> =
            margins.iter().map(|margin| margin.on_scale(Transform::None).1).collect();
        let log_scale = observed.iter().map(|&step| libm::log(sd[seasons[step]])).sum();
        Self {
            scores,
            seasons,
            observed,
            basis,
            log_scale,
            varying_seasons: sd.iter().filter(|&&sd| sd > 0.0).count(),
        }
    }

    /// After how many steps the coefficients repeat.
    pub fn cycle(&self) -> usize {
        self.basis.nrows()
    }

    /// Whether no season varies, so that there is nothing to estimate.
    pub fn is_empty(&self) -> bool {
        self.observed.is_empty()
    }

    /// The means, the sds, which stand for the noise's variances, and the coefficients.
    fn parameter_count(&self, p: usize, q: usize) -> usize {
        2 * self.varying_seasons + (p + q) * self.basis.ncols().min(self.varying_seasons)
    }

    /// Refuses a model with more parameters than the values can carry.
    pub fn check_size(&self, who: &str, p: usize, q: usize) -> Result<()> {
        let (needed, found) = (self.parameter_count(p, q), self.observed.len());
        if found > needed || self.is_empty() {
            return Ok(());
        }
        Err(Error::data(format!(
            "{who} has {needed} parameters, but \"{}\" has only {}",
            self.scores.name(),
            count(found, "value")
        ))
        .with_help("use lower orders or a longer record"))
    }

    /// Refuses a model too large to fit by likelihood.
    pub fn check_cost(&self, p: usize, q: usize) -> Result<()> {
        let parameters = (p + q + 1) * self.basis.ncols();
        if parameters <= MOST_PARAMETERS {
            return Ok(());
        }
        Err(Error::limit(format!("maximum likelihood would have {parameters} parameters, over the limit of {MOST_PARAMETERS}"))
            .with_help("smooth the coefficients with #{ harmonics: 3 }, or use lower orders"))
    }

    /// The fit of a process, if there are values to fit.
    pub fn measure(&self, process: &PeriodicArma) -> Option<Fit> {
        let (deviance, nobs) = (self.errors(process)?.deviance, self.observed.len());
        let loglik =
            -(deviance + nobs as f64 * libm::log(std::f64::consts::TAU)) / 2.0 - self.log_scale;
        (nobs > 0).then(|| Fit {
            loglik,
            parameters: self.parameter_count(process.ar.len(), process.ma.len()),
            nobs,
        })
    }

    /// Where the filter of `process` begins; `None` if it is not stationary.
    fn start(&self, process: &PeriodicArma) -> Option<State> {
        process.stationary(*self.seasons.first()?).map(State::centred)
    }

    fn errors(&self, process: &PeriodicArma) -> Option<Errors> {
        Errors::of(process, &self.start(process)?, self.scores.values(), &self.seasons)
    }

    fn process(&self, point: &DVector<f64>, p: usize) -> PeriodicArma {
        let weights = Matrix::from_column_slice(
            self.basis.ncols(),
            point.len() / self.basis.ncols(),
            point.as_slice(),
        );
        let mut ar = to_rows(&product(&self.basis, &weights).transpose());
        let sigma2 = ar.pop().unwrap_or_default().into_iter().map(libm::exp).collect();
        PeriodicArma { ma: ar.split_off(p), ar, sigma2 }
    }

    fn point(&self, process: &PeriodicArma) -> DVector<f64> {
        let log_sigma2 = process.sigma2.iter().map(|&variance| libm::log(variance)).collect();
        let project = |values: &Vec<f64>| {
            let values = DVector::from_column_slice(values);
            self.basis
                .column_iter()
                .map(|column| column.dot(&values) / column.norm_squared())
                .collect::<Vec<f64>>()
        };
        DVector::from_vec(
            process.ar.iter().chain(&process.ma).chain([&log_sigma2]).flat_map(project).collect(),
        )
    }

    /// The gradient of minus the log-likelihood, and Fisher's information.
    fn score(&self, point: &DVector<f64>, p: usize, at: &Errors) -> (DVector<f64>, Matrix) {
        // A parameter is moved the other way, or else not at all, where that leaves no likelihood.
        const STEPS: [f64; 3] = [1e-7, -1e-7, 0.0];
        let mut tries = vec![0; point.len()];
        loop {
            let moved = |(i, &tried): (usize, &usize)| {
                let mut point = point.clone();
                point[i] += STEPS[tried];
                let process = self.process(&point, p);
                let per_step = if STEPS[tried] == 0.0 { 0.0 } else { 1.0 / STEPS[tried] };
                Some(Moved { start: self.start(&process)?, process, per_step })
            };
            let moved: Vec<Option<Moved>> = tries.iter().enumerate().map(moved).collect();
            if let Some(failed) = moved.iter().position(Option::is_none) {
                tries[failed] += 1;
                continue;
            }
            let moved: Vec<Moved> = moved.into_iter().flatten().collect();
            let (gradient, information) = at.score(&moved, self.scores.values(), &self.seasons);
            let has_failed = |&i: &usize| !gradient[i].is_finite() && STEPS[tries[i]] != 0.0;
            match (0..tries.len()).find(has_failed) {
                Some(failed) => tries[failed] += 1,
                None => return (gradient, information),
            }
        }
    }

    /// Climbs from `start` through stationary, invertible processes. `None` if it is not one.
    pub fn maximise(&self, start: &PeriodicArma) -> Result<Option<Optimum>> {
        let p = start.ar.len();
        let evaluate = |point: &DVector<f64>| {
            let process = self.process(point, p);
            // A variance that collapses onto a few values would raise the likelihood without bound.
            (process.sigma2.iter().all(|&variance| variance > 1e-8) && process.is_invertible())
                .then(|| self.errors(&process))
                .flatten()
        };
        let mut point = self.point(start);
        let Some(mut errors) = evaluate(&point) else { return Ok(None) };
        let (mut damping, mut gain) = (1e-2, f64::INFINITY);
        let enough = if self.cycle() == 1 { 1e-9 } else { 1e-5 };
        for _ in 0..200 {
            control::check()?;
            let (gradient, information) = self.score(&point, p, &errors);
            let typical = self.observed.len() as f64 / self.basis.ncols() as f64;
            gain = 0.0;
            while gain == 0.0 && damping < 1e8 {
                let damped =
                    &information + Matrix::identity(point.len(), point.len()) * (damping * typical);
                let step = damped.cholesky().map(|factor| -factor.solve(&gradient));
                match step.and_then(|step| Some((evaluate(&(&point + &step))?, step))) {
                    Some((better, step)) if better.deviance < errors.deviance => {
                        gain = errors.deviance - better.deviance;
                        let promised =
                            -2.0 * gradient.dot(&step) - step.dot(&(&information * &step));
                        damping =
                            (damping * if gain > 0.5 * promised { 0.25 } else { 2.0 }).max(1e-9);
                        (point, errors) = (point + step, better);
                    }
                    _ => damping *= 5.0,
                }
            }
            if gain < enough {
                break;
            }
        }
        Ok(Some(Optimum {
            process: self.process(&point, p),
            deviance: errors.deviance,
            converged: gain < 1e-2,
        }))
    }

    /// The standard errors of the AR and then the MA coefficients, by lag and then season, from
    /// the Hessian or, for the many coefficients of a periodic model, from Fisher's information. `None` if the data do not pin them all down.
    pub fn standard_errors(&self, process: &PeriodicArma) -> Option<Vec<Vec<f64>>> {
        let (point, width) = (self.point(process), self.basis.ncols());
        let p = process.ar.len();
        let at = |point: &[f64]| {
            self.errors(&self.process(&DVector::from_column_slice(point), p))
                .map_or(f64::NAN, |errors| errors.deviance / 2.0)
        };
        let information = if self.cycle() == 1 {
            hessian(at, point.as_slice(), 1e-4)
        } else {
            self.score(&point, p, &self.errors(process)?).1
        };
        let covariance = information.cholesky()?.inverse();
        let of_lag = |lag: usize| {
            let block = covariance.view((lag * width, lag * width), (width, width));
            self.basis.row_iter().map(|row| (row * block).dot(&row).sqrt()).collect::<Vec<f64>>()
        };
        Some((0..process.ar.len() + process.ma.len()).map(of_lag).collect::<Vec<_>>())
            .filter(|errors| errors.iter().flatten().all(|se| se.is_finite()))
    }
}
