//! Columns that describe the values instead of holding them: flags, codes and coordinates.

use super::clock::is_counter;
use super::keys::Keys;
use crate::io::read::scan::digits::{is_bare_time, whole};
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;
use crate::io::read::scan::words;
use crate::io::read::table::body::Table;
use crate::io::spelling::NO_VALUES;

/// Alone, `x` is a common name for a series. Beside `y` it may be a longitude.
pub fn mark_coordinates(table: &mut Table) {
    let is_unlike_values = |(x, y): &(usize, usize)| {
        let is_other =
            |column: &usize| ![*x, *y].contains(column) && table.roles[*column] == Role::Unknown;
        (0..table.width()).filter(is_other).any(|column| table.holds(column, Kind::Number))
    };
    if let Some((x, y)) = table.named("x").zip(table.named("y")).filter(is_unlike_values) {
        (table.roles[x], table.roles[y]) = (Role::About, Role::About);
    }
}

/// Why a column is no series, even if it holds numbers. `first_time` is the leftmost column that
/// says when.
pub fn reason(
    table: &Table,
    column: usize,
    keys: &Keys,
    first_time: Option<usize>,
) -> Option<&'static str> {
    let is_filled = || table.sample(column).any(|cell| Kind::of(cell) != Kind::Gap);
    let is_code = || table.is_whole(column);
    let is_fixed = || keys.fixes(table, column);
    let name = &table.names[column];
    let (is_label, reason) = match table.roles[column] {
        _ if table.sample(column).eq([NO_VALUES]) => return None,
        Role::Flag => (is_code(), "flags"),
        Role::Unit => (is_code() && (!table.holds(column, Kind::Number) || is_fixed()), "units"),
        Role::Clock => (is_code(), "times"),
        Role::Realization => (
            is_code()
                && (is_fixed() || !words::means(name, "measured") || is_counter(table, column)),
            "labels",
        ),
        Role::Site | Role::Variable => (is_code() && is_fixed(), "labels"),
        Role::Id => (
            is_code() && (words::means(name, "id") || is_fixed() || is_counter(table, column)),
            "labels",
        ),
        Role::About => (is_filled() && is_fixed(), "facts of the site"),
        Role::Step => {
            (first_time.is_some() && is_counter(table, column) && is_code(), "row numbers")
        }
        Role::Unknown if Some(column) < first_time && is_code() => {
            let counts_from_one = || {
                table.len() > 4
                    && table.column(column).zip(1..).all(|(cell, row)| whole(cell) == Some(row))
            };
            match name.is_empty() && is_counter(table, column) || counts_from_one() {
                true => (true, "row numbers"),
                false => {
                    ((name.is_empty() || table.cell(0, column).len() >= 5) && is_fixed(), "labels")
                }
            }
        }
        Role::Unknown => {
            let follows_date = name.is_empty() && first_time.is_some_and(|time| time + 1 == column);
            let is_clock = || {
                table.sample(column).all(is_bare_time)
                    && (is_fixed() || table.sample(column).any(|cell| cell.starts_with('0')))
            };
            (
                follows_date
                    && column + 1 < table.width()
                    && table.holds(column - 1, Kind::Date)
                    && is_clock(),
                "times",
            )
        }
        _ => (first_time.is_some() && is_code(), "times"),
    };
    is_label.then_some(reason)
}
