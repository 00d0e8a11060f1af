//! The third stage: finding the table among titles, comments, totals and footers.

pub mod body;
mod headings;
pub mod ledger;
mod others;
pub mod preamble;
mod shape;
mod side_by_side;
mod strays;
pub mod widths;

use self::body::{Reason, Table};
use self::shape::Shape;
use super::cells::grid::{Grid, Origin};
use super::options::ReadOptions;
use crate::error::{Error, Result};

/// The one table of a grid whose format is not known.
pub fn find<'a>(grid: &'a Grid, options: &ReadOptions) -> Result<Table<'a>> {
    if grid.origin == Origin::Typed {
        return typed(grid);
    }
    let is_under_header = |row| options.header.is_none_or(|line| grid.line(row) as usize > line);
    let filled: Vec<usize> = grid.rows_from(0).filter(|&row| is_under_header(row)).collect();
    let shape = Shape::find(grid, &filled).ok_or_else(no_rows)?;
    let (mut rows, others): (Vec<usize>, Vec<usize>) =
        filled.iter().partition(|&&row| shape.fits(grid, row));
    let mut left_out = Vec::new();
    if options.header.is_none() {
        strays::drop_leading(grid, &shape, &mut rows, &others, &mut left_out);
    }
    // What stands above a header's dated lines heads those, and not the record.
    let header_end = left_out
        .iter()
        .rfind(|(_, reason)| matches!(reason, Reason::Doubtful(_)))
        .map_or(0, |(row, _)| row + 1);
    strays::drop_trailing(grid, &shape, &mut rows, &mut left_out);
    let first = *rows.first().ok_or_else(no_rows)?;
    let mut table = match options.header {
        Some(line) => headings::given(grid, rows, &shape, line)?,
        None => headings::above(grid, rows, &shape, header_end)?,
    };
    table.left_out = left_out;
    table.full_width = shape.numeric.last().map_or(0, |last| last + 1);
    table.holes = holes(&table, first);
    side_by_side::refuse(&table, &others)?;
    others::sort_out(&mut table, &shape, &others)?;
    widths::refuse_long_rows(&table)?;
    preamble::apply(&mut table);
    Ok(table)
}

fn no_rows() -> Error {
    Error::data("the file has no rows of numbers")
        .with_help("if it has, pass the separator, decimal or sheet option")
}

/// JSON and Parquet leave no doubt which are the names and which the rows.
fn typed(grid: &Grid) -> Result<Table<'_>> {
    if grid.height() < 2 {
        return Err(Error::data("the file has no rows").with_help("export it again"));
    }
    Table::under(grid, 0, (1..grid.height()).collect())
}

fn holes(table: &Table, first: usize) -> Vec<usize> {
    let (grid, last) = (table.grid, table.rows[table.len() - 1]);
    // Under a lone name, an empty line is a first value that is missing. Under a title it is not.
    let is_lone_name =
        matches!(&table.names[..], [name] if !name.is_empty() && !name.contains(' '));
    let above = (0..first).rev().take_while(|&row| is_lone_name && grid.is_blank(row)).last();
    (above.unwrap_or(first)..last)
        .filter(|&row| !grid.is_comment(row) && grid.is_blank(row))
        .collect()
}
