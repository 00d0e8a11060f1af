//! What a fitted `arfima` holds, and its checks.

use serde::{Deserialize, Serialize};

use super::Arfima;
use super::fractional::LARGEST_D;
use super::spec::HIGHEST_ORDER;
use super::system::{Process, System};
use crate::error::{Error, Result};
use crate::models::generators::latent::Margin;
use crate::models::generators::periodic::{Fit, TriedOrders};
use crate::models::{Basis, ensure};
use crate::numeric::polynomial;
use crate::series::Transform;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Parameters {
    pub spec: Arfima,
    pub transform: Transform,
    /// By season: what gives the record its scores.
    pub margins: Vec<Margin>,
    /// What gives flows in their place, after `adjust`. The record is not read through these, or
    /// the long memory would take it for a wet or dry spell, and undo the change for decades.
    pub adjusted: Option<Vec<Margin>>,
    pub process: Process,
    /// The variance of the innovations.
    pub sigma2: f64,
    /// Of `d` if it was estimated, and of the AR and MA coefficients.
    pub se: Option<Vec<f64>>,
    /// `None` if no season varies.
    pub fit: Option<Fit>,
    /// Best first; empty if the orders were given.
    pub candidates: Vec<TriedOrders>,
}

impl Parameters {
    pub fn system(&self) -> Result<System> {
        System::new(&self.process).ok_or_else(|| Error::fit("its process is not stationary"))
    }

    /// By season: from scores to the flows that are generated.
    pub fn flow_margins(&self) -> &[Margin] {
        self.adjusted.as_ref().unwrap_or(&self.margins)
    }

    /// `margins` for scores in the system's unit, which is the innovations' sd.
    pub fn in_innovations(&self, margins: &[Margin]) -> Vec<Margin> {
        margins.iter().map(|margin| margin.stretched(self.sigma2.sqrt())).collect()
    }

    /// The scores' sd over all time. Under long memory a record shows only a part of it.
    pub fn long_run_sd(&self) -> Result<f64> {
        Ok((self.sigma2 * self.system()?.unconditional().0).sqrt())
    }

    /// The coefficients that were estimated, `d` first.
    pub fn coefficients(&self) -> usize {
        usize::from(self.spec.d.is_none()) + self.process.ar.len() + self.process.ma.len()
    }

    /// As `Fitted::validate`.
    pub fn check(&self, basis: &Basis) -> Result<()> {
        let is_sound = |margins: &[Margin]| {
            margins.len() == basis.calendar.period()
                && margins.iter().all(|margin| margin.is_valid() && margin.is_under(self.transform))
        };
        ensure(
            basis.sites.len() == 1 && is_sound(&self.margins) && is_sound(self.flow_margins()),
            "it does not have one site, with a distribution for each season",
        )?;
        let Process { d, ar, ma } = &self.process;
        let is_stable = |sign: f64, weights: &[f64]| {
            weights.len() <= HIGHEST_ORDER
                && weights.iter().all(|weight| weight.abs() < 1e4)
                && polynomial::persistence(&polynomial::factor(sign, weights, 1)) < 1.001
        };
        ensure(
            d.abs() <= LARGEST_D && is_stable(-1.0, ar) && is_stable(1.0, ma),
            "its process is not stationary and invertible",
        )?;
        ensure(
            self.sigma2 > 0.0 && self.long_run_sd()? < 1e4,
            "the variance of its innovations is out of range",
        )?;
        ensure(
            self.se.as_ref().is_none_or(|se| se.len() == self.coefficients()),
            "its standard errors do not match its coefficients",
        )
    }
}
