//! The daily record that lends its patterns, and how it relates to the monthly values.

use crate::control;
use crate::error::{Error, Result};
use crate::numeric::digits::visible;
use crate::report::significant;
use crate::series::steps::Convert;
use crate::series::{Aggregation, Frame, Frequency, Reducer, Series};
use crate::stats::moments::{mean, min, sd};

/// Days in an average month.
const MONTH: f64 = 365.25 / 12.0;
/// The ratios of two records' sizes that wetter or drier years can explain.
const SAME_UNITS: std::ops::Range<f64> = 0.5..2.0;
/// The ratios at which months could be sums of days, or means in another unit: a cubic metre is
/// 35.3 cubic feet.
const LIKE_SUMS: std::ops::Range<f64> = 15.0..60.0;

/// A daily record, with the sites and the units of the monthly flows.
pub struct Donor {
    /// The daily values.
    pub days: Frame,
    /// Whether a monthly value is the sum of its days, and not their mean.
    pub months_are_sums: bool,
}

impl Donor {
    /// Where both records say what they are in: rates are means of their days, and volumes sums.
    fn by_units(record: &Frame, days: &Frame, kind: Option<Reducer>) -> Option<Self> {
        let units = record.units()?.clone();
        let months_are_sums = units.is_volume();
        let converted = days
            .then(&Convert(units))
            .ok()
            .filter(|_| kind.is_none_or(|kind| (kind == Reducer::Sum) == months_are_sums))?;
        Some(Self { days: converted, months_are_sums })
    }

    /// Matches `daily` to `sites`, whose monthly `record` tells what `kind` leaves open.
    pub fn new(
        daily: &Frame,
        sites: &[String],
        record: Option<&Frame>,
        kind: Option<Reducer>,
    ) -> Result<Self> {
        let days = matching_sites(daily, sites)?;
        if let Some(donor) = record.and_then(|record| Self::by_units(record, &days, kind)) {
            return Ok(donor);
        }
        let (monthly, first) = (record.map(|record| &record.columns()[0]), &days.columns()[0]);
        let ratio = monthly.map_or(1.0, |monthly| mean(monthly.values()) / mean(first.values()));
        let shown = monthly
            .filter(|_| !SAME_UNITS.contains(&ratio))
            .map(|monthly| Proportion::between(monthly, first))
            .transpose()?
            .flatten();
        let months_are_sums = match (kind, shown) {
            (Some(kind), _) => kind == Reducer::Sum,
            (None, Some(shown)) => shown.to_sums,
            (None, None) => told_by_size(ratio)?,
        };
        if kind.is_none() {
            let kind = if months_are_sums { "sum" } else { "mean" };
            control::note(format!(
                "each month's value is kept as the {kind} of its days; the option monthly says otherwise"
            ));
        }
        let left = ratio / if months_are_sums { MONTH } else { 1.0 };
        match shown
            .filter(|shown| shown.to_sums == months_are_sums && !SAME_UNITS.contains(&shown.factor))
        {
            Some(Proportion { factor, .. }) => {
                control::note(format!(
                    "the daily record is in other units than the monthly one, and was multiplied by {}",
                    significant(factor)
                ));
                let days = days.map(|site| {
                    site.with_values(site.values().iter().map(|flow| flow * factor).collect())
                })?;
                return Ok(Self { days, months_are_sums });
            }
            None if !SAME_UNITS.contains(&left) => control::warn(format!(
                "the monthly flows are {} times the daily ones, so their units may differ, and the fragments will suit badly; multiply the daily record by that",
                significant(left)
            )),
            _ => {}
        }
        Ok(Self { days, months_are_sums })
    }
}

fn matching_sites(record: &Frame, sites: &[String]) -> Result<Frame> {
    let daily = match (sites, record.columns()) {
        ([site], [only]) => only.renamed(site).into(),
        (sites, _) => record.select(sites).map_err(|error| {
            error.within("the daily record").with_help(format!(
                "fit the model to the sites that it has, with select({:?})",
                record.names()
            ))
        })?,
    };
    match daily.columns().iter().find(|site| min(site.values()) < 0.0) {
        Some(site) => Err(Error::data(format!(
            "the daily record of \"{}\" has negative values, so it cannot be scaled",
            site.name()
        ))
        .with_help("use a record of flows")),
        None => Ok(daily),
    }
}

/// Whether monthly values `ratio` times the daily ones are sums. A wrong guess would be wrong
/// thirty times over.
fn told_by_size(ratio: f64) -> Result<bool> {
    if !LIKE_SUMS.contains(&ratio) {
        return Ok(false);
    }
    if (ratio / MONTH - 1.0).abs() < 0.08 {
        control::warn(format!(
            "the monthly record is {ratio:.1} times the daily one, so it was taken for sums; if it is in other units, pass #{{ monthly: \"mean\" }}"
        ));
        return Ok(true);
    }
    let ratio = visible(ratio, 1);
    Err(Error::data(format!("the monthly record is {ratio} times the daily one, so it may hold sums of days, or means in other units"))
        .with_help("say which, with #{ monthly: \"sum\" } or #{ monthly: \"mean\" }"))
}

/// Where two records are of one gauge and overlap, the months are a fixed multiple either of the
/// days' means or of their sums, whatever the units.
#[derive(Clone, Copy)]
struct Proportion {
    to_sums: bool,
    factor: f64,
}

impl Proportion {
    fn between(monthly: &Series, daily: &Series) -> Result<Option<Self>> {
        /// Months' lengths differ by 3%, which rounding must not hide.
        const SCATTER: f64 = 0.01;
        let Ok(means) = daily.aggregate(Aggregation::new(Frequency::Monthly, Reducer::Mean)) else {
            return Ok(None);
        };
        let (calendar, means) =
            (monthly.calendar(), means.values_on(monthly.calendar(), monthly.len())?);
        let proportion = |to_sums: bool| {
            let log_ratio = |(step, (value, mean)): (usize, (&f64, &f64))| {
                libm::log(value / mean / if to_sums { calendar.days_in(step) } else { 1.0 })
            };
            let logs: Vec<f64> = monthly
                .values()
                .iter()
                .zip(&means)
                .enumerate()
                .map(log_ratio)
                .filter(|log| log.is_finite())
                .collect();
            (logs.len() >= 12 && sd(&logs) < SCATTER)
                .then(|| Self { to_sums, factor: libm::exp(mean(&logs)) })
        };
        Ok([false, true].into_iter().find_map(proportion))
    }
}
