//! Statistics that the generators are not fitted to, and so cannot have learnt by heart.

use crate::error::Result;
use crate::series::{Aggregation, Frame, Frequency, Reducer, Series};
use crate::stats::correlation::{cross_correlation, periodic_acf};
use crate::stats::moments::{mean, present_count, quantile_of_sorted, sorted, variance};
use crate::stats::statistic::Deviation;

const DECADE: usize = 10;

/// One such statistic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unfitted {
    /// A season's correlation with two steps before.
    Lag2,
    /// The median of each year's least flow; of days, its least monthly mean.
    DriestMonth,
    /// The sd of the running 10-year means within a run as long as the record.
    DecadeSd,
    /// A site's correlation in a season with another site a step before.
    CrossLag1,
    /// The correlation of two sites' annual sums.
    AnnualCross,
}

impl Unfitted {
    /// In the order that they are shown.
    pub const ALL: [Self; 5] =
        [Self::Lag2, Self::DriestMonth, Self::DecadeSd, Self::CrossLag1, Self::AnnualCross];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lag2 => "lag2",
            Self::DriestMonth => "driest_month",
            Self::DecadeSd => "decade_sd",
            Self::CrossLag1 => "cross_lag1",
            Self::AnnualCross => "annual_cross",
        }
    }

    pub fn applies(self, sites: usize) -> bool {
        sites > 1 || !matches!(self, Self::CrossLag1 | Self::AnnualCross)
    }

    fn deviation(self) -> Deviation {
        match self {
            Self::DriestMonth | Self::DecadeSd => Deviation::Relative,
            Self::Lag2 | Self::CrossLag1 | Self::AnnualCross => Deviation::Difference,
        }
    }

    fn needs_seasons(self) -> bool {
        !matches!(self, Self::DecadeSd | Self::AnnualCross)
    }
}

/// Each ordered pair of different sites.
pub(super) fn pairs(sites: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..sites).flat_map(move |i| (0..sites).filter(move |&j| j != i).map(move |j| (i, j)))
}

/// The variance of the running decades' means; NaN with less than two decades of years.
pub(super) fn decade_variance(years: &[f64]) -> f64 {
    let means: Vec<f64> =
        years.windows(DECADE).map(|decade| decade.iter().sum::<f64>() / DECADE as f64).collect();
    if present_count(&means) > DECADE { variance(&means) } else { f64::NAN }
}

/// The record's own values.
pub(super) struct Recorded {
    /// The sums of its whole years.
    years: Frame,
    lag2: Vec<f64>,
    driest_month: Vec<f64>,
    cross_lag1: Vec<f64>,
}

impl Recorded {
    pub fn of(record: &Frame, year_start: u32) -> Result<Self> {
        let (sites, calendar) = (record.columns(), record.calendar());
        let driest = |site: &Series| {
            let months = match calendar.frequency {
                _ if calendar.period() == 1 => return Ok(f64::NAN),
                Frequency::Daily => {
                    site.aggregate_in_place(Aggregation::new(Frequency::Monthly, Reducer::Mean))?
                }
                _ => site.clone(),
            };
            let least = months.by_water_years(Reducer::Min, year_start)?;
            Ok(quantile_of_sorted(&sorted(least.values()), 0.5))
        };
        let lagged = |season| {
            let matrix = cross_correlation(record, 1, Some(season));
            pairs(sites.len()).map(move |pair| matrix[pair])
        };
        let years = record.map(|site| site.by_water_years(Reducer::Sum, year_start))?;
        let is_whole =
            |year: &usize| years.columns().iter().any(|site| !site.values()[*year].is_nan());
        let first = (0..years.len()).find(is_whole).unwrap_or(0);
        let last = (0..years.len()).rfind(is_whole).unwrap_or(0);
        Ok(Self {
            years: years.map(|site| site.slice(first..last + 1))?,
            lag2: sites.iter().flat_map(|site| periodic_acf(site, 2)).collect(),
            driest_month: sites.iter().map(driest).collect::<Result<_>>()?,
            cross_lag1: (0..calendar.period()).flat_map(lagged).collect(),
        })
    }

    /// Each site's annual sums, with a gap for a year that is not whole.
    pub fn years(&self) -> &Frame {
        &self.years
    }

    /// `run` is how many years each realisation's decades were taken from.
    fn values(&self, statistic: Unfitted, run: usize) -> Vec<f64> {
        let sites = self.years.columns();
        // A short run has less room to wander, so the record is cut to runs as short.
        let decade_sd = |site: &Series| {
            let runs = site.values().windows(run.max(1)).step_by(run / DECADE + 1);
            mean(&runs.map(decade_variance).collect::<Vec<_>>()).sqrt()
        };
        match statistic {
            Unfitted::Lag2 => self.lag2.clone(),
            Unfitted::DriestMonth => self.driest_month.clone(),
            Unfitted::DecadeSd => sites.iter().map(decade_sd).collect(),
            Unfitted::CrossLag1 => self.cross_lag1.clone(),
            Unfitted::AnnualCross => {
                let matrix = cross_correlation(&self.years, 0, None);
                pairs(sites.len()).map(|pair| matrix[pair]).collect()
            }
        }
    }

    /// The mean absolute error of each `generated` statistic; NaN where there is none. For annual
    /// flows of a seasonal record, `annual_scale` takes them to sums.
    pub fn errors(
        &self,
        generated: impl Fn(Unfitted) -> Vec<f64>,
        run: usize,
        annual_scale: Option<f64>,
    ) -> Vec<(Unfitted, f64)> {
        let error = |statistic: Unfitted| {
            if annual_scale.is_some() && statistic.needs_seasons() {
                return (statistic, f64::NAN);
            }
            let scale = annual_scale.filter(|_| statistic == Unfitted::DecadeSd).unwrap_or(1.0);
            let pairs = generated(statistic).into_iter().zip(self.values(statistic, run));
            let errors =
                pairs.map(|(got, wanted)| statistic.deviation().between(scale * got, wanted).abs());
            (statistic, mean(&errors.collect::<Vec<_>>()))
        };
        Unfitted::ALL.map(error).to_vec()
    }
}
