//! What the user asks for.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::series::TransformSpec;

pub(super) const NAME: &str = "hmm";
pub(super) const MOST_STATES: usize = 10;

/// Whether the regimes differ in the sites' variances and correlations, as they do in their means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Covariance {
    /// As `Own` where the record is long enough, and otherwise as `Shared`.
    Auto,
    /// Each regime has its own.
    Own,
    /// One serves all.
    Shared,
}

/// The spec.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Hmm {
    /// How many regimes.
    pub states: usize,
    /// Whether they share one.
    pub covariance: Covariance,
    /// The scale on which a regime's flows are normal.
    pub transform: TransformSpec,
}

impl Hmm {
    /// Refuses options that are out of range.
    pub fn check(&self) -> Result<()> {
        if (1..=MOST_STATES).contains(&self.states) {
            return Ok(());
        }
        Err(Error::argument(format!("states is {}", self.states)).with_help(format!(
            "give from 1 to {MOST_STATES}; a century of flows seldom shows more than 2"
        )))
    }

    /// The label for a fit that has this many regimes, with or without a shared covariance.
    pub(super) fn label_with(&self, states: usize, shared: bool) -> String {
        self.transform.label(&format!("{NAME}({states}){}", if shared { " shared" } else { "" }))
    }
}
