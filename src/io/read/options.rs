//! What the user says where a file does not.

use super::scan::date_format::Reading;
use crate::error::{Error, Result};
use crate::series::Units;

/// What cannot be detected. The default detects everything.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The sheet of a workbook, by name or by its number from 1.
    pub sheet: Option<String>,
    /// A label such as `cp949` or `windows-1250`.
    pub encoding: Option<String>,
    /// The line or row of the headings, from 1; or 0 if there are none.
    pub header: Option<usize>,
    /// The only columns to look at, by heading or by number from 1.
    pub columns: Option<Vec<String>>,
    /// What the columns of values are.
    pub layout: Option<Layout>,
    /// One character; a space stands for any run of them.
    pub separator: Option<String>,
    /// `.` or `,`.
    pub decimal: Option<String>,
    /// A pattern such as `%d/%m/%Y` or `dd/mm/yyyy`, or `serial` for a spreadsheet's day numbers.
    pub date_format: Option<String>,
    /// Further numbers and words that mean a gap. An empty list keeps codes like -999 as values.
    pub missing: Option<Vec<String>>,
    /// Seasons in a year.
    pub period: Option<usize>,
    /// What stands for a value below a detection limit. By default half of it, with a warning.
    pub censored: Option<Censored>,
    /// How different values for one date become one. By default they are an error.
    pub duplicates: Option<Duplicates>,
    /// Whether a water year is named for the year that it starts in, not the one it ends in.
    pub water_year_by_start: bool,
    /// What the values are in, whatever the file says.
    pub units: Option<Units>,
}

/// What the columns of values are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Each is a series.
    Sites,
    /// They are the seasons of each row's year, in order.
    Seasons,
}

/// What stands for a value such as `<0.01`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Censored {
    /// Half the limit.
    Half,
    /// The limit itself.
    Limit,
    /// Zero.
    Zero,
    /// A gap.
    Missing,
}

/// How several values for one date become one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Duplicates {
    /// Their mean.
    Mean,
    /// Their sum.
    Sum,
    /// The smallest.
    Min,
    /// The largest.
    Max,
    /// The one nearest the top of the file.
    First,
    /// The one nearest the bottom.
    Last,
}

impl ReadOptions {
    pub(super) fn date_reading(&self) -> Result<Option<Reading>> {
        self.date_format.as_deref().map(Reading::from_format).transpose()
    }

    pub(super) fn separator_byte(&self) -> Result<Option<u8>> {
        let byte = |text: &str| match text.as_bytes() {
            b"tab" | b"\\t" => Ok(b'\t'),
            b"space" | b"whitespace" => Ok(b' '),
            &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => Ok(byte),
            _ => Err(Error::argument(format!("\"{text}\" cannot be a separator"))
                .with_help("give one character, such as \",\", \";\", \"\\t\" or \" \"")),
        };
        self.separator.as_deref().map(byte).transpose()
    }

    pub(super) fn decimal_byte(&self) -> Result<Option<u8>> {
        let byte = |text: &str| match text {
            "." => Ok(b'.'),
            "," => Ok(b','),
            _ => Err(Error::argument(format!("\"{text}\" is no decimal mark"))
                .with_help("give \".\" or \",\"")),
        };
        self.decimal.as_deref().map(byte).transpose()
    }
}
