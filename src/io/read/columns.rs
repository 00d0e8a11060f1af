//! Which columns hold the record's values, and which are left out.

use super::findings::{Findings, listed};
use super::labels::{Keys, is_label};
use super::options::ReadOptions;
use super::table::Table;
use super::values::{self, Values};
use crate::error::{Error, Result, count};

/// Reads those of the `free` columns that hold data. `first_time` is the leftmost that says when.
pub fn of_data(
    table: &Table,
    free: &[usize],
    keys: &Keys,
    first_time: Option<usize>,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Vec<Values>> {
    let is_data = |column: &usize| {
        !keys.columns.contains(column) && !is_label(table, *column, keys, first_time)
    };
    let candidates: Vec<usize> = free.iter().copied().filter(is_data).collect();
    let mut columns = values::read(table, &candidates, options, findings)?;
    drop_jottings(table, &mut columns, findings);
    merge_grdc(table, &mut columns, findings);
    if columns.is_empty() {
        return Err(Error::data("the file has no column of values")
            .with_help("if it has, pass the separator or decimal option"));
    }
    note_left_out(table, free, keys, &columns, findings);
    Ok(columns)
}

/// A few numbers beside a table and under no heading are somebody's sums.
fn drop_jottings(table: &Table, columns: &mut Vec<Values>, findings: &mut Findings) {
    let has_headings = table.has_headings();
    let is_jotting = |Values { column, values }: &mut Values| {
        let filled = || values.iter().filter(|value| !value.is_nan()).count();
        has_headings && table.names[*column].is_empty() && 4 * filled() < values.len()
    };
    for Values { column, .. } in columns.extract_if(.., is_jotting) {
        let first =
            table.place(table.column(column).position(|cell| !cell.is_empty()).unwrap_or(0));
        findings.warn(format!(
            "column {} has no heading and few values (from {first}), and is left out",
            column + 1
        ));
    }
}

/// The GRDC gives the provider's value and its own beside it. Its own fill the provider's gaps.
fn merge_grdc(table: &Table, columns: &mut Vec<Values>, findings: &mut Findings) {
    let [original, calculated] = &mut columns[..] else { return };
    if table.names[original.column] != "Original" || table.names[calculated.column] != "Calculated"
    {
        return;
    }
    let pairs = original.values.iter_mut().zip(&calculated.values);
    let filled = pairs
        .filter(|(own, other)| own.is_nan() && !other.is_nan())
        .map(|(own, other)| *own = *other)
        .count();
    if filled > 0 {
        findings.note(format!("{} of Original filled from Calculated", count(filled, "gap")));
    }
    columns.pop();
}

/// Says what became of the `free` columns that were not `kept` as values.
pub fn note_left_out(
    table: &Table,
    free: &[usize],
    keys: &Keys,
    kept: &[Values],
    findings: &mut Findings,
) {
    let is_left_out = |column: &usize| {
        let is_nothing = table.names[*column].is_empty() && table.sample(*column).next().is_none();
        let is_kept = kept.binary_search_by_key(column, |values| values.column).is_ok();
        !is_nothing && !is_kept && !keys.columns.contains(column)
    };
    let labels = |columns: &mut dyn Iterator<Item = usize>| {
        listed(&columns.map(|column| table.label(column)).collect::<Vec<_>>())
    };
    if !keys.columns.is_empty() {
        findings.note(format!("a series for each {}", labels(&mut keys.columns.iter().copied())));
    }
    if free.iter().any(is_left_out) {
        findings
            .note(format!("left out: {}", labels(&mut free.iter().copied().filter(is_left_out))));
    }
}
