//! Formats that are known by their signatures, so that nothing in them need be guessed.

mod ehyd;
mod grdc;
mod hidroweb;
mod usgs_api;
mod usgs_json;
mod usgs_rdb;
mod wsc;
mod zrxp;

use super::cells::grid::Grid;
use super::findings::Findings;
use super::options::ReadOptions;
use super::roles::part::Part;
use super::table::widths;
use crate::error::Result;

type Cutter = fn(String, &mut Findings) -> Result<Grid>;
type Declarer = for<'a> fn(&'a Grid, &ReadOptions, &mut Findings) -> Result<Option<Vec<Part<'a>>>>;

/// How to cut a text into cells, if its format has a way of its own.
pub fn cutter(text: &str) -> Option<Cutter> {
    if zrxp::is_signed(text) {
        Some(zrxp::cells)
    } else if ehyd::is_signed(text) {
        Some(ehyd::cells)
    } else {
        usgs_json::is_signed(text).then_some(usgs_json::cells)
    }
}

/// The tables of a grid and their roles, if its format is known. That goes by the cells, so a
/// file is still known after a spreadsheet has saved it.
pub fn parts<'a>(
    grid: &'a Grid,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Option<Vec<Part<'a>>>> {
    const FORMATS: [(&str, Declarer); 5] = [
        ("USGS RDB", usgs_rdb::parts),
        ("USGS water data", usgs_api::parts),
        ("ZRXP", zrxp::parts),
        ("eHYD", ehyd::parts),
        ("HidroWeb", hidroweb::parts),
    ];
    if options.header.is_some() || options.layout.is_some() {
        return Ok(None);
    }
    for (name, declare) in FORMATS {
        if let Some(parts) = declare(grid, options, findings)? {
            parts.iter().try_for_each(|part| widths::refuse_long_rows(&part.table))?;
            findings.notes.insert(0, format!("{name} format"));
            return Ok(Some(parts));
        }
    }
    Ok(None)
}

/// Adds what is known of agencies whose tables come in the common layouts.
pub fn amended(mut part: Part) -> Part {
    grdc::amend(&mut part);
    wsc::amend(&mut part);
    part
}
