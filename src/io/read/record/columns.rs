//! The first rule of reading, for columns: each one is in the record, or is named to the user
//! with the reason why it is not.

use super::values::Numbers;
use crate::io::read::findings::{Findings, listed, short};
use crate::io::read::roles::part::{Part, Values};
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::{number, words};
use crate::io::read::table::body::Table;

/// A few numbers beside a table are somebody's sums, if they have no heading, or stand apart from
/// it with labels of their own.
pub fn drop_jottings(table: &Table, columns: &mut Vec<Numbers>, findings: &mut Findings) {
    let has_headings = table.has_headings();
    let is_jotting = |Numbers { column, values }: &mut Numbers| {
        let filled = || values.iter().filter(|value| !value.is_nan()).count();
        has_headings && table.names[*column].is_empty() && 4 * filled() < values.len()
            || has_own_labels(table, *column)
    };
    for Numbers { column, .. } in columns.extract_if(.., is_jotting) {
        let first =
            table.place(table.column(column).position(|cell| !cell.is_empty()).unwrap_or(0));
        findings.warn(format!(
            "{} has only a few values beside the table (from {first}), and is left out",
            table.label(column)
        ));
    }
}

/// Whether an empty column parts this one from the dates, and then come words on just its rows.
fn has_own_labels(table: &Table, column: usize) -> bool {
    let parting = (1..column.saturating_sub(1))
        .rev()
        .take(8)
        .find(|&c| table.names[c].is_empty() && table.is_empty(c));
    parting.is_some_and(|parting| {
        let labels = || table.column(parting + 1);
        (table.holds(parting + 1, Kind::Text) || table.holds(parting + 1, Kind::Month))
            && labels().any(str::is_empty)
            && labels()
                .zip(table.column(column))
                .all(|(label, cell)| label.is_empty() == cell.is_empty())
    })
}

/// Names the columns that are neither times nor keys nor among those `read` as values.
pub fn account(part: &Part, read: &[Numbers], findings: &mut Findings) {
    let Part { table, keys, .. } = part;
    if keys.groups.len() > 1 {
        let varies = |&&column: &&usize| {
            table.column(column).any(|cell| !["", table.cell(0, column)].contains(&cell))
        };
        let labels: Vec<String> =
            keys.columns.iter().filter(varies).map(|&column| table.label(column)).collect();
        findings.note(format!("a series for each {}", listed(&labels)));
    }
    let is_used = |column: usize| {
        read.binary_search_by_key(&column, |numbers| numbers.column).is_ok()
            || keys.columns.contains(&column)
            || part.time_columns.contains(&column)
            || matches!(&part.values, Values::Across(across) if across.has(column) && table.column(column).all(number::is_gap))
    };
    let is_nothing = |column: usize| table.names[column].is_empty() && table.is_empty(column);
    let left_out: Vec<(usize, &str)> = (0..table.width())
        .filter(|&c| !is_used(c) && !is_nothing(c))
        .map(|c| (c, reason(part, c)))
        .collect();
    let (mut names, mut reasons) = (Vec::new(), Vec::new());
    for run in left_out.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1) {
        let name = |(column, _): &(usize, &str)| short(&table.label(*column));
        match run {
            [first, _, _, _, .., last] => names.push(format!("{} to {}", name(first), name(last))),
            _ => names.extend(run.iter().map(name)),
        }
        if !reasons.contains(&run[0].1) {
            reasons.push(run[0].1);
        }
    }
    names.dedup();
    if !names.is_empty() {
        findings.note(format!("left out: {} ({})", abridged(names), reasons.join(", ")));
    }
}

/// Flags that take turns with values can be hundreds.
fn abridged(names: Vec<String>) -> String {
    const SHOWN: usize = 16;
    match names.split_at_checked(SHOWN) {
        Some((shown, rest @ [_, .., last])) => {
            format!("{} and {} more up to {last}", shown.join(", "), rest.len())
        }
        _ => names.join(", "),
    }
}

fn reason(part: &Part, column: usize) -> &'static str {
    let table = &part.table;
    match part.reasons.iter().find(|(own, _)| *own == column) {
        _ if table.is_empty(column) => "empty",
        Some((_, reason)) => reason,
        None if table.holds(column, Kind::Date) => "other dates",
        None if !table.holds(column, Kind::Number) => "text",
        None if words::is_summary(&table.names[column]) => "totals or means",
        None => "numbers beside the record",
    }
}
