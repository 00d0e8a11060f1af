//! The likeliest process of given orders, and its standard errors.
//!
//! `d`, and the partial autocorrelations of each polynomial, are searched as the sines of angles,
//! so that every point is a stationary and invertible process.

use super::fractional::LARGEST_D;
use super::likelihood::{Likelihood, Profile};
use super::system::Process;
use crate::error::{Error, Result};
use crate::numeric::levinson;
use crate::numeric::optimize::{Minimum, hessian};
use crate::numeric::quasi_newton::Descent;

/// The largest partial autocorrelation.
const STABLE: f64 = 0.999;
/// The gains in log-likelihood at which a start is judged, and at which the best is finished.
const ROUGH: f64 = 1e-2;
const FINE: f64 = 1e-7;
/// The difference in deviance that tells two peaks apart: the 95% point of chi-squared.
const DISTINCT: f64 = 3.84;
/// Where to start: `d`, and the first partial autocorrelation of the AR and of the MA polynomial.
/// A short memory can stand in for a long one, so the likelihood often has a peak for each.
const STARTS: [(f64, f64, f64); 4] =
    [(0.2, 0.0, 0.0), (-0.25, 0.8, 0.0), (0.1, 0.8, 0.6), (0.3, -0.5, -0.5)];

/// The search for one pair of orders.
pub struct Search<'a> {
    pub likelihood: &'a Likelihood<'a>,
    pub p: usize,
    pub q: usize,
    /// Set if it is not estimated.
    pub d: Option<f64>,
}

/// Where a search ended.
pub struct Optimum {
    pub process: Process,
    pub profile: Profile,
    pub converged: bool,
    /// That of a slightly likelier peak, which was passed over for being negative.
    pub rival_d: Option<f64>,
    /// The angles of `d` if it is estimated, of the AR partials, and of the MA partials.
    angles: [Vec<f64>; 3],
}

impl Optimum {
    /// Whether a polynomial has a root all but on the unit circle.
    pub fn has_unit_root(&self) -> bool {
        self.angles[1..].iter().flatten().any(|&angle| libm::sin(angle).abs() > STABLE)
    }
}

impl Search<'_> {
    /// How many there are of each kind of coefficient, as in `Optimum::angles`.
    fn counts(&self) -> [usize; 3] {
        [usize::from(self.d.is_none()), self.p, self.q]
    }

    /// How many coefficients it estimates.
    pub fn coefficients(&self) -> usize {
        self.counts().iter().sum()
    }

    fn parts<'p>(&self, point: &'p [f64]) -> [&'p [f64]; 3] {
        let (d, rest) = point.split_at(self.counts()[0]);
        [d, &rest[..self.p], &rest[self.p..]]
    }

    /// The point with these angles, as far as it has a place for them, and otherwise zeros.
    fn point(&self, angles: &[Vec<f64>; 3]) -> Vec<f64> {
        let mut point = Vec::new();
        for (given, count) in angles.iter().zip(self.counts()) {
            point.extend((0..count).map(|place| given.get(place).unwrap_or(&0.0)));
        }
        point
    }

    fn process(&self, point: &[f64]) -> Process {
        let stationary = |angles: &[f64]| {
            let partials = angles.iter().map(|&angle| STABLE * libm::sin(angle));
            partials.fold(Vec::new(), |weights, partial| levinson::extended(&weights, partial))
        };
        let [d, ar, ma] = self.parts(point);
        Process {
            d: self.d.unwrap_or_else(|| LARGEST_D * libm::sin(d[0])),
            ar: stationary(ar),
            ma: stationary(ma).iter().map(|weight| -weight).collect(),
        }
    }

    fn minus_loglik(&self, process: &Process) -> f64 {
        self.likelihood.profile(process).map_or(f64::NAN, |profile| profile.deviance / 2.0)
    }

    /// Climbs from each of `STARTS`, and from the best of the `earlier` optima that are nested in it.
    pub fn run(&self, earlier: &[Optimum]) -> Result<Optimum> {
        const STEP: f64 = 1e-7;
        let n = self.likelihood.nobs as f64;
        let at = |point: &[f64]| self.minus_loglik(&self.process(point)) / n;
        let mut objective = |point: &[f64], slope: &mut [f64], _: f64| {
            let (value, mut moved) = (at(point), point.to_vec());
            for (place, slope) in slope.iter_mut().enumerate() {
                moved[place] += STEP;
                *slope = (at(&moved) - value) / STEP;
                moved[place] = point[place];
            }
            value
        };
        let usual = STARTS[..1 + self.p.min(1) * (1 + 2 * self.q.min(1))].iter();
        let angles = |&(d, ar, ma): &(f64, f64, f64)| {
            self.point(&[d / LARGEST_D, ar, ma].map(|sine| vec![libm::asin(sine)]))
        };
        let nested = earlier
            .iter()
            .filter(|other| other.process.ar.len() <= self.p && other.process.ma.len() <= self.q)
            .min_by(|a, b| a.profile.deviance.total_cmp(&b.profile.deviance));
        let mut descents = Vec::new();
        for start in usual.map(angles).chain(nested.map(|nested| self.point(&nested.angles))) {
            let mut descent = Descent::new(&mut objective, &start);
            descent.run(&mut objective, ROUGH / n)?;
            descents.push(descent);
        }
        let mut finish_best = |is_wanted: &dyn Fn(f64) -> bool| -> Result<Option<Optimum>> {
            let d_of = |descent: &Descent| self.process(&descent.minimum().point).d;
            let wanted = descents.iter_mut().filter(|descent| is_wanted(d_of(descent)));
            let Some(best) = wanted.min_by(|a, b| a.value().total_cmp(&b.value())) else {
                return Ok(None);
            };
            best.run(&mut objective, FINE / n)?;
            Ok(self.optimum(&best.minimum()).filter(|found| is_wanted(found.process.d)))
        };
        let best = finish_best(&|_| true)?.ok_or_else(|| {
            Error::fit(format!(
                "the likelihood of orders ({}, {}) could not be evaluated",
                self.p, self.q
            ))
            .with_help("use lower orders")
        })?;
        // Taking out the mean hides the longest swings, so short records often have a false peak
        // where a negative d offsets an AR root near 1.
        if best.process.d < 0.0
            && let Some(other) = finish_best(&|d| d >= 0.0)?
            && other.profile.deviance - best.profile.deviance < DISTINCT
        {
            return Ok(Optimum { rival_d: Some(best.process.d), ..other });
        }
        Ok(best)
    }

    fn optimum(&self, found: &Minimum) -> Option<Optimum> {
        let process = self.process(&found.point);
        Some(Optimum {
            profile: self.likelihood.profile(&process)?,
            process,
            converged: found.converged,
            rival_d: None,
            angles: self.parts(&found.point).map(<[f64]>::to_vec),
        })
    }

    /// Of the estimated coefficients, `d` first, from the likelihood's curvature. `None` if the
    /// record does not pin them all down.
    pub fn standard_errors(&self, process: &Process) -> Option<Vec<f64>> {
        let at = |point: &[f64]| {
            let [d, ar, ma] = self.parts(point);
            let d = self.d.unwrap_or_else(|| d[0]);
            self.minus_loglik(&Process { d, ar: ar.to_vec(), ma: ma.to_vec() })
        };
        let point = self.point(&[vec![process.d], process.ar.clone(), process.ma.clone()]);
        let covariance = hessian(at, &point, 1e-4).cholesky()?.inverse();
        let errors: Vec<f64> = (0..point.len()).map(|i| covariance[(i, i)].sqrt()).collect();
        errors.iter().all(|error| error.is_finite()).then_some(errors)
    }
}
