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
    // The library hands over a time in nanoseconds, as pandas writes it, as a bare number.
    let are_times: Vec<bool> = (about.schema().get_fields().iter())
        .map(|field| {
            matches!(field.get_basic_info().logical_type_ref(), Some(LogicalType::Timestamp(_)))
        })
        .collect();
    for row in file.get_row_iter(None).map_err(damaged)? {
        let row = row.map_err(damaged)?;
        let fields = row.get_column_iter().zip(&are_times);
        take(&fields.map(|((_, field), &is_time)| cell(field, is_time)).collect::<Vec<_>>())?;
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

fn cell(field: &Field, is_time: bool) -> Cell<'_> {
    let day = |ticks: i64, a_second: i64| {
        let first = ticks.div_euclid(a_second * SECONDS_A_DAY);
        Cell::Text(Calendar { frequency: Frequency::Daily, first }.label(0).into())
    };
    match *field {
        Field::Null => Cell::Number(f64::NAN),
        Field::Double(value) => Cell::Number(value),
        Field::Float(value) => Cell::Number(value.into()),
        Field::Str(ref text) => Cell::Text(text.trim().into()),
        Field::Date(days) => day(i64::from(days) * SECONDS_A_DAY, 1),
        Field::TimestampMillis(ticks) => day(ticks, 1_000),
        Field::TimestampMicros(ticks) => day(ticks, 1_000_000),
        Field::Long(ticks) if is_time => day(ticks, 1_000_000_000),
        ref other => Cell::Text(other.to_string().into()),
    }
}
