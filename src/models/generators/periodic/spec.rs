//! What the user asks for.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::limits;
use crate::models::summary::Criterion;
use crate::series::TransformSpec;

/// The name that a model goes by, which says whether its coefficients vary with the season.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// Constant autoregression.
    Ar,
    /// Constant ARMA.
    Arma,
    /// Periodic AR(1) by moments.
    ThomasFiering,
    /// Periodic autoregression.
    Par,
    /// Periodic ARMA.
    Parma,
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Ar => "ar",
            Self::Arma => "arma",
            Self::ThomasFiering => "thomas_fiering",
            Self::Par => "par",
            Self::Parma => "parma",
        }
    }

    pub(super) fn is_periodic(self) -> bool {
        !matches!(self, Self::Ar | Self::Arma)
    }

    pub(super) fn has_moving_average(self) -> bool {
        matches!(self, Self::Arma | Self::Parma)
    }

    pub(super) fn with_orders(self, p: Option<usize>, q: Option<usize>) -> String {
        let show =
            |order: Option<usize>| order.map_or("auto".to_string(), |order| order.to_string());
        match self {
            Self::ThomasFiering => self.name().to_string(),
            Self::Ar | Self::Par => format!("{}({})", self.name(), show(p)),
            Self::Arma | Self::Parma => format!("{}({},{})", self.name(), show(p), show(q)),
        }
    }
}

/// How the coefficients are estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Estimator {
    /// By moments where they admit a model, and otherwise by maximum likelihood.
    Auto,
    /// By moments only.
    Moments,
    /// By exact Gaussian maximum likelihood.
    Ml,
}

/// The spec of any of these generators.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Arma {
    /// Which of them.
    pub kind: Kind,
    /// The autoregressive order; searched if left out.
    pub p: Option<usize>,
    /// The moving-average order; searched if left out.
    pub q: Option<usize>,
    /// How to estimate.
    pub estimator: Estimator,
    /// How to choose orders.
    pub criterion: Criterion,
    /// How many Fourier harmonics the seasonal coefficients are held to.
    pub harmonics: Option<usize>,
    /// Applied before standardising.
    pub transform: TransformSpec,
}

impl Arma {
    /// The usual spec of its kind, on logarithms.
    pub fn new(kind: Kind, p: Option<usize>, q: Option<usize>) -> Self {
        let estimator = match kind {
            Kind::ThomasFiering => Estimator::Moments,
            Kind::Par => Estimator::Ml,
            _ => Estimator::Auto,
        };
        let q = if kind.has_moving_average() { q } else { Some(0) };
        Self {
            kind,
            p,
            q,
            estimator,
            criterion: Criterion::Bic,
            harmonics: None,
            transform: TransformSpec::LOG,
        }
    }

    /// The label for these orders, with any option that is not the usual one.
    pub(super) fn label_with(&self, p: Option<usize>, q: Option<usize>) -> String {
        let estimator = match self.estimator {
            usual if usual == Self::new(self.kind, p, q).estimator => "",
            Estimator::Auto => " auto",
            Estimator::Moments => " moments",
            Estimator::Ml => " ml",
        };
        let harmonics = self.harmonics.map_or(String::new(), |kept| format!(" h{kept}"));
        self.transform.label(&format!("{}{harmonics}{estimator}", self.kind.with_orders(p, q)))
    }

    /// Refuses orders beyond the limit.
    pub fn check_orders(&self) -> Result<()> {
        limits::check("the order", self.p.max(self.q).unwrap_or(0), limits::ORDER)
    }
}
