//! The rows under the headings that lack the record's shape. None of its own may be among them.

use super::body::{Reason, Table, names_in};
use super::shape::Shape;
use crate::error::{Error, Result};
use crate::io::read::findings::quoted;
use crate::io::read::scan::digits::{runs, whole};
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;
use crate::io::read::scan::words;

/// More rows of numbers than this before or after the dates are a part of the record.
const LONGEST_FOOTER: usize = 12;

/// Gives each of `others` its reason for being left out, or fails for one that is a spoiled row.
pub fn sort_out(table: &mut Table, shape: &Shape, others: &[usize]) -> Result<()> {
    let (grid, first, last) = (table.grid, table.rows[0], table.rows[table.len() - 1]);
    let is_undated = shape.kind == Kind::Number && !table.roles.iter().any(|role| role.is_time());
    let top = top(table, shape);
    let (mut wordy, mut dateless) = (Vec::new(), Vec::new());
    // Below the table: whether its rows have been broken off, and whether new headings followed.
    let (mut previous, mut is_apart, mut is_headed) = (last, false, false);
    for &row in others.iter().filter(|&&row| row >= top) {
        if row < first && table.described_by.contains(&row) {
            continue;
        }
        let (label, is_inside) = (grid.cell(row, shape.anchor), (first..last).contains(&row));
        let has_values = shape.has_values(grid, row);
        if row > last {
            is_apart |= row > previous + 1 || !has_values && !is_run_together(table, row);
            is_headed |= !has_values && grid.filled(row).count() > 1;
            previous = row;
        }
        let is_summary = grid.row(row).take(shape.anchor + 1).any(words::is_summary)
            || words::means(grid.cell(row, shape.anchor + 1), "total");
        let is_spoiled = if row < first {
            has_values && is_like_a_date(label, row + 1 == first)
        } else if is_inside {
            has_values || is_run_together(table, row)
        } else {
            !is_apart
                && (has_values && label.starts_with(|c: char| c.is_ascii_digit())
                    || is_run_together(table, row))
        };
        if is_summary && shape.numbers(grid, row) > 0 {
            table.left_out.push((row, Reason::TOTALS));
        } else if repeats_headings(table, row, is_inside)? {
            table.described_by.push(row);
        } else if is_undated && is_inside && is_first_value_a_word(table, shape, row) {
            wordy.push(row);
        } else if is_spoiled {
            return Err(unreadable(table, shape, row));
        } else if has_values && is_headed {
            table.left_out.push((row, Reason::Doubtful("another table, under the record")));
        } else if has_values {
            dateless.push(row);
        } else if is_inside && names_a_site(table, row) {
            table.left_out.push((
                row,
                Reason::Doubtful("it may start another site, yet the rows are read as one record"),
            ));
        }
    }
    if dateless.len() > LONGEST_FOOTER {
        return Err(unreadable(table, shape, dateless[0]));
    }
    table
        .left_out
        .extend(dateless.into_iter().map(|row| (row, Reason::Doubtful("numbers but no date"))));
    if !wordy.is_empty() {
        table.rows.extend(wordy);
        table.rows.sort_unstable();
    }
    Ok(())
}

/// The first row under the headings; without any, the first of those that run on into the record.
fn top(table: &Table, shape: &Shape) -> usize {
    let (grid, first) = (table.grid, table.rows[0]);
    let is_like_a_row =
        |row: &usize| grid.width(*row) == shape.width && shape.has_values(grid, *row);
    match table.described_by.iter().min() {
        Some(heading) => heading + 1,
        None => (0..first).rev().take_while(is_like_a_row).last().unwrap_or(first),
    }
}

/// Whether a label above the record stands for a date, unlike `Area (km2)`.
fn is_like_a_date(label: &str, is_next_to_it: bool) -> bool {
    label.starts_with(|c: char| c.is_ascii_digit())
        || is_next_to_it && runs(label).map(str::len).sum::<usize>() >= 4
        || !label.is_empty() && Kind::of(label) == Kind::Gap
}

/// Whether a row is one cell of several numbers, as where its separator is not the others'.
fn is_run_together(table: &Table, row: usize) -> bool {
    let mut cells = table.grid.filled(row);
    let is_figures = |cell: &str| {
        !cell.contains(char::is_alphabetic)
            && runs(cell).count() > 1
            && Kind::of(cell) == Kind::Text
    };
    let has_other_separator = |cell: &str| {
        let pieces = || cell.split([',', ';', '|', '\t']).map(|piece| Kind::of(piece.trim()));
        pieces().count() >= table.width()
            && pieces().filter(|kind| matches!(kind, Kind::Date | Kind::Number)).count() > 1
    };
    cells.next().is_some_and(|cell| is_figures(cell) || has_other_separator(cell))
        && cells.next().is_none()
}

fn names_a_site(table: &Table, row: usize) -> bool {
    let sentence = table.grid.sentence(row);
    let is_own_title =
        (0..table.rows[0]).rev().take(20).any(|above| table.grid.sentence(above) == sentence);
    !is_own_title && words::pieces(&sentence).take(2).any(|word| Role::of(word) == Role::Site)
}

/// Without dates, a row that begins with a word such as `Ice` still has its place in time.
fn is_first_value_a_word(table: &Table, shape: &Shape, row: usize) -> bool {
    let counts = (0..table.len().min(3)).all(|row| whole(table.cell(row, shape.anchor)).is_some());
    shape.width == 1 || !counts || shape.numbers(table.grid, row) > 0
}

fn unreadable(table: &Table, shape: &Shape, row: usize) -> Error {
    let (grid, place) = (table.grid, table.grid.place(row));
    let cell = grid.cell(row, shape.anchor);
    let cause = match Kind::of(cell) {
        _ if is_run_together(table, row) => {
            format!("{place}: {} is not a row like the others", quoted(&grid.sentence(row)))
        }
        Kind::Gap => format!("{place} has a value but no date"),
        _ => format!("{place}: {} is not a date", quoted(cell)),
    };
    Error::data(cause).with_help("mend the row, or put # in front of it to leave it out")
}

/// Whether a row among the data repeats the headings, as at a page break. Other headings start a
/// second table, whose columns cannot be trusted to mean the same.
fn repeats_headings(table: &Table, row: usize, is_inside: bool) -> Result<bool> {
    let names = names_in(table.grid, row);
    let cells = || names.iter().zip(&table.names);
    let differing = cells().find(|(cell, name)| cell.to_lowercase() != name.to_lowercase());
    let names_time = cells().any(|(cell, name)| Role::of(name).is_time() && cell == name);
    let is_either_row = || {
        table.described_by.iter().take(3).any(|&own| table.grid.row(own).eq(table.grid.row(row)))
    };
    match differing {
        Some((cell, name)) if !is_either_row() => match names_time && is_inside && !cell.is_empty()
        {
            true => Err(Error::data(format!(
                "{} starts a second table, with {} where the first has {}",
                table.grid.place(row),
                quoted(cell),
                quoted(name)
            ))
            .with_help("put each table in a file of its own, and join them with frame()")),
            false => Ok(false),
        },
        _ => Ok(true),
    }
}
