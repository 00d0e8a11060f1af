//! Correlations in time and between series.

use crate::control;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::matrix::to_rows;
use crate::report::{Format, Table};
use crate::series::{Frame, Layout, Series};
use crate::stats::correlation::{self, check_lags, default_lags};
use crate::stats::moments;
use crate::stats::seasonal::require_years;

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
            "{who} has {} missing, where the values are constant, too few or too broken by gaps",
            count(undefined, "correlation")
        ));
    }
}

/// Two series over the dates that they share.
pub fn aligned(x: &Series, y: &Series, who: &str) -> Result<(Series, Series)> {
    let [own, other] = [x, y].map(|series| Layout::of(&series.clone().into()));
    let [of_x, of_y] = own.shared_steps(&other).map_err(|error| {
        match own.calendar.frequency == other.calendar.frequency {
            true => error.with_help(format!("{who} matches the two by date")),
            false => error,
        }
    })?;
    Ok((x.slice(of_x)?, y.slice(of_y)?))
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
