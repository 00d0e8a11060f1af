//! Statistics by season, and standardisation by them.

use super::correlation::periodic_acf;
use super::statistic::Statistic;
use super::{harmonics, moments};
use crate::error::{Error, Result, count};
use crate::report::{Format, Table};
use crate::series::{Frequency, Series};

/// One site's statistics, each by season from the calendar's first. NaN where not defined.
#[derive(Debug, Clone)]
pub struct SeasonalStats {
    /// The values present.
    pub n: Vec<usize>,
    /// Their mean.
    pub mean: Vec<f64>,
    /// Their standard deviation.
    pub sd: Vec<f64>,
    /// Their skew.
    pub skew: Vec<f64>,
    /// Their correlation with the step before.
    pub lag1: Vec<f64>,
}

impl SeasonalStats {
    /// Measures a series.
    pub fn of(series: &Series) -> Self {
        let seasons = series.by_season();
        let each =
            |statistic: fn(&[f64]) -> f64| seasons.iter().map(|values| statistic(values)).collect();
        Self {
            n: seasons.iter().map(Vec::len).collect(),
            mean: each(moments::mean),
            sd: each(moments::sd),
            skew: each(moments::skew),
            lag1: periodic_acf(series, 1),
        }
    }

    /// One statistic by season. A single site has no `Cross`.
    pub fn get(&self, statistic: Statistic) -> &[f64] {
        match statistic {
            Statistic::Mean => &self.mean,
            Statistic::Sd | Statistic::AnnualSd => &self.sd,
            Statistic::Skew => &self.skew,
            Statistic::Lag1 | Statistic::AnnualLag1 => &self.lag1,
            Statistic::Cross => &[],
        }
    }

    /// The table that `stats` gives. With `name_sites` it starts with a `site` column.
    pub fn table(
        title: &str,
        frequency: Frequency,
        sites: &[(String, Self)],
        name_sites: bool,
    ) -> Table {
        let period = frequency.period();
        let each = |statistic: fn(&Self) -> &Vec<f64>| {
            sites.iter().flat_map(move |(_, site)| statistic(site).iter().copied())
        };
        let mut table = Table::new(title);
        if name_sites {
            table = table
                .column(
                    "site",
                    sites.iter().flat_map(|(name, _)| std::iter::repeat_n(name.as_str(), period)),
                )
                .keys(2);
        }
        table
            .column(
                "season",
                sites.iter().flat_map(|_| (0..period).map(|season| frequency.season_name(season))),
            )
            .column("n", sites.iter().flat_map(|(_, site)| site.n.iter().copied()))
            .column("mean", each(|site| &site.mean))
            .column("sd", each(|site| &site.sd))
            .formatted("skew", Format::Decimals(3), each(|site| &site.skew))
            .formatted("lag1", Format::Decimals(3), each(|site| &site.lag1))
    }
}

/// Refuses a series with fewer than `needed` values in some season. `who` is named in the error.
pub fn require_years(series: &Series, needed: usize, who: &str) -> Result<()> {
    let seasons = series.by_season();
    let Some((season, values)) = seasons.iter().enumerate().min_by_key(|(_, values)| values.len())
    else {
        return Ok(());
    };
    if values.len() >= needed {
        return Ok(());
    }
    let (name, found) = (series.name(), count(values.len(), "value"));
    Err(match series.period() {
        1 => {
            Error::data(format!("{who} needs at least {needed} years, but \"{name}\" has {found}"))
                .with_help("use a longer record")
        }
        _ => {
            let season = series.calendar().frequency.season_name(season);
            Error::data(format!("{who} needs at least {needed} years, but \"{name}\" has {found} for season {season}"))
                .with_help("use a longer record, or fill() its gaps")
        }
    })
}

/// The mean and sd that standardise each season.
#[derive(Debug, Clone)]
pub struct Scaling {
    /// By season.
    pub mean: Vec<f64>,
    /// By season; 0 for a season that never varies.
    pub sd: Vec<f64>,
}

impl Scaling {
    /// Each season's own moments or, with `harmonics`, their Fourier smoothing. Smoothed moments
    /// do not give exactly mean 0 and sd 1, so a second, overall standardisation is folded in.
    pub fn of(series: &Series, harmonics: Option<usize>, who: &str) -> Result<Self> {
        require_years(series, 2, who)?;
        let SeasonalStats { mean, sd, .. } = SeasonalStats::of(series);
        if sd.iter().any(|sd| !sd.is_finite()) {
            return Err(Error::data(format!(
                "the variance of \"{}\" is too large for a number",
                series.name()
            ))
            .with_help("divide it by a constant first"));
        }
        let Some(kept) = harmonics.filter(|&kept| kept < series.period() / 2) else {
            return Ok(Self { mean, sd });
        };
        // A constant season stays that constant, and is bridged so that it does not bend the curve.
        let smooth = |values: &[f64]| -> Vec<f64> {
            let varying = |season: usize| if sd[season] > 0.0 { values[season] } else { f64::NAN };
            let typical = moments::mean(&(0..values.len()).map(varying).collect::<Vec<_>>());
            let bridged: Vec<f64> =
                (0..values.len()).map(|s| if sd[s] > 0.0 { values[s] } else { typical }).collect();
            let curve = harmonics::smooth(&bridged, kept);
            (0..values.len()).map(|s| if sd[s] > 0.0 { curve[s] } else { values[s] }).collect()
        };
        let smoothed = Self { mean: smooth(&mean), sd: smooth(&sd) };
        if let Some(season) =
            (0..sd.len()).find(|&season| sd[season] > 0.0 && smoothed.sd[season] <= 0.0)
        {
            let (name, season) = (series.name(), series.calendar().frequency.season_name(season));
            return Err(Error::fit(format!(
                "with {} the smoothed sd of \"{name}\" is not positive in season {season}",
                count(kept, "harmonic")
            ))
            .with_help("use more harmonics, or take logarithms first"));
        }
        let scores = smoothed.scores(series, f64::NAN);
        let (centre, spread) = (moments::mean(&scores), moments::sd(&scores));
        if spread.is_nan() {
            return Ok(smoothed);
        }
        Ok(Self {
            mean: smoothed
                .mean
                .iter()
                .zip(&smoothed.sd)
                .map(|(mean, sd)| mean + sd * centre)
                .collect(),
            sd: smoothed.sd.iter().map(|sd| sd * spread).collect(),
        })
    }

    /// The standardised values, with `constant` in the seasons that never vary.
    pub fn scores(&self, series: &Series, constant: f64) -> Vec<f64> {
        let score = |(index, &value): (usize, &f64)| {
            let season = series.calendar().season(index);
            if self.sd[season] > 0.0 || value.is_nan() {
                (value - self.mean[season]) / self.sd[season]
            } else {
                constant
            }
        };
        series.values().iter().enumerate().map(score).collect()
    }
}

/// The series with each season's mean and sd taken out. A season that never varies becomes 0.
pub fn standardize(series: &Series, harmonics: Option<usize>) -> Result<Series> {
    series.with_values(Scaling::of(series, harmonics, "standardize")?.scores(series, 0.0))
}
