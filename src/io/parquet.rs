//! The rows of a Parquet file, for the readers of records and of ensembles.

use std::fmt::Display;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};

use parquet::basic::LogicalType;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{ChunkReader, FileReader, SerializedFileReader};
use parquet::record::Field;

use super::cell::{Cell, Take};
use super::spelling::{PERIOD_KEY, steps_heading};
use crate::control;
use crate::error::{Error, Result};
use crate::series::{Calendar, Frequency};

const SECONDS_A_DAY: i64 = 86_400;

pub fn rows_in_file(file: File, take: Take) -> Result<()> {
    rows_in(file, take)
}

pub fn rows_in_bytes(bytes: Vec<u8>, take: Take) -> Result<()> {
    rows_in(bytes::Bytes::from(bytes), take)
}

fn rows_in(source: impl ChunkReader + 'static, take: Take) -> Result<()> {
    // The library indexes by what the file claims, so a damaged file can make it panic.
    let read = || rows(&SerializedFileReader::new(source).map_err(damaged)?, take);
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(damaged("it is malformed")))
}

fn damaged(cause: impl Display) -> Error {
    Error::data(format!("the file cannot be opened as Parquet: {cause}"))
        .with_help("write it again, plain or with Snappy compression; or export it as CSV")
}

fn rows(file: &dyn FileReader, take: Take) -> Result<()> {
    let about = file.metadata().file_metadata();
    take(&headings(about))?;
    // For each column of times, whether they are in UTC. The library hands over a time in
    // nanoseconds, as pandas writes it, as a bare number.
    let are_utc: Vec<Option<bool>> = (about.schema().get_fields().iter())
        .map(|field| match field.get_basic_info().logical_type_ref() {
            Some(LogicalType::Timestamp(time)) => Some(time.is_adjusted_to_u_t_c),
            _ => None,
        })
        .collect();
    let mut may_be_shifted = false;
    for row in file.get_row_iter(None).map_err(damaged)? {
        let row = row.map_err(damaged)?;
        let cells = row.get_column_iter().zip(&are_utc).map(|((_, field), &is_utc)| {
            let Some((ticks, a_day)) = time(field, is_utc.is_some()) else { return cell(field) };
            may_be_shifted |= is_utc == Some(true) && ticks % a_day != 0;
            let first = ticks.div_euclid(a_day);
            Cell::Text(Calendar { frequency: Frequency::Daily, first }.label(0).into())
        });
        take(&cells.collect::<Vec<_>>())?;
    }
    if may_be_shifted {
        control::warn(
            "the Parquet file's times have a zone, and are dated as in UTC, which may be a day or \
             a month off; write them without one, as pandas does after tz_localize(None)",
        );
    }
    Ok(())
}

/// The columns' names. Undated steps are headed as in a text file, with their period.
fn headings(file: &FileMetaData) -> Vec<Cell<'_>> {
    let entry =
        file.key_value_metadata().into_iter().flatten().find(|entry| entry.key == PERIOD_KEY);
    let period = entry.and_then(|entry| entry.value.as_ref()?.parse().ok());
    let heading =
        |name: &str| period.filter(|_| name == "date").map_or(name.to_string(), steps_heading);
    file.schema()
        .get_fields()
        .iter()
        .map(|field| Cell::Text(heading(field.name()).into()))
        .collect()
}

/// A date or a time as ticks since 1970, with the ticks in a day.
fn time(field: &Field, is_time: bool) -> Option<(i64, i64)> {
    match *field {
        Field::Date(days) => Some((days.into(), 1)),
        Field::TimestampMillis(ticks) => Some((ticks, SECONDS_A_DAY * 1_000)),
        Field::TimestampMicros(ticks) => Some((ticks, SECONDS_A_DAY * 1_000_000)),
        Field::Long(ticks) if is_time => Some((ticks, SECONDS_A_DAY * 1_000_000_000)),
        _ => None,
    }
}

fn cell(field: &Field) -> Cell<'_> {
    match field {
        Field::Null => Cell::Number(f64::NAN),
        Field::Double(value) => Cell::Number(*value),
        Field::Float(value) => Cell::Number(f64::from(*value)),
        Field::Str(text) => Cell::Text(text.trim().into()),
        other => Cell::Text(other.to_string().into()),
    }
}
