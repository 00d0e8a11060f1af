//! The part of a grid that holds the record: its headings and its rows.

use std::fmt;

use crate::error::Result;
use crate::io::read::cells::grid::{Grid, Origin, spread};
use crate::io::read::scan::digits::whole;
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;
use crate::io::read::scan::words;
use crate::io::spelling::unguarded;
use crate::limits;
use crate::series::Units;

/// Cells of a column that are enough to tell what it is.
const SAMPLE: usize = 499;

/// Why a row is no part of the record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// It is plainly something else, such as a total.
    Plain(&'static str),
    /// It may be data all the same, so the user is warned.
    Doubtful(&'static str),
}

impl Reason {
    pub const TOTALS: Self = Self::Plain("totals or means");
}

/// What stands over a column: a name, and with two rows of headings the group above it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Heading {
    pub group: String,
    pub name: String,
}

impl fmt::Display for Heading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let space = if self.group.is_empty() { "" } else { " " };
        write!(f, "{}{space}{}", self.group, self.name)
    }
}

#[derive(Debug)]
pub struct Table<'a> {
    pub grid: &'a Grid,
    /// The grid's rows that hold data. The methods count rows within these.
    pub rows: Vec<usize>,
    /// The grid's rows among those that hold nothing. Without dates, they are gaps.
    pub holes: Vec<usize>,
    /// The grid's rows that were understood to describe the data: headings, units and the like.
    pub described_by: Vec<usize>,
    /// The grid's rows that were left out for a known reason.
    pub left_out: Vec<(usize, Reason)>,
    pub headings: Vec<Heading>,
    /// Each heading as one text; empty where there is none.
    pub names: Vec<String>,
    pub roles: Vec<Role>,
    pub units: Vec<Option<Units>>,
    /// The units that a header gives, which stand only where there is one column of values.
    pub common_units: Option<Units>,
    /// The cells that a row needs, to reach the last column of numbers.
    pub full_width: usize,
    /// The numbers that the file says are gaps.
    pub gap_codes: Vec<f64>,
    /// The marks that never part thousands in this format.
    pub decimal_marks: &'static [u8],
}

/// A cell as a name: on one line, and without the guard against formulas.
pub fn name_of(grid: &Grid, cell: &str) -> String {
    let name = match grid.origin {
        Origin::Typed => cell.to_string(),
        _ => unguarded(cell).replace("\"\"", "\""),
    };
    let lines: Vec<&str> =
        name.split(char::is_control).map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.join(" ")
}

/// The cells of a row as names.
pub fn names_in(grid: &Grid, row: usize) -> Vec<String> {
    grid.row(row).map(|cell| name_of(grid, cell)).collect()
}

/// Headings of one row.
pub fn plain<S: Into<String>>(names: impl IntoIterator<Item = S>) -> Vec<Heading> {
    names.into_iter().map(|name| Heading { group: String::new(), name: name.into() }).collect()
}

impl<'a> Table<'a> {
    pub fn new(grid: &'a Grid, rows: Vec<usize>, headings: Vec<Heading>) -> Result<Self> {
        limits::check("the number of columns", headings.len(), limits::ROW_CELLS)?;
        let names: Vec<String> = headings.iter().map(Heading::to_string).collect();
        Ok(Self {
            grid,
            rows,
            holes: Vec::new(),
            described_by: Vec::new(),
            left_out: Vec::new(),
            roles: names.iter().map(|name| Role::of(name)).collect(),
            units: names.iter().map(|name| words::units_in(name)).collect(),
            headings,
            names,
            common_units: None,
            full_width: 0,
            gap_codes: Vec::new(),
            decimal_marks: if matches!(grid.origin, Origin::Sheet | Origin::Typed) {
                b"."
            } else {
                b""
            },
        })
    }

    /// The table of these rows, with the names in the grid's row `heading`.
    pub fn under(grid: &'a Grid, heading: usize, rows: Vec<usize>) -> Result<Self> {
        let table = Self::new(grid, rows, plain(names_in(grid, heading)))?;
        Ok(Self { described_by: vec![heading], ..table })
    }

    /// The first column with this heading, in any letter case.
    pub fn named(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|own| own.eq_ignore_ascii_case(name))
    }

    /// Leaves out the rows for which `keeps` is false.
    pub fn retain(&mut self, keeps: &[bool], reason: Reason) {
        let mut keeps = keeps.iter();
        let dropped = self.rows.extract_if(.., |_| keeps.next() == Some(&false));
        self.left_out.extend(dropped.map(|row| (row, reason)));
    }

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

    /// Whether a column's numbers are all written without decimals, as codes are.
    pub fn is_whole(&self, column: usize) -> bool {
        let is_code = |cell: &str| whole(cell.trim_start_matches('-')).is_some();
        self.sample(column).all(|cell| is_code(cell) || Kind::of(cell) != Kind::Number)
    }

    pub fn is_empty(&self, column: usize) -> bool {
        self.column(column).all(str::is_empty)
    }

    pub fn place(&self, row: usize) -> String {
        self.grid.place(self.rows[row])
    }

    /// What messages call a column.
    pub fn label(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", self.grid.column_number(column)),
            name => name.to_string(),
        }
    }

    /// Whether whole numbers in a column are years, however large.
    pub fn says_years(&self, column: usize) -> bool {
        matches!(self.roles[column], Role::Year | Role::WaterYear)
            || self.roles.contains(&Role::Realization)
            || self.grid.origin == Origin::Typed
    }

    /// Whether the rows may belong to several sites.
    pub fn has_sites(&self) -> bool {
        (0..self.width()).any(|column| {
            let first = self.cell(0, column);
            matches!(self.roles[column], Role::Site | Role::Variable | Role::Id)
                && self.sample(column).any(|cell| cell != first)
        })
    }
}
