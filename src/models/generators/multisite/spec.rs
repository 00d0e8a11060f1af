//! What the user asks for.

use serde::{Deserialize, Serialize};

use crate::series::TransformSpec;

/// The spec.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Multisite {
    /// For the seasons' means and sds. By default, the fewest that give 99% of the means' cycle.
    pub harmonics: Option<usize>,
    /// Whether each season has its own matrices.
    pub periodic: bool,
    /// Applied before standardising.
    pub transform: TransformSpec,
}

impl Multisite {
    /// The label, with any option that is not the usual one.
    pub(super) fn name(&self) -> String {
        let harmonics = self.harmonics.map_or(String::new(), |kept| format!(" h{kept}"));
        self.transform.label(&format!(
            "multisite_ar{}{harmonics}",
            if self.periodic { " periodic" } else { "" }
        ))
    }
}
