//! The names and units of the columns, from the rows above the record.

use std::ops::Range;

use super::body::{Heading, Table, names_in, plain};
use super::shape::Shape;
use crate::error::{Error, Result};
use crate::io::read::cells::grid::{Grid, Origin};
use crate::io::read::scan::date::is_date;
use crate::io::read::scan::digits::{whole, years_in};
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;
use crate::io::read::scan::words;

/// Rows that are searched for names, counting up from the record.
const REACH: usize = 6;

/// A row that could head the record.
struct Candidate {
    row: usize,
    names: Vec<String>,
}

/// The table of `rows`, under the headings that stand between the row `top` and them.
pub(super) fn above<'a>(
    grid: &'a Grid,
    rows: Vec<usize>,
    shape: &Shape,
    top: usize,
) -> Result<Table<'a>> {
    let candidates = candidates(grid, top..rows[0], shape);
    let Some(chosen) = choose(&candidates, shape) else { return given(grid, rows, shape, 0) };
    let names = over_columns(grid, candidates[chosen].names.clone(), rows[0], shape);
    let mut used = vec![candidates[chosen].row];
    let below = chosen.checked_sub(1).map(|below| &candidates[below]);
    let above = candidates.get(chosen + 1).filter(|above| {
        let has_names = names.iter().any(|name| !name.is_empty());
        has_names && above.names.len() + 1 >= names.len() && grid.origin != Origin::Spaces
    });
    let headings = match (below.filter(|below| !is_units(&below.names)), above) {
        _ if !lacks_distinct_names(&names, shape) => plain(names),
        (Some(below), _) => {
            used.push(below.row);
            joined(&names, &below.names)
        }
        (None, Some(above)) => {
            used.push(above.row);
            joined(&above.names, &names)
        }
        (None, None) => plain(names),
    };
    headed(grid, rows, shape, headings, used)
}

/// The table of `rows`, under the headings on the user's `line`; 0 is for none.
pub(super) fn given<'a>(
    grid: &'a Grid,
    rows: Vec<usize>,
    shape: &Shape,
    line: usize,
) -> Result<Table<'a>> {
    if line == 0 {
        return Table::new(grid, rows, vec![Heading::default(); shape.width]);
    }
    let row = (0..rows[0]).find(|&row| grid.line(row) as usize == line && !grid.is_blank(row));
    let row = row.ok_or_else(|| {
        Error::argument(format!("{} {line} is empty, and has no headings", grid.origin.row_word()))
            .with_help("count from 1, or pass #{ header: 0 } if there are none")
    })?;
    let names = over_columns(grid, names_in(grid, row), rows[0], shape);
    headed(grid, rows, shape, plain(names), vec![row])
}

fn headed<'a>(
    grid: &'a Grid,
    rows: Vec<usize>,
    shape: &Shape,
    mut headings: Vec<Heading>,
    used: Vec<usize>,
) -> Result<Table<'a>> {
    // Flags after the last heading need no name of their own.
    headings.resize(headings.len().max(shape.anchor + 1), Heading::default());
    let mut table = Table::new(grid, rows, headings)?;
    let mut beneath = (used[0] + 1..table.rows[0]).take(REACH);
    table.described_by = used;
    let lines_up = |row: usize| grid.origin != Origin::Spaces || grid.width(row) == table.width();
    if let Some(row) = beneath.find(|&row| lines_up(row) && is_units(&names_in(grid, row))) {
        for (units, cell) in table.units.iter_mut().zip(grid.row(row)) {
            *units = words::units(cell).or(units.take());
        }
        table.described_by.push(row);
    }
    Ok(table)
}

/// R writes no heading over its row names, which in a monthly series are the years.
fn over_columns(
    grid: &Grid,
    mut names: Vec<String>,
    first_row: usize,
    shape: &Shape,
) -> Vec<String> {
    let Some(first) = names.first().cloned() else { return names };
    let (is_month, counts) = (words::month_named(&first).is_some(), counts_rows(grid, first_row));
    if is_month && counts {
        names.pop_if(|last| last.is_empty());
    }
    let is_over_dates = Role::of(&first).is_time() && shape.numeric.first() != Some(&0);
    if names.len() + 1 == shape.width && !is_over_dates && (counts || is_month) {
        names.insert(0, String::new());
    }
    names
}

fn counts_rows(grid: &Grid, first_row: usize) -> bool {
    let name = |row: usize| (row < grid.height()).then(|| grid.cell(row, 0));
    let number = |row| name(row).and_then(whole);
    name(first_row).is_some_and(|name| Kind::of(name) == Kind::Date)
        || number(first_row).zip(number(first_row + 1)).is_some_and(|(a, b)| b - a == 1)
}

/// The rows above the record that could head it, the nearest first.
fn candidates(grid: &Grid, above: Range<usize>, shape: &Shape) -> Vec<Candidate> {
    let mut found = Vec::new();
    let is_rule = |row| !grid.row(row).any(|cell| cell.contains(char::is_alphanumeric));
    let rows = above.rev().filter(|&row| !is_rule(row) && !is_data(grid, row, shape));
    for row in rows.take(REACH) {
        let names = names_in(grid, row);
        let filled = grid.filled(row).count();
        let dates = grid.row(row).filter(|cell| Kind::of(cell) == Kind::Date).count();
        // A line such as `data,last,2014-09-30` ends the search: all above it is about the file.
        if (1..=filled / 2).contains(&dates) && shape.width <= 3 {
            break;
        }
        let names_values =
            shape.values().any(|c| names.get(c).is_some_and(|name| !name.is_empty()));
        let is_plausible = match grid.is_comment(row) {
            true => {
                names.len() == shape.width
                    && found.is_empty()
                    && (shape.width > 1 || !names[0].contains(' '))
                    && !is_units(&names)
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
        if is_plausible {
            found.push(Candidate { row, names });
        }
    }
    // Words parted by spaces are a sentence, unless there is one for each column.
    found.retain(|own| grid.origin != Origin::Spaces || own.names.len().abs_diff(shape.width) <= 1);
    // Under a full set of names, a row of numbers is a total or a fact about the sites.
    let has_names = |own: &&Candidate| {
        let is_name = |c: usize| own.names.get(c).is_some_and(|name| Kind::of(name) == Kind::Text);
        shape.values().all(is_name)
            && !lacks_distinct_names(&own.names, shape)
            && !is_units(&own.names)
    };
    if let Some(named) = found.iter().find(has_names).map(|own| own.row) {
        found.retain(|own| {
            own.row <= named
                || !is_numbers(grid, own.row, shape)
                || numbers_its_columns(&own.names, shape)
        });
    }
    found
}

/// Whether most of a row's cells over the values are numbers.
fn is_numbers(grid: &Grid, row: usize, shape: &Shape) -> bool {
    let numbers = shape.values().filter(|&c| Kind::of(grid.cell(row, c)) == Kind::Number);
    2 * numbers.count() > shape.values().count()
}

/// Whether a row of numbers says that they are stations, or counts months or years.
fn numbers_its_columns(names: &[String], shape: &Shape) -> bool {
    let numbers: Vec<i64> = shape.values().filter_map(|c| whole(names.get(c)?)).collect();
    let steps = numbers.windows(2).filter(|pair| pair[1] - pair[0] == 1).count();
    names.iter().take(shape.anchor + 1).any(|label| Role::of(label).is_key())
        || numbers.len() >= 3 && steps + 2 >= numbers.len()
}

/// Whether a row has values, though no date. Such a row is never a heading.
fn is_data(grid: &Grid, row: usize, shape: &Shape) -> bool {
    let label = grid.cell(row, shape.anchor);
    if !is_numbers(grid, row, shape) || grid.row(row).any(|cell| Role::of(cell).is_time()) {
        return false;
    }
    // `4.25` could be a month too, but no heading is written so.
    let is_date = |cell: &str| is_date(cell) && years_in(cell).next().is_some();
    let is_measured = |cell| {
        Kind::of(cell) == Kind::Number
            && whole(cell).is_none()
            && !is_date(cell)
            && !cell.ends_with(".0")
    };
    let is_spoiled_date = label.starts_with(|c: char| c.is_ascii_digit())
        || !label.is_empty() && Kind::of(label) == Kind::Gap;
    shape.values().any(|c| is_measured(grid.cell(row, c)))
        || shape.anchor == 0 && words::is_summary(label)
        || is_spoiled_date
            && !shape.values().all(|c| is_date(grid.cell(row, c)) || grid.cell(row, c).is_empty())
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
fn choose(candidates: &[Candidate], shape: &Shape) -> Option<usize> {
    let find =
        |passes: &dyn Fn(&[String]) -> bool| candidates.iter().position(|row| passes(&row.names));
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
    let mut names: Vec<&str> =
        shape.values().filter_map(|c| names.get(c)).map(String::as_str).collect();
    names.retain(|name| Role::of(name) != Role::Flag);
    names.sort_unstable();
    names.first() == Some(&"") || names.windows(2).any(|pair| pair[0] == pair[1])
}

/// Headings from a row of groups, each of which reaches to the next, and the row under it.
fn joined(groups: &[String], members: &[String]) -> Vec<Heading> {
    let mut group = "";
    let join = |column: usize| {
        let [own, member] = [groups, members].map(|row| row.get(column).map_or("", String::as_str));
        if !own.is_empty() {
            group = own;
        }
        let (group, name) = match member {
            "" => ("", own),
            _ if Role::of(member).is_time() || Role::of(group).is_time() || group == member => {
                ("", member)
            }
            _ => (group, member),
        };
        Heading { group: group.to_string(), name: name.to_string() }
    };
    (0..groups.len().max(members.len())).map(join).collect()
}
