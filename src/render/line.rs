//! Any value on one line.

use crate::error::count;
use crate::report::{Value, significant};
use crate::series::{Frame, Series};

/// The value on one line, as a script would write it, with every digit.
pub fn inline(value: &Value) -> String {
    one_line(value, exact)
}

/// The value on one line for a reader: bare text, and four digits.
pub fn summary(value: &Value) -> String {
    match value {
        Value::Text(text) => text.clone(),
        _ => one_line(value, significant),
    }
}

/// The value with each number as `number` writes it.
pub(super) fn one_line(value: &Value, number: fn(f64) -> String) -> String {
    match value {
        Value::Null => "()".to_string(),
        Value::Bool(flag) => flag.to_string(),
        Value::Int(whole) => whole.to_string(),
        Value::Number(x) => number(*x),
        Value::Text(text) => format!("{text:?}"),
        Value::List(items) => {
            format!(
                "[{}]",
                items.iter().map(|item| one_line(item, number)).collect::<Vec<_>>().join(", ")
            )
        }
        Value::Map(entries) if entries.is_empty() => "#{}".to_string(),
        Value::Map(entries) => {
            let entry = |(name, value): &(String, Value)| {
                format!("{}: {}", key(name), one_line(value, number))
            };
            format!("#{{ {} }}", entries.iter().map(entry).collect::<Vec<_>>().join(", "))
        }
        Value::Series(series) => format!("<{}>", heading(&series.clone().into())),
        Value::Frame(frame) => format!("<{}>", heading(frame)),
        Value::Table(table) => format!("<table of {}>", count(table.len(), "row")),
        Value::Plot(plot) => format!("<plot of {}>", count(plot.panels.len(), "panel")),
        Value::Report(report) => format!("<{}>", report.title),
    }
}

/// A map's key, in quotes unless it is a plain name.
pub(super) fn key(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if plain { name.to_string() } else { format!("{name:?}") }
}

/// A number with every digit.
pub(super) fn exact(x: f64) -> String {
    format!("{x:?}")
}

/// What a frame or series holds, in one line.
pub(super) fn heading(frame: &Frame) -> String {
    let (head, calendar) = (&frame.columns()[0], frame.calendar());
    let name = match frame.columns() {
        [only] => only.name().to_string(),
        several => count(several.len(), "column"),
    };
    let values = count(head.len(), &format!("{} value", calendar.frequency.name()));
    let values = match frame.units() {
        Some(units) => format!("{values} in {units}"),
        None => values,
    };
    let span = match calendar.is_dated() {
        true => format!("{} to {}", head.start(), head.end()),
        false => format!("period {}", calendar.period()),
    };
    match frame.columns().iter().map(Series::missing).sum() {
        0 => format!("{name}: {values}, {span}"),
        gaps => format!("{name}: {values}, {span}, {}", count(gaps, "gap")),
    }
}
