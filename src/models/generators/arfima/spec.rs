//! What the user asks for.

use serde::{Deserialize, Serialize};

use super::fractional::LARGEST_D;
use crate::error::{Error, Result};
use crate::limits;
use crate::models::summary::Criterion;
use crate::series::TransformSpec;

pub(super) const NAME: &str = "arfima";
/// The likelihood is searched without derivatives, whose cost grows as the cube of the order.
pub(super) const HIGHEST_ORDER: usize = 12;

/// The spec.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Arfima {
    /// The autoregressive order; searched if left out.
    pub p: Option<usize>,
    /// The moving-average order; searched if left out.
    pub q: Option<usize>,
    /// The fractional difference, if it is not to be estimated.
    pub d: Option<f64>,
    /// How to choose orders.
    pub criterion: Criterion,
    /// Applied before standardising.
    pub transform: TransformSpec,
}

impl Arfima {
    /// Refuses options that are out of range.
    pub fn check(&self) -> Result<()> {
        if let Some(d) = self.d.filter(|d| !(-LARGEST_D..=LARGEST_D).contains(d)) {
            return Err(Error::argument(format!("d is {d}")).with_help(format!(
                "give it from -{LARGEST_D} to {LARGEST_D}; it is Hurst's coefficient less 0.5, and rivers are mostly near 0.2"
            )));
        }
        limits::check("an order of arfima", self.p.max(self.q).unwrap_or(0), HIGHEST_ORDER)
    }

    /// The label for these orders.
    pub(super) fn label_with(&self, p: Option<usize>, q: Option<usize>) -> String {
        let [p, q] = [p, q].map(|order| order.map_or("auto".to_string(), |n| n.to_string()));
        let d = self.d.map_or(String::new(), |d| format!(" d={d}"));
        self.transform.label(&format!("{NAME}({p},{q}){d}"))
    }
}
