//! What a row of the record looks like.

use std::collections::BTreeMap;

use crate::io::read::cells::grid::{Grid, spread};
use crate::io::read::scan::date::is_date;
use crate::io::read::scan::digits::whole;
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::words;

/// What the rows of the record have in common.
#[derive(Debug)]
pub struct Shape {
    /// The column that a row is known by: that of its date, or else of its first number.
    pub anchor: usize,
    pub kind: Kind,
    /// The usual number of cells.
    pub width: usize,
    /// The columns that mostly hold numbers.
    pub numeric: Vec<usize>,
}

fn anchor_of(grid: &Grid, row: usize) -> Option<(Kind, usize)> {
    let kinds = || grid.row(row).map(Kind::of).zip(0..);
    let first = |kind| kinds().find(|(own, _)| *own == kind);
    // Several dates and no number are the headings of a table that runs across.
    if kinds().filter(|(kind, _)| *kind == Kind::Date).nth(2).is_some() {
        first(Kind::Number)?;
    }
    first(Kind::Date).or_else(|| first(Kind::Month)).or_else(|| first(Kind::Number))
}

/// The commonest of the items; among equals, the one that comes last.
fn commonest<T: Ord>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut tally = BTreeMap::new();
    for (place, item) in items.enumerate() {
        let entry = tally.entry(item).or_insert((0, 0));
        *entry = (entry.0 + 1, place);
    }
    tally.into_iter().max_by_key(|(_, standing)| *standing).map(|(item, _)| item)
}

impl Shape {
    pub fn find(grid: &Grid, filled: &[usize]) -> Option<Self> {
        let anchored: Vec<(usize, (Kind, usize))> =
            spread(filled, 199).filter_map(|&row| Some((row, anchor_of(grid, row)?))).collect();
        let (kind, mut anchor) = commonest(anchored.iter().flat_map(|&(_, anchor)| {
            // Lines about the file have a label first, and seldom a date.
            let votes =
                (1 + usize::from(anchor.0 == Kind::Date)) * (1 + usize::from(anchor.1 == 0));
            std::iter::repeat_n(anchor, votes)
        }))?;
        let rows = || anchored.iter().filter(|(_, own)| own.0 == kind).map(|(row, _)| *row);
        let width = commonest(rows().map(|row| grid.width(row)))?.max(anchor + 1);
        let is_numeric = |&column: &usize| {
            let tally =
                |kind| rows().filter(|&row| Kind::of(grid.cell(row, column)) == kind).count();
            tally(Kind::Number) > tally(Kind::Text)
        };
        let numeric: Vec<usize> = (0..width).filter(is_numeric).collect();
        if kind == Kind::Number {
            // Where some sites have numbers and others names, their column says nothing of a row.
            let is_mixed = |&column: &usize| {
                let cells = rows().map(|row| grid.cell(row, column));
                cells
                    .filter(|cell| Kind::of(cell) == Kind::Text && !words::is_summary(cell))
                    .count()
                    > 8
            };
            anchor = anchor.min(*numeric.first()?);
            if is_mixed(&anchor) {
                anchor = numeric.iter().copied().find(|column| !is_mixed(column)).unwrap_or(anchor);
            }
        }
        Some(Self { anchor, kind, width, numeric })
    }

    pub fn kinds(&self, grid: &Grid, row: usize) -> impl Iterator<Item = Kind> {
        self.numeric.iter().map(move |&column| Kind::of(grid.cell(row, column)))
    }

    pub fn numbers(&self, grid: &Grid, row: usize) -> usize {
        self.kinds(grid, row).filter(|kind| *kind == Kind::Number).count()
    }

    /// The columns of numbers, but for the one that a row is known by.
    pub fn values(&self) -> impl Iterator<Item = usize> + Clone {
        self.numeric.iter().copied().filter(|&column| column != self.anchor)
    }

    /// Whether a row has numbers where the record has its values.
    pub fn has_values(&self, grid: &Grid, row: usize) -> bool {
        let numbers = self.numbers(grid, row);
        numbers > 0 && 3 * numbers >= self.numeric.len() - 1
    }

    pub fn fits(&self, grid: &Grid, row: usize) -> bool {
        let is_total = || grid.row(row).take(self.anchor).any(|label| words::means(label, "total"));
        // As in `1990,Total,75`. In a column of names, `mean` may be the name of a series.
        let is_subtotal = || {
            self.numeric.contains(&(self.anchor + 1))
                && Kind::of(grid.cell(row, self.anchor + 1)) == Kind::Text
                && words::means(grid.cell(row, self.anchor + 1), "total")
        };
        if self.kind == Kind::Date {
            let cell = grid.cell(row, self.anchor);
            return is_date(cell) && whole(cell).is_none();
        }
        match (Kind::of(grid.cell(row, self.anchor)), self.kind) {
            // A row of month names heads a yearbook.
            (Kind::Month, Kind::Month) => !self.kinds(grid, row).any(|kind| kind == Kind::Month),
            (Kind::Number, Kind::Number) => !is_subtotal(),
            (Kind::Gap, Kind::Number) => {
                let is_rule = grid
                    .filled(row)
                    .all(|cell| cell.len() > 2 && !cell.contains(char::is_alphanumeric));
                let is_plain = |cell| matches!(Kind::of(cell), Kind::Number | Kind::Gap);
                let has_data = self.numbers(grid, row) > 0 || grid.row(row).all(is_plain);
                has_data && !is_rule && !is_total()
            }
            _ => false,
        }
    }
}
