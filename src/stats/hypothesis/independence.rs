//! Tests of whether successive values are independent.

use super::outcome::Test;
use super::sample::sample;
use crate::error::{Error, Result, count};
use crate::stats::correlation::{acf, anderson_limits, check_lags};
use crate::stats::distributions::{chi_square_tail, two_sided};

/// The lag-1 correlation against Anderson's distribution of it for independent values.
pub fn anderson_test(values: &[f64]) -> Result<Test> {
    let n = sample(values, 4, "anderson_test")?.len();
    let r1 = correlations(values, 1, "anderson_test")?[0];
    let m = n as f64 - 1.0;
    let z = (r1 + 1.0 / m) * m * m.sqrt() / (m - 1.0);
    let (lower, upper) = anderson_limits(n);
    let findings = [
        "each value is correlated with the one before",
        "the lag-1 correlation is no more than independent values may have",
    ];
    Ok(Test::new("Anderson's test of the lag-1 correlation", r1, two_sided(z), findings)
        .detail("z", z)
        .detail("lower", lower)
        .detail("upper", upper)
        .detail("n", n))
}

/// The number of peaks and troughs against that of a random order. The statistic is its z-score.
pub fn turning_point_test(values: &[f64]) -> Result<Test> {
    let mut path = sample(values, 4, "turning_point_test")?;
    let present = path.len();
    // A level stretch is one peak or trough at most.
    path.dedup();
    let n = sample(&path, 3, "turning_point_test, once repeated values are merged,")?.len();
    let turns = path.windows(3).filter(|three| (three[0] < three[1]) != (three[1] < three[2]));
    let (turns, expected) = (turns.count(), 2.0 * (n as f64 - 2.0) / 3.0);
    let z = (turns as f64 - expected) / ((16.0 * n as f64 - 29.0) / 90.0).sqrt();
    let rejected = match z < 0.0 {
        true => "the series turns too seldom to be random: it persists",
        false => "the series turns too often to be random: it oscillates",
    };
    let findings = [rejected, "the series turns as often as a random one"];
    Ok(Test::new("Turning-point test", z, two_sided(z), findings)
        .detail("turning_points", turns)
        .detail("expected", expected)
        .detail("n", n)
        .caveat(
            10 * (present - n) > present,
            format!(
                "{} of the values repeat the one before and were merged with it, so the p-value is rough",
                present - n
            ),
        ))
}

/// The usual number of lags for a portmanteau test of `n` values: two cycles, or 10 without
/// seasons, but at most a fifth of the values and at least 3 more than the `fitted` terms.
pub fn portmanteau_lags(n: usize, period: usize, fitted: usize) -> usize {
    const MOST: usize = 104;
    let wanted = if period > 1 { (2 * period).min(MOST) } else { 10 };
    wanted.min(n / 5).max(fitted + 3).min(n.saturating_sub(1))
}

/// Ljung and Box's Q over `lags` lags, on as many degrees of freedom less the `fitted` ARMA terms.
pub fn ljung_box(values: &[f64], lags: usize, fitted: usize) -> Result<Test> {
    portmanteau(["Ljung-Box test", "ljung_box"], values, lags, fitted, |n, lag| {
        n * (n + 2.0) / (n - lag)
    })
}

/// Box and Pierce's Q, as `ljung_box` but without the weights that suit it to small samples.
pub fn box_pierce(values: &[f64], lags: usize, fitted: usize) -> Result<Test> {
    portmanteau(["Box-Pierce test", "box_pierce"], values, lags, fitted, |n, _| n)
}

fn portmanteau(
    [name, who]: [&str; 2],
    values: &[f64],
    lags: usize,
    fitted: usize,
    weight: fn(f64, f64) -> f64,
) -> Result<Test> {
    let n = sample(values, 3, who)?.len();
    if lags <= fitted {
        return Err(Error::argument(format!(
            "{who} has no degrees of freedom with {} and {}",
            count(lags, "lag"),
            count(fitted, "fitted term")
        ))
        .with_help(format!("use at least {}", count(fitted + 1, "lag"))));
    }
    let terms = correlations(values, lags, who)?.into_iter().zip(1..);
    let q = terms.map(|(r, lag)| weight(n as f64, f64::from(lag)) * r * r).sum();
    let findings = ["the values are autocorrelated", "the values could be white noise"];
    Ok(Test::new(name, q, chi_square_tail(q, lags - fitted), findings)
        .detail("lags", lags)
        .df(lags - fitted)
        .detail("n", n))
}

/// The autocorrelations, provided that each of them exists.
fn correlations(values: &[f64], lags: usize, who: &str) -> Result<Vec<f64>> {
    check_lags(values, lags, who)?;
    let r = acf(values, lags);
    match r.iter().position(|r| r.is_nan()) {
        None => Ok(r),
        Some(index) => Err(Error::data(format!(
            "{who} finds no two values that are {} apart",
            count(index + 1, "step")
        ))
        .with_help("fill() the gaps, or aggregate() to a coarser step")),
    }
}
