//! Serial, periodic and cross-correlation. Each uses the values and pairs that exist, and is NaN
//! where it is not defined, as for a constant series.

use super::moments::{mean, present_count};
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::levinson;
use crate::numeric::matrix::Matrix;
use crate::series::{Frame, Series};

/// The 97.5% point of the standard normal.
pub const Z_95: f64 = 1.959_963_984_540_054;

/// Pearson's correlation of the pairs that have both values.
pub fn pearson(pairs: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    let pairs = pairs.filter(|(x, y)| !x.is_nan() && !y.is_nan());
    // Measured from the first pair, a constant has exactly no spread.
    let Some((x0, y0)) = pairs.clone().next() else { return f64::NAN };
    let (n, sum_x, sum_y) = pairs
        .clone()
        .fold((0.0, 0.0, 0.0), |(n, a, b), (x, y)| (n + 1.0, a + (x - x0), b + (y - y0)));
    let (mut xx, mut yy, mut xy) = (0.0, 0.0, 0.0);
    for (x, y) in pairs {
        let (x, y) = (x - x0 - sum_x / n, y - y0 - sum_y / n);
        (xx, yy, xy) = (xx + x * x, yy + y * y, xy + x * y);
    }
    (xy / (xx.sqrt() * yy.sqrt())).clamp(-1.0, 1.0)
}

/// The covariance of `x` with `y` taken `lag` steps later, each about the mean given.
/// The divisor is the number of pairs plus the lag, which is n without gaps, as in R.
fn lagged_covariance((x, mean_x): (&[f64], f64), (y, mean_y): (&[f64], f64), lag: usize) -> f64 {
    let products =
        x.iter().zip(y.get(lag..).unwrap_or(&[])).map(|(a, b)| (a - mean_x) * (b - mean_y));
    let (pairs, sum) = products
        .filter(|product| !product.is_nan())
        .fold((0, 0.0), |(n, sum), product| (n + 1, sum + product));
    if pairs == 0 { f64::NAN } else { sum / (pairs + lag) as f64 }
}

/// The autocorrelations at lags `1..=lags`: one mean, divisor n.
pub fn acf(values: &[f64], lags: usize) -> Vec<f64> {
    let x = (values, mean(values));
    let variance = lagged_covariance(x, x, 0);
    (1..=lags).map(|lag| (lagged_covariance(x, x, lag) / variance).clamp(-1.0, 1.0)).collect()
}

/// The cross-correlations of two aligned series at lags `-lags..=lags`. At a positive lag `x` leads.
pub fn ccf(x: &[f64], y: &[f64], lags: usize) -> Vec<f64> {
    let (x, y) = ((x, mean(x)), (y, mean(y)));
    let scale = lagged_covariance(x, x, 0).sqrt() * lagged_covariance(y, y, 0).sqrt();
    let y_leads = (1..=lags).rev().map(|lag| lagged_covariance(y, x, lag));
    y_leads
        .chain((0..=lags).map(|lag| lagged_covariance(x, y, lag)))
        .map(|c| (c / scale).clamp(-1.0, 1.0))
        .collect()
}

/// The partial autocorrelations at lags `1..=lags`, by Durbin and Levinson's recursion.
/// With gaps, the autocorrelations up to some lag may be those of no process. The result is NaN
/// from that lag on.
pub fn pacf(values: &[f64], lags: usize) -> Vec<f64> {
    let r = acf(values, lags);
    let (mut weights, mut variance) = (Vec::<f64>::new(), 1.0);
    (0..lags)
        .map(|k| {
            let explained: f64 =
                weights.iter().zip(r[..k].iter().rev()).map(|(weight, r)| weight * r).sum();
            let partial = (r[k] - explained) / variance;
            let partial = if partial.abs() <= 1.0 { partial } else { f64::NAN };
            weights = levinson::extended(&weights, partial);
            variance *= 1.0 - partial * partial;
            partial
        })
        .collect()
}

/// For each season, Pearson's correlation of its values with those `lag` steps before.
pub fn periodic_acf(series: &Series, lag: usize) -> Vec<f64> {
    let (values, calendar) = (series.values(), series.calendar());
    let mut pairs = vec![Vec::new(); series.period()];
    for index in lag..values.len() {
        pairs[calendar.season(index)].push((values[index], values[index - lag]));
    }
    pairs.iter().map(|season| pearson(season.iter().copied())).collect()
}

/// Entry `(i, j)` is Pearson's correlation of column `i` with column `j` taken `lag` steps
/// before, over all steps or over those in one season.
pub fn cross_correlation(frame: &Frame, lag: usize, season: Option<usize>) -> Matrix {
    let in_season =
        |&index: &usize| season.is_none_or(|season| frame.calendar().season(index) == season);
    let steps: Vec<usize> = (lag..frame.len()).filter(in_season).collect();
    let gather = |back: usize| -> Vec<Vec<f64>> {
        frame
            .columns()
            .iter()
            .map(|column| steps.iter().map(|index| column.values()[index - back]).collect())
            .collect()
    };
    let (now, before) = (gather(0), gather(lag));
    let mut matrix = Matrix::zeros(now.len(), now.len());
    for i in 0..now.len() {
        for j in 0..now.len() {
            matrix[(i, j)] = match lag == 0 && j < i {
                true => matrix[(j, i)],
                false => pearson(now[i].iter().copied().zip(before[j].iter().copied())),
            };
        }
    }
    matrix
}

/// Anderson's 95% limits for the lag-1 correlation of `n` independent values.
pub fn anderson_limits(n: usize) -> (f64, f64) {
    let m = n as f64 - 1.0;
    let half_width = Z_95 * (m - 1.0) / (m * m.sqrt());
    (-1.0 / m - half_width, -1.0 / m + half_width)
}

/// The 95% limits of a correlogram of independent `values`, by lag: Anderson's for the pairs left.
pub fn correlogram_limits(values: &[f64]) -> impl Fn(i64) -> (f64, f64) + use<> {
    let n = present_count(values);
    move |lag| anderson_limits((n + 1).saturating_sub(lag.unsigned_abs().max(1) as usize).max(3))
}

/// The lags that a correlogram of `n` values shows unless told otherwise: two cycles of seasons,
/// or `10 log10 n` as in R, and never more than half the values.
pub fn default_lags(n: usize, period: usize) -> usize {
    const LONGEST_CYCLE: usize = 24;
    let plain = (10.0 * libm::log10(n.max(1) as f64)) as usize;
    let wanted = if period > 1 && period <= LONGEST_CYCLE { plain.max(2 * period) } else { plain };
    wanted.min(n / 2).max(1)
}

/// Refuses more `lags` than `values` can support. `who` is named in the error.
pub fn check_lags(values: &[f64], lags: usize, who: &str) -> Result<()> {
    let n = present_count(values);
    if lags >= n {
        return Err(Error::argument(format!(
            "{who} cannot reach lag {lags} with {}",
            count(n, "value")
        ))
        .with_help("use fewer lags than there are values; about a quarter as many is usual"));
    }
    limits::check("the number of lags", lags, limits::LAGS)?;
    limits::check("lags times values", lags.saturating_mul(n), limits::LAGGED_PRODUCTS)
}
