//! The columns that say which series a row of a long table belongs to.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::io::read::findings::quoted;
use crate::io::read::scan::digits::{is_historical, whole};
use crate::io::read::scan::kind::Kind;
use crate::io::read::scan::role::Role;
use crate::io::read::scan::words;
use crate::io::read::table::body::{Table, name_of};
use crate::limits;
use crate::series::Units;

/// One thing that tells a series from others: its site, its variable or its realisation.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub role: Role,
    pub text: String,
}

/// The rows of a table that have the same keys.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Group {
    pub keys: Vec<Key>,
    pub units: Option<Units>,
}

/// Which group each row belongs to. A table that is not long has one, without keys.
#[derive(Debug)]
pub struct Keys {
    pub columns: Vec<usize>,
    /// In the order that they first appear.
    pub groups: Vec<Group>,
    /// For each row, an index into `groups`.
    pub of_row: Vec<u32>,
}

impl Keys {
    /// The groups under columns that a format declares to be keys.
    pub fn declared(table: &Table, columns: &[usize]) -> Result<Self> {
        let split =
            columns.iter().fold(Split::whole(table), |split, &column| split.by(table, column));
        split.into_keys(table)
    }

    /// Finds the keys among the `free` columns. `times` tells each row's time from others, and
    /// `first_time` is the leftmost column that gave them.
    pub(super) fn find(
        table: &Table,
        free: &[usize],
        times: &[i64],
        first_time: Option<usize>,
        are_values_across: bool,
    ) -> Result<Self> {
        let is_one_time = are_values_across && times.iter().all(|time| *time == times[0]);
        let mut search = Search {
            table,
            times,
            first_time,
            is_one_time,
            are_values_across,
            split: Split::whole(table),
            repeats: 0,
        };
        search.repeats = search.split.repeats(times);
        let rank = |&column: &usize| match table.roles[column] {
            Role::Site | Role::Id => Some(0),
            Role::Variable | Role::Realization => Some(1),
            Role::Unknown if search.repeats > 0 || is_one_time || Some(column) < first_time => {
                Some(2)
            }
            Role::Unit => Some(3),
            _ => None,
        };
        let mut candidates: Vec<usize> =
            free.iter().copied().filter(|c| rank(c).is_some()).collect();
        candidates.sort_by_key(rank);
        for column in candidates {
            let is_value = |&other: &usize| {
                other != column
                    && !search.split.columns.contains(&other)
                    && !table.holds(other, Kind::Text)
            };
            if (table.is_whole(column) || !table.holds(column, Kind::Number))
                && (are_values_across || free.iter().any(is_value))
            {
                search.try_column(column);
            }
        }
        let mut split = search.split;
        // A table of one site by dates still names it.
        if is_one_time && split.columns.is_empty() {
            split.columns.extend(
                free.iter().find(|&&c| table.holds(c, Kind::Text) && !table.cell(0, c).is_empty()),
            );
        }
        match split.columns.iter().find(|&&column| table.cell(0, column).is_empty()) {
            Some(&column) => Err(Error::data(format!(
                "{} has no {}",
                table.place(0),
                quoted(&table.label(column))
            ))
            .with_help("say which series the row belongs to")),
            None => split.into_keys(table),
        }
    }

    /// Each row's place in its group, from 1.
    pub(super) fn places(&self) -> Vec<i64> {
        let mut counts = vec![0; self.groups.len()];
        let next = |&group: &u32| {
            counts[group as usize] += 1;
            counts[group as usize]
        };
        self.of_row.iter().map(next).collect()
    }

    /// Whether a column has one value for each group.
    pub(super) fn fixes(&self, table: &Table, column: usize) -> bool {
        let mut seen = vec![None; self.groups.len()];
        let mut cells = self.of_row.iter().zip(table.column(column));
        table.len() > seen.len()
            && cells.all(|(&key, cell)| {
                cell.is_empty() || *seen[key as usize].get_or_insert(cell) == cell
            })
    }

    /// Gives each group the units that its first row shows.
    pub fn set_units(&mut self, units_of_row: impl Fn(usize) -> Option<Units>) {
        let mut next = 0;
        for (row, &group) in self.of_row.iter().enumerate() {
            if group == next {
                self.groups[group as usize].units = units_of_row(row);
                next += 1;
            }
        }
    }
}

/// The rows, as far as some columns tell them apart.
struct Split {
    columns: Vec<usize>,
    /// Each group's first row.
    first_rows: Vec<usize>,
    of_row: Vec<u32>,
}

impl Split {
    fn whole(table: &Table) -> Self {
        Self { columns: Vec::new(), first_rows: vec![0], of_row: vec![0; table.len()] }
    }

    fn by(&self, table: &Table, column: usize) -> Self {
        let (mut first_rows, mut known) = (Vec::new(), HashMap::new());
        let mut latest = ((u32::MAX, ""), 0);
        let group_of = |(row, (&coarse, cell)): (usize, (&u32, _))| {
            // A merged cell names its site on the first of its rows only.
            let cell = if str::is_empty(cell) { latest.0.1 } else { cell };
            if latest.0 != (coarse, cell) {
                let group = *known.entry((coarse, cell)).or_insert_with(|| {
                    first_rows.push(row);
                    first_rows.len() as u32 - 1
                });
                latest = ((coarse, cell), group);
            }
            latest.1
        };
        let of_row =
            self.of_row.iter().zip(table.column(column)).enumerate().map(group_of).collect();
        Self { columns: [&self.columns[..], &[column]].concat(), first_rows, of_row }
    }

    /// How many rows have the same group and time as another.
    fn repeats(&self, times: &[i64]) -> usize {
        let mut pairs: Vec<(u32, i64)> =
            self.of_row.iter().copied().zip(times.iter().copied()).collect();
        pairs.sort_unstable();
        pairs.windows(2).filter(|pair| pair[0] == pair[1]).count()
    }

    fn into_keys(self, table: &Table) -> Result<Keys> {
        limits::check("the number of series in the file", self.first_rows.len(), limits::COLUMNS)?;
        let filled = |row: usize, column| {
            (0..=row).rev().map(|row| table.cell(row, column)).find(|cell| !cell.is_empty())
        };
        let units = (0..table.width())
            .find(|&c| table.roles[c] == Role::Unit && !table.holds(c, Kind::Number));
        let group = |&row: &usize| {
            let key = |&column: &usize| Key {
                role: Some(table.roles[column])
                    .filter(|role| !matches!(role, Role::Id | Role::Unknown))
                    .unwrap_or(Role::Site),
                text: name_of(table.grid, filled(row, column).unwrap_or("")),
            };
            let units = units
                .and_then(|column| filled(row, column))
                .filter(|cell| Kind::of(cell) == Kind::Text);
            Group {
                keys: self.columns.iter().map(key).collect(),
                units: units.and_then(Units::parse),
            }
        };
        Ok(Keys {
            groups: self.first_rows.iter().map(group).collect(),
            columns: self.columns,
            of_row: self.of_row,
        })
    }
}

/// The search for keys, a column at a time.
struct Search<'a> {
    table: &'a Table<'a>,
    times: &'a [i64],
    first_time: Option<usize>,
    /// Whether the headings give all of the time, so that each row is a series.
    is_one_time: bool,
    /// Whether the headings give a part of it, so that a series may have few rows.
    are_values_across: bool,
    split: Split,
    /// The rows that `split` leaves with the same group and time as another.
    repeats: usize,
}

impl Search<'_> {
    fn try_column(&mut self, column: usize) {
        let is_wanted = self.repeats > 0
            || self.table.roles[column] != Role::Unknown
            || Some(column) < self.first_time;
        if !is_wanted {
            return;
        }
        let finer = self.split.by(self.table, column);
        if finer.first_rows.len() > self.split.first_rows.len() {
            let left = if self.repeats == 0 { 0 } else { finer.repeats(self.times) };
            if self.is_key(column, &finer, left) {
                (self.split, self.repeats) = (finer, left);
            }
        }
    }

    /// Whether a column that splits the rows into `finer`, with `left` repeats, names series.
    fn is_key(&self, column: usize, finer: &Split, left: usize) -> bool {
        let (table, repeats) = (self.table, self.repeats);
        let (groups, rows) = (finer.first_rows.len(), table.len());
        let is_text = !table.holds(column, Kind::Number);
        let is_named =
            self.are_values_across && !matches!(table.roles[column], Role::Id | Role::Unknown);
        let is_row_id =
            !self.is_one_time && !is_named && (groups == rows || 2 * groups > rows && rows > 20);
        let (are_few, are_in_runs) = (2 * groups <= rows, finer.of_row.is_sorted());
        let may_be_measured = words::means(table.names[column].trim(), "measured");
        match table.roles[column] {
            Role::Unknown if self.is_one_time && is_text => left < repeats,
            Role::Unknown => {
                let mut sizes = vec![0; groups];
                finer.of_row.iter().for_each(|&group| sizes[group as usize] += 1);
                let settles_repeats = 10 * repeats >= rows
                    && sizes.iter().all(|&rows| rows > 1)
                    && (10 * left <= repeats || is_text && 4 * left <= 3 * repeats);
                let leads = Some(column) < self.first_time && !is_row_id;
                let is_unheaded = table.names[column].is_empty();
                let is_code = self.are_values_across || is_station_code(table.cell(0, column));
                settles_repeats
                    || leads && is_unheaded && left == 0 && 10 * repeats >= rows
                    || leads
                        && are_few
                        && are_in_runs
                        && (self.breaks_between(finer) || is_unheaded && is_code)
            }
            _ if words::means(table.names[column].trim(), "stretch") => {
                left < repeats && !is_row_id
            }
            Role::Site | Role::Variable | Role::Unit if is_text && !may_be_measured => {
                left < repeats || !table.cell(0, column).is_empty()
            }
            _ if is_row_id => false,
            _ if left < repeats => true,
            _ if table.cell(0, column).is_empty() => false,
            Role::Id => are_few && self.split.columns.is_empty() && (are_in_runs || is_text),
            _ if is_text || are_in_runs && (are_few || !may_be_measured) => true,
            // Codes that take turns are few, or all of one length.
            _ => {
                let length = table.cell(0, column).len();
                !may_be_measured
                    && are_few
                    && (groups <= 5 || table.sample(column).all(|cell| cell.len() == length))
            }
        }
    }

    /// Whether the times go back where one group follows another, or leap further than within any.
    fn breaks_between(&self, split: &Split) -> bool {
        let steps = || self.times.windows(2).zip(split.of_row.windows(2));
        let within = steps()
            .filter(|(_, groups)| groups[0] == groups[1])
            .map(|(times, _)| times[1] - times[0]);
        let (least, most) =
            within.fold((0, 0), |(least, most), step| (step.min(least), step.max(most)));
        // The end of a short month is a longer step than any within it.
        let usual = 2 * least - 4 * i64::from(least < 0)..=2 * most + 4;
        steps()
            .filter(|(_, groups)| groups[0] != groups[1])
            .all(|(times, _)| !usual.contains(&(times[1] - times[0])))
    }
}

/// Whether a cell under no heading is neither a year nor a month nor a day.
fn is_station_code(cell: &str) -> bool {
    match whole(cell) {
        Some(number) => cell.len() >= 3 && !is_historical(number),
        None => Kind::of(cell) == Kind::Text,
    }
}
