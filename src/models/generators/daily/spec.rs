//! What the user asks for, and its fit.

use serde::{Deserialize, Serialize};

use super::calibrate::{Extremes, calibrate};
use super::days::{LONGEST_BRIDGE, bridged, monthly_means};
use super::fitted::{FIGURES, FittedDaily};
use super::fragments::Fragments;
use super::shape::LEVELS;
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::generators::record::{FEWEST_YEARS, season_list};
use crate::models::{Fitted, Method, Spec, tagged};
use crate::report::significant;
use crate::series::{Frame, Frequency, Series};

/// A median of the extremes that is off by a larger ratio is reported.
const NOTICEABLE: f64 = 1.25;

/// The spec.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Daily {
    /// The generator of the monthly means.
    pub monthly: Spec,
}

tagged!("daily": Daily as Method);

impl Method for Daily {
    fn label(&self) -> String {
        format!("daily({})", self.monthly.label())
    }

    fn is_joint(&self) -> bool {
        self.monthly.is_joint()
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        record.columns().iter().try_for_each(check)?;
        let days = bridged(record)?;
        record
            .columns()
            .iter()
            .zip(days.columns())
            .for_each(|(site, days)| warn_of_bridges(site, days));
        let monthly = monthly_means(&days)
            .and_then(|months| self.monthly.fit_unscreened(&months))
            .map_err(|error| error.within("the monthly model"))?;
        for warning in monthly.warnings() {
            control::warn(format!("the monthly model: {warning}"));
        }
        let fragments = Fragments::by_month(&days, None)?;
        warn_of_few_fragments(&fragments);
        let (shapes, extremes) = calibrate(&days, &fragments, &monthly)?;
        days.columns().iter().zip(&extremes).for_each(|(site, own)| warn_of_misses(site, own));
        Ok(Box::new(FittedDaily { monthly, shapes, extremes }))
    }
}

fn check(site: &Series) -> Result<()> {
    let (name, frequency) = (site.name(), site.calendar().frequency);
    if frequency != Frequency::Daily {
        return Err(Error::data(format!(
            "daily needs a daily record, but \"{name}\" is {}",
            frequency.name()
        ))
        .with_help(
            "fit the spec within it; to_daily() can then borrow the days of another record",
        ));
    }
    let mut negatives = (0..site.len()).filter(|&day| site.values()[day] < 0.0);
    let Some(first) = negatives.next() else { return Ok(()) };
    Err(Error::data(format!(
        "daily scales the record's days, but \"{name}\" has {} (the first is {})",
        count(1 + negatives.count(), "negative flow"),
        site.calendar().label(first)
    ))
    .with_help("make them gaps or zeros, or smooth them out with rolling(x, 3, \"mean\"); or fit the monthly means"))
}

fn warn_of_bridges(site: &Series, bridged: &Series) {
    let filled = site.missing() - bridged.missing();
    if filled > 0 {
        control::warn(format!(
            "{} of \"{}\", in gaps of up to {LONGEST_BRIDGE} days, took flows from a straight line",
            count(filled, "day"),
            site.name()
        ));
    }
}

fn warn_of_few_fragments(months: &[Fragments]) {
    let years = |month: usize| months[month].starts.chunk_by(|a, b| b - a < 31).count();
    let few: Vec<usize> = (0..12).filter(|&month| years(month) < FEWEST_YEARS).collect();
    if !few.is_empty() {
        control::warn(format!(
            "under {FEWEST_YEARS} years have every day of {} at every site, so the same few fragments will repeat",
            season_list(Frequency::Monthly, &few)
        ));
    }
}

fn warn_of_misses(site: &Series, extremes: &Extremes) {
    // The outer points of a record are too uncertain to be missed.
    for (level, figure) in FIGURES.iter().enumerate().take(LEVELS - 1).skip(1) {
        if let Some((recorded, generated)) = extremes.recorded[level].zip(extremes.generated[level])
            && recorded.max(generated) > NOTICEABLE * recorded.min(generated)
        {
            control::warn(format!(
                "\"{}\" has a {figure} of {}, but the model gives {}; compare() shows whether another monthly spec does better",
                site.name(),
                significant(recorded),
                significant(generated)
            ));
        }
    }
}
