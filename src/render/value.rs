//! Any value as text.

use super::number::significant;
use super::{Style, record, report, table};
use crate::error::count;
use crate::report::Value;

/// The value as `print` shows it.
pub fn value(value: &Value, style: Style) -> String {
    match value {
        Value::Null => String::new(),
        Value::Text(text) => style.clean(text),
        Value::Series(series) => record::frame(&series.clone().into(), style),
        Value::Frame(frame) => record::frame(frame, style),
        Value::Table(content) => table::table(content, style),
        Value::Report(content) => report::report(content, style),
        _ => style.clean(&inline(value)),
    }
}

/// The value as it goes into a string.
pub fn as_text(content: &Value, style: Style) -> String {
    match content {
        Value::Text(text) => text.clone(),
        Value::List(_) | Value::Map(_) => inline(content),
        _ => value(content, style),
    }
}

/// The value on one line, as a script would write it, with every digit.
pub fn inline(value: &Value) -> String {
    one_line(value, |x| format!("{x:?}"))
}

/// The value on one line for a reader: bare text, and four digits.
pub fn summary(value: &Value) -> String {
    match value {
        Value::Text(text) => text.clone(),
        _ => one_line(value, significant),
    }
}

fn one_line(value: &Value, number: fn(f64) -> String) -> String {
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
        Value::Series(series) => format!("<{}>", record::heading(&series.clone().into())),
        Value::Frame(frame) => format!("<{}>", record::heading(frame)),
        Value::Table(table) => format!("<table of {}>", count(table.len(), "row")),
        Value::Plot(plot) => format!("<plot of {}>", count(plot.panels.len(), "panel")),
        Value::Report(report) => format!("<{}>", report.title),
    }
}

/// A map's key, in quotes unless it is a plain name.
fn key(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if plain { name.to_string() } else { format!("{name:?}") }
}
