//! The record that contenders are scored on, and what is known of it.

use super::days::Days;
use super::options::CompareOptions;
use super::percentiles::Placement;
use super::unfitted::Recorded;
use crate::error::{Error, Result, count};
use crate::series::Frame;
use crate::stats::fidelity::Profile;
use crate::stats::seasonal::require_years;

/// A record, measured.
pub(super) struct Observed {
    /// What specs are fitted to: the record, or what comes before it where the data are split.
    pub fitted_on: Frame,
    pub record: Frame,
    pub profile: Profile,
    pub unfitted: Recorded,
    /// `None` unless the record is daily.
    pub days: Option<Days>,
    /// `None` if the record has too few whole years in a row.
    pub placement: Option<Placement>,
    /// The one whose tables are printed and whose correlograms are drawn.
    pub site: usize,
}

impl Observed {
    pub fn new(data: &Frame, options: &CompareOptions) -> Result<Self> {
        let (fitted_on, record) = match &options.split {
            Some(date) => split(data, date)?,
            None => (data.clone(), data.clone()),
        };
        record.columns().iter().try_for_each(|series| require_years(series, 3, "compare"))?;
        let site = match &options.site {
            Some(name) => record
                .column(name)
                .map(|_| record.names().iter().position(|known| known == name).unwrap_or(0))?,
            None => 0,
        };
        Ok(Self {
            profile: Profile::by_water_years(&record, options.year_start)?,
            unfitted: Recorded::of(&record, options.year_start)?,
            days: Days::of(&record, options.year_start)?,
            placement: Placement::of(&record, options),
            fitted_on,
            record,
            site,
        })
    }

    pub fn sites(&self) -> usize {
        self.record.columns().len()
    }

    pub fn period(&self) -> usize {
        self.record.calendar().period()
    }

    /// A caution if scattered gaps leave a site's annual statistics resting on few of its years.
    pub fn thin_years(&self) -> Option<String> {
        self.record.columns().iter().zip(&self.profile.annual).find_map(|(series, annual)| {
            let (whole, worth) = (annual.n[0], (series.len() - series.missing()) / series.period());
            (series.missing() > 0 && 3 * whole < 2 * worth).then(|| {
                format!(
                    "gaps leave \"{}\" {}, so the annual scores are against a poor estimate; fill() the gaps for a better one",
                    series.name(),
                    count(whole, "whole year")
                )
            })
        })
    }
}

/// The record before `date`, and from it on.
fn split(data: &Frame, date: &str) -> Result<(Frame, Frame)> {
    let (at, head) = (data.calendar().span(date)?.start, &data.columns()[0]);
    if at <= 0 || at >= data.len() as i64 {
        return Err(Error::argument(format!("a split at {date} leaves nothing on one side"))
            .with_help(format!(
                "give the first date to score, between {} and {}",
                head.start(),
                head.end()
            )));
    }
    Ok((
        data.map(|series| series.slice(0..at as usize))?,
        data.map(|series| series.slice(at as usize..series.len()))?,
    ))
}
