//! Records, arrays and maps as tables that fit a page.

use std::ops::Range;

use crate::io;
use crate::render::record::year_table;
use crate::report::{Format, Table, Value};
use crate::series::{Frame, Frequency, Series};

/// One series as a yearbook has it, and several side by side.
pub fn of_record(frame: &Frame) -> Table {
    let seasonal = matches!(frame.calendar().frequency, Frequency::Monthly | Frequency::Quarterly);
    match frame.columns() {
        [only] if seasonal => year_table(only),
        [only] if only.len() > IN_A_ROW => in_tens(only),
        columns => {
            let mut table = Table::from_frame(frame);
            if frame.units().is_none() {
                for (column, series) in table.columns[1..].iter_mut().zip(columns) {
                    column.name = series.captioned(series.name());
                }
            }
            table
        }
    }
}

const IN_A_ROW: usize = 10;

/// Ten values in a row, after the date of the first.
fn in_tens(series: &Series) -> Table {
    let (values, format) = (series.values(), Format::of_series(series.values()));
    let firsts = || (0..values.len()).step_by(IN_A_ROW);
    let dates = Table::new("").column("from", firsts().map(|first| series.calendar().label(first)));
    (0..IN_A_ROW).fold(dates, |table, later| {
        let cell = |first: usize| values.get(first + later).map_or(Value::Null, |&x| x.into());
        table.formatted(format!("+{later}"), format, firsts().map(cell))
    })
}

/// The table in an array of maps, an array of equal arrays, or a map of equal arrays.
pub fn of_collection(value: &Value) -> Option<Table> {
    let length = |item: &Value| match item {
        Value::List(cells) if cells.iter().all(Value::is_cell) => Some(cells.len()),
        _ => None,
    };
    let shared_length = |items: &mut dyn Iterator<Item = &Value>| {
        let first = length(items.next()?).filter(|&first| first > 0)?;
        items.map(length).all(|own| own == Some(first)).then_some(first)
    };
    match value {
        Value::List(rows) if matches!(rows.first(), Some(Value::List(_))) => {
            let columns = shared_length(&mut rows.iter())?;
            let names: Vec<String> = (0..columns).map(|column| column.to_string()).collect();
            let mut table = Table::from_rows(rows, Some(&names)).ok()?.select(&names).ok()?;
            table.columns.insert(0, Table::new("").column("", 0..rows.len()).columns.pop()?);
            Some(table)
        }
        Value::List(rows) if matches!(rows.first(), Some(Value::Map(_))) => {
            Some(io::table_of(value).ok()?.into_owned())
        }
        Value::Map(columns) => {
            shared_length(&mut columns.iter().map(|(_, column)| column))?;
            Table::from_columns(columns.clone()).ok()
        }
        _ => None,
    }
}

/// Cuts the columns after the keys into even runs that each fit `room` beside the keys, since paper
/// cannot scroll. An attached column stays with the one before it.
pub fn runs(table: &Table, keys: usize, widths: &[usize], room: usize) -> Vec<Range<usize>> {
    let room = room.saturating_sub(widths[..keys].iter().sum()).max(room / 3);
    let cut = |room: usize| {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for column in keys..widths.len() {
            let attached = table.columns[column + 1..].iter().take_while(|next| next.attached);
            let end = column + 1 + attached.count();
            let fits = |run: &Range<usize>| widths[run.start..end].iter().sum::<usize>() <= room;
            match runs.last_mut().filter(|run| table.columns[column].attached || fits(run)) {
                Some(run) => run.end += 1,
                None => runs.push(column..column + 1),
            }
        }
        runs
    };
    let fewest = cut(room);
    (room / 2..room).map(cut).find(|even| even.len() == fewest.len()).unwrap_or(fewest)
}
