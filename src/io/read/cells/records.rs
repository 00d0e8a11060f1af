//! A grid from records of named fields, as JSON and Parquet hold them.

use std::collections::HashMap;
use std::fmt::{Display, Write};

use super::grid::{Cells, Grid, Origin, Span};
use crate::error::Result;
use crate::io::spelling::NO_VALUES;
use crate::limits;

/// A grid in the making, with a column for each name that any record has.
#[derive(Debug, Default)]
pub struct Records {
    text: String,
    cells: Cells,
    names: Vec<String>,
    columns: HashMap<String, usize>,
    has_values: Vec<bool>,
    row: Vec<Span>,
    rows: usize,
}

impl Records {
    /// Sets a field of the present record. Empty text is a gap.
    pub fn set(&mut self, name: &str, value: impl Display) {
        let column = self.column(name);
        let span = self.spell(value);
        self.has_values[column] |= !span.is_empty();
        self.row.resize(self.row.len().max(column + 1), Span::default());
        self.row[column] = span;
    }

    /// Sets a field to a number, with every digit and with a point even if it is whole.
    pub fn set_number(&mut self, name: &str, value: f64) {
        let mut buffer = zmij::Buffer::new();
        self.set(name, if value.is_nan() { "" } else { buffer.format(value) });
    }

    pub fn end_record(&mut self) -> Result<()> {
        limits::check("the file's unpacked size in bytes", self.text.len(), limits::FILE_BYTES)?;
        self.row.drain(..).for_each(|span| self.cells.push(span));
        self.rows += 1;
        self.cells.end_row(self.rows, false)
    }

    pub fn into_grid(mut self) -> Grid {
        let no_values = self.spell(NO_VALUES);
        for (column, _) in self.has_values.iter().enumerate().filter(|(_, has)| !**has) {
            self.cells.set_first(column, no_values);
        }
        let names = std::mem::take(&mut self.names).iter().map(|name| self.spell(name)).collect();
        self.cells.head(names);
        self.cells.into_grid(self.text, Origin::Typed)
    }

    fn column(&mut self, name: &str) -> usize {
        // Records nearly always have their fields in one order.
        if self.names.get(self.row.len()).is_some_and(|next| next == name) {
            return self.row.len();
        }
        *self.columns.entry(name.to_string()).or_insert_with(|| {
            self.names.push(name.to_string());
            self.has_values.push(false);
            self.names.len() - 1
        })
    }

    fn spell(&mut self, value: impl Display) -> Span {
        let start = self.text.len();
        // Writing to a String cannot fail.
        let _ = write!(self.text, "{value}");
        Span::of(&self.text[start..], &self.text)
    }
}
