//! A fitted model's equations, with the signs written out.

use super::effect::Effect;
use super::process::Process;
use super::sarimax::Sarimax;
use crate::numeric::polynomial::{self, factor};
use crate::report::significant;

/// The lines that define the model of the series called `name`.
pub fn equations(model: &Sarimax, name: &str) -> Vec<String> {
    let (noise, at) = (&model.noise, |lag| model.transform.formula(&lagged(name, lag)));
    if let Some(constant) = constant(model) {
        let past = polynomial::terms(&noise.ar_operator()).into_iter().skip(1);
        let shocks = polynomial::terms(&noise.ma_operator()).into_iter();
        let terms = std::iter::once((constant, String::new()))
            .chain(past.map(|(lag, weight)| (-weight, at(lag))))
            .chain(shocks.map(|(lag, weight)| (weight, lagged("e", lag))));
        return vec![format!("{} = {}", at(0), sum(terms))];
    }
    let mut terms = Vec::new();
    terms.extend(noise.mean.map(|mean| (mean, String::new())));
    terms.extend(noise.drift.map(|drift| (drift, "t".to_string())));
    terms.extend(model.effects.iter().map(effect_term));
    if terms.is_empty() {
        return vec![operator_form(noise, &at(0))];
    }
    terms.push((1.0, lagged("n", 0)));
    vec![format!("{} = {}", at(0), sum(terms)), operator_form(noise, &lagged("n", 0))]
}

/// The constant of a plain ARMA model written as a recursion. It is not the mean.
pub fn constant(model: &Sarimax) -> Option<f64> {
    let noise = &model.noise;
    let is_plain =
        model.effects.is_empty() && noise.drift.is_none() && noise.order().seasonal() == [0; 3];
    noise.mean.filter(|_| is_plain).map(|mean| mean * noise.ar_operator().iter().sum::<f64>())
}

fn operator_form(process: &Process, subject: &str) -> String {
    let differencing = process.differencing;
    let difference = |lag: usize, times: usize| match (times, bracket(&factor(-1.0, &[1.0], lag))) {
        (0, _) => String::new(),
        (1, once) => once,
        (_, once) => format!("{once}^{times}"),
    };
    let [ar, ma, sar, sma] = [0, 1, 2, 3].map(|place| bracket(&process.polynomial(place)));
    let regular = difference(1, differencing.regular);
    let seasonal = difference(differencing.period, differencing.seasonal);
    let side = |operators: String, of: &str| format!("{operators} {of}").trim().to_string();
    let left = side([ar, sar, regular, seasonal].concat(), subject);
    format!("{left} = {}", side([ma, sma].concat(), "e[t]"))
}

fn effect_term(effect: &Effect) -> (f64, String) {
    let mut input = effect.transform.formula(&lagged(effect.name(), effect.delay));
    // Differences remove the centre's level, but not its slope.
    let [level, slope] = effect.centre;
    if slope != 0.0 {
        input = format!("({})", sum([(1.0, input), (-slope, "t".to_string())]));
    } else if level != 0.0 {
        input = format!("({})", sum([(1.0, input), (-level, String::new())]));
    }
    match (&effect.numerator[..], bracket(&effect.denominator())) {
        (&[weight], below) if below.is_empty() => (weight, input),
        (&[weight], below) => (weight, format!("/ {below} {input}")),
        (above, below) if below.is_empty() => (1.0, format!("{} {input}", bracket(above))),
        (above, below) => (1.0, format!("{} / {below} {input}", bracket(above))),
    }
}

fn lagged(name: &str, lag: usize) -> String {
    if lag == 0 { format!("{name}[t]") } else { format!("{name}[t-{lag}]") }
}

/// A polynomial in B, in brackets; nothing if it is 1.
fn bracket(polynomial: &[f64]) -> String {
    let power = |lag: usize| match lag {
        0 => String::new(),
        1 => "B".to_string(),
        _ => format!("B^{lag}"),
    };
    match &polynomial::terms(polynomial)[..] {
        [(0, 1.0)] => String::new(),
        terms => format!("({})", sum(terms.iter().map(|&(lag, weight)| (weight, power(lag))))),
    }
}

/// Weights times symbols, joined by their signs.
fn sum(terms: impl IntoIterator<Item = (f64, String)>) -> String {
    let mut text = String::new();
    for (weight, symbol) in terms {
        text += match (text.is_empty(), weight < 0.0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let term = match weight.abs() {
            size if symbol.is_empty() => significant(size),
            1.0 if !symbol.starts_with('/') => symbol,
            size => format!("{} {symbol}", significant(size)),
        };
        text.push_str(&term);
    }
    text
}
