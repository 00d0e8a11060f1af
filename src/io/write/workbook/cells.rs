//! The XML of one sheet, cell by cell. No cell is ever a formula.

use std::io::Write;

use quick_xml::escape::escape;

use super::styles::{self, Look};
use crate::error::{Error, Result, thousands};
use crate::io::spelling::guarded;
use crate::report::column_letters;
use crate::series::Date;
use crate::{control, limits};

/// Excel's limits.
const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;
const LONGEST_TEXT: usize = 32_767;

/// The years that have day numbers.
pub const YEARS: std::ops::RangeInclusive<i64> = 1900..=9999;

/// A sheet under way.
pub struct Cells<'a> {
    out: &'a mut dyn Write,
    xml: String,
    letters: Vec<String>,
    /// The present row's number, from 1, and the same as text.
    row: (usize, String),
    column: usize,
}

pub fn failed(cause: impl std::fmt::Display) -> Error {
    Error::io(format!("cannot write the workbook: {cause}"))
        .with_help("any older file of that name is unchanged")
}

/// Refuses a sheet that Excel could not open. `help` is the way out.
pub fn require_room(rows: usize, columns: usize, help: &str) -> Result<()> {
    for (what, size, most) in [("rows", rows, MOST_ROWS), ("columns", columns, MOST_COLUMNS)] {
        if size > most {
            let (size, most) = (thousands(size as u64), thousands(most as u64));
            return Err(Error::limit(format!(
                "it would have {size} {what}, but Excel's sheets end at {most}"
            ))
            .with_help(help));
        }
    }
    limits::check("the number of cells", rows * columns, limits::SHEET_CELLS)
        .map_err(|error| error.with_help("write .csv, .parquet or .nc"))
}

impl<'a> Cells<'a> {
    /// Begins a sheet with a column for each of `widths`, whose `headings` rows stay in view.
    pub fn new(out: &'a mut dyn Write, rows: usize, widths: &[usize], headings: usize) -> Self {
        let letters: Vec<String> = (0..widths.len().max(1)).map(column_letters).collect();
        let mut xml = format!(
            r#"<dimension ref="A1:{}{rows}"/><sheetViews><sheetView workbookViewId="0"><pane ySplit="{headings}" topLeftCell="A{}" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>"#,
            letters[letters.len() - 1],
            headings + 1
        );
        let width = |(column, width): (usize, &usize)| {
            let width = (width + 2).clamp(12, 60);
            format!(r#"<col min="{column}" max="{column}" width="{width}" customWidth="1"/>"#)
        };
        if !widths.is_empty() {
            xml += &format!("<cols>{}</cols>", (1..).zip(widths).map(width).collect::<String>());
        }
        xml += r#"<sheetData><row r="1">"#;
        Self { out, xml, letters, row: (1, "1".to_string()), column: 0 }
    }

    pub fn next_row(&mut self) -> Result<()> {
        self.row = (self.row.0 + 1, (self.row.0 + 1).to_string());
        self.xml.extend([r#"</row><row r=""#, &self.row.1, r#"">"#]);
        self.column = 0;
        if self.xml.len() < 1 << 16 { Ok(()) } else { self.flush() }
    }

    pub fn finish(mut self) -> Result<()> {
        self.xml += "</row></sheetData>";
        self.flush()
    }

    fn flush(&mut self) -> Result<()> {
        control::check()?;
        self.out.write_all(self.xml.as_bytes()).map(|()| self.xml.clear()).map_err(failed)
    }

    fn cell(&mut self, look: Look, rest: [&str; 3]) {
        self.xml.extend([r#"<c r=""#, &self.letters[self.column], &self.row.1, "\""]);
        if look != styles::PLAIN {
            self.xml += &format!(r#" s="{look}""#);
        }
        self.xml.extend(rest);
        self.column += 1;
    }

    /// A gap is an empty cell, and an infinity, which Excel lacks, is text.
    pub fn number(&mut self, value: f64, look: Look) {
        let mut buffer = zmij::Buffer::new();
        match buffer.format(value) {
            _ if value.is_nan() => self.column += 1,
            word if value.is_infinite() => self.words(word, styles::PLAIN),
            digits => {
                self.cell(look, ["><v>", digits.strip_suffix(".0").unwrap_or(digits), "</v></c>"])
            }
        }
    }

    /// Excel keeps 15 digits, so a longer whole number, such as a seed, goes in as text.
    pub fn whole(&mut self, value: i64, look: Look) {
        match value.unsigned_abs() < 10_u64.pow(15) {
            true => self.number(value as f64, look),
            false => self.words(&value.to_string(), styles::PLAIN),
        }
    }

    pub fn flag(&mut self, flag: bool) {
        self.cell(styles::PLAIN, [r#" t="b"><v>"#, if flag { "1" } else { "0" }, "</v></c>"]);
    }

    /// A date within `YEARS`.
    pub fn date(&mut self, date: Date, look: Look) {
        // Excel counts from 1900-01-01 as 1, and takes 1900 for a leap year.
        let days = date.day_number() - Date { year: 1899, month: 12, day: 31 }.day_number();
        self.whole(days + i64::from((date.year, date.month) >= (1900, 3)), look);
    }

    pub fn text(&mut self, text: &str, look: Look) -> Result<()> {
        limits::check("the length of a cell's text", text.encode_utf16().count(), LONGEST_TEXT)
            .map_err(|error| error.with_help("Excel holds no more; write .csv or .json"))?;
        let needs_quote = look == styles::PLAIN && guarded(text) != text;
        self.words(text, if needs_quote { styles::QUOTED } else { look });
        Ok(())
    }

    fn words(&mut self, text: &str, look: Look) {
        self.cell(
            look,
            [r#" t="inlineStr"><is><t xml:space="preserve">"#, &spelled(text), "</t></is></c>"],
        );
    }
}

/// Text for XML. What that cannot hold is written `_x0001_`, and so is the start of a look-alike.
pub fn spelled(text: &str) -> String {
    let looks_spelled = |rest: &[u8]| matches!(rest, [b'_', b'x', a, b, c, d, b'_', ..] if [a, b, c, d].iter().all(|digit| digit.is_ascii_hexdigit()));
    let mut safe = String::with_capacity(text.len());
    for (place, c) in text.char_indices() {
        let is_barred = (c < ' ' && c != '\n' && c != '\t') || matches!(c, '\u{fffe}' | '\u{ffff}');
        match is_barred || looks_spelled(&text.as_bytes()[place..]) {
            true => safe += &format!("_x{:04X}_", c as u32),
            false => safe.push(c),
        }
    }
    escape(safe).into_owned()
}
