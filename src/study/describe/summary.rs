//! Moments and extremes, overall and by season.

use super::{months, sums};
use crate::control;
use crate::error::{Error, Result, count};
use crate::report::{Table, Value};
use crate::series::{Frequency, Series};
use crate::stats::moments;
use crate::stats::seasonal::SeasonalStats;
use crate::study::ensemble::{Ensemble, Flows};

/// One number that describes a set of values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Descriptor {
    Mean,
    Sd,
    Variance,
    Skew,
    Min,
    Max,
    Sum,
}

impl Descriptor {
    /// A number; for a frame of several columns, a map by site. An ensemble is pooled whole.
    pub fn of(self, flows: &Flows, who: &str) -> Result<Value> {
        let checked = |value: f64, subject: &str| {
            let help = match value {
                _ if value.is_finite() => return Ok(value),
                _ if value.is_nan() => {
                    "sd and variance need 2 values, and skew needs 3 that are not all equal"
                }
                _ => "the values are too large: divide them by a constant first",
            };
            Err(Error::data(format!("{subject} has no {who}")).with_help(help))
        };
        match flows {
            Flows::Ensemble(ensemble) => {
                if self != Self::Mean {
                    note_pooling(ensemble, who);
                }
                Ok(checked(self.of_ensemble(ensemble)?, "the ensemble")?.into())
            }
            Flows::Record(record) => {
                record.require_values()?;
                let of = |site: &Series| {
                    checked(self.of_values(site.values()), &format!("\"{}\"", site.name()))
                };
                Ok(flows.by_site(record.columns().iter().map(of).collect::<Result<_>>()?))
            }
        }
    }

    fn of_ensemble(self, ensemble: &Ensemble) -> Result<f64> {
        Ok(match self {
            Self::Mean => ensemble.mean()?,
            Self::Sd => ensemble.pooled()?.sd,
            Self::Variance => ensemble.pooled()?.sd.powi(2),
            Self::Skew => ensemble.pooled()?.skew,
            Self::Min => ensemble.extremes()?.0,
            Self::Max => ensemble.extremes()?.1,
            Self::Sum => ensemble.sum()?.0,
        })
    }

    fn of_values(self, values: &[f64]) -> f64 {
        match self {
            Self::Mean => moments::mean(values),
            Self::Sd => moments::sd(values),
            Self::Variance => moments::variance(values),
            Self::Skew => moments::skew(values),
            Self::Min => moments::min(values),
            Self::Max => moments::max(values),
            Self::Sum => values.iter().filter(|value| !value.is_nan()).sum(),
        }
    }
}

fn note_pooling(ensemble: &Ensemble, who: &str) {
    if ensemble.sites().len() > 1 {
        let sites = count(ensemble.sites().len(), "site");
        control::note(format!("{who} pools all {sites}; stats() and quantile() keep them apart"));
    }
}

/// Each site's statistics by season, with all realisations pooled.
pub fn seasonal_stats(flows: &Flows) -> Result<Vec<SeasonalStats>> {
    match flows {
        Flows::Record(record) => Ok(record.columns().iter().map(SeasonalStats::of).collect()),
        Flows::Ensemble(ensemble) => ensemble.seasonal_stats(),
    }
}

/// The table of statistics by season. Several sites are always named; one is if `name_sites`.
/// That of daily flows prints a summary by month.
pub fn by_season(flows: &Flows, name_sites: bool) -> Result<Table> {
    let title = format!("Statistics of {}{}", flows.subject(), flows.in_units());
    let table = |frequency: Frequency, stats: Vec<SeasonalStats>| {
        let sites: Vec<_> = flows.sites().into_iter().zip(stats).collect();
        SeasonalStats::table(&title, frequency, &sites, name_sites || sites.len() > 1)
    };
    let frequency = flows.calendar().frequency;
    if frequency != Frequency::Daily {
        return Ok(table(frequency, seasonal_stats(flows)?));
    }
    let (days, months) = match flows {
        Flows::Record(record) => {
            (seasonal_stats(flows)?, record.columns().iter().map(months::of_record).collect())
        }
        Flows::Ensemble(ensemble) => {
            let ((origins, totals), sites) = (ensemble.totals()?, ensemble.sites().len());
            let (days, origins) = (&totals.seasonal, &origins.seasonal);
            (sums::by_site(days, origins, sites), months::of_days(days, origins, sites))
        }
    };
    let summary = table(Frequency::Monthly, months).note(
        "Each row pools a month's days, and lag1 is with the day before. The fields and files have a row for each day of the year, which table() shows.",
    );
    Ok(Table { summary: Some(Box::new(summary)), ..table(frequency, days) })
}
