//! An output and its inputs: prewhitened cross-correlations, impulse weights, the noise, and a
//! suggested transfer function.

use super::suggestion::{
    call_code, check_given_lags, conclude, seasonal_code, shared_options, triple,
};
use crate::control;
use crate::error::Result;
use crate::models::forecasters::arima::{Effect, Sarimax};
use crate::models::forecasters::tfn::{Prewhitened, Tfn, Transfer, feedback_warning};
use crate::report::{Block, Format, Panel, Plot, Report, Table, Value};
use crate::series::Series;
use crate::stats::correlation::{Z_95, ccf};
use crate::stats::moments::{present_count, sd};
use crate::stats::plots::{acf_panel, ccf_panel, pacf_panel};

/// Identifies how `output` answers to the inputs of `spec`, over `lags` lags if that is given.
pub fn identify_transfer(output: &Series, spec: &Tfn, lags: Option<usize>) -> Result<Report> {
    check_given_lags(output, lags)?;
    let lags = lags.unwrap_or((present_count(output.values()) / 4).clamp(1, 12));
    let fitted = control::quietly(|| spec.estimate(output))?;
    let model = &fitted.model;
    let names: Vec<String> = model.effects.iter().map(|effect| effect.name().to_string()).collect();
    let title = format!("Identification of {} from {}", output.name(), names.join(", "));
    let mut report = Report::new("identification", title);
    let (mut inputs, mut warnings) = (Vec::new(), Vec::new());
    for (place, transfer) in spec.transfers.iter().enumerate() {
        let whitened = Prewhitened::new(model, place, transfer, output)?;
        warnings.extend(feedback_warning(&names[place], &whitened.alpha, &whitened.beta, lags));
        inputs.push(Response::of(&model.effects[place], &whitened, lags));
    }
    report.blocks.extend(inputs.iter().flat_map(Response::blocks));
    for (name, field) in FIELDS {
        report.field(name, Value::by_name(&names, inputs.iter().map(field)));
    }
    let mut panels: Vec<Panel> = inputs.into_iter().map(|input| input.panel).collect();
    let (order, noise) = (model.noise.order(), model.noise_of(output)?);
    let differences = order.differencing.apply(&noise);
    if model.noise.sigma2 > 0.0 {
        let which = if order.differencing.count() > 0 { "differenced noise" } else { "noise" };
        let sets = [("noise", &differences[..])];
        let lags = lags.max(order.differencing.period).min(present_count(&differences) - 1);
        let of_noise = [
            acf_panel(format!("Autocorrelation of the {which}"), &sets, lags),
            pacf_panel(format!("Partial autocorrelation of the {which}"), &sets, lags),
        ];
        report.block(Block::Plot(Plot::new(of_noise.to_vec())));
        panels.extend(of_noise);
    }
    report
        .text(format!(
            "The noise is what the transfer leaves of the output. It suggests arima{order}."
        ))
        .field("plot", Plot::new(panels))
        .field("noise", &order.regular()[..])
        .field("seasonal", &order.seasonal()[..]);
    conclude(&mut report, fitted.transfer_table(), suggestion(model, spec), warnings);
    Ok(report)
}

/// How the output answers to one input, once both are prewhitened.
struct Response {
    input: String,
    /// The filter, as scripts write it.
    prewhitening: String,
    /// At lags `-lags..=lags`.
    correlations: Vec<f64>,
    /// The 95% limit of a correlation.
    limit: f64,
    /// At lags `0..=lags`.
    weights: Vec<f64>,
    sd_alpha: f64,
    sd_beta: f64,
    decay_order: usize,
    direct_lags: usize,
    delay: usize,
    panel: Panel,
}

/// A field that each input has.
type Field = (&'static str, fn(&Response) -> Value);

const FIELDS: [Field; 10] = [
    ("plot", |input| Plot::from(input.panel.clone()).into()),
    ("impulse", |input| input.impulse_table().into()),
    ("ccf", |input| input.ccf_table().into()),
    ("weights", |input| input.weights.clone().into()),
    ("prewhitening", |input| input.prewhitening.as_str().into()),
    ("sd_alpha", |input| input.sd_alpha.into()),
    ("sd_beta", |input| input.sd_beta.into()),
    ("r", |input| input.decay_order.into()),
    ("s", |input| input.direct_lags.into()),
    ("b", |input| input.delay.into()),
];

impl Response {
    fn of(effect: &Effect, whitened: &Prewhitened, lags: usize) -> Self {
        let Prewhitened { process, alpha, beta } = whitened;
        let (name, [decay_order, direct_lags, delay]) = (effect.name(), effect.orders());
        Self {
            input: name.to_string(),
            prewhitening: format!("arima{}", process.order()),
            correlations: ccf(alpha, beta, lags),
            limit: Z_95 / (present_count(alpha) as f64).sqrt(),
            weights: whitened.weights(lags),
            sd_alpha: sd(alpha),
            sd_beta: sd(beta),
            decay_order,
            direct_lags,
            delay,
            panel: ccf_panel(
                format!("Prewhitened cross-correlation with {name}"),
                alpha,
                beta,
                lags,
            ),
        }
    }

    fn lags(&self) -> usize {
        self.correlations.len() / 2
    }

    fn impulse_table(&self) -> Table {
        let leading = &self.correlations[self.lags()..];
        Table::new(format!("Impulse weights of {}", self.input))
            .column("lag", 0..=self.lags())
            .formatted("r", Format::Decimals(3), leading.to_vec())
            .column("weight", self.weights.clone())
            .column("significant", leading.iter().map(|r| r.abs() > self.limit))
    }

    fn ccf_table(&self) -> Table {
        let lags = self.lags() as i64;
        Table::new("").column("lag", -lags..=lags).column("r", self.correlations.clone())
    }

    fn blocks(&self) -> [Block; 4] {
        let Self { input, prewhitening, decay_order, direct_lags, delay, .. } = self;
        [
            Block::Text(format!(
                "Both series are filtered by the model of {input}, {prewhitening}. At a positive lag {input} leads."
            )),
            Block::Plot(self.panel.clone().into()),
            Block::Table(self.impulse_table()),
            Block::Text(format!(
                "The best shape for {input} has a delay of b = {delay}, s = {direct_lags} further direct lags, and a decay of order r = {decay_order}."
            )),
        ]
    }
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
    options.extend(spec.common.fast.then(|| "fast: true".to_string()));
    call_code("tfn", vec![inputs], &options)
}
