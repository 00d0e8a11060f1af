//! Columns that describe the values instead of holding them: sites, variables and flags.

use std::collections::HashMap;

use super::clock::is_counter;
use super::findings::quoted;
use super::kind::Kind;
use super::number::whole;
use super::table::Table;
use super::words::Role;
use crate::error::{Error, Result};
use crate::io::spelling::NO_VALUES;
use crate::limits;

/// Which series each row of a long table belongs to.
#[derive(Debug, Default)]
pub struct Keys {
    /// The columns that tell the series apart.
    pub columns: Vec<usize>,
    /// In the order that they first appear. Empty if the table is not long.
    pub names: Vec<String>,
    /// For each row, an index into `names`.
    pub of_row: Vec<u32>,
}

impl Keys {
    /// Finds the columns under which no date repeats. `times` tells each row's time from others.
    pub fn find(table: &Table, free: &[usize], times: &[i64]) -> Result<Self> {
        let mut keys = Self { of_row: vec![0; table.len()], ..Self::default() };
        let mut repeats = keys.repeats(times);
        let rank = |&column: &usize| match table.roles[column] {
            Role::Site => Some(0),
            Role::Variable | Role::Realization => Some(1),
            Role::Unknown if free.len() > 1 => Some(2),
            _ => None,
        };
        let mut candidates: Vec<usize> =
            free.iter().copied().filter(|c| rank(c).is_some()).collect();
        candidates.sort_by_key(rank);
        for column in candidates {
            let is_headed = table.roles[column] != Role::Unknown;
            let is_label = !table.holds(column, Kind::Number) || is_whole(table, column);
            // Sites whose records do not overlap repeat no date.
            let may_be_key = repeats > 0 || (is_headed && keys.columns.is_empty());
            if !is_label || !may_be_key || !is_headed && 10 * repeats < table.len() {
                continue;
            }
            let finer = keys.split_by(table, column);
            let (levels, left) = (finer.names.len(), finer.repeats(times));
            let is_key = match is_headed && repeats == 0 {
                true => {
                    table.roles[column] == Role::Site
                        && 2 * levels <= table.len()
                        && (finer.of_row.is_sorted() || !table.holds(column, Kind::Number))
                }
                false if is_headed => left < repeats,
                false => {
                    finer.sizes().iter().all(|&rows| rows > 1)
                        && (10 * left <= repeats
                            || !table.holds(column, Kind::Number) && 4 * left <= 3 * repeats)
                }
            };
            if is_key && levels > 1 {
                (keys, repeats) = (finer, left);
            }
        }
        keys.check(table)?;
        Ok(keys)
    }

    /// As `find`, for a table whose headings are the dates. There a row may be a whole site.
    pub fn find_naming_rows(table: &Table, free: &[usize], times: &[i64]) -> Result<Self> {
        let keys = Self::find(table, free, times)?;
        let is_text = |column: &&usize| table.holds(**column, Kind::Text);
        match free.iter().find(is_text) {
            Some(&column)
                if keys.columns.is_empty() && times.iter().all(|time| *time == times[0]) =>
            {
                let keys = keys.split_by(table, column);
                keys.check(table).map(|()| keys)
            }
            _ => Ok(keys),
        }
    }

    fn check(&self, table: &Table) -> Result<()> {
        limits::check("the number of series in the file", self.names.len(), limits::COLUMNS)?;
        match self.columns.iter().find(|&&column| table.cell(0, column).is_empty()) {
            Some(&column) => Err(Error::data(format!(
                "{} has no {}",
                table.place(0),
                quoted(&table.label(column))
            ))
            .with_help("say which series the row belongs to")),
            None => Ok(()),
        }
    }

    /// The number of rows of each series.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.names.len().max(1)];
        self.of_row.iter().for_each(|&key| sizes[key as usize] += 1);
        sizes
    }

    /// How many rows have the same key and time as another.
    fn repeats(&self, times: &[i64]) -> usize {
        let mut pairs: Vec<(u32, i64)> =
            self.of_row.iter().copied().zip(times.iter().copied()).collect();
        pairs.sort_unstable();
        pairs.windows(2).filter(|pair| pair[0] == pair[1]).count()
    }

    fn split_by(&self, table: &Table, column: usize) -> Self {
        let (mut names, mut known) = (Vec::new(), HashMap::new());
        let mut latest = ((u32::MAX, ""), 0);
        let key_of = |(&coarse, cell): (&u32, _)| {
            // A merged cell names its site on the first of its rows only.
            let cell = if str::is_empty(cell) { latest.0.1 } else { cell };
            if latest.0 != (coarse, cell) {
                let key = *known.entry((coarse, cell)).or_insert_with(|| {
                    let own = super::headings::name_of(cell);
                    names.push(match self.names.get(coarse as usize) {
                        Some(outer) => format!("{outer}_{own}"),
                        None => own,
                    });
                    names.len() as u32 - 1
                });
                latest = ((coarse, cell), key);
            }
            latest.1
        };
        let of_row = self.of_row.iter().zip(table.column(column)).map(key_of).collect();
        Self { columns: [&self.columns[..], &[column]].concat(), names, of_row }
    }

    /// Whether a column has one value for each key.
    fn fixes(&self, table: &Table, column: usize) -> bool {
        let mut seen = vec![None; self.names.len().max(1)];
        let mut cells = self.of_row.iter().zip(table.column(column));
        table.len() > seen.len()
            && cells.all(|(&key, cell)| {
                cell.is_empty() || *seen[key as usize].get_or_insert(cell) == cell
            })
    }
}

/// Whether a column's numbers are all written without decimals, as codes are.
fn is_whole(table: &Table, column: usize) -> bool {
    let is_code = |cell: &str| whole(cell.trim_start_matches('-')).is_some();
    table.sample(column).all(|cell| is_code(cell) || Kind::of(cell) != Kind::Number)
}

/// Whether a column is a flag, a station number or the like, even if it holds numbers.
/// `first_time` is the leftmost column that says when.
pub fn is_label(table: &Table, column: usize, keys: &Keys, first_time: Option<usize>) -> bool {
    let is_filled = || table.sample(column).any(|cell| Kind::of(cell) != Kind::Gap);
    let is_code = || is_whole(table, column);
    match table.roles[column] {
        _ if table.sample(column).eq([NO_VALUES]) => false,
        Role::Flag | Role::Clock | Role::Realization => is_code(),
        Role::Site | Role::Variable => is_code() && keys.fixes(table, column),
        Role::About => is_filled() && keys.fixes(table, column),
        Role::Step => first_time.is_some() && is_counter(table, column) && is_code(),
        Role::Unknown => {
            let stands_before = first_time.is_some_and(|time| column < time);
            let is_unheaded = table.names[column].is_empty();
            let is_long = || table.cell(0, column).len() >= 5;
            stands_before
                && is_code()
                && (is_unheaded && is_counter(table, column)
                    || (is_unheaded || is_long()) && keys.fixes(table, column))
        }
        _ => first_time.is_some() && is_code(),
    }
}
