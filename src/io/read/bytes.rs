//! The first stage: what kind of file the bytes are. The content decides, since agencies give
//! `.xls` names to text files.

use super::encoding;
use super::findings::Findings;
use super::options::ReadOptions;
use crate::error::{Error, Result};

/// A file, as far as its first bytes tell.
#[derive(Debug)]
pub enum Contents {
    Workbook(Vec<u8>),
    Parquet(Vec<u8>),
    /// With `\n` for every kind of line end.
    Text(String),
}

const READABLE: &str = "read() takes text files, workbooks (xlsx, xls, ods), JSON and Parquet";

/// How other kinds of file begin, what they are, and the way to a file that can be read.
const UNREADABLE: [(&[u8], &str, &str); 6] = [
    (b"\x1f\x8b", "compressed with gzip", "unpack it, or pipe it from zcat into read(\"-\")"),
    (b"%PDF", "a PDF document", "copy the table into a spreadsheet or a CSV file"),
    (b"CDF\x01", "NetCDF", "export the series as CSV"),
    (b"CDF\x02", "NetCDF", "export the series as CSV"),
    (b"\x89HDF", "HDF5 or NetCDF", "export the series as CSV"),
    (b"\x89PNG", "a picture", READABLE),
];

pub fn contents(
    bytes: Vec<u8>,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Contents> {
    if let Some((_, what, help)) = UNREADABLE.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(Error::data(format!("the file is {what}")).with_help(*help));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Ok(Contents::Workbook(bytes));
    }
    if options.sheet.is_some() {
        return Err(Error::argument("the file is no workbook, and has no sheets")
            .with_help("leave out the sheet option"));
    }
    // A heading may begin with these letters too, but Parquet's next byte is never printable.
    if matches!(bytes.strip_prefix(b"PAR1"), Some([next, ..]) if next.is_ascii_control() && !next.is_ascii_whitespace())
    {
        return Ok(Contents::Parquet(bytes));
    }
    let text = encoding::text(bytes, options.encoding.as_deref(), findings)?;
    check_is_table(&text)?;
    Ok(Contents::Text(text))
}

fn check_is_table(text: &str) -> Result<()> {
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(16).collect();
    let starts = |any: &[&str]| any.iter().any(|one| start.to_lowercase().starts_with(one));
    let (cause, help) = if start.is_empty() {
        ("the file is empty", "export or download it again")
    } else if text.contains('\0') {
        ("the file is not text", READABLE)
    } else if starts(&["<!doctype", "<html", "<?xml", "<table", "<meta"]) {
        (
            "the file is a web page or XML, not a table",
            "if it holds the record, open it in a spreadsheet and save it as CSV or xlsx",
        )
    } else {
        return Ok(());
    };
    Err(Error::data(cause).with_help(help))
}
