//! The part of a grid that holds the record: its headings and its rows.

use super::grid::{Grid, spread};
use super::kind::Kind;
use super::words::Role;

/// Cells of a column that are enough to tell what it is.
const SAMPLE: usize = 499;

#[derive(Debug)]
pub struct Table<'a> {
    pub grid: &'a Grid,
    /// The grid's rows that hold data. The methods count rows within these.
    pub rows: Vec<usize>,
    /// The grid's rows among those that hold nothing. Without dates, they are gaps.
    pub holes: Vec<usize>,
    /// A heading for each column; empty where there is none.
    pub names: Vec<String>,
    pub roles: Vec<Role>,
}

impl<'a> Table<'a> {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn has_headings(&self) -> bool {
        self.names.iter().any(|name| !name.is_empty())
    }

    pub fn cell(&self, row: usize, column: usize) -> &'a str {
        self.grid.cell(self.rows[row], column)
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |&row| self.grid.cell(row, column))
    }

    /// Some of a column's cells that are not empty, from all along it.
    pub fn sample(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        let cells = spread(&self.rows, SAMPLE).map(move |&row| self.grid.cell(row, column));
        cells.filter(|cell| !cell.is_empty())
    }

    /// Whether more than half of a column's sample passes.
    pub fn mostly(&self, column: usize, passes: impl Fn(&str) -> bool) -> bool {
        2 * self.sample(column).filter(|cell| passes(cell)).count() > self.sample(column).count()
    }

    pub fn holds(&self, column: usize, kind: Kind) -> bool {
        self.mostly(column, |cell| Kind::of(cell) == kind)
    }

    pub fn place(&self, row: usize) -> String {
        self.grid.place(self.rows[row])
    }

    /// What messages call a column.
    pub fn label(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => name.to_string(),
        }
    }

    /// Whether whole numbers in a column are years, however large.
    pub fn says_years(&self, column: usize) -> bool {
        matches!(self.roles[column], Role::Year | Role::WaterYear)
            || self.roles.contains(&Role::Realization)
    }

    /// Whether the rows may belong to several sites.
    pub fn has_sites(&self) -> bool {
        (0..self.width()).any(|column| {
            let first = self.cell(0, column);
            matches!(self.roles[column], Role::Site | Role::Variable)
                && self.sample(column).any(|cell| cell != first)
        })
    }
}
