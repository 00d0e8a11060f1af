//! The options of specs.

use std::any::Any;

use crate::error::{Error, Result};
use crate::models::forecasters::arima::{Arima, AutoArima};
use crate::models::generators::arfima::Arfima;
use crate::models::generators::hmm::Hmm;
use crate::models::generators::longterm::Longterm;
use crate::models::generators::matalas::{Lognormal, Matalas};
use crate::models::generators::multiscale::Multiscale;
use crate::models::generators::multisite::Multisite;
use crate::models::generators::periodic::{Arma, Estimator, Kind};
use crate::models::generators::resampling::{Disaggregation, Kirsch, Knn};
use crate::models::{Method, Spec};
use crate::series::{Frame, TransformSpec};

/// One choice for [`Spec::with`]. The function reference says what each does.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum SpecOption {
    /// The label in tables, for any spec.
    Name(String),
    /// Fits the values as they are.
    Untransformed,
    /// Fits the logarithms of the values plus this shift.
    Log(f64),
    /// Fits the square roots of the values plus this shift.
    Sqrt(f64),
    /// Fits a Box-Cox power of the values plus a shift.
    BoxCox {
        /// The power; `None` estimates it.
        lambda: Option<f64>,
        /// Added first.
        shift: f64,
    },
    /// For `longterm` and `multiscale`: the month, from 1, in which their years begin.
    YearStart(u32),
    /// Fixes Hurst's coefficient: from 0.5 to 0.95 for `longterm`, and as `d + 0.5` for `arfima`.
    Hurst(f64),
    /// For `longterm`: a long annual record, as from tree rings, that informs the memory.
    Paleo(Frame),
    /// For `multiscale`: whether to keep the annual statistics.
    Annual(bool),
    /// For `matalas`: whether a third parameter keeps the skew.
    Skew(bool),
    /// For `arma` and `parma`: maximum likelihood, or else moments only.
    Likelihood(bool),
    /// For `parma` and `multisite_ar`: the Fourier harmonics that the seasons are held to.
    Harmonics(usize),
    /// For `multisite_ar`: whether each season has its own matrices.
    Periodic(bool),
    /// For `knn`: how many neighbours.
    Neighbours(usize),
    /// For `arima` and `auto_arima`: whether the level changes by a fixed amount each step.
    Drift(bool),
    /// For `arima` and `auto_arima`: whether a long record may take shortcuts.
    Fast(bool),
}

impl Spec {
    /// The same spec with one option set. It is an error if the spec has no such option; a value
    /// that is out of range is refused when it is fitted.
    ///
    /// ```
    /// use freshet::{Spec, SpecOption};
    ///
    /// let spec = Spec::longterm().with(SpecOption::YearStart(10))?.with(SpecOption::Hurst(0.8))?;
    /// assert_eq!(spec.label(), "longterm H=0.8");
    /// assert!(Spec::kirsch().with(SpecOption::Hurst(0.8)).is_err());
    /// # Ok::<(), freshet::Error>(())
    /// ```
    pub fn with(&self, option: SpecOption) -> Result<Self> {
        use SpecOption::*;
        let is_kind =
            |kinds: &[Kind]| self.family::<Arma>().is_some_and(|own| kinds.contains(&own.kind));
        let (name, changed) = match option {
            Name(name) => return Ok(self.clone().named(Some(name))),
            Log(shift) | Sqrt(shift) | BoxCox { shift, .. } if !shift.is_finite() => {
                return Err(Error::argument(format!("the shift is {shift}"))
                    .with_help("give a finite number"));
            }
            Untransformed => ("transform", self.transformed(TransformSpec::None)),
            Log(shift) => ("transform", self.transformed(TransformSpec::Log { shift })),
            Sqrt(shift) => ("transform", self.transformed(TransformSpec::Sqrt { shift })),
            BoxCox { lambda, shift } => {
                ("transform", self.transformed(TransformSpec::BoxCox { lambda, shift }))
            }
            YearStart(month) => (
                "YearStart",
                self.changed(|own: &mut Longterm| own.year_start = Some(month))
                    .or_else(|| self.changed(|own: &mut Multiscale| own.year_start = Some(month))),
            ),
            Hurst(hurst) => (
                "Hurst",
                self.changed(|own: &mut Longterm| own.hurst = Some(hurst))
                    .or_else(|| self.changed(|own: &mut Arfima| own.d = Some(hurst - 0.5))),
            ),
            Paleo(years) => ("Paleo", self.changed(|own: &mut Longterm| own.paleo = Some(years))),
            Annual(kept) => ("Annual", self.changed(|own: &mut Multiscale| own.annual = kept)),
            Skew(kept) => {
                let marginal = if kept { Lognormal::Lognormal3 } else { Lognormal::Lognormal2 };
                ("Skew", self.changed(|own: &mut Matalas| own.marginal = Some(marginal)))
            }
            Likelihood(wanted) => {
                let estimator = if wanted { Estimator::Ml } else { Estimator::Moments };
                let changed = self.changed(|own: &mut Arma| own.estimator = estimator);
                ("Likelihood", changed.filter(|_| is_kind(&[Kind::Arma, Kind::Parma])))
            }
            Harmonics(kept) => (
                "Harmonics",
                self.changed(|own: &mut Arma| own.harmonics = Some(kept))
                    .filter(|_| is_kind(&[Kind::Parma]))
                    .or_else(|| self.changed(|own: &mut Multisite| own.harmonics = Some(kept))),
            ),
            Periodic(wanted) => {
                ("Periodic", self.changed(|own: &mut Multisite| own.periodic = wanted))
            }
            Neighbours(k) => ("Neighbours", self.changed(|own: &mut Knn| own.k = Some(k))),
            Drift(wanted) => (
                "Drift",
                self.changed(|own: &mut Arima| own.common.constant.drift = Some(wanted)).or_else(
                    || self.changed(|own: &mut AutoArima| own.common.constant.drift = Some(wanted)),
                ),
            ),
            Fast(wanted) => (
                "Fast",
                self.changed(|own: &mut Arima| own.common.fast = wanted)
                    .or_else(|| self.changed(|own: &mut AutoArima| own.common.fast = wanted)),
            ),
        };
        changed.ok_or_else(|| {
            Error::unsupported(format!("{} has no {name} option", self.label()))
                .with_help("SpecOption says which specs take it; set an inner spec's options before wrapping it")
        })
    }

    fn family<M: Method>(&self) -> Option<&M> {
        (self.method() as &dyn Any).downcast_ref()
    }

    /// After `change`, if it is of the family `M`.
    fn changed<M: Method + Clone>(&self, change: impl FnOnce(&mut M)) -> Option<Self> {
        let mut method = self.family::<M>()?.clone();
        change(&mut method);
        Some(Self::new(method).named(self.name().map(String::from)))
    }

    fn transformed(&self, to: TransformSpec) -> Option<Self> {
        self.changed(|own: &mut Arma| own.transform = to)
            .or_else(|| self.changed(|own: &mut Multisite| own.transform = to))
            .or_else(|| self.changed(|own: &mut Arfima| own.transform = to))
            .or_else(|| self.changed(|own: &mut Hmm| own.transform = to))
            .or_else(|| self.changed(|own: &mut Kirsch| own.transform = to))
            .or_else(|| self.changed(|own: &mut Knn| own.transform = to))
            .or_else(|| self.changed(|own: &mut Disaggregation| own.transform = to))
            .or_else(|| self.changed(|own: &mut Arima| own.common.transform = to))
            .or_else(|| self.changed(|own: &mut AutoArima| own.common.transform = to))
    }
}
