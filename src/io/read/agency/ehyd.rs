//! The Austrian hydrographic service's eHYD: facts of the station, some of them dated, then a line
//! `Werte:`, then a time and a value on each line. Older files have spaces for semicolons.

use crate::error::Result;
use crate::io::read::cells::aligned::words;
use crate::io::read::cells::grid::{Cells, Grid, Origin, Span, trimmed};
use crate::io::read::cells::separated::comment;
use crate::io::read::findings::Findings;
use crate::io::read::options::ReadOptions;
use crate::io::read::roles::date_column;
use crate::io::read::roles::keys::Keys;
use crate::io::read::roles::part::{Part, Times, Values};
use crate::io::read::scan::date_format::Reading;
use crate::io::read::table::body::{Heading, Table};
use crate::series::Units;

const VALUES: &str = "Werte:";
const LONGEST_HEADER: usize = 1000;

fn names_the_station(line: &str) -> bool {
    ["Messstelle:", "HZB-Nummer:"].iter().any(|label| line.starts_with(label))
}

pub fn is_signed(text: &str) -> bool {
    let lines = || text.lines().map(trimmed);
    lines().take(5).any(names_the_station)
        && lines().take(LONGEST_HEADER).any(|line| line.trim_end_matches([';', ' ']) == VALUES)
}

pub fn cells(text: String, _: &mut Findings) -> Result<Grid> {
    let (mut cells, mut is_header) = (Cells::default(), true);
    for (index, line) in text.lines().enumerate() {
        let remark = comment(line);
        let row: Vec<&str> = match remark.unwrap_or(line) {
            line if is_header || line.contains(';') => line.split(';').map(trimmed).collect(),
            line => words(line).filter(|word| !word.contains(':')).collect(),
        };
        is_header &= row.first() != Some(&VALUES);
        row.into_iter().for_each(|cell| cells.push(Span::of(cell, &text)));
        cells.end_row(index + 1, remark.is_some())?;
    }
    Ok(cells.into_grid(text, Origin::Separated(b';')))
}

pub fn parts<'a>(
    grid: &'a Grid,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Option<Vec<Part<'a>>>> {
    let first_cells = || (0..grid.height().min(LONGEST_HEADER)).map(|row| grid.cell(row, 0));
    let start = first_cells()
        .take(5)
        .any(names_the_station)
        .then(|| first_cells().position(|cell| cell == VALUES));
    let Some(start) = start.flatten() else { return Ok(None) };
    let rows: Vec<usize> = grid.rows_from(start + 1).collect();
    let Some(width) = rows.iter().map(|&row| grid.width(row)).max() else {
        return Ok(Some(Vec::new()));
    };
    let mut table = Table::new(grid, rows, vec![Heading::default(); width])?;
    let header: Vec<String> = (0..start).map(|row| grid.sentence(row)).collect();
    let units = header.iter().find_map(|line| line.strip_prefix("Einheit:"));
    table.common_units = units.and_then(|units| Units::parse(units.trim_matches([' ', '[', ']'])));
    table.described_by = (0..=start).collect();
    table.decimal_marks = b".,";
    if header.iter().any(|line| line.contains("zusammengefasst")) {
        findings.warn("the file gives a run of zeros as its first line only, and the rest of each run is read as gaps");
    }
    let format = options.date_reading()?.unwrap_or(Reading::DayFirst);
    let read = date_column::read(&table, 0, Some(&format), findings)?;
    let (times, keys) = (
        Times::Dates { dates: read.dates, precision: read.precision },
        Keys::declared(&table, &[])?,
    );
    Ok(Some(vec![Part::new(table, times, vec![0], keys, Values::Down((1..width).collect()))]))
}
