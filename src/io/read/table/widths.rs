//! Rows with too many or too few cells, which would put values under the wrong headings.

use super::body::Table;
use crate::error::{Error, Result, count};
use crate::io::read::cells::grid::Origin;
use crate::io::read::findings::Findings;
use crate::io::read::scan::kind::Kind;

pub fn refuse_long_rows(table: &Table) -> Result<()> {
    let grid = table.grid;
    let is_long = |&&row: &&usize| {
        (table.width()..grid.width(row))
            .any(|column| Kind::of(grid.cell(row, column)) == Kind::Number)
    };
    let Some(&row) = table.rows.iter().find(is_long) else { return Ok(()) };
    let (place, cells, width) = (grid.place(row), grid.width(row), count(table.width(), "column"));
    Err(Error::data(format!("{place} has {cells} cells, but the table has {width}"))
        .with_help("a number with a comma in it needs quotes, or another separator such as ;"))
}

/// `needed` gives the cells that a row of the table must have.
pub fn check_short_rows(
    table: &Table,
    needed: impl Fn(usize) -> usize,
    findings: &mut Findings,
) -> Result<()> {
    let grid = table.grid;
    // One cell alone is a date without values, and so a plain gap.
    let is_short = |&row: &usize| (2..needed(row)).contains(&grid.width(table.rows[row]));
    let short: Vec<usize> = (0..table.len()).filter(is_short).collect();
    let Some(&row) = short.first() else { return Ok(()) };
    let cause = format!(
        "{} has {} of {} cells",
        table.place(row),
        grid.width(table.rows[row]),
        needed(row)
    );
    if grid.origin == Origin::Spaces && row + 1 < table.len() {
        return Err(Error::data(format!("{cause}, and nothing shows which are missing"))
            .with_help("write NA for each missing value, or line the columns up"));
    }
    findings.warn(format!(
        "{cause}; the last ones are taken as gaps ({})",
        count(short.len(), "such row")
    ));
    Ok(())
}
