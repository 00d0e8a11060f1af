//! Making values, ordering them, and giving them as JSON.

use std::cmp::Ordering;
use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::{Plot, Report, Table, Value};
use crate::series::{Frame, Series, Units};

impl Value {
    /// Named values, in the order given.
    pub fn map<K: Into<String>, V: Into<Value>>(entries: impl IntoIterator<Item = (K, V)>) -> Self {
        Self::Map(entries.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
    }

    /// The value itself under a single name, as for one site, and a map by name under several.
    pub fn by_name<V: Into<Value>>(names: &[String], values: impl IntoIterator<Item = V>) -> Self {
        let mut values = values.into_iter();
        match names {
            [_] => values.next().map_or(Self::Null, Into::into),
            _ => Self::map(names.iter().cloned().zip(values)),
        }
    }

    /// A seasonal coefficient: an array from the first season, or a number where there is one season.
    pub fn seasonal(values: &[f64]) -> Self {
        if let [only] = values { Self::Number(*only) } else { values.into() }
    }

    /// A frame of one column as a series, and any other as it is.
    pub fn record(frame: Frame) -> Self {
        if let [only] = frame.columns() { Self::Series(only.clone()) } else { Self::Frame(frame) }
    }

    /// The value as a number, if it is one.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Int(value) => Some(*value as f64),
            Self::Number(value) => Some(*value),
            _ => None,
        }
    }

    /// Whether it is nothing, or a missing number.
    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Null) || self.number().is_some_and(f64::is_nan)
    }

    /// Whether it is one plain value, as a table's cell is.
    pub fn is_cell(&self) -> bool {
        matches!(self, Self::Null | Self::Bool(_) | Self::Int(_) | Self::Number(_) | Self::Text(_))
    }

    /// Whether it is a record, table, plot or report, or has one somewhere within it.
    pub fn holds_results(&self) -> bool {
        match self {
            Self::List(items) => items.iter().any(Self::holds_results),
            Self::Map(entries) => entries.iter().any(|(_, value)| value.holds_results()),
            other => !other.is_cell(),
        }
    }

    /// The order for sorting: numbers, then text, then false and true, then all else as equal.
    pub(super) fn order(&self, other: &Self) -> Ordering {
        let rank = |value: &Self| {
            (
                value.number().is_none(),
                !matches!(value, Self::Text(_)),
                !matches!(value, Self::Bool(_)),
            )
        };
        match (self, other, self.number().zip(other.number())) {
            (_, _, Some((a, b))) => a.total_cmp(&b),
            (Self::Text(a), Self::Text(b), _) => a.cmp(b),
            (Self::Bool(a), Self::Bool(b), _) => a.cmp(b),
            _ => rank(self).cmp(&rank(other)),
        }
    }

    /// The value as JSON at full precision. A number that is missing or infinite is `null`.
    pub fn to_json(&self) -> Json {
        let object = |entries: &[(String, Value)]| {
            Json::Object(
                entries.iter().map(|(name, value)| (name.clone(), value.to_json())).collect(),
            )
        };
        match self {
            Self::Null => Json::Null,
            Self::Bool(value) => json!(value),
            Self::Int(value) => json!(value),
            Self::Number(value) => json!(value),
            Self::Text(value) => json!(value),
            Self::List(values) => values.iter().map(Self::to_json).collect(),
            Self::Map(entries) => object(entries),
            Self::Series(s) => {
                json!({ "name": s.name(), "start": s.start(), "end": s.end(), "period": s.period(), "len": s.len(), "missing": s.missing(), "values": s.values() })
            }
            Self::Frame(frame) => {
                let head = &frame.columns()[0];
                let columns: serde_json::Map<_, _> = frame
                    .columns()
                    .iter()
                    .map(|s| (s.name().to_string(), json!(s.values())))
                    .collect();
                json!({ "names": frame.names(), "start": head.start(), "end": head.end(), "period": head.period(), "len": head.len(), "columns": columns })
            }
            Self::Table(table) => (0..table.len()).map(|row| object(&table.row(row))).collect(),
            Self::Plot(plot) => json!(**plot),
            Self::Report(report) => object(&report.fields),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => |$value:ident| $result:expr,)*) => {$(
        impl From<$source> for Value {
            fn from($value: $source) -> Self {
                $result
            }
        }
    )*};
}

value_from! {
    bool => |value| Self::Bool(value),
    i64 => |value| Self::Int(value),
    usize => |value| Self::Int(value as i64),
    f64 => |value| Self::Number(value),
    String => |value| Self::Text(value),
    &str => |value| Self::Text(value.to_string()),
    Series => |value| Self::Series(value),
    Frame => |value| Self::Frame(value),
    Table => |value| Self::Table(Arc::new(value)),
    Plot => |value| Self::Plot(Arc::new(value)),
    Report => |value| Self::Report(Arc::new(value)),
}

/// The field `units`, which is `()` where there are none.
impl From<Option<&Units>> for Value {
    fn from(units: Option<&Units>) -> Self {
        units.map_or(Self::Null, |units| units.name().into())
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(values: Vec<T>) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Value> + Clone> From<&[T]> for Value {
    fn from(values: &[T]) -> Self {
        values.to_vec().into()
    }
}
