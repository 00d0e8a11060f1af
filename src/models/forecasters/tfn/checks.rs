//! Prewhitening, and the tests that hold an output or its residuals against a whitened input.

use super::spec::Transfer;
use crate::control;
use crate::error::Result;
use crate::models::forecasters::arima::{
    Common, Differencing, Effect, Objective, Outline, Process, Sarimax,
};
use crate::numeric::digits::visible;
use crate::numeric::normal;
use crate::series::{Series, Transform, TransformSpec};
use crate::stats::correlation::ccf;
use crate::stats::distributions::chi_square_tail;
use crate::stats::hypothesis::{LEVEL, Test};
use crate::stats::moments::{mean, present_count, sd};

/// An input and an output after the filter that turns the input into white noise.
#[derive(Debug, Clone)]
pub struct Prewhitened {
    /// The input's model, whose inverse is the filter.
    pub process: Process,
    /// The input, on the record's calendar.
    pub alpha: Vec<f64>,
    /// The output, likewise.
    pub beta: Vec<f64>,
}

impl Prewhitened {
    /// For the input at `place` in `model`, which came from `transfer`.
    pub fn new(
        model: &Sarimax,
        place: usize,
        transfer: &Transfer,
        record: &Series,
    ) -> Result<Self> {
        let effect = &model.effects[place];
        let input = effect.scaled_input(record)?;
        // An output that wanders must be differenced even if the input need not be.
        let needed = model.noise.differencing.regular;
        let process = match &effect.process {
            Some(own) if own.differencing.regular >= needed => own.clone(),
            own => {
                let period = own.as_ref().map(|process| process.differencing.period);
                let common = Common { period, ..Common::new(TransformSpec::None) };
                transfer.own_model(&input, &common, Some(needed))?
            }
        };
        // The filter starts from no shocks, so it is estimated on the same terms where it can be.
        let process = by_least_squares(&process, &input).unwrap_or(process);
        let beta = whiten(&process, model.transform.apply(record)?.values());
        Ok(Self { alpha: whiten(&process, input.values()), beta, process })
    }

    /// The first estimates of the impulse response, at lags `0..=lags`.
    pub fn weights(&self, lags: usize) -> Vec<f64> {
        let scale = sd(&self.beta) / sd(&self.alpha);
        ccf(&self.alpha, &self.beta, lags)[lags..].iter().map(|r| r * scale).collect()
    }
}

fn by_least_squares(process: &Process, input: &Series) -> Result<Process> {
    let outline = Outline {
        transform: Transform::None,
        differencing: Differencing::none(process.differencing.period),
        mean: false,
        drift: false,
        effects: Vec::new(),
        objective: Objective::Css,
        fast: false,
    };
    let differences = input.with_values(centred_differences(process, input.values()))?;
    let mut found = control::quietly(|| outline.fit(&differences, process.order().terms))?.noise;
    found.differencing = process.differencing;
    Ok(found)
}

fn centred_differences(process: &Process, values: &[f64]) -> Vec<f64> {
    let differences = process.differencing.apply(values);
    let centre = mean(&differences);
    differences.iter().map(|value| value - centre).collect()
}

/// `values`, differenced and about their mean, through the inverse of `process`.
fn whiten(process: &Process, values: &[f64]) -> Vec<f64> {
    let differences = centred_differences(process, values);
    [vec![f64::NAN; values.len() - differences.len()], process.conditional_errors(&differences)]
        .concat()
}

/// An input's own one-step errors, on the record's calendar.
pub fn whitened_input(effect: &Effect, record: &Series) -> Result<Vec<f64>> {
    let input = effect.scaled_input(record)?;
    match &effect.process {
        Some(process) => Ok(process.filter(input.values())?.0.scaled),
        None => Ok(input.values().to_vec()),
    }
}

/// Box and Jenkins' S: whether `residuals` still answer to the whitened input, over `lags` lags.
pub fn cross_check(effect: &Effect, alpha: &[f64], residuals: &[f64], lags: usize) -> Test {
    let [r, s, _] = effect.orders();
    let lags = lags.max(effect.reach() + r + 3);
    let (m, df) = (present_count(residuals), lags + 1 - (r + s + 1));
    let squares = ccf(alpha, residuals, lags).into_iter().skip(lags).map(|r| r * r);
    let statistic = m as f64 * squares.filter(|square| !square.is_nan()).sum::<f64>();
    let name = effect.name();
    Test::new(
        format!("Cross-correlation test (S) of {name}"),
        statistic,
        chi_square_tail(statistic, df),
        [
            &format!("the residuals still answer to {name}: try another r, s or b"),
            &format!("the transfer function has taken up the effect of {name}"),
        ],
    )
    .detail("lags", lags)
    .df(df)
    .detail("n", m)
}

/// A warning if `output` leads the whitened input `alpha` by more than chance allows at any of
/// `lags` lags. The level is shared among the lags, or most inputs would be accused.
pub fn feedback_warning(name: &str, alpha: &[f64], output: &[f64], lags: usize) -> Option<String> {
    let pairs = alpha.iter().zip(output).filter(|(a, b)| !a.is_nan() && !b.is_nan()).count();
    let limit = normal::quantile(1.0 - LEVEL / (2 * lags) as f64) / (pairs as f64).sqrt();
    let leads = ccf(alpha, output, lags).into_iter().take(lags).rev().zip(1..);
    let (r, lag) =
        leads.filter(|(r, _)| r.abs() > limit).max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))?;
    let r = visible(r, 2);
    Some(format!(
        "the output leads \"{name}\" (r = {r} at lag -{lag}), a sign of feedback or of a shared cycle, which a transfer function leaves out; varx() models both ways"
    ))
}
