//! The specs, with their default options.

use crate::models::Spec;
use crate::models::forecasters::arima::{Arima, AutoArima, Common, Objective};
use crate::models::generators::arfima::Arfima;
use crate::models::generators::daily::Daily;
use crate::models::generators::hmm::{Covariance, Hmm};
use crate::models::generators::longterm::Longterm;
use crate::models::generators::matalas::Matalas;
use crate::models::generators::multiscale::Multiscale;
use crate::models::generators::multisite::Multisite;
use crate::models::generators::periodic::{Arma, Kind};
use crate::models::generators::phase::{Phase, Spectrum};
use crate::models::generators::resampling::{Disaggregation, Kirsch, Knn};
use crate::models::generators::wavelet::Wavelet;
use crate::models::summary::Criterion;
use crate::series::TransformSpec;

/// Each spec has the defaults of the script function of the same name. [`Spec::with`] sets
/// its options.
impl Spec {
    /// The generator for drought risk, with long memory and an uncertain mean.
    pub fn longterm() -> Self {
        Self::new(Longterm::default())
    }

    /// The generator that keeps seasonal, annual and cross-site statistics together.
    pub fn multiscale() -> Self {
        Self::new(Multiscale { annual: true, year_start: None })
    }

    /// The periodic AR(1) of the logarithms.
    pub fn thomas_fiering() -> Self {
        Self::new(Arma::new(Kind::ThomasFiering, Some(1), None))
    }

    /// The lognormal AR(1) that keeps the flows' own moments.
    pub fn matalas() -> Self {
        Self::new(Matalas { marginal: None })
    }

    /// An ARMA of the standardised logarithms.
    pub fn arma(p: usize, q: usize) -> Self {
        Self::new(Arma::new(Kind::Arma, Some(p), Some(q)))
    }

    /// A periodic ARMA of the standardised logarithms.
    pub fn parma(p: usize, q: usize) -> Self {
        Self::new(Arma::new(Kind::Parma, Some(p), Some(q)))
    }

    /// The multivariate AR(1) of the standardised logarithms.
    pub fn multisite_ar() -> Self {
        Self::new(Multisite { harmonics: None, periodic: false, transform: TransformSpec::LOG })
    }

    /// Kirsch's bootstrap.
    pub fn kirsch() -> Self {
        Self::new(Kirsch { transform: TransformSpec::LOG })
    }

    /// The nearest-neighbour bootstrap.
    pub fn knn() -> Self {
        Self::new(Knn { k: None, transform: TransformSpec::LOG })
    }

    /// A fractionally integrated ARMA of the standardised logarithms.
    pub fn arfima(p: usize, q: usize) -> Self {
        Self::new(Arfima {
            p: Some(p),
            q: Some(q),
            d: None,
            criterion: Criterion::Bic,
            transform: TransformSpec::LOG,
        })
    }

    /// Hidden Markov regimes of the annual flows' logarithms.
    pub fn hmm(states: usize) -> Self {
        Self::new(Hmm { states, covariance: Covariance::Auto, transform: TransformSpec::LOG })
    }

    /// Wavelet autoregression of annual flows.
    pub fn wavelet() -> Self {
        Self::new(Wavelet { level: 0.95 })
    }

    /// Phase randomisation.
    pub fn phase() -> Self {
        Self::new(Phase { window: None, spectrum: Spectrum::Flows })
    }

    /// Annual sums from `annual`, split into seasons that add up to them.
    pub fn disaggregation(annual: Self) -> Self {
        Self::new(Disaggregation { annual, transform: TransformSpec::LOG })
    }

    /// For a daily record: months from `monthly`, and their days from the record.
    pub fn daily(monthly: Self) -> Self {
        Self::new(Daily { monthly })
    }

    /// A seasonal ARIMA of orders `[p, d, q]` and `[P, D, Q]`, by exact maximum likelihood.
    pub fn arima(order: [usize; 3], seasonal: [usize; 3]) -> Self {
        Self::new(Arima {
            order,
            seasonal,
            objective: Objective::Ml,
            common: Common::new(TransformSpec::None),
        })
    }

    /// A seasonal ARIMA whose orders the record decides.
    pub fn auto_arima() -> Self {
        Self::new(AutoArima::new(Common::new(TransformSpec::None)))
    }
}
