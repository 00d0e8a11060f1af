//! Tests for and against a unit root.

use nalgebra::DVector;

use super::outcome::Test;
use super::sample::sample;
use super::tables::{interpolate, polynomial};
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::matrix::{Matrix, Regression, regress};
use crate::numeric::normal;
use crate::stats::correlation::check_lags;
use crate::stats::moments;

/// What a stationary series would vary about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Deterministic {
    /// A constant.
    Level,
    /// A straight line.
    Trend,
}

impl Deterministic {
    fn terms(self) -> usize {
        if self == Self::Level { 1 } else { 2 }
    }

    fn name(self) -> &'static str {
        if self == Self::Level { "a level" } else { "a linear trend" }
    }

    /// Regresses `response` at `steps` on these terms and on `others` columns from `other`.
    /// It is `None` if the fit is exact or its columns are collinear.
    fn regress(
        self,
        steps: &[usize],
        response: impl Fn(usize) -> f64,
        others: usize,
        other: impl Fn(usize, usize) -> f64,
    ) -> Option<Regression> {
        let design =
            Matrix::from_fn(steps.len(), others + self.terms(), |row, column| {
                match column.checked_sub(others) {
                    None => other(steps[row], column),
                    Some(0) => 1.0,
                    Some(_) => steps[row] as f64,
                }
            });
        let response = DVector::from_fn(steps.len(), |row, _| response(steps[row]));
        regress(&design, &response).filter(|fit| fit.residuals.norm() > 1e-10 * response.norm())
    }
}

/// The values less their mean, in sds, so that neither units nor a datum matter.
fn standardised(values: &[f64]) -> Vec<f64> {
    let (mean, sd) = (moments::mean(values), moments::sd(values));
    values.iter().map(|value| (value - mean) / sd).collect()
}

fn no_noise(who: &str) -> Error {
    Error::data(format!("{who} finds no noise to test: the series follows an exact rule"))
        .with_help("a straight line or a pure cycle needs no test; plot() it to see")
}

/// The augmented Dickey-Fuller test, whose null hypothesis is a unit root. `lags` defaults to the
/// cube root of n - 1. Steps whose lags touch a gap are left out.
pub fn adf(values: &[f64], about: Deterministic, lags: Option<usize>) -> Result<Test> {
    let n = sample(values, 6, "adf")?.len();
    let lags = lags.unwrap_or_else(|| (libm::cbrt(n as f64 - 1.0) + 1e-9) as usize);
    check_lags(values, lags, "adf")?;
    let y = standardised(values);
    let complete = |&step: &usize| y[step - lags - 1..=step].iter().all(|value| !value.is_nan());
    let steps: Vec<usize> = (lags + 1..y.len()).filter(complete).collect();
    let terms = 1 + lags + about.terms();
    limits::check("the size of adf's regression", steps.len() * terms, limits::REGRESSION_CELLS)?;
    if steps.len() <= terms {
        return Err(Error::data(format!(
            "adf with {} estimates {terms} terms, but has only {}",
            count(lags, "lag"),
            count(steps.len(), "usable step")
        ))
        .with_help("use fewer lags or a longer series, or fill() its gaps"));
    }
    let change = |step: usize| y[step] - y[step - 1];
    let past = |step: usize, lag: usize| if lag == 0 { y[step - 1] } else { change(step - lag) };
    let fit = about.regress(&steps, change, 1 + lags, past).ok_or_else(|| no_noise("adf"))?;
    let variance = fit.residuals.norm_squared() / (steps.len() - terms) as f64;
    let tau = fit.coefficients[0] / (variance * fit.unscaled_covariance[(0, 0)]).sqrt();
    let stationary =
        format!("there is no unit root: the series is stationary about {}", about.name());
    Ok(Test::new(
        format!("Augmented Dickey-Fuller test, about {}", about.name()),
        tau,
        dickey_fuller_tail(tau, about),
        [&stationary, "a unit root cannot be ruled out: the series may need differencing"],
    )
    .detail("lags", lags)
    .detail("n", steps.len()))
}

/// MacKinnon's (1994) approximation to the asymptotic distribution. Its two polynomials meet at
/// `joint`, and turn back outside `low..high`.
fn dickey_fuller_tail(tau: f64, about: Deterministic) -> f64 {
    let ([low, joint, high], left, right) = match about {
        Deterministic::Level => (
            [-18.83, -1.61, 2.74],
            [2.1659, 1.4412, 0.038269],
            [1.7339, 0.93202, -0.12745, -0.010368],
        ),
        Deterministic::Trend => (
            [-16.18, -2.89, 0.7],
            [3.2512, 1.6047, 0.049588],
            [2.5261, 0.61654, -0.37956, -0.060285],
        ),
    };
    match tau {
        _ if tau > high => 1.0,
        _ if tau > joint => normal::cdf(polynomial(tau, &right)),
        _ => normal::cdf(polynomial(tau.max(low), &left)),
    }
}

/// The KPSS test, whose null hypothesis is stationarity. `lags`, the width of Bartlett's window,
/// defaults to `4 (n / 100)^(1/4)`. The p-value is from the paper's table, so within 0.01 to 0.1.
pub fn kpss(values: &[f64], about: Deterministic, lags: Option<usize>) -> Result<Test> {
    let n = sample(values, 4, "kpss")?.len();
    let lags = lags.unwrap_or_else(|| (4.0 * (n as f64 / 100.0).sqrt().sqrt()) as usize);
    check_lags(values, lags, "kpss")?;
    let y = standardised(values);
    let steps: Vec<usize> = (0..y.len()).filter(|&step| !y[step].is_nan()).collect();
    let fit =
        about.regress(&steps, |step| y[step], 0, |_, _| 0.0).ok_or_else(|| no_noise("kpss"))?;
    let residuals = fit.residuals.as_slice();
    let weighted = |lag: usize| {
        let products: f64 = residuals.iter().zip(&residuals[lag..]).map(|(a, b)| a * b).sum();
        products * if lag == 0 { 1.0 } else { 2.0 * (1.0 - lag as f64 / (lags + 1) as f64) }
    };
    let (mut running, mut squares) = (0.0, 0.0);
    for residual in residuals {
        running += residual;
        squares += running * running;
    }
    let statistic = squares / (n as f64 * (0..=lags).map(weighted).sum::<f64>());
    let table = match about {
        Deterministic::Level => [(0.347, 0.1), (0.463, 0.05), (0.574, 0.025), (0.739, 0.01)],
        Deterministic::Trend => [(0.119, 0.1), (0.146, 0.05), (0.176, 0.025), (0.216, 0.01)],
    };
    let about = about.name();
    let mut test = Test::new(
        format!("KPSS test, about {about}"),
        statistic,
        interpolate(statistic, &table),
        [
            &format!("the series is not stationary about {about}"),
            &format!("the series could be stationary about {about}"),
        ],
    );
    if statistic < table[0].0 {
        test.verdict += " The table ends at 0.1; the p-value is larger.";
    } else if statistic > table[3].0 {
        test.verdict += " The table ends at 0.01; the p-value is smaller.";
    }
    Ok(test.detail("lags", lags).detail("n", n))
}
