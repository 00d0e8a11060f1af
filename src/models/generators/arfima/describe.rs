//! What a fitted `arfima` shows of itself.

use super::parameters::Parameters;
use super::system::Process;
use crate::error::Result;
use crate::models::Basis;
use crate::models::generators::periodic::show_orders;
use crate::models::summary::{criteria, linear_sum, show_coefficients};
use crate::numeric::normal;
use crate::report::{Block, Report, Value, significant};
use crate::series::Transform;

/// As in `(1 - 0.5 B) (1 - B)^0.3 z[t] = e[t]`.
fn equation(process: &Process) -> String {
    let factor = |sign: f64, weights: &[f64]| {
        let power = |lag: usize| if lag == 1 { "B".to_string() } else { format!("B^{lag}") };
        let terms = weights.iter().zip(1..).map(|(weight, lag)| (sign * weight, power(lag)));
        if weights.is_empty() { String::new() } else { format!("({}) ", linear_sum("1", terms)) }
    };
    let (ar, ma) = (factor(-1.0, &process.ar), factor(1.0, &process.ma));
    format!("{ar}(1 - B)^{} z[t] = {ma}e[t],  var(e) = sigma2", significant(process.d))
}

/// The coefficients under their names: `d`, `ar1`, `ar2`, `ma1` and so on.
fn named(process: &Process) -> Vec<(String, f64)> {
    let mut named = vec![("d".to_string(), process.d)];
    for (prefix, weights) in [("ar", &process.ar), ("ma", &process.ma)] {
        named.extend(
            weights.iter().zip(1..).map(|(weight, lag)| (format!("{prefix}{lag}"), *weight)),
        );
    }
    named
}

fn memory_in_words(model: &Parameters, long_run_sd: f64) -> String {
    let hurst = model.process.d + 0.5;
    let certainty = match (model.spec.d, model.se.as_deref()) {
        (Some(_), _) => ", as given".to_string(),
        (None, Some([error, ..])) => {
            let reach = normal::quantile(0.95) * error;
            let (low, high) = ((hurst - reach).max(0.0), (hurst + reach).min(1.0));
            format!(", with 90% limits of {low:.2} and {high:.2}")
        }
        _ => String::new(),
    };
    format!(
        "Hurst's coefficient is d + 0.5 = {hurst:.2}{certainty}. Over all time z has an sd of {long_run_sd:.2}, where the record's is 1."
    )
}

/// As `Fitted::describe`.
pub fn describe(model: &Parameters, basis: &Basis, report: &mut Report) -> Result<()> {
    let (process, transform) = (&model.process, model.transform);
    let (mean, sd) = model.flow_margins().iter().map(|margin| margin.on_scale(transform)).unzip();
    let mut coefficients = vec![("mean".to_string(), mean), ("sd".to_string(), sd)];
    coefficients.extend(named(process).into_iter().map(|(name, value)| (name, vec![value])));
    coefficients.push(("sigma2".to_string(), vec![model.sigma2]));
    report
        .block(Block::Equation(format!("{} = mean + sd z[t]", transform.formula("x[t]"))))
        .block(Block::Equation(equation(process)));
    show_coefficients(report, basis.calendar.frequency, &coefficients);

    let estimated = named(process).into_iter().skip(usize::from(model.spec.d.is_some()));
    let errors: Vec<(String, Value)> = estimated
        .zip(model.se.iter().flatten())
        .map(|((name, _), &se)| (name, se.into()))
        .collect();
    if !errors.is_empty() {
        let facts = errors.iter().map(|(name, se)| (format!("se({name})"), se.clone()));
        report.block(Block::Facts(facts.collect()));
    }
    let long_run_sd = model.long_run_sd()?;
    report
        .field("se", Value::Map(errors))
        .field("sigma2", model.sigma2)
        .field("order", vec![process.ar.len(), process.ma.len()])
        .field("hurst", process.d + 0.5)
        .field("long_run_sd", long_run_sd);
    if let Transform::BoxCox { lambda, .. } = transform {
        report.field("lambda", lambda);
    }
    if let Some(fit) = model.fit {
        report.text(memory_in_words(model, long_run_sd));
        show_orders(&model.candidates, report);
        report.facts(
            criteria(fit.loglik, fit.parameters, fit.nobs).chain([("nobs", fit.nobs.into())]),
        );
    }
    Ok(())
}
