//! Records from files.

use std::path::Path;

use crate::error::{Error, Result};
use crate::series::{Calendar, Frame, Frequency, Series};

/// What cannot be detected.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {}

pub(super) struct Reading {
    pub frame: Frame,
}

/// Reads a record.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Frame> {
    Ok(parse(&super::bytes_of(path)?, options)?.frame)
}

pub(super) fn parse(bytes: &[u8], _: &ReadOptions) -> Result<Reading> {
    let text = String::from_utf8_lossy(bytes);
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    if rows.len() < 3 || rows.iter().any(|row| row.len() != rows[0].len()) {
        return Err(Error::data("the file is not a table"));
    }
    let mut calendar = Calendar::undated(1)?;
    if rows[0][0] != "t" {
        calendar = Calendar::parse(rows[1][0])?;
        if Calendar::parse(rows[2][0])?.first == calendar.first + 3 {
            calendar = Calendar::starting(Frequency::Quarterly, calendar.date(0));
        }
    }
    let column = |c: usize| {
        let values = rows[1..].iter().map(|row| row[c].parse().unwrap_or(f64::NAN));
        Series::new(rows[0][c], calendar, values.collect())
    };
    Ok(Reading { frame: Frame::new((1..rows[0].len()).map(column).collect::<Result<_>>()?)? })
}
