//! Records as users have them. `docs/reading.md` lists the accepted forms.
//!
//! A file goes through five stages, each in its own module: `bytes`, `cells`, `table`, `roles` and
//! `record`. The formats in `agency` are known by their signatures, and declare their cells, tables
//! and roles. For all other files those are guessed. Two rules hold for both:
//!
//! 1. Each row and column with numbers is in the record, or is named with the reason why it is
//!    not. `table::ledger` and `record::columns` see to that.
//! 2. An implausible record is not returned without a word. `record::check` sees to that.

mod agency;
mod bytes;
mod cells;
mod encoding;
mod findings;
mod options;
mod record;
mod roles;
mod scan;
#[cfg(feature = "workbooks")]
mod sheets;
mod table;

use self::bytes::Contents;
use self::cells::grid::Grid;
pub use self::findings::Findings;
pub use self::options::{Censored, Duplicates, Layout, ReadOptions};
use self::record::assemble::Record;
use self::record::observations::Observations;
use crate::error::{Error, Result};
use crate::series::Frame;

/// The series in a file's bytes. What the user must be told of them goes to `findings`.
pub fn parse(bytes: Vec<u8>, options: &ReadOptions, findings: &mut Findings) -> Result<Record> {
    let observe = |grid, findings: &mut Findings| observations(grid, options, findings);
    let parts = match bytes::contents(bytes, options, findings)? {
        #[cfg(feature = "workbooks")]
        Contents::Workbook(bytes) => sheets::observations(&bytes, options, findings, observe)?,
        #[cfg(not(feature = "workbooks"))]
        Contents::Workbook(_) => return Err(Error::left_out("read workbooks", "workbooks")),
        Contents::Parquet(bytes) => observe(cells::parquet::grid(bytes)?, findings)?,
        Contents::Text(text) => observe(text_cells(text, options, findings)?, findings)?,
    };
    let record = record::assemble::record(&parts, options, findings)?;
    record::check::record(&record, options, findings);
    Ok(record)
}

/// Reads a record that is known to be clean, and so says nothing of it.
pub fn embedded(csv: &str) -> Result<Frame> {
    Ok(parse(csv.into(), &ReadOptions::default(), &mut Findings::default())?.frame)
}

fn text_cells(text: String, options: &ReadOptions, findings: &mut Findings) -> Result<Grid> {
    match agency::cutter(&text) {
        Some(cut) => cut(text, findings),
        None if cells::json::is_json(&text) => cells::json::grid(&text),
        None => cells::separator::grid(text, options, findings),
    }
}

/// The values in one grid, with their times and keys.
fn observations(
    mut grid: Grid,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Vec<Observations>> {
    if let Some(columns) = &options.columns {
        grid = grid.only(columns)?;
        findings.note("left out: the columns that were not asked for");
    }
    let parts = match agency::parts(&grid, options, findings)? {
        Some(declared) => declared,
        None => {
            vec![agency::amended(roles::guess(table::find(&grid, options)?, options, findings)?)]
        }
    };
    let tables: Vec<_> = parts.iter().map(|part| &part.table).collect();
    table::ledger::account(&grid, &tables, findings);
    let mut all = Vec::new();
    for part in parts {
        all.extend(record::observe::observations(part, options, findings)?);
    }
    if all.is_empty() {
        return Err(Error::data("the file has no column of values")
            .with_help("if it has, pass the separator or decimal option"));
    }
    Ok(all)
}
