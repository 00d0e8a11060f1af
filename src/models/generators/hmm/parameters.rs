//! What a fitted `hmm` holds, and its checks.

use serde::{Deserialize, Serialize};

use super::Hmm;
use super::regimes::{Regime, is_chain};
use super::spec::MOST_STATES;
use crate::error::Result;
use crate::models::generators::latent::Margin;
use crate::models::generators::periodic::Fit;
use crate::models::{Basis, ensure};
use crate::series::Transform;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Parameters {
    pub spec: Hmm,
    /// By site.
    pub transforms: Vec<Transform>,
    /// By site: what gives the record its scores.
    pub margins: Vec<Margin>,
    /// What gives flows in their place, after `adjust`. The record is not read through these, or its
    /// years would seem to be in other regimes than they were.
    pub adjusted: Option<Vec<Margin>>,
    /// From dry to wet.
    pub regimes: Vec<Regime>,
    /// Whether they were fitted with one covariance.
    pub shared: bool,
    /// Of these regimes, and of a single one; `None` if no site varies.
    pub fits: Option<[Fit; 2]>,
}

/// The distribution of a site's flows in one regime.
pub fn within(margin: &Margin, regime: &Regime, site: usize) -> Margin {
    match *margin {
        Margin::Normal { transform, mean, sd } => Margin::Normal {
            transform,
            mean: mean + sd * regime.mean[site],
            sd: sd * regime.sd(site),
        },
        _ => margin.clone(),
    }
}

impl Parameters {
    /// By site: from scores to the flows that are generated.
    pub fn flow_margins(&self) -> &[Margin] {
        self.adjusted.as_ref().unwrap_or(&self.margins)
    }

    /// The mean and sd over all regimes of a site's flows, if it had this `margin`.
    pub fn flow_moments(&self, site: usize, margin: &Margin) -> (f64, f64) {
        let each: Vec<_> = self
            .regimes
            .iter()
            .map(|regime| (regime.share, within(margin, regime, site).moments()))
            .collect();
        let mean: f64 = each.iter().map(|(share, own)| share * own.mean).sum();
        let squares = each
            .iter()
            .map(|(share, own)| share * (own.sd * own.sd + (own.mean - mean) * (own.mean - mean)));
        (mean, squares.sum::<f64>().sqrt())
    }

    /// As `Fitted::validate`.
    pub fn check(&self, basis: &Basis) -> Result<()> {
        let sites = basis.sites.len();
        let is_sound = |margins: &[Margin]| {
            let mut pairs = margins.iter().zip(&self.transforms);
            margins.len() == sites
                && pairs.all(|(margin, &own)| margin.is_valid() && margin.is_under(own))
        };
        ensure(basis.calendar.period() == 1, "it has seasons, but its regimes are of years")?;
        ensure(
            self.transforms.len() == sites
                && is_sound(&self.margins)
                && is_sound(self.flow_margins()),
            "it does not have one distribution for each site",
        )?;
        ensure(
            (1..=MOST_STATES).contains(&self.regimes.len()) && is_chain(&self.regimes, sites),
            "its regimes do not make a stationary chain for its sites",
        )
    }
}
