//! Series and frames.

use super::line::heading;
use super::table::{grid, shown_rows};
use super::{Ink, Style};
use crate::error::count;
use crate::report::{Format, Notation, Table, Value};
use crate::series::{Frame, Frequency, Series};

/// A record of more rows than this is shortened at the prompt.
const BRIEF_ROWS: usize = 20;

/// The heading and the values.
pub fn frame(frame: &Frame, style: Style) -> String {
    let seasonal = matches!(frame.calendar().frequency, Frequency::Monthly | Frequency::Quarterly);
    let values = match frame.columns() {
        [only] if seasonal => by_year(only, style),
        [only] => in_lines(only, style),
        _ => {
            let rows = shown_rows(frame.len(), BRIEF_ROWS, style);
            let dates: Vec<usize> = rows.iter().map(|row| row.unwrap_or(0)).collect();
            let all = rows.contains(&None).then(|| count(frame.len(), "date"));
            let places: Vec<_> =
                rows.iter().enumerate().map(|(place, row)| row.map(|_| place)).collect();
            grid(&Table::from_dates(frame, &dates), &places, all, style)
        }
    };
    format!("{}\n{values}", style.paragraph(Ink::Strong, &heading(frame)))
}

fn by_year(series: &Series, style: Style) -> String {
    let table = year_table(series);
    let rows = shown_rows(table.len(), BRIEF_ROWS, style);
    grid(&table, &rows, rows.contains(&None).then(|| count(table.len(), "year")), style)
}

/// As a yearbook has it: a row a year, and a column a season.
pub(super) fn year_table(series: &Series) -> Table {
    let calendar = series.calendar();
    let years = calendar.year(0)..=calendar.year(series.len() - 1);
    let format = Format::of_series(series.values());
    let mut table = Table::new("").column("year", years.clone());
    for season in 0..series.period() {
        let cell = |year: i64| {
            let index = usize::try_from(calendar.year_start(year) + season as i64).ok();
            index.and_then(|index| series.values().get(index)).map_or(Value::Null, |&x| x.into())
        };
        if years.clone().any(|year| cell(year).number().is_some()) {
            table = table.formatted(
                calendar.frequency.season_name(season),
                format,
                years.clone().map(cell),
            );
        }
    }
    table
}

/// Up to ten values a line, after the date of the first.
fn in_lines(series: &Series, style: Style) -> String {
    let (values, calendar) = (series.values(), series.calendar());
    let notation = Notation::of_series(values);
    let width = values.iter().map(|&x| notation.write(x).len()).max().unwrap_or(0) + 2;
    let margin = series.end().len();
    let fitting = |each: &usize| margin + 1 + each * width <= style.width;
    let each = [10, 5, 4, 2].into_iter().find(fitting).unwrap_or(1);
    let rows = shown_rows(values.len().div_ceil(each), BRIEF_ROWS, style);
    let line = |row: &Option<usize>| {
        let Some(first) = row.map(|row| row * each) else { return "...".to_string() };
        let cells =
            values[first..].iter().take(each).map(|&x| format!("{:>width$}", notation.write(x)));
        let date = style.paint(Ink::Faint, &format!("{:>margin$}:", calendar.label(first)));
        [date, cells.collect()].concat()
    };
    let omitted = rows.contains(&None).then(|| style.omitted(&count(values.len(), "value")));
    rows.iter().map(line).chain(omitted).collect::<Vec<_>>().join("\n")
}
