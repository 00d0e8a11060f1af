//! From Parquet to a grid. No other part of the reader knows the format.

use std::fmt::Display;
use std::panic::catch_unwind;

use parquet::basic::LogicalType;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

use super::grid::Grid;
use super::records::Records;
use crate::error::{Error, Result};
use crate::io::parquet_headings::headings;
use crate::series::{Calendar, Frequency};

const SECONDS_A_DAY: i64 = 86_400;

pub fn grid(bytes: Vec<u8>) -> Result<Grid> {
    // The library indexes by what the file claims, so a damaged file can make it panic.
    catch_unwind(|| rows(bytes)).unwrap_or_else(|_| Err(damaged("it is malformed")))
}

fn damaged(cause: impl Display) -> Error {
    Error::data(format!("the file cannot be opened as Parquet: {cause}"))
        .with_help("write it again, plain or with Snappy compression; or export it as CSV")
}

fn rows(bytes: Vec<u8>) -> Result<Grid> {
    let file = SerializedFileReader::new(bytes::Bytes::from(bytes)).map_err(damaged)?;
    let fields = file.metadata().file_metadata().schema().get_fields();
    // The library hands over a time in nanoseconds, as pandas writes it, as a bare number.
    let are_times: Vec<bool> = (fields.iter())
        .map(|field| {
            matches!(field.get_basic_info().logical_type_ref(), Some(LogicalType::Timestamp(_)))
        })
        .collect();
    let (mut records, names) = (Records::default(), headings(file.metadata().file_metadata()));
    for row in file.get_row_iter(None).map_err(damaged)? {
        let row = row.map_err(damaged)?;
        for (((_, field), name), &is_time) in row.get_column_iter().zip(&names).zip(&are_times) {
            let day = |ticks: i64, a_second: i64| {
                let first = ticks.div_euclid(a_second * SECONDS_A_DAY);
                Calendar { frequency: Frequency::Daily, first }.label(0)
            };
            match *field {
                Field::Null => records.set(name, ""),
                Field::Double(value) => records.set_number(name, value),
                Field::Float(value) => records.set_number(name, value.into()),
                Field::Str(ref text) => records.set(name, text.trim()),
                Field::Date(days) => records.set(name, day(i64::from(days) * SECONDS_A_DAY, 1)),
                Field::TimestampMillis(ticks) => records.set(name, day(ticks, 1_000)),
                Field::TimestampMicros(ticks) => records.set(name, day(ticks, 1_000_000)),
                Field::Long(ticks) if is_time => records.set(name, day(ticks, 1_000_000_000)),
                ref other => records.set(name, other),
            }
        }
        records.end_record()?;
    }
    Ok(records.into_grid())
}
