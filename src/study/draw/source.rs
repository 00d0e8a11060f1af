//! A table's columns as places on a plot's axes.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::report::{Table, Value, with_digits};
use crate::series::{Calendar, Frame};
use crate::stats::moments::sorted_by;

/// A table to be drawn.
pub struct Source {
    pub(super) table: Table,
    /// The record that it was made of, whose columns have units and names of the user's own.
    frame: Option<Frame>,
}

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scale {
    Numbers,
    Dates,
    /// Texts, at 1, 2, 3 and so on in the order in which they come.
    Names,
}

/// A column along an axis.
pub(super) struct Places {
    pub scale: Scale,
    /// By row; NaN for a gap.
    pub at: Vec<f64>,
    /// Each date or name at its place, ascending.
    pub ticks: Vec<(f64, String)>,
}

/// Rows that agree in some columns.
pub(super) struct Group {
    /// As in `mean = 0.9`; empty if the rows were not grouped.
    pub name: String,
    pub rows: Vec<usize>,
}

impl From<Table> for Source {
    fn from(table: Table) -> Self {
        Self { table, frame: None }
    }
}

impl From<Frame> for Source {
    fn from(frame: Frame) -> Self {
        Self { table: Table::from_frame(&frame), frame: Some(frame) }
    }
}

/// A cell as a label.
pub(super) fn text_of(cell: &Value) -> String {
    match (cell, cell.number()) {
        (Value::Text(text), _) => text.clone(),
        _ if cell.is_missing() => "none".to_string(),
        (_, Some(number)) => with_digits(number, 8),
        _ => cell.to_json().to_string(),
    }
}

fn number_of(cell: &Value) -> Option<f64> {
    match cell {
        Value::Null => Some(f64::NAN),
        Value::Bool(flag) => Some(f64::from(*flag)),
        _ => cell.number().map(|number| if number.is_finite() { number + 0.0 } else { f64::NAN }),
    }
}

impl Source {
    /// A column's name in words.
    pub(super) fn words(&self, name: &str) -> String {
        if self.frame.is_some() { name.to_string() } else { name.replace('_', " ") }
    }

    /// `text`, with the units of these columns if they share any.
    pub(super) fn captioned(&self, text: &str, names: &[String]) -> String {
        let series = |name: &String| self.frame.as_ref()?.column(name).ok();
        let units = |name: &String| series(name)?.units();
        let first =
            names.first().filter(|first| names.iter().all(|name| units(name) == units(first)));
        first.and_then(series).map_or_else(|| text.to_string(), |series| series.captioned(text))
    }

    /// The name of the axis that a column lies along.
    pub(super) fn caption(&self, name: &str) -> String {
        self.captioned(&self.words(name), &[name.to_string()])
    }

    /// The table's own title, or else this `sentence`.
    pub(super) fn title(&self, sentence: &str) -> String {
        let mut letters = sentence.chars();
        match letters.next() {
            _ if !self.table.title.is_empty() => self.table.title.clone(),
            Some(first) if self.frame.is_none() => first.to_uppercase().chain(letters).collect(),
            _ => sentence.to_string(),
        }
    }

    /// The columns of numbers, besides those that are `taken` and those that a sweep varied.
    fn numeric(&self, taken: &[String]) -> Vec<String> {
        let is_numeric = |name: &String| !taken.contains(name) && self.numbers(name, "").is_ok();
        let swept = if self.table.keys > 1 { self.table.keys } else { 0 };
        self.table.names().into_iter().skip(swept).filter(is_numeric).collect()
    }

    /// The column that `option` was not given for: the only one of numbers that is not `taken`.
    pub(super) fn remaining(&self, option: &str, taken: &[String]) -> Result<String> {
        match &self.numeric(taken)[..] {
            [only] => Ok(only.clone()),
            [] => Err(Error::argument(format!(
                "the table has no column of numbers left for {option}"
            ))
            .with_help(format!("its columns are {}", self.table.names().join(", ")))),
            several => {
                Err(Error::argument(format!("{option} could be any of {}", several.join(", ")))
                    .with_help(format!(
                        "name the column, as in #{{ {option}: \"{}\" }}",
                        several[several.len() - 1]
                    )))
            }
        }
    }

    /// The column that `option` names, with NaN for what is missing or infinite.
    pub(super) fn numbers(&self, name: &str, option: &str) -> Result<Vec<f64>> {
        let number = |cell: &Value| {
            number_of(cell).ok_or_else(|| {
                Error::argument(format!(
                    "{option} must be a column of numbers, but \"{name}\" has the text \"{}\"",
                    text_of(cell)
                ))
                .with_help("a column of text can be x or by, or a heat map's y")
            })
        };
        self.table.get(name)?.cells.iter().map(number).collect()
    }

    /// Any column along an axis.
    pub(super) fn places(&self, name: &str) -> Result<Places> {
        let cells = &self.table.get(name)?.cells;
        let has_flags = cells.iter().any(|cell| matches!(cell, Value::Bool(_)));
        if let (Ok(at), false) = (self.numbers(name, ""), has_flags) {
            return Ok(Places { scale: Scale::Numbers, at, ticks: Vec::new() });
        }
        let (mut texts, mut known) = (Vec::new(), HashMap::new());
        let mut number = |text: String| {
            *known.entry(text).or_insert_with_key(|text| {
                texts.push(text.clone());
                texts.len() - 1
            })
        };
        let rows: Vec<Option<usize>> =
            cells.iter().map(|cell| (!cell.is_missing()).then(|| number(text_of(cell)))).collect();
        // A short number is more likely a season or a step than a year.
        let date = |text: &String| {
            Calendar::parse(text).ok().filter(|_| text.len() >= 4).map(|date| date.position(0))
        };
        let read = |of: &dyn Fn(&String) -> Option<f64>| {
            texts.iter().map(of).collect::<Option<Vec<f64>>>()
        };
        let is_undated = self.frame.as_ref().is_some_and(|frame| !frame.calendar().is_dated());
        let (scale, places) = match (read(&date), read(&|text| text.parse().ok())) {
            (_, Some(steps)) if is_undated => (Scale::Numbers, steps),
            (Some(dates), _) => (Scale::Dates, dates),
            _ => (Scale::Names, (1..=texts.len()).map(|place| place as f64).collect()),
        };
        let at = rows.iter().map(|row| row.map_or(f64::NAN, |number| places[number])).collect();
        let ticks: Vec<_> =
            places.into_iter().zip(texts).filter(|_| scale != Scale::Numbers).collect();
        Ok(Places { scale, at, ticks: sorted_by(&ticks, |tick| tick.0) })
    }

    /// The rows by their values in the columns `by`, in the order in which those come.
    pub(super) fn groups(&self, by: &[String], most: usize) -> Result<Vec<Group>> {
        if self.table.len() == 0 {
            return Err(
                Error::argument("the table has no rows to draw").with_help("give it one or more")
            );
        }
        let columns = by.iter().map(|name| self.table.get(name)).collect::<Result<Vec<_>>>()?;
        let mut groups: Vec<Group> = Vec::new();
        for row in 0..self.table.len() {
            let parts = columns.iter().map(|column| match &column.cells[row] {
                Value::Text(text) if !text.is_empty() => text.clone(),
                cell => format!("{} = {}", self.words(&column.name), text_of(cell)),
            });
            let name = parts.collect::<Vec<_>>().join(", ");
            match groups.iter().position(|group| group.name == name) {
                Some(known) => groups[known].rows.push(row),
                None if groups.len() < most => groups.push(Group { name, rows: vec![row] }),
                None => {
                    return Err(Error::argument(format!(
                        "by parts the rows into over {most} groups, which cannot be told apart"
                    ))
                    .with_help("group by a column with fewer values, or draw a heatmap()"));
                }
            }
        }
        Ok(groups)
    }

    /// A column besides the `taken` ones that names rows and tells these two apart.
    pub(super) fn key_between(&self, rows: [usize; 2], taken: &[String]) -> Option<&str> {
        let mut keys = self
            .table
            .columns
            .iter()
            .take(self.table.keys)
            .filter(|key| !taken.contains(&key.name));
        let found = keys.find(|key| text_of(&key.cells[rows[0]]) != text_of(&key.cells[rows[1]]));
        found.map(|key| key.name.as_str())
    }
}

impl Places {
    /// Refuses what a logarithmic axis cannot show. `option` asked for one.
    pub(super) fn require_positive(&self, name: &str, option: &str) -> Result<()> {
        match self.scale == Scale::Numbers && !self.at.iter().any(|&place| place <= 0.0) {
            true => Ok(()),
            false => Err(Error::argument(format!(
                "{option} needs numbers over 0, and \"{name}\" has others"
            ))
            .with_help(format!("leave out {option}"))),
        }
    }
}
