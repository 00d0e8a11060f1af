//! Descriptive statistics as users ask for them: checked, by site, and as tables.

use super::ensemble::Ensemble;
use super::flows::{Flows, require_values};
use crate::control;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::matrix::to_rows;
use crate::report::{Format, Table, Value};
use crate::series::{Frame, Series};
use crate::stats::correlation::{self, check_lags, default_lags};
use crate::stats::harmonics::{Harmonic, harmonic};
use crate::stats::moments;
use crate::stats::seasonal::{SeasonalStats, require_years};

/// One number that describes a set of values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Statistic {
    Mean,
    Sd,
    Variance,
    Skew,
    Min,
    Max,
    Sum,
}

impl Statistic {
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
                require_values(record)?;
                let of = |site: &Series| {
                    checked(self.of_values(site.values()), &format!("\"{}\"", site.name()))
                };
                Ok(flows.by_site(record.columns().iter().map(of).collect::<Result<_>>()?))
            }
        }
    }

    fn of_ensemble(self, ensemble: &Ensemble) -> Result<f64> {
        let values_each = ensemble.steps() * ensemble.sites().len();
        Ok(match self {
            Self::Mean => ensemble.mean()?,
            Self::Sd => ensemble.pooled()?.sd,
            Self::Variance => ensemble.pooled()?.sd.powi(2),
            Self::Skew => ensemble.pooled()?.skew,
            Self::Min => ensemble.extremes()?.0,
            Self::Max => ensemble.extremes()?.1,
            Self::Sum => ensemble.mean()? * ensemble.realizations() as f64 * values_each as f64,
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

/// Each site's quantiles, with an ensemble's realisations pooled.
pub fn quantiles(flows: &Flows, probabilities: &[f64]) -> Result<Vec<Vec<f64>>> {
    if let Some(p) = probabilities.iter().find(|p| !(0.0..=1.0).contains(*p)) {
        return Err(Error::argument(format!("quantile takes a probability, but p is {p}"))
            .with_help("give one from 0 to 1: 0.95 for the 95th percentile"));
    }
    let sketches = flows.sketches()?;
    if sketches.iter().any(|sketch| !sketch.is_exact()) {
        control::note("the quantiles of so many values come from fine bins, and are within 0.2%");
    }
    Ok(sketches.into_iter().map(|sketch| sketch.quantiles(probabilities)).collect())
}

/// The table of statistics by season. Several sites are always named; one is if `name_sites`.
pub fn by_season(flows: &Flows, name_sites: bool) -> Result<Table> {
    let sites: Vec<_> = flows.sites().into_iter().zip(flows.seasonal_stats()?).collect();
    let title = format!("Statistics of {}", flows.subject());
    Ok(SeasonalStats::table(
        &title,
        flows.calendar().frequency,
        &sites,
        name_sites || sites.len() > 1,
    ))
}

/// The lags asked for or else the usual number, provided that the series has correlations that far.
pub fn lags_for(series: &Series, lags: Option<usize>, who: &str) -> Result<usize> {
    let (values, n) = (series.values(), series.len() - series.missing());
    if n < 3 || moments::min(values) == moments::max(values) {
        let fault = if n < 3 {
            format!("has only {}", count(n, "value"))
        } else {
            "is constant".to_string()
        };
        return Err(Error::data(format!(
            "\"{}\" {fault}, so it has no correlations",
            series.name()
        ))
        .with_help(format!("{who} needs at least 3 values that vary")));
    }
    let lags = lags.unwrap_or_else(|| default_lags(n, series.period()));
    check_lags(values, lags, who).map(|()| lags)
}

/// Warns of correlations that do not exist.
pub fn warn_of_undefined(correlations: &[f64], who: &str) {
    let undefined = correlations.iter().filter(|r| r.is_nan()).count();
    if undefined > 0 {
        control::warn(format!(
            "{who} has {} missing, where the values are constant or too few",
            count(undefined, "correlation")
        ));
    }
}

/// Two series over the dates that they share.
pub fn aligned(x: &Series, y: &Series, who: &str) -> Result<(Series, Series)> {
    let trimmed = |a: &Series, b: &Series| {
        a.combine(who, b, |a, _| a)
            .and_then(|both| both.with_values(a.values_on(both.calendar(), both.len())?))
    };
    let shared =
        trimmed(x, y).map_err(|error| match x.calendar().frequency == y.calendar().frequency {
            true => error.with_help(format!("{who} matches the two by date")),
            false => error,
        })?;
    Ok((shared, trimmed(y, x)?))
}

/// The table of cross-correlations at lags `-lags..=lags`.
pub fn ccf(x: &Series, y: &Series, lags: Option<usize>) -> Result<Table> {
    let (x, y) = aligned(x, y, "ccf")?;
    let lags = lags_for(&y, Some(lags_for(&x, lags, "ccf")?), "ccf")?;
    let r = correlation::ccf(x.values(), y.values(), lags);
    warn_of_undefined(&r, "ccf");
    Ok(Table::new(format!("Cross-correlation of {} and {}", x.name(), y.name()))
        .column("lag", -(lags as i64)..=lags as i64)
        .formatted("r", Format::Decimals(3), r)
        .note(format!("At a positive lag, {} leads.", x.name())))
}

/// The correlations of the columns with each other `lag` steps before, as rows. `season` counts from 1.
pub fn cross_correlation(
    frame: &Frame,
    lag: usize,
    season: Option<usize>,
) -> Result<Vec<Vec<f64>>> {
    let period = frame.calendar().period();
    if let Some(season) = season.filter(|season| !(1..=period).contains(season)) {
        return Err(Error::argument(format!("there is no season {season}"))
            .with_help(format!("seasons count from 1 to {period}")));
    }
    limits::check("the number of columns", frame.columns().len(), limits::SITES)?;
    for column in frame.columns() {
        lags_for(column, Some(0), "cross_correlation")?;
    }
    check_reach(&frame.columns()[0], lag)?;
    let matrix = correlation::cross_correlation(frame, lag, season.map(|season| season - 1));
    warn_of_undefined(matrix.as_slice(), "cross_correlation");
    Ok(to_rows(&matrix))
}

/// Each season's correlation with the values `lag` steps before.
pub fn periodic_acf(series: &Series, lag: usize) -> Result<Vec<f64>> {
    require_years(series, 3, "periodic_acf")?;
    check_reach(series, lag)?;
    let r = correlation::periodic_acf(series, lag);
    warn_of_undefined(&r, "periodic_acf");
    Ok(r)
}

fn check_reach(series: &Series, lag: usize) -> Result<()> {
    if lag < series.len().saturating_sub(2) {
        return Ok(());
    }
    Err(Error::argument(format!(
        "a lag of {lag} leaves too few of the {} to pair",
        count(series.len(), "step")
    ))
    .with_help("use a shorter lag"))
}

/// The harmonics of the seasonal means, or of the sds. Values without seasons are taken as one cycle.
pub fn harmonics(series: &Series, of_sd: bool) -> Result<Table> {
    let is_cycle = series.period() == 1 && !series.calendar().is_dated() && !of_sd;
    let (values, subject) = if is_cycle && series.missing() == 0 && series.len() > 1 {
        limits::check("the length of the cycle", series.len(), limits::PERIOD)?;
        (series.values().to_vec(), "the values".to_string())
    } else if series.period() == 1 {
        return Err(Error::data(format!(
            "\"{}\" has no seasons, and so no harmonics",
            series.name()
        ))
        .with_help("give a seasonal series, or an array with one value for each season"));
    } else {
        require_years(series, 1 + usize::from(of_sd), "harmonics")?;
        let SeasonalStats { mean, sd, .. } = SeasonalStats::of(series);
        let (values, name) = if of_sd { (sd, "sds") } else { (mean, "means") };
        (values, format!("the seasonal {name} of {}", series.name()))
    };
    let terms: Vec<Harmonic> = (1..=values.len() / 2).map(|k| harmonic(&values, k)).collect();
    let total: f64 = terms.iter().map(|term| term.variance).sum();
    let shares = || terms.iter().map(|term| if total > 0.0 { term.variance / total } else { 0.0 });
    let running = |sum: &mut f64, share: f64| {
        *sum += share;
        Some(*sum)
    };
    Ok(Table::new(format!("Harmonics of {subject}"))
        .column("harmonic", 1..=terms.len())
        .column("a", terms.iter().map(|term| term.a))
        .column("b", terms.iter().map(|term| term.b))
        .column("amplitude", terms.iter().map(|term| term.a.hypot(term.b)))
        .formatted("explained", Format::Percent, shares())
        .formatted("cumulative", Format::Percent, shares().scan(0.0, running))
        .note(format!(
            "Harmonic k adds a cos(2 pi k s / {0}) + b sin(2 pi k s / {0}) in season s = 1..{0}.",
            values.len()
        )))
}
