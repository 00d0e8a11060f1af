//! What a result is made of. These types hold each other, so they are declared together.

use std::any::Any;
use std::sync::Arc;

use super::{Format, Plot};
use crate::series::{Frame, Series};

/// A field of a report, or a cell of a table.
#[derive(Debug, Clone)]
pub enum Value {
    /// Nothing. A missing number is a NaN instead, so that scripts can still do arithmetic on it.
    Null,
    /// True or false.
    Bool(bool),
    /// A count or other whole number.
    Int(i64),
    /// A number; NaN if missing.
    Number(f64),
    /// Text, perhaps the user's own.
    Text(String),
    /// An array.
    List(Vec<Value>),
    /// Named values, in order.
    Map(Vec<(String, Value)>),
    /// A series.
    Series(Series),
    /// A frame.
    Frame(Frame),
    /// A table.
    Table(Arc<Table>),
    /// A plot.
    Plot(Arc<Plot>),
    /// A report.
    Report(Arc<Report>),
}

/// One column of a table.
#[derive(Debug, Clone)]
pub struct Column {
    /// Its key in a row and in files.
    pub name: String,
    /// What a terminal shows in place of the name, if anything.
    pub heading: Option<String>,
    /// Whether it stays with the column before it when a wide table is split.
    pub attached: bool,
    /// One a row.
    pub cells: Vec<Value>,
    /// How numbers are shown.
    pub format: Format,
    /// The rows that are starred as the best.
    pub starred: Vec<usize>,
}

/// A table. All columns have the same length.
#[derive(Debug, Clone)]
pub struct Table {
    /// Printed above it; may be empty.
    pub title: String,
    /// In order.
    pub columns: Vec<Column>,
    /// How many leading columns name the row. They repeat in each block of a wide table.
    pub keys: usize,
    /// Printed under it; may be empty.
    pub note: String,
    /// What is printed in its place, where it has too many rows to read.
    pub summary: Option<Box<Table>>,
}

/// One part of a printed report.
#[derive(Debug, Clone)]
pub enum Block {
    /// A paragraph, wrapped to the width.
    Text(String),
    /// An equation: indented, and broken at spaces only if it must be.
    Equation(String),
    /// Code to be copied: indented, and never broken.
    Code(String),
    /// Terms, each with a text that explains it.
    Terms(Vec<(String, String)>),
    /// Named values, flowed along a line: `loglik 244.7, aic -483.4`.
    Facts(Vec<(String, Value)>),
    /// A table.
    Table(Table),
    /// A plot.
    Plot(Plot),
    /// A repair, fallback or clipping that the reader must know of.
    Warning(String),
    /// Another report, as for one site of several.
    Section(Report),
}

/// A result with fields for scripts, and blocks for readers.
#[derive(Debug, Clone)]
pub struct Report {
    /// What it is, in one word: `test`, `forecast`, `comparison`.
    pub kind: &'static str,
    /// The first line printed.
    pub title: String,
    /// What `report.name` and `to_json` give, in order.
    pub fields: Vec<(String, Value)>,
    /// What is printed under the title.
    pub blocks: Vec<Block>,
    /// Whether its main table holds the whole result, so that even a JSON file gets just the rows.
    pub is_its_table: bool,
    /// What it only describes, such as an ensemble, which scripts are given in its place.
    pub stands_for: Option<Arc<dyn Any + Send + Sync>>,
}
