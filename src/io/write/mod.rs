//! Results as files that other tools open.

mod parquet;
mod text;

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::Path;

use self::text::{Dialect, Rows};
use super::replace;
use super::spelling::{REALIZATION, time_heading};
use crate::error::{Error, Result};
use crate::report::{Table, Value};
use crate::series::Frame;
use crate::study::ensemble::Ensemble;

/// What a path's extension asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// Comma-separated text.
    Csv,
    /// Tab-separated text.
    Tsv,
    /// JSON.
    Json,
    /// Apache Parquet.
    Parquet,
    /// Markdown, for readers.
    Markdown,
    /// A vector picture.
    Svg,
    /// A bitmap picture.
    Png,
}

impl FileKind {
    /// The kind that the extension names, in any letter case.
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        Ok(match extension.as_str() {
            "csv" | "txt" => Self::Csv,
            "tsv" => Self::Tsv,
            "json" => Self::Json,
            "parquet" => Self::Parquet,
            "md" | "markdown" => Self::Markdown,
            "svg" => Self::Svg,
            "png" => Self::Png,
            _ => {
                return Err(Error::argument(format!(
                    "the extension of \"{}\" names no format that freshet writes",
                    path.display()
                ))
                .with_help("use .csv (spreadsheets open it), .tsv, .json, .parquet or .md; for a picture, .svg or .png"));
            }
        })
    }

    fn dialect(self) -> Option<Dialect> {
        match self {
            Self::Csv => Some(Dialect::Separated(b',')),
            Self::Tsv => Some(Dialect::Separated(b'\t')),
            Self::Json => Some(Dialect::Json),
            _ => None,
        }
    }
}

/// Streams an ensemble to CSV, TSV, JSON or Parquet: `realization`, `date`, then each site.
pub fn write_ensemble(ensemble: &Ensemble, path: &Path) -> Result<()> {
    let kind = FileKind::of(path)?;
    let names = headings(&[REALIZATION, "date"], ensemble.sites())?;
    match kind.dialect() {
        Some(dialect) => replace(path, |sink| Rows::new(dialect, names).ensemble(ensemble, sink)),
        None if kind == FileKind::Parquet => {
            replace(path, |sink| parquet::ensemble(ensemble, &names, sink))
        }
        None => Err(Error::argument("an ensemble is written as .csv, .tsv, .json or .parquet")
            .with_help("for a report, write its stats() or its plot()")),
    }
}

/// Writes a value's rows as CSV, TSV, JSON or Parquet. JSON also takes values that have no rows.
pub fn write_value(value: &Value, path: &Path) -> Result<()> {
    let Some(dialect) = FileKind::of(path)?.dialect() else {
        let table = table_of(value)?;
        return replace(path, |sink| parquet::table(&table, sink));
    };
    if let Some(frame) = frame_of(value) {
        let names = headings(&[&time_heading(frame.calendar())], &frame.names())?;
        return replace(path, |sink| Rows::new(dialect, names).frame(&frame, sink));
    }
    let is_all_rows = match value {
        Value::Report(report) => report.kind == "forecast",
        _ => matches!(value, Value::Table(_)),
    };
    if dialect == Dialect::Json && !is_all_rows {
        return replace(path, |sink| sink.put(format!("{:#}\n", value.to_json()).as_bytes()));
    }
    let table = table_of(value)?;
    let names = table.columns.iter().map(|column| column.name.clone()).collect();
    replace(path, |sink| Rows::new(dialect, names).table(&table, sink))
}

fn frame_of(value: &Value) -> Option<Frame> {
    match value {
        Value::Series(series) => Some(series.clone().into()),
        Value::Frame(frame) => Some(frame.clone()),
        _ => None,
    }
}

/// The columns that say where a row belongs, then the sites, whose names must differ from those.
fn headings(keys: &[&str], sites: &[String]) -> Result<Vec<String>> {
    if let Some(clash) = sites.iter().find(|site| keys.contains(&site.as_str())) {
        return Err(Error::data(format!("the file would have two columns named \"{clash}\""))
            .with_help("give the series another name with rename()"));
    }
    Ok(keys.iter().map(|key| key.to_string()).chain(sites.iter().cloned()).collect())
}

/// The rows that stand for a value in a file.
pub fn table_of(value: &Value) -> Result<Cow<'_, Table>> {
    if let Some(frame) = frame_of(value) {
        let calendar = frame.calendar();
        let dates = (0..frame.len()).map(|index| calendar.label(index));
        let table = Table::new("").column(time_heading(calendar), dates);
        return Ok(Cow::Owned(frame.columns().iter().fold(table, |table, series| {
            table.column(series.name(), series.values().iter().copied())
        })));
    }
    let table = match value {
        Value::Table(table) => Some(Cow::Borrowed(&**table)),
        Value::Report(report) => match report.main_table() {
            Some(table) => Some(Cow::Borrowed(table)),
            None => table_of_maps(&[&report.fields]).map(Cow::Owned),
        },
        Value::Map(entries) => table_of_maps(&[entries]).map(Cow::Owned),
        Value::List(items) => table_of_list(items).map(Cow::Owned),
        _ => None,
    };
    table.ok_or_else(|| {
        Error::argument("this value has no rows and columns to write").with_help(
            "write a series, frame, table, forecast or ensemble; .json takes any value, and a plot goes to .svg or .png",
        )
    })
}

fn is_cell(value: &Value) -> bool {
    matches!(
        value,
        Value::Null | Value::Bool(_) | Value::Int(_) | Value::Number(_) | Value::Text(_)
    )
}

/// An array of numbers as a column, or an array of maps as rows.
fn table_of_list(items: &[Value]) -> Option<Table> {
    if items.iter().all(is_cell) {
        return Some(Table::new("").column("value", items.to_vec()));
    }
    let rows = items.iter().map(|item| match item {
        Value::Map(entries) => Some(entries),
        Value::Report(report) => Some(&report.fields),
        _ => None,
    });
    table_of_maps(&rows.collect::<Option<Vec<_>>>()?)
}

/// A row for each map, and a column for each key; `None` if a value would not fit in a cell.
fn table_of_maps(rows: &[&Vec<(String, Value)>]) -> Option<Table> {
    let (mut table, mut seen) = (Table::new(""), HashSet::new());
    for (name, value) in rows.iter().copied().flatten() {
        if !is_cell(value) {
            return None;
        }
        if seen.insert(name) {
            let cells = rows.iter().map(|row| {
                row.iter()
                    .find(|(key, _)| key == name)
                    .map_or(Value::Null, |(_, cell)| cell.clone())
            });
            table = table.column(name, cells);
        }
    }
    (!table.columns.is_empty()).then_some(table)
}
