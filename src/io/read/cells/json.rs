//! From JSON to a grid: an array of rows, as `write` gives, or a series or frame from `to_json`.

use std::fmt;

use serde::de::{Deserializer, Error as _, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::grid::Grid;
use super::records::Records;
use crate::error::{Error, Result};
use crate::io::spelling::time_heading;
use crate::series::Calendar;

/// Whether a text starts as JSON does, and as no table does.
pub fn is_json(text: &str) -> bool {
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(2).collect();
    ["{\"", "{}", "[{", "[[", "[]"].contains(&start.as_str())
}

pub fn grid(text: &str) -> Result<Grid> {
    let mut records = Records::default();
    if text.trim_start().starts_with('[') {
        let mut parser = serde_json::Deserializer::from_str(text);
        let rows = parser.deserialize_seq(Rows(&mut records));
        crate::control::check()?;
        rows.and_then(|()| parser.end()).map_err(malformed)?;
    } else {
        let object = parse(text)?;
        let (calendar, columns) = record_in(&object).ok_or_else(|| no_record(&object))?;
        let heading = time_heading(calendar);
        for index in 0..columns.iter().map(|(_, values)| values.len()).max().unwrap_or(0) {
            records.set(&heading, calendar.label(index));
            for (name, values) in &columns {
                set(&mut records, name, values.get(index).unwrap_or(&Value::Null));
            }
            records.end_record()?;
        }
    }
    Ok(records.into_grid())
}

pub fn parse(text: &str) -> Result<Value> {
    serde_json::from_str(text).map_err(malformed)
}

/// Sets a field of the present record to any JSON value.
pub fn set(records: &mut Records, name: &str, value: &Value) {
    match value {
        Value::Null => records.set(name, ""),
        Value::String(text) => records.set(name, text.trim()),
        other => records.set(name, other),
    }
}

const FORMS: &str =
    "read() takes an array of rows, a series or frame from to_json(), or the USGS's JSON";

fn malformed(cause: serde_json::Error) -> Error {
    match cause.is_data() {
        true => Error::data(format!("the JSON is not a table: {cause}")).with_help(FORMS),
        false => Error::data(format!("the JSON is damaged or cut short: {cause}"))
            .with_help("export or download it again"),
    }
}

fn no_record(object: &Value) -> Error {
    match object["format"] == "freshet-model" {
        true => Error::data("the file is a saved model").with_help("open it with load()"),
        false => Error::data("the JSON holds no record").with_help(FORMS),
    }
}

type Columns<'a> = Vec<(&'a str, &'a Vec<Value>)>;

fn record_in(object: &Value) -> Option<(Calendar, Columns<'_>)> {
    let (start, period) = (object["start"].as_str()?, object["period"].as_u64()? as usize);
    let dated = Calendar::parse(start).ok().filter(|own| own.period() == period && start.len() > 3);
    let undated = || {
        Some(Calendar::undated(period).ok()?.advanced(i64::from(start.parse::<i32>().ok()?) - 1))
    };
    let columns = match object["columns"].as_object() {
        Some(columns) => columns
            .iter()
            .map(|(name, values)| Some((name.as_str(), values.as_array()?)))
            .collect::<Option<_>>()?,
        None => vec![(object["name"].as_str()?, object["values"].as_array()?)],
    };
    Some((dated.or_else(undated)?, columns))
}

/// Takes the rows one at a time, since an ensemble's would not fit in memory as a tree.
struct Rows<'a>(&'a mut Records);

impl<'de> Visitor<'de> for Rows<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<(), A::Error> {
        while let Some(row) = rows.next_element::<Map<String, Value>>()? {
            row.iter().for_each(|(name, value)| set(self.0, name, value));
            self.0.end_record().map_err(|error| A::Error::custom(error.message()))?;
        }
        Ok(())
    }
}
