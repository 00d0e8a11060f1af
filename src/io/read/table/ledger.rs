//! The first rule of reading, for rows: each one with a number is in a table, or is named to the
//! user with the reason why it is not.
//!
//! This starts from the grid, and not from what the other stages say that they left out, so a
//! row that they overlook is named all the same.

use super::body::{Reason, Table};
use crate::io::read::cells::grid::Grid;
use crate::io::read::findings::{Findings, ranges};
use crate::io::read::scan::digits::has_digit;
use crate::io::read::scan::kind::Kind;

pub fn account(grid: &Grid, tables: &[&Table], findings: &mut Findings) {
    let mut is_used = vec![false; grid.height()];
    for table in tables {
        table.rows.iter().chain(&table.described_by).for_each(|&row| is_used[row] = true);
    }
    let mut known: Vec<(usize, Reason)> =
        tables.iter().flat_map(|table| table.left_out.clone()).collect();
    known.sort_by_key(|(row, _)| *row);
    let data = || tables.iter().flat_map(|table| &table.rows).copied();
    let (first, last) = (data().min().unwrap_or(0), data().max().unwrap_or(0));
    // Each reason, with its runs of lines. A run goes on over lines that need no mention.
    let mut entries: Vec<(Reason, Vec<[u32; 2]>)> = Vec::new();
    let mut running = None;
    for (row, is_used) in is_used.into_iter().enumerate() {
        let reason = match known.binary_search_by_key(&row, |(row, _)| *row) {
            Ok(index) => known[index].1,
            Err(_) if is_used => {
                running = None;
                continue;
            }
            Err(_) if !grid.row(row).any(has_digit) => continue,
            Err(_) => by_its_place(grid, row, first, last),
        };
        let index = entries.iter().position(|(own, _)| *own == reason).unwrap_or_else(|| {
            entries.push((reason, Vec::new()));
            entries.len() - 1
        });
        let (runs, line) = (&mut entries[index].1, grid.line(row));
        match runs.last_mut().filter(|_| running == Some(reason)) {
            Some(run) => run[1] = line,
            None => runs.push([line; 2]),
        }
        running = Some(reason);
    }
    for (reason, runs) in entries {
        let lines = ranges(grid.origin.row_word(), runs.into_iter()).unwrap_or_default();
        match reason {
            Reason::Plain(why) => findings.note(format!("left out: {lines} ({why})")),
            Reason::Doubtful(why) => findings.warn(format!("left out: {lines} ({why})")),
        }
    }
}

/// The reason for a row that no stage gave one. `first` and `last` are the outermost rows of data.
fn by_its_place(grid: &Grid, row: usize, first: usize, last: usize) -> Reason {
    let kinds = || grid.filled(row).map(Kind::of);
    let is_figures = kinds().all(|kind| kind != Kind::Text)
        && kinds().count() > 1
        && kinds().any(|kind| kind == Kind::Number);
    match (grid.is_comment(row), is_figures) {
        (true, _) => Reason::Plain("comments"),
        (_, true) => Reason::Doubtful("numbers outside the table"),
        _ if row < first => Reason::Plain("above the table"),
        _ if row > last => Reason::Plain("below the table"),
        _ => Reason::Plain("text between the rows"),
    }
}
