//! An output and its inputs: prewhitened cross-correlations, impulse weights, the noise, and a
//! suggested transfer function.

use super::{call_code, conclude, seasonal_code, shared_options, triple};
use crate::error::Result;
use crate::models::arima::{Effect, Sarimax};
use crate::models::tfn::{Prewhitened, Tfn, Transfer, feedback_warning};
use crate::report::{Block, Format, Plot, Report, Table, Value};
use crate::series::Series;
use crate::stats::correlation::{Z_95, ccf, check_lags};
use crate::stats::moments::{present_count, sd};
use crate::stats::plots::{acf_panel, ccf_panel, pacf_panel};
use crate::study::forecast::by_site;

/// Identifies how `output` answers to the inputs of `spec`, over `lags` lags if that is given.
pub fn identify_transfer(output: &Series, spec: &Tfn, lags: Option<usize>) -> Result<Report> {
    lags.iter().try_for_each(|&lags| check_lags(output.values(), lags, "identify"))?;
    let lags = lags.unwrap_or((present_count(output.values()) / 4).clamp(1, 12));
    let fitted = spec.estimate(output, &mut Vec::new())?;
    let model = &fitted.model;
    let names: Vec<String> = model.effects.iter().map(|effect| effect.name().to_string()).collect();
    let title = format!("Identification of {} from {}", output.name(), names.join(", "));
    let mut report = Report::new("identification", title);
    let (mut parts, mut panels, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    for (place, transfer) in spec.transfers.iter().enumerate() {
        let whitened = Prewhitened::new(model, place, transfer, output)?;
        warnings.extend(feedback_warning(&names[place], &whitened.alpha, &whitened.beta, lags));
        let part = input_report(&model.effects[place], &whitened, lags);
        report.blocks.extend(part.blocks.iter().cloned());
        panels.extend(part.main_plot().into_iter().flat_map(|plot| plot.panels.clone()));
        parts.push(part);
    }
    for (name, _) in &parts[0].fields {
        let values = parts.iter().map(|part| part.get(name).cloned().unwrap_or(Value::Null));
        report.field(name, by_site(&names, values.collect()));
    }
    let (order, noise) = (model.noise.order(), model.noise_of(output)?);
    let differences = order.differencing.apply(&noise);
    if model.noise.sigma2 > 0.0 {
        let which = if order.differencing.count() > 0 { "differenced noise" } else { "noise" };
        let sets = [("noise", &differences[..])];
        let lags = lags.max(order.differencing.period).min(present_count(&differences) - 1);
        let of_noise = [
            acf_panel(format!("ACF of the {which}"), &sets, lags),
            pacf_panel(format!("PACF of the {which}"), &sets, lags),
        ];
        report.block(Block::Plot(Plot { panels: of_noise.to_vec() }));
        panels.extend(of_noise);
    }
    report
        .text(format!(
            "The noise is what the transfer leaves of the output. It suggests arima{order}."
        ))
        .field("plot", Plot { panels })
        .field("noise", &order.regular()[..])
        .field("seasonal", &order.seasonal()[..]);
    conclude(&mut report, fitted.transfer_table(), suggestion(model, spec), warnings);
    Ok(report)
}

fn input_report(effect: &Effect, whitened: &Prewhitened, lags: usize) -> Report {
    let Prewhitened { process, alpha, beta } = whitened;
    let (name, [r, s, b]) = (effect.name(), effect.orders());
    let (correlations, weights) = (ccf(alpha, beta, lags), whitened.weights(lags));
    let limit = Z_95 / (present_count(alpha) as f64).sqrt();
    let leading = &correlations[lags..];
    let table = Table::new(format!("Impulse weights of {name}"))
        .column("lag", 0..=lags)
        .formatted("r", Format::Decimals(3), leading.to_vec())
        .column("weight", weights.clone())
        .column("significant", leading.iter().map(|r| r.abs() > limit));
    let both_ways = Table::new("")
        .column("lag", -(lags as i64)..=lags as i64)
        .column("r", correlations.clone());
    let prewhitening = format!("arima{}", process.order());
    let mut report = Report::new("identification", name);
    report
        .text(format!("Both series are filtered by the model of {name}, {prewhitening}. At a positive lag {name} leads."))
        .plot("plot", ccf_panel(format!("Prewhitened cross-correlation with {name}"), alpha, beta, lags).into())
        .table("impulse", table)
        .text(format!(
            "The best shape for {name} has a delay of b = {b}, s = {s} further direct lags, and a decay of order r = {r}."
        ))
        .field("ccf", both_ways)
        .field("weights", weights)
        .field("prewhitening", prewhitening)
        .field("sd_alpha", sd(alpha))
        .field("sd_beta", sd(beta))
        .field("r", r)
        .field("s", s)
        .field("b", b);
    report
}

fn suggestion(model: &Sarimax, spec: &Tfn) -> String {
    let transfer = |(effect, given): (&Effect, &Transfer)| {
        let [r, s, b] = effect.orders();
        let mut options = vec![format!("r: {r}, s: {s}, b: {b}")];
        options.extend(match given.transform.map(|own| shared_options(own, None)) {
            Some(own) if own.is_empty() => vec!["transform: \"none\"".to_string()],
            own => own.unwrap_or_default(),
        });
        options.extend((!given.differenced).then(|| "difference: false".to_string()));
        call_code("transfer", vec![effect.name().to_string()], &options)
    };
    let transfers: Vec<String> = model.effects.iter().zip(&spec.transfers).map(transfer).collect();
    let inputs = if let [only] = &transfers[..] {
        only.clone()
    } else {
        format!("[{}]", transfers.join(", "))
    };
    let order = model.noise.order();
    let mut options = vec![format!("noise: {}", triple(order.regular()))];
    options.extend(seasonal_code(order).map(|seasonal| format!("seasonal: {seasonal}")));
    options.extend(shared_options(spec.common.transform, spec.common.period));
    call_code("tfn", vec![inputs], &options)
}
