//! The names of the columns, from the rows above the record.

use super::findings::quoted;
use super::grid::{Grid, Origin};
use super::kind::Kind;
use super::layout::Shape;
use super::number::whole;
use super::table::Table;
use super::words::{self, Role};
use crate::error::{Error, Result};
use crate::io::spelling::unguarded;
use crate::limits;

/// Rows that are searched for names, counting up from the record.
const REACH: usize = 6;

/// A name for each column, empty where the file has none.
pub fn above(grid: &Grid, first_row: usize, shape: &Shape) -> Result<Vec<String>> {
    let candidates = candidates(grid, first_row, shape);
    let Some(chosen) = choose(&candidates, shape) else {
        return Ok(vec![String::new(); shape.width]);
    };
    let mut names = candidates[chosen].clone();
    // R writes no heading over its row names, which in a monthly series are the years.
    if names.first().is_some_and(|first| words::month_named(first).is_some())
        && counts_rows(grid, first_row)
    {
        names.pop_if(|last| last.is_empty());
    }
    let has_row_names = names.len() + 1 == shape.width
        && !names.is_empty()
        && !names
            .first()
            .is_some_and(|first| Role::of(first).is_time() && shape.numeric.first() != Some(&0))
        && (counts_rows(grid, first_row) || words::month_named(&names[0]).is_some());
    if has_row_names {
        names.insert(0, String::new());
    }
    if lacks_distinct_names(&names, shape) {
        let below =
            chosen.checked_sub(1).map(|below| &candidates[below]).filter(|row| !is_units(row));
        match (
            below,
            candidates
                .get(chosen + 1)
                .filter(|above| above.len() + 1 >= names.len() && grid.origin != Origin::Spaces),
        ) {
            (Some(below), _) => names = joined(&names, below),
            (None, Some(above)) if names.iter().any(|name| !name.is_empty()) => {
                names = joined(above, &names);
            }
            _ => {}
        }
    }
    // Flags after the last heading need no name of their own.
    names.resize(names.len().max(shape.anchor + 1), String::new());
    limits::check("the number of columns", names.len(), limits::ROW_CELLS)?;
    Ok(names)
}

fn counts_rows(grid: &Grid, first_row: usize) -> bool {
    let name = |row: usize| (row < grid.height()).then(|| grid.cell(row, 0));
    let number = |row| name(row).and_then(whole);
    name(first_row).is_some_and(|name| Kind::of(name) == Kind::Date)
        || number(first_row).zip(number(first_row + 1)).is_some_and(|(a, b)| b - a == 1)
}

/// A cell as a name: on one line, and without the guard against formulas.
pub fn name_of(cell: &str) -> String {
    let name = unguarded(cell).replace("\"\"", "\"");
    let lines: Vec<&str> =
        name.split(char::is_control).map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.join(" ")
}

/// The rows above the record that could head it, the nearest first.
fn candidates(grid: &Grid, first_row: usize, shape: &Shape) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    let is_rule = |row| !grid.row(row).any(|cell| cell.contains(char::is_alphanumeric));
    for row in (0..first_row).rev().filter(|&row| !is_rule(row)).take(REACH) {
        let names: Vec<String> = grid.row(row).map(name_of).collect();
        let filled = grid.filled(row).count();
        let dates = grid.row(row).filter(|cell| Kind::of(cell) == Kind::Date).count();
        // A line such as `data,last,2014-09-30` ends the search: all above it is about the file.
        if (1..=filled / 2).contains(&dates) && shape.width <= 3 {
            break;
        }
        let names_values = shape.numeric.iter().any(|&column| {
            column != shape.anchor && names.get(column).is_some_and(|name| !name.is_empty())
        });
        let is_plausible = match grid.is_comment(row) {
            true => {
                names.len() == shape.width
                    && found.is_empty()
                    && (shape.width > 1 || !names[0].contains(' '))
            }
            false => {
                let is_label = names.first().is_some_and(|first| first.ends_with(':'));
                !is_label
                    && (filled > 1
                        || names_values
                        || shape.numeric.len() == 1 && shape.anchor == shape.numeric[0]
                        || is_r_heading(&names, shape))
            }
        };
        if is_plausible && !(grid.is_comment(row) && is_units(&names)) {
            found.push(names);
        }
    }
    // Words parted by spaces are a sentence, unless there is one for each column.
    found.retain(|names| grid.origin != Origin::Spaces || names.len().abs_diff(shape.width) <= 1);
    found
}

/// The lone heading that R writes over row names and one column.
fn is_r_heading(names: &[String], shape: &Shape) -> bool {
    matches!(names, [only] if shape.width == 2 && only == "x")
}

fn is_units(names: &[String]) -> bool {
    let mut filled =
        names.iter().skip(usize::from(names.len() > 1)).filter(|name| !name.is_empty());
    let all = filled.clone().count();
    all > 0 && (2 * filled.by_ref().filter(|name| words::is_unit(name)).count() > all)
}

/// The row that names months, else the one that names the dates, else the nearest without units.
fn choose(candidates: &[Vec<String>], shape: &Shape) -> Option<usize> {
    let find = |passes: &dyn Fn(&[String]) -> bool| candidates.iter().position(|row| passes(row));
    let is_full = |names: &[String]| {
        2 * shape.numeric.iter().filter(|&&c| names.get(c).is_some_and(|n| !n.is_empty())).count()
            >= shape.numeric.len()
    };
    let names_time = |names: &[String]| names.iter().any(|name| Role::of(name).is_time());
    find(&|names| names.iter().filter(|name| words::month(name).is_some()).count() >= 12)
        .or_else(|| find(&|names| names_time(names) && is_full(names) && !is_units(names)))
        .or_else(|| {
            find(&|names| {
                names_time(names)
                    && is_full(names)
                    && !names.iter().any(|name| words::is_unit(name) && Role::of(name).is_time())
            })
        })
        .or_else(|| find(&|names| !is_units(names) && names.len() >= shape.width))
        .or_else(|| find(&names_time))
        .or_else(|| find(&|names| !is_units(names)))
        .or_else(|| find(&|_| true))
}

/// Whether the values' columns need a second row to tell them apart.
fn lacks_distinct_names(names: &[String], shape: &Shape) -> bool {
    let of_values = shape.numeric.iter().filter(|&&column| column != shape.anchor);
    let mut names: Vec<&str> =
        of_values.filter_map(|&c| names.get(c)).map(String::as_str).collect();
    names.retain(|name| Role::of(name) != Role::Flag);
    names.sort_unstable();
    names.first() == Some(&"") || names.windows(2).any(|pair| pair[0] == pair[1])
}

/// Names from a row of groups, each of which reaches to the next, and the row under it.
fn joined(groups: &[String], members: &[String]) -> Vec<String> {
    let mut group = "";
    let join = |column: usize| {
        let [own, member] = [groups, members].map(|row| row.get(column).map_or("", String::as_str));
        if !own.is_empty() {
            group = own;
        }
        match (group, member) {
            (_, "") => own.to_string(),
            _ if Role::of(member).is_time() || Role::of(group).is_time() => member.to_string(),
            _ => format!("{group} {member}").trim().to_string(),
        }
    };
    (0..groups.len().max(members.len())).map(join).collect()
}

/// Whether a row among the data repeats the headings, as at a page break. Other headings start a
/// second table, whose columns cannot be trusted to mean the same.
pub fn repeats(table: &Table, row: usize, is_inside: bool) -> Result<bool> {
    // The USGS starts each site's headings with a number of its own.
    let essence = |name: &str| match name.split_once('_') {
        Some((number, rest)) if whole(number).is_some() => rest.to_lowercase(),
        _ => name.to_lowercase(),
    };
    let cells = || table.grid.row(row).map(name_of).zip(&table.names);
    let differing = cells().find(|(cell, name)| essence(cell) != essence(name));
    let names_time = cells().any(|(cell, name)| Role::of(name).is_time() && cell == *name);
    match differing {
        None => Ok(true),
        Some((cell, name)) if names_time && is_inside && !cell.is_empty() => {
            Err(Error::data(format!(
                "{} starts a second table, with {} where the first has {}",
                table.grid.place(row),
                quoted(&cell),
                quoted(name)
            ))
            .with_help("put each table in a file of its own, and join them with frame()"))
        }
        Some(_) => Ok(false),
    }
}
