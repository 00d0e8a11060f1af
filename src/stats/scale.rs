//! The scale for a model that has one variance all year.

use crate::error::Result;
use crate::series::{Calendar, Series, Transform, TransformSpec};

/// As `TransformSpec::resolve`, but a missing Box-Cox power is the likeliest for all the values
/// as one sample. That lets the seasons' differences in spread count, which the power must even out.
pub fn resolve_pooled(spec: TransformSpec, series: &Series, who: &str) -> Result<Transform> {
    // On the series itself first, so that an error names its dates.
    let by_season = spec.resolve(series, who)?;
    if !matches!(spec, TransformSpec::BoxCox { lambda: None, .. }) {
        return Ok(by_season);
    }
    spec.resolve(&Series::new(series.name(), Calendar::undated(1)?, series.present())?, who)
}
