//! Tables that stand side by side. Each has its own dates, which must not pass for the other's.

use super::body::Table;
use crate::error::{Error, Result};
use crate::io::read::cells::grid::spread;
use crate::io::read::findings::quoted;
use crate::io::read::scan::digits::{integer, is_historical, years_in};
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;

/// What a column holds, as far as it tells tables apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Content {
    Dates,
    Years,
    Values,
    Nothing,
    Other,
}

/// `others` are the rows that do not fit the table, as the longer one's last may not.
pub fn refuse(table: &Table, others: &[usize]) -> Result<()> {
    let grid = table.grid;
    // The first rows are sampled too, since one table may be much the shorter.
    let sample: Vec<usize> =
        table.rows.iter().take(12).chain(spread(&table.rows, 60)).copied().collect();
    let contents: Vec<Content> =
        (0..table.width()).map(|column| content(table, column, &sample)).collect();
    let times: Vec<usize> = (0..table.width())
        .filter(|&column| matches!(contents[column], Content::Dates | Content::Years))
        .collect();
    for pair in times.windows(2) {
        let (left, right) = (times[0], pair[1]);
        let between = &contents[pair[0]..right];
        if !between.contains(&Content::Values) || !contents[right..].contains(&Content::Values) {
            continue;
        }
        let is_parted = between.contains(&Content::Nothing);
        let is_alike = contents[left] == contents[right] && table.roles[left] == table.roles[right];
        let has_years = [left, right].iter().any(|&column| contents[column] == Content::Years);
        let differs = |row: &&usize| {
            let [a, b] = [left, right].map(|column| grid.cell(**row, column));
            let is_time = integer(b).is_some() || Kind::of(b) == Kind::Date;
            match years_in(a).next().zip(years_in(b).next()) {
                _ if a == b || !is_time => false,
                _ if is_parted || is_alike => true,
                // A year may stand beside its dates, or beside its water year.
                Some((a, b)) => has_years && a.abs_diff(b) > 1,
                None => false,
            }
        };
        let later = others.iter().filter(|&&row| row > table.rows[0]);
        if let Some(&row) = table.rows.iter().chain(later).find(differs) {
            let [a, b] = [left, right].map(|column| quoted(grid.cell(row, column)));
            let value =
                (right..table.width()).find(|&c| contents[c] == Content::Values).unwrap_or(right);
            let second: Vec<usize> =
                (right..=value).map(|column| grid.column_number(column)).collect();
            return Err(Error::data(format!(
                "two tables stand side by side, each with its own dates: {} has two dates, {a} and {b}",
                grid.place(row)
            ))
            .with_help(format!("read one at a time, as with #{{ columns: {second:?} }}")));
        }
    }
    Ok(())
}

fn content(table: &Table, column: usize, sample: &[usize]) -> Content {
    let cells: Vec<&str> = sample
        .iter()
        .map(|&row| table.grid.cell(row, column))
        .filter(|cell| !cell.is_empty())
        .collect();
    let mostly = |passes: &dyn Fn(&str) -> bool| {
        2 * cells.iter().filter(|cell| passes(cell)).count() > cells.len()
    };
    let is_year = |cell: &str| integer(cell).is_some_and(is_historical);
    let counts_years = || {
        let first: Vec<i64> = cells.iter().take(4).filter_map(|cell| integer(cell)).collect();
        first.len() == 4 && first.windows(2).all(|pair| pair[1] - pair[0] == 1)
    };
    let role = table.roles[column];
    if cells.is_empty() {
        if table.names[column].is_empty() { Content::Nothing } else { Content::Other }
    } else if Kind::of(cells[0]) == Kind::Date && cells.iter().all(|cell| *cell == cells[0]) {
        // The date of the export.
        Content::Other
    } else if !mostly(&|cell| Kind::of(cell) == Kind::Number) {
        if mostly(&|cell| Kind::of(cell) == Kind::Date) { Content::Dates } else { Content::Other }
    } else if (role.is_time() || role == Role::Unknown && counts_years()) && mostly(&is_year) {
        Content::Years
    } else if role == Role::Date && table.names[column] == table.names[0] && cells[0].len() >= 5 {
        Content::Dates
    } else if role == Role::Unknown || !table.is_whole(column) {
        Content::Values
    } else {
        Content::Other
    }
}
