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
    /// A web page, for readers.
    Html,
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
            "html" | "htm" => Self::Html,
            "svg" => Self::Svg,
            "png" => Self::Png,
            _ => {
                return Err(Error::argument(format!(
                    "the extension of \"{}\" names no format that freshet writes",
                    path.display()
                ))
                .with_help("use .csv (spreadsheets open it), .tsv, .json or .parquet; for a document, .html or .md; for a picture, .svg or .png"));
            }
        })
    }

    /// Whether it holds text, results and plots together.
    pub fn is_document(self) -> bool {
        matches!(self, Self::Html | Self::Markdown)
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
        headings(&[], &table.names())?;
        return replace(path, |sink| parquet::table(&table, sink));
    };
    if let Some(frame) = frame_of(value) {
        let names = headings(&[&time_heading(frame.calendar())], &frame.names())?;
        return replace(path, |sink| Rows::new(dialect, names).frame(&frame, sink));
    }
    let is_all_rows = match value {
        Value::Report(report) => report.is_its_table,
        _ => matches!(value, Value::Table(_)),
    };
    if dialect == Dialect::Json && !is_all_rows {
        return replace(path, |sink| sink.put(format!("{:#}\n", value.to_json()).as_bytes()));
    }
    let table = table_of(value)?;
    let names = headings(&[], &table.names())?;
    replace(path, |sink| Rows::new(dialect, names).table(&table, sink))
}

fn frame_of(value: &Value) -> Option<Frame> {
    match value {
        Value::Series(series) => Some(series.clone().into()),
        Value::Frame(frame) => Some(frame.clone()),
        _ => None,
    }
}

/// The columns that say where a row belongs, then the rest. No two may share a name: pandas
/// cannot open such a Parquet file, and JSON would lose one of them.
fn headings(keys: &[&str], columns: &[String]) -> Result<Vec<String>> {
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
