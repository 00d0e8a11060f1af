//! KISTERS' ZRXP: blocks of `#` lines with keywords between `|*|`, each followed by its rows.

use crate::error::{Error, Result};
use crate::io::read::cells::aligned::words;
use crate::io::read::cells::grid::{Cells, Grid, Origin, Span};
use crate::io::read::findings::Findings;
use crate::io::read::options::ReadOptions;
use crate::io::read::roles::date_column;
use crate::io::read::roles::keys::{Key, Keys};
use crate::io::read::roles::part::{Part, Times, Values};
use crate::io::read::scan::number;
use crate::io::read::scan::role::Role;
use crate::io::read::table::body::{Table, plain};
use crate::series::Units;

const SEPARATORS: [&str; 2] = ["|*|", ";*;"];

/// The code for a gap in a block that declares none.
const INVALID: f64 = -777.0;

/// The keywords that tell blocks apart. In each list the first that a block has stands for it.
const IDENTITY: [(Role, &[&str]); 7] = [
    (Role::Site, &["SANR", "SNAME", "REXCHANGE", "TSPATH"]),
    (Role::Variable, &["CNAME", "CNR"]),
    (Role::Variable, &["TSNAME"]),
    (Role::Variable, &["RTYPE"]),
    (Role::Variable, &["REXCHANGE"]),
    (Role::Variable, &["TSPATH"]),
    (Role::Unit, &["CUNIT"]),
];

fn has_keywords(line: &str) -> bool {
    SEPARATORS.iter().any(|separator| line.contains(separator))
}

pub fn is_signed(text: &str) -> bool {
    let lines = text.lines().map(str::trim_start).filter(|line| !line.is_empty());
    lines.take_while(|line| line.starts_with('#')).any(has_keywords)
}

/// A `#` line is one cell. The others are parted by spaces.
pub fn cells(text: String, _: &mut Findings) -> Result<Grid> {
    let mut cells = Cells::default();
    for (index, line) in text.lines().enumerate() {
        let header = line.trim_start().strip_prefix('#');
        match header {
            Some(header) => cells.push(Span::of(header, &text)),
            None => words(line).for_each(|cell| cells.push(Span::of(cell, &text))),
        }
        cells.end_row(index + 1, header.is_some())?;
    }
    Ok(cells.into_grid(text, Origin::Spaces))
}

#[derive(Default)]
struct Block<'a> {
    header: Vec<usize>,
    /// Each is a keyword, with its value straight after it.
    fields: Vec<&'a str>,
    rows: Vec<usize>,
}

impl Block<'_> {
    fn get(&self, keyword: &str) -> Option<&str> {
        self.fields
            .iter()
            .find_map(|field| field.strip_prefix(keyword))
            .map(str::trim)
            .filter(|value| !value.is_empty())
    }
}

pub fn parts<'a>(
    grid: &'a Grid,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Option<Vec<Part<'a>>>> {
    let rows = || (0..grid.height()).filter(|&row| !grid.is_blank(row));
    let is_header = |row: usize| grid.is_comment(row) && has_keywords(grid.cell(row, 0));
    if !rows().take_while(|&row| grid.is_comment(row)).any(is_header) {
        return Ok(None);
    }
    let (mut blocks, mut block) = (Vec::new(), Block::default());
    for row in rows() {
        if is_header(row) {
            let fields =
                grid.cell(row, 0).split(SEPARATORS[0]).flat_map(|part| part.split(SEPARATORS[1]));
            let fields: Vec<&str> = fields.map(str::trim).collect();
            // A station without values has a header too, whose keywords the next one repeats.
            let repeats = |keyword: &&str| {
                block.get(keyword).is_some()
                    && fields.iter().any(|field| field.starts_with(*keyword))
            };
            if !block.rows.is_empty() || ["ZRXPVERSION", "SANR", "REXCHANGE"].iter().any(repeats) {
                blocks.push(std::mem::take(&mut block));
            }
            block.header.push(row);
            block.fields.extend(fields);
        } else if !grid.is_comment(row) {
            block.rows.push(row);
        }
    }
    blocks.push(block);
    blocks.retain(|block| !block.rows.is_empty());
    blocks
        .into_iter()
        .map(|block| part(grid, block, options, findings))
        .collect::<Result<_>>()
        .map(Some)
}

fn part<'a>(
    grid: &'a Grid,
    mut block: Block,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Part<'a>> {
    let rows = std::mem::take(&mut block.rows);
    let layout = block.get("LAYOUT").unwrap_or("timestamp,value,status").to_lowercase();
    let mut names: Vec<&str> = layout.trim_matches(['(', ')']).split(',').map(str::trim).collect();
    names.resize(rows.iter().map(|&row| grid.width(row)).max().unwrap_or(0).max(2), "remark");
    let mut table = Table::new(grid, rows, plain(names))?;
    // A forecast's rows have the time that it was made, and then the time that they are for.
    let (made, forecast) = (table.named("timestamp"), table.named("forecast"));
    let Some((time, value)) =
        forecast.or(made).zip(table.named("value").or(table.named("primary_value")))
    else {
        return Err(Error::data(format!(
            "the ZRXP rows from {} have no timestamp and value",
            table.place(0)
        ))
        .with_help("export the series with #LAYOUT(timestamp,value)"));
    };
    table.decimal_marks = b".,";
    table
        .gap_codes
        .push(block.get("RINVAL").and_then(number::parse).map_or(INVALID, |code| code.value));
    table.units[value] = block.get("CUNIT").and_then(Units::parse);
    table.described_by.clone_from(&block.header);
    let key_columns: Vec<usize> =
        forecast.and(made).into_iter().chain(table.named("member")).collect();
    let mut keys = Keys::declared(&table, &key_columns)?;
    let key = |(role, keywords): (Role, &[&str])| Key {
        role,
        text: keywords.iter().find_map(|keyword| block.get(keyword)).unwrap_or("").to_string(),
    };
    keys.groups.iter_mut().for_each(|group| drop(group.keys.splice(..0, IDENTITY.map(key))));
    let read = date_column::read(&table, time, options.date_reading()?.as_ref(), findings)?;
    let times = Times::Dates { dates: read.dates, precision: read.precision };
    let reasons = (0..table.width()).map(|column| (column, "flags")).collect();
    Ok(Part { reasons, ..Part::new(table, times, vec![time], keys, Values::Down(vec![value])) })
}
