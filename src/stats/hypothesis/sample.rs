//! The values that a test is run on.

use crate::error::{Error, Result, count};
use crate::stats::moments;

/// The values without their gaps, provided that there are `needed` and that they vary.
pub(super) fn sample(values: &[f64], needed: usize, who: &str) -> Result<Vec<f64>> {
    let present: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    if present.len() < needed {
        let found = count(present.len(), "value");
        return Err(Error::data(format!("{who} needs at least {needed} values, but has {found}"))
            .with_help("use a longer series"));
    }
    if present.iter().all(|&value| value == present[0]) {
        return Err(Error::data(format!(
            "{who} has nothing to test: every value is {}",
            present[0]
        ))
        .with_help("a constant series has no spread; check the column and the window"));
    }
    if !moments::variance(&present).is_normal() {
        return Err(Error::data(format!("{who} cannot square values of this size"))
            .with_help("multiply them by a constant that brings them nearer to 1"));
    }
    Ok(present)
}
