//! The rows and headings that stand for a value in a file.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::report::{Table, Value};
use crate::series::Frame;

/// A series or a frame, as a frame.
pub(super) fn frame_of(value: &Value) -> Option<Frame> {
    match value {
        Value::Series(series) => Some(series.clone().into()),
        Value::Frame(frame) => Some(frame.clone()),
        _ => None,
    }
}

/// The columns that say where a row belongs, then the rest. No two may share a name: pandas
/// cannot open such a Parquet file, and JSON would lose one of them.
pub(super) fn headings(keys: &[&str], columns: &[String]) -> Result<Vec<String>> {
    let names: Vec<String> =
        keys.iter().map(|key| key.to_string()).chain(columns.to_vec()).collect();
    let mut seen = HashSet::new();
    if let Some(clash) = names.iter().find(|name| !seen.insert(*name)) {
        return Err(Error::data(format!("the file would have two columns named \"{clash}\""))
            .with_help("give the series another name with rename(), or select() it once"));
    }
    Ok(names)
}

/// The rows that stand for a value in a file.
pub fn table_of(value: &Value) -> Result<Cow<'_, Table>> {
    let owned = |table: Result<Table>| table.map(Cow::Owned);
    if let Some(frame) = frame_of(value) {
        return owned(Ok(Table::from_frame(&frame)));
    }
    match value {
        Value::Table(table) => Ok(Cow::Borrowed(table)),
        Value::Report(report) => match report.main_table() {
            Some(table) => Ok(Cow::Borrowed(table)),
            None => owned(one_row(&report.fields)),
        },
        Value::List(items) if items.iter().all(Value::is_cell) => {
            owned(Ok(Table::new("").column("value", items.to_vec())))
        }
        Value::List(rows) if rows.iter().all(|row| matches!(row, Value::Map(_))) => {
            owned(Table::from_rows(rows, None))
        }
        Value::Map(entries) if entries.iter().all(|(_, cell)| cell.is_cell()) => {
            owned(one_row(entries))
        }
        Value::Map(columns) => owned(Table::from_columns(columns.clone())),
        _ => Err(no_rows()),
    }
}

fn one_row(entries: &[(String, Value)]) -> Result<Table> {
    if entries.is_empty() || !entries.iter().all(|(_, cell)| cell.is_cell()) {
        return Err(no_rows());
    }
    Ok(entries
        .iter()
        .fold(Table::new(""), |table, (name, cell)| table.column(name, [cell.clone()])))
}

fn no_rows() -> Error {
    Error::argument("this value has no rows and columns to write").with_help(
        "write a series, frame, table, forecast or ensemble; a plot goes to .svg or .png, and .json takes any value",
    )
}
