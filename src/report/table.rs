//! Building tables, and taking their parts.

use super::{Column, Format, Table, Value};
use crate::error::{Error, Result};

impl Table {
    /// A table without columns. Its first will name the rows.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            columns: Vec::new(),
            keys: 1,
            note: String::new(),
            summary: None,
        }
    }

    /// Adds a column.
    pub fn column<V: Into<Value>>(
        self,
        name: impl Into<String>,
        cells: impl IntoIterator<Item = V>,
    ) -> Self {
        self.formatted(name, Format::Significant, cells)
    }

    /// Adds a column whose numbers are shown in `format`.
    pub fn formatted<V: Into<Value>>(
        mut self,
        name: impl Into<String>,
        format: Format,
        cells: impl IntoIterator<Item = V>,
    ) -> Self {
        let cells: Vec<Value> = cells.into_iter().map(Into::into).collect();
        assert!(self.columns.is_empty() || cells.len() == self.len());
        let (name, starred) = (name.into(), Vec::new());
        self.columns.push(Column { name, heading: None, attached: false, cells, format, starred });
        self
    }

    /// Keeps the last column beside the one before it, under a heading that relies on that.
    pub fn attached(mut self, heading: &str) -> Self {
        if let Some(last) = self.columns.last_mut() {
            (last.heading, last.attached) = (Some(heading.to_string()), true);
        }
        self
    }

    /// Says how many leading columns name the row.
    pub fn keys(self, keys: usize) -> Self {
        Self { keys, ..self }
    }

    /// Sets the text under the table.
    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// Shows the numbers of the column of that name in `format`.
    pub fn with_format(mut self, name: &str, format: Format) -> Result<Self> {
        self.get(name)?;
        self.columns
            .iter_mut()
            .filter(|column| column.name == name)
            .for_each(|column| column.format = format);
        Ok(self)
    }

    /// What a reader is shown: its summary if it has one, and else itself.
    pub fn as_printed(&self) -> &Self {
        self.summary.as_deref().unwrap_or(self)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    /// One row's cells under their columns' names.
    pub fn row(&self, row: usize) -> Vec<(String, Value)> {
        self.columns.iter().map(|column| (column.name.clone(), column.cells[row].clone())).collect()
    }

    /// The column of that name.
    pub fn get(&self, name: &str) -> Result<&Column> {
        let found = self.columns.iter().find(|column| column.name == name);
        found.ok_or_else(|| Error::unknown("column", name, &self.names()))
    }

    /// The columns' names, in order.
    pub fn names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    /// Only these rows, in this order. Stars stay with their cells.
    pub fn pick_rows(&self, rows: &[usize]) -> Self {
        let pick = |column: &Column| Column {
            name: column.name.clone(),
            heading: column.heading.clone(),
            attached: column.attached,
            cells: rows.iter().map(|&row| column.cells[row].clone()).collect(),
            format: column.format,
            starred: (0..rows.len()).filter(|&new| column.starred.contains(&rows[new])).collect(),
        };
        self.with_columns(self.columns.iter().map(pick).collect())
    }

    /// Only these columns, in this order.
    pub fn select(&self, names: &[String]) -> Result<Self> {
        let alone = |name: &String| {
            Ok(Column { heading: None, attached: false, ..self.get(name)?.clone() })
        };
        let columns = names.iter().map(alone).collect::<Result<_>>()?;
        Ok(self.with_columns(columns).keys(1))
    }

    fn with_columns(&self, columns: Vec<Column>) -> Self {
        Self { columns, keys: self.keys, note: self.note.clone(), ..Self::new(&self.title) }
    }

    /// The rows in the order of one column. Gaps come last either way, and ties keep their order.
    pub fn sorted(&self, name: &str, descending: bool) -> Result<Self> {
        let cells = &self.get(name)?.cells;
        let mut rows: Vec<usize> = (0..self.len()).collect();
        rows.sort_by(|&a, &b| {
            let (a, b) = (&cells[a], &cells[b]);
            let order = if descending { b.order(a) } else { a.order(b) };
            a.is_missing().cmp(&b.is_missing()).then(order)
        });
        Ok(self.pick_rows(&rows))
    }
}
