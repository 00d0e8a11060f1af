//! The steps of a record that can be drawn on, and their scores.

use crate::control;
use crate::error::{Error, Result};
use crate::models::generators::record::{FEWEST_YEARS, Standardised, season_list};
use crate::series::{Frame, Series, TransformSpec};

/// Each site's scores and margins.
pub fn standardise(
    source: &Frame,
    transform: TransformSpec,
    who: &str,
) -> Result<Vec<Standardised>> {
    source.columns().iter().map(|series| Standardised::of(series, transform, None, who)).collect()
}

/// A gap, or a season that never varies, counts as an ordinary one.
pub fn or_zero(score: f64) -> f64 {
    if score.is_nan() { 0.0 } else { score }
}

/// Whether every site has a value at `step`.
pub fn is_complete(source: &Frame, step: usize) -> bool {
    source.columns().iter().all(|site| site.values().get(step).is_some_and(|flow| !flow.is_nan()))
}

/// A scheme that draws on only `used` steps follows those, and may be far from the whole record.
pub fn warn_of_unused(source: &Frame, used: usize, who: &str) {
    let present = |site: &Series| site.len() - site.missing();
    let Some(fullest) = source.columns().iter().max_by_key(|site| present(site)) else { return };
    // Part years at the ends are no gaps, and are not worth a warning.
    if source.columns().iter().any(|site| site.missing() > 0) && 5 * used < 4 * present(fullest) {
        control::warn(format!(
            "gaps leave {who} only {used} of the {} values of \"{}\" to draw on, so its flows may miss the record's statistics; multiscale() uses them all",
            present(fullest),
            fullest.name()
        ));
    }
}

/// The steps of each season at which every site has a value; an error if some season has too few.
pub fn complete_steps(source: &Frame, who: &str) -> Result<Vec<Vec<usize>>> {
    let calendar = source.calendar();
    let mut steps = vec![Vec::new(); calendar.period()];
    for step in (0..source.len()).filter(|&step| is_complete(source, step)) {
        steps[calendar.season(step)].push(step);
    }
    let Some(season) = steps.iter().position(|steps| steps.len() < FEWEST_YEARS) else {
        return Ok(steps);
    };
    let (found, season) = (steps[season].len(), season_list(calendar.frequency, &[season]));
    Err(Error::data(format!(
        "{who} needs {FEWEST_YEARS} years in which every site has a value, but {season} has {found}"
    ))
    .with_help("fill() the gaps, or use multiscale(), which takes the pairs that exist"))
}
