//! What a file says of where it came from.

use crate::study::ensemble::Ensemble;

/// The program and its version.
pub(super) const WRITER: &str = concat!("freshet ", env!("CARGO_PKG_VERSION"));

/// The model, the seed and the steps behind an ensemble.
pub(super) fn recipe(ensemble: &Ensemble) -> String {
    let seed = ensemble.drawn_from().map(|seed| format!(", seed {seed}")).unwrap_or_default();
    let steps: String = ensemble.history().iter().map(|step| format!("; {step}")).collect();
    format!("{}{seed}{steps}", ensemble.label())
}
