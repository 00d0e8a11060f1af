//! Freshet's values as Rhai holds them, and back.

use std::any::{Any, TypeId};
use std::sync::Arc;

use rhai::{Array, Dynamic, FnPtr, Map};

use super::key_order;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::models::{Model, Spec};
use crate::report::{Plot, Report, Table, Value};
use crate::series::{Frame, Series};
use crate::study::ensemble::Ensemble;

/// A topic's own type, which scripts only pass from one function to another.
pub trait Opaque: Any + Send + Sync {
    /// Its fields and what it prints.
    fn report(&self) -> Report;
}

/// Any `Opaque` type, as Rhai holds it.
#[derive(Clone)]
pub struct Custom(Arc<dyn Opaque>);

impl Custom {
    /// The value, if it is a `T`.
    pub fn downcast<T: Any>(&self) -> Option<&T> {
        (&*self.0 as &dyn Any).downcast_ref()
    }
}

/// What a binding returns.
pub struct Output(pub(super) Dynamic);

impl Output {
    /// The result of a function that only acts.
    pub const NOTHING: Self = Self(Dynamic::UNIT);

    /// A topic's own type.
    pub fn opaque(value: impl Opaque) -> Self {
        Self(Dynamic::from(Custom(Arc::new(value))))
    }
}

impl<T: Into<Value>> From<T> for Output {
    fn from(value: T) -> Self {
        Self(from_value(&value.into()))
    }
}

impl From<Spec> for Output {
    fn from(spec: Spec) -> Self {
        Self(Dynamic::from(spec))
    }
}

impl From<Model> for Output {
    fn from(model: Model) -> Self {
        Self(Dynamic::from(model))
    }
}

/// Freshet's own types, none of which changes in place. The first four have items.
pub fn own_types() -> [TypeId; 9] {
    [
        TypeId::of::<Series>(),
        TypeId::of::<Frame>(),
        TypeId::of::<Arc<Table>>(),
        TypeId::of::<Ensemble>(),
        TypeId::of::<Arc<Plot>>(),
        TypeId::of::<Arc<Report>>(),
        TypeId::of::<Spec>(),
        TypeId::of::<Model>(),
        TypeId::of::<Custom>(),
    ]
}

/// An integer or a float, as a float.
pub fn number(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or_else(|| value.as_int().ok().map(|integer| integer as f64))
}

/// The value as a script sees it.
pub fn from_value(value: &Value) -> Dynamic {
    match value {
        Value::Null => Dynamic::UNIT,
        Value::Bool(flag) => (*flag).into(),
        Value::Int(integer) => (*integer).into(),
        Value::Number(number) => (*number).into(),
        Value::Text(text) => text.into(),
        Value::List(items) => Dynamic::from_array(items.iter().map(from_value).collect()),
        Value::Map(entries) => {
            let entry = |(key, value): &(String, Value)| (key.into(), from_value(value));
            let mut map = Dynamic::from_map(entries.iter().map(entry).collect());
            key_order::set(&mut map, entries.iter().map(|(key, _)| key.clone()).collect());
            map
        }
        Value::Series(series) => Dynamic::from(series.clone()),
        Value::Frame(frame) => Dynamic::from(frame.clone()),
        Value::Table(table) => Dynamic::from(table.clone()),
        Value::Plot(plot) => Dynamic::from(plot.clone()),
        Value::Report(report) => {
            let subject = report.stands_for.as_deref();
            match subject.map(|it| (it.downcast_ref::<Ensemble>(), it.downcast_ref::<Model>())) {
                Some((Some(ensemble), _)) => Dynamic::from(ensemble.clone()),
                Some((_, Some(model))) => Dynamic::from(model.clone()),
                _ => Dynamic::from(report.clone()),
            }
        }
    }
}

/// Any script value as data.
pub fn to_value(value: &Dynamic) -> Result<Value> {
    nested_value(value, 0)
}

fn nested_value(value: &Dynamic, depth: usize) -> Result<Value> {
    if depth > limits::NESTING {
        return Err(Error::limit(format!("the value is nested over {} deep", limits::NESTING))
            .with_help("keep results in flat arrays or in a table"));
    }
    if let Some(items) = value.read_lock::<Array>() {
        crate::control::check()?;
        let items = items.iter().map(|item| nested_value(item, depth + 1));
        return items.collect::<Result<_>>().map(Value::List);
    }
    if let Some(map) = value.read_lock::<Map>() {
        let entries = (key_order::entries(value, &map).into_iter())
            .map(|(key, value)| Ok((key.to_string(), nested_value(value, depth + 1)?)));
        return entries.collect::<Result<_>>().map(Value::Map);
    }
    Ok(flat_value(value))
}

fn flat_value(value: &Dynamic) -> Value {
    (value.as_float().ok().map(Value::Number))
        .or_else(|| value.as_int().ok().map(Value::Int))
        .or_else(|| value.as_bool().ok().map(Value::Bool))
        .or_else(|| value.is_unit().then_some(Value::Null))
        .or_else(|| cast(value).map(Value::Series))
        .or_else(|| cast(value).map(Value::Frame))
        .or_else(|| cast(value).map(Value::Table))
        .or_else(|| cast(value).map(Value::Plot))
        .or_else(|| report_of(value).map(Value::Report))
        .unwrap_or_else(|| Value::Text(value.to_string()))
}

/// A copy of the value, if it is a `T`. Freshet's types are all cheap to copy.
pub fn cast<T: Any + Clone + Send + Sync>(value: &Dynamic) -> Option<T> {
    value.read_lock::<T>().map(|value| value.clone())
}

/// The fields and printed form of a report, model, ensemble, spec or opaque value.
pub fn report_of(value: &Dynamic) -> Option<Arc<Report>> {
    let of_spec = |spec: Spec| {
        let mut report = Report::new("spec", format!("Spec: {}", spec.label()));
        report.field("label", spec.label());
        Arc::new(report)
    };
    cast::<Arc<Report>>(value)
        .or_else(|| cast::<Model>(value).and_then(|model| model.report().ok().cloned()))
        .or_else(|| cast::<Ensemble>(value).map(|ensemble| Arc::new(ensemble.standing_report())))
        .or_else(|| cast::<Custom>(value).map(|custom| Arc::new(custom.0.report())))
        .or_else(|| cast::<Spec>(value).map(of_spec))
}

/// What the value is, in a word.
pub fn kind(value: &Dynamic) -> &'static str {
    if value.is_array() || value.is_map() {
        return value.type_name();
    }
    match flat_value(value) {
        Value::Null => "nothing",
        Value::Bool(_) => "flag",
        Value::Int(_) | Value::Number(_) => "number",
        Value::Series(_) => "series",
        Value::Frame(_) => "frame",
        Value::Table(_) => "table",
        Value::Plot(_) => "plot",
        Value::Report(report) => report.kind,
        _ if value.is::<FnPtr>() => "function",
        _ if value.is_string() || value.is_char() => "text",
        _ => value.type_name(),
    }
}

/// What the value is, for the end of "but it is ...".
pub fn describe(value: &Dynamic) -> String {
    const QUOTED: usize = 40;
    match kind(value) {
        "nothing" => "()".to_string(),
        "flag" | "number" => value.to_string(),
        "text" => {
            format!("the text \"{}\"", value.to_string().chars().take(QUOTED).collect::<String>())
        }
        "array" => format!(
            "an array of {}",
            count(value.as_array_ref().map_or(0, |items| items.len()), "item")
        ),
        kind => with_article(kind),
    }
}

/// The noun after "a" or "an".
pub fn with_article(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" })
}
