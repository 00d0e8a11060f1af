//! Tables from other shapes of data.

use super::{Table, Value};
use crate::error::{Error, Result, count};
use crate::series::Frame;
use crate::{control, limits};

impl Table {
    /// A `date` column, and then one for each series.
    pub fn from_frame(frame: &Frame) -> Self {
        Self::from_dates(frame, &(0..frame.len()).collect::<Vec<_>>())
    }

    /// As `from_frame`, but only the dates at these indexes.
    pub fn from_dates(frame: &Frame, indexes: &[usize]) -> Self {
        let dates = indexes.iter().map(|&index| frame.calendar().label(index));
        frame.columns().iter().fold(Self::new("").column("date", dates), |table, series| {
            table.column(series.name(), indexes.iter().map(|&index| series.values()[index]))
        })
    }

    /// A table of named arrays or series, with the text columns first.
    pub fn from_columns(columns: Vec<(String, Value)>) -> Result<Self> {
        limits::check("the number of columns", columns.len(), limits::COLUMNS)?;
        warn_of_unlike_dates(&columns);
        let mut table = Self::new("");
        for (name, column) in columns {
            let cells = match column {
                Value::List(cells) => cells,
                Value::Series(series) => series.values().iter().map(|&x| x.into()).collect(),
                single => vec![single],
            };
            if let Some(first) = table.columns.first().filter(|_| cells.len() != table.len()) {
                let (found, wanted) = (count(cells.len(), "value"), table.len());
                return Err(Error::argument(format!(
                    "column \"{name}\" has {found}, but \"{}\" has {wanted}",
                    first.name
                ))
                .with_help("give every column the same length; a gap is written ()"));
            }
            table = table.column(name, cells);
        }
        table.columns.sort_by_key(|column| !matches!(column.cells.first(), Some(Value::Text(_))));
        Ok(table)
    }

    /// A table of rows that are maps, or arrays in the order of `names`. An absent key is a gap.
    pub fn from_rows(rows: &[Value], names: Option<&[String]>) -> Result<Self> {
        let names = names.map_or_else(|| keys_of(rows), <[String]>::to_vec);
        limits::check("the number of columns", names.len(), limits::COLUMNS)?;
        let mut columns = Vec::new();
        for (place, name) in names.iter().enumerate() {
            if names[..place].contains(name) {
                return Err(Error::argument(format!("two columns are named \"{name}\""))
                    .with_help("give one another name"));
            }
            let cell = |row: &Value| match row {
                Value::Map(entries) => {
                    entries.iter().find(|(key, _)| key == name).map(|(_, cell)| cell.clone())
                }
                Value::List(cells) => cells.get(place).cloned(),
                _ => None,
            };
            let cells: Vec<Option<Value>> = rows.iter().map(cell).collect();
            if matches!(rows.first(), Some(Value::Map(_))) && cells.iter().all(Option::is_none) {
                return Err(Error::unknown("column", name, &keys_of(rows)));
            }
            let cells = cells.into_iter().map(|cell| cell.unwrap_or(Value::Number(f64::NAN)));
            columns.push((name.clone(), Value::List(cells.collect())));
        }
        check_rows(rows, names.len())?;
        Self::from_columns(columns)
    }
}

/// A table sets series side by side by place, where a frame would match their dates.
fn warn_of_unlike_dates(columns: &[(String, Value)]) {
    let mut starts = columns.iter().filter_map(|(name, column)| match column {
        Value::Series(series) if series.calendar().is_dated() => Some((name, series.start())),
        _ => None,
    });
    let Some((first, start)) = starts.next() else { return };
    if let Some((other, own)) = starts.find(|(_, own)| *own != start) {
        control::warn(format!(
            "the rows mix dates: \"{first}\" starts at {start} and \"{other}\" at {own}; frame([...]) lines series up"
        ));
    }
}

fn check_rows(rows: &[Value], columns: usize) -> Result<()> {
    let fits = |row: &Value| match row {
        Value::List(cells) => cells.len() == columns,
        other => matches!(other, Value::Map(_)),
    };
    let Some(place) = rows.iter().position(|row| !fits(row)) else { return Ok(()) };
    Err(Error::argument(format!("row {place} does not fit the {} named", count(columns, "column")))
        .with_help("a row is a map, or an array with a value for each name in #{ columns: [...] }"))
}

/// Every key of the rows that are maps, in the order first met.
fn keys_of(rows: &[Value]) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let entries =
        rows.iter().flat_map(|row| if let Value::Map(entries) = row { &entries[..] } else { &[] });
    entries.map(|(key, _)| key).filter(|key| seen.insert(*key)).cloned().collect()
}
