//! Records as users have them. `docs/reading.md` lists the accepted forms.
//!
//! The stages, in order: `decode` and `split`, or `workbook`, make a grid of cells; `layout` finds
//! the table in it; `clock`, `time` and `yearbook` date its cells; `labels` tells its sites apart;
//! `columns` and `values` read its numbers; `record` joins all those, and `assemble` puts them on
//! a calendar.

mod aligned;
mod assemble;
mod calendar;
mod clock;
mod codes;
mod columns;
mod date_column;
mod date_text;
mod decode;
mod findings;
mod grid;
mod headings;
mod kind;
mod labels;
mod layout;
mod number;
mod options;
mod record;
mod split;
mod table;
mod time;
mod values;
mod words;
mod workbook;
mod yearbook;

use std::path::Path;

use self::findings::Findings;
pub use self::options::{Censored, Duplicates, ReadOptions};
use crate::control;
use crate::error::{Error, Result};
use crate::series::Frame;

/// Reads a record from a text file or workbook, or from standard input for the path `-`.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Frame> {
    let bytes = super::bytes_of(path)?;
    let source =
        if path == Path::new("-") { "standard input".into() } else { path.to_string_lossy() };
    let (frame, findings) = parse(bytes, options).map_err(|error| error.within(&source))?;
    control::note(format!("read {source}: {}", findings.summary(&frame)));
    for warning in findings.warnings {
        control::warn(format!("{source}: {warning}"));
    }
    Ok(frame)
}

/// Reads a record that is known to be clean, and so says nothing of it.
pub(super) fn embedded(csv: &str) -> Result<Frame> {
    Ok(parse(csv.into(), &ReadOptions::default())?.0)
}

fn parse(bytes: Vec<u8>, options: &ReadOptions) -> Result<(Frame, Findings)> {
    let (separator, decimal) = (options.separator_byte()?, options.decimal_byte()?);
    let mut findings = Findings::default();
    let grid = if workbook::is_workbook(&bytes) {
        workbook::grid(&bytes, options.sheet.as_deref(), &mut findings)?
    } else if options.sheet.is_some() {
        return Err(Error::argument("the file is text, and has no sheets")
            .with_help("leave out the sheet option"));
    } else {
        split::grid(
            decode::text(bytes, options.encoding.as_deref(), &mut findings)?,
            separator,
            decimal,
        )?
    };
    let table = layout::table(&grid, &mut findings)?;
    let frame = record::frame(table, options, &mut findings)?;
    Ok((frame.map(|column| Ok(column.with_units(options.units.clone())))?, findings))
}
