//! What the user asks for.

use serde::{Deserialize, Serialize};

/// The spec.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Multiscale {
    /// Whether to keep the annual sums' sd and lag-1 correlation. If not, the process is an AR(1).
    pub annual: bool,
    /// The month in which those sums begin; January if left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub year_start: Option<u32>,
}
