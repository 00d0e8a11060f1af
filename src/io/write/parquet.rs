//! Ensembles and tables as Parquet, a row group at a time.
//!
//! Dates are text, since the date types of pandas and Spark do not reach from year 1 to past 9999.

use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::column::writer::ColumnWriterImpl;
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::types::{ColumnPath, Type};

use super::pieces::for_each_piece;
use crate::control;
use crate::error::{Error, Result};
use crate::io::replace::Sink;
use crate::io::spelling::PERIOD_KEY;
use crate::report::{Column, Table, Value};
use crate::series::Calendar;
use crate::study::ensemble::{Ensemble, Piece};

/// Values that wait in memory to become one row group.
const GROUP_VALUES: usize = 1 << 22;
/// The most rows in a group, so that readers can share out even a file of one site.
const GROUP_ROWS: usize = 1 << 20;

type Stream<'a> = &'a mut (dyn Write + Send);
type Attempt<T = ()> = std::result::Result<T, ParquetError>;

fn failed(cause: ParquetError) -> Error {
    Error::io(format!("cannot write the Parquet file: {cause}"))
        .with_help("any older file of that name is unchanged")
}

fn open<'a>(
    stream: Stream<'a>,
    columns: impl Iterator<Item = (&'a str, Physical)>,
    repetition: Repetition,
    properties: WriterPropertiesBuilder,
) -> Attempt<SerializedFileWriter<Stream<'a>>> {
    let field = |(name, physical)| {
        let logical = (physical == Physical::BYTE_ARRAY).then_some(LogicalType::String);
        let field = Type::primitive_type_builder(name, physical).with_repetition(repetition);
        field.with_logical_type(logical).build().map(Arc::new)
    };
    let fields = columns.map(field).collect::<Attempt<_>>()?;
    let schema = Type::group_type_builder("schema").with_fields(fields).build()?;
    SerializedFileWriter::new(stream, Arc::new(schema), Arc::new(properties.build()))
}

fn next_column<T: DataType>(
    group: &mut SerializedRowGroupWriter<'_, Stream<'_>>,
    fill: impl FnOnce(&mut ColumnWriterImpl<'_, T>) -> Attempt,
) -> Attempt {
    let column = group.next_column()?;
    let mut column = column.ok_or_else(|| ParquetError::General("too many columns".into()))?;
    fill(column.typed::<T>())?;
    column.close()
}

/// `names` are those of the realisation, the date and each site.
pub(super) fn ensemble(ensemble: &Ensemble, names: &[String], sink: &mut Sink) -> Result<()> {
    let types = [Physical::INT64, Physical::BYTE_ARRAY].into_iter();
    let types = types.chain(std::iter::repeat(Physical::DOUBLE));
    let columns = names.iter().map(String::as_str).zip(types);
    let properties = ensemble_properties(ensemble, names);
    let mut file =
        open(sink.stream(), columns, Repetition::REQUIRED, properties).map_err(failed)?;
    let sites = ensemble.sites().len();
    let mut group = Group { runs: Vec::new(), sites: vec![Vec::new(); sites] };
    let mut dates = Dates::new(ensemble);
    let most_rows = GROUP_ROWS.min(GROUP_VALUES / sites);
    for_each_piece(ensemble, &mut |piece| {
        group.add(piece);
        if group.sites[0].len() >= most_rows {
            group.flush(&mut file, &mut dates).map_err(failed)?;
        }
        control::check()
    })?;
    if !group.runs.is_empty() {
        group.flush(&mut file, &mut dates).map_err(failed)?;
    }
    file.close().map(drop).map_err(failed)
}

/// Random doubles neither repeat nor compress, so only the two key columns are worked on.
fn ensemble_properties(ensemble: &Ensemble, names: &[String]) -> WriterPropertiesBuilder {
    let about = [
        ("freshet.version", env!("CARGO_PKG_VERSION").to_string()),
        ("freshet.model", ensemble.label().to_string()),
    ];
    let seed = ensemble.drawn_from().map(|seed| ("freshet.seed", seed.to_string()));
    let about =
        about.into_iter().chain(seed).map(|(key, value)| KeyValue::new(key.to_string(), value));
    let [realization, date] = [0, 1].map(|column| ColumnPath::from(names[column].as_str()));
    WriterProperties::builder()
        .set_key_value_metadata(Some(about.chain(period(ensemble.calendar())).collect()))
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_offset_index_disabled(true)
        .set_column_statistics_enabled(realization.clone(), EnabledStatistics::Chunk)
        .set_column_dictionary_enabled(realization, true)
        .set_column_dictionary_enabled(date.clone(), true)
        .set_column_compression(date, Compression::SNAPPY)
}

/// Undated steps are written as numbers, which do not show their period.
fn period(calendar: Calendar) -> Option<KeyValue> {
    (!calendar.is_dated())
        .then(|| KeyValue::new(PERIOD_KEY.to_string(), calendar.period().to_string()))
}

/// The rows that wait to be written.
struct Group {
    /// A realisation, and consecutive steps of it.
    runs: Vec<(u64, Range<usize>)>,
    sites: Vec<Vec<f64>>,
}

impl Group {
    fn add(&mut self, piece: Piece) {
        let width = self.sites.len();
        let steps = piece.first_step..piece.first_step + piece.values.len() / width;
        self.runs.push((piece.realization, steps));
        for (site, column) in self.sites.iter_mut().enumerate() {
            column.extend(piece.values.chunks_exact(width).map(|row| row[site]));
        }
    }

    fn flush(&mut self, file: &mut SerializedFileWriter<Stream>, dates: &mut Dates) -> Attempt {
        let mut group = file.next_row_group()?;
        next_column::<Int64Type>(&mut group, |column| {
            self.runs.iter().try_for_each(|(realization, steps)| {
                column.write_batch(&vec![*realization as i64; steps.len()], None, None).map(drop)
            })
        })?;
        next_column::<ByteArrayType>(&mut group, |column| {
            let mut runs = self.runs.drain(..);
            runs.try_for_each(|(_, steps)| {
                column.write_batch(dates.of(steps), None, None).map(drop)
            })
        })?;
        for values in &mut self.sites {
            next_column::<DoubleType>(&mut group, |column| {
                column.write_batch(values, None, None).map(drop)
            })?;
            values.clear();
        }
        group.close().map(drop)
    }
}

/// The dates of the last run of steps, which the next realisation usually asks for again.
struct Dates {
    calendar: Calendar,
    width: usize,
    steps: Range<usize>,
    labels: Vec<ByteArray>,
}

impl Dates {
    fn new(ensemble: &Ensemble) -> Self {
        let calendar = ensemble.calendar();
        let width = calendar.label(ensemble.steps() - 1).len();
        Self { calendar, width, steps: 0..0, labels: Vec::new() }
    }

    /// Leading zeros make them all as long as the last, so that text order is time order.
    fn of(&mut self, steps: Range<usize>) -> &[ByteArray] {
        if steps != self.steps {
            let pad = |step| format!("{:0>1$}", self.calendar.label(step), self.width);
            self.labels = steps.clone().map(|step| pad(step).into_bytes().into()).collect();
            self.steps = steps;
        }
        &self.labels
    }
}

/// `calendar` is that of the record which the table holds, if it holds one.
pub(super) fn table(table: &Table, calendar: Option<Calendar>, sink: &mut Sink) -> Result<()> {
    let mut write = || {
        let columns = table.columns.iter().map(|column| (column.name.as_str(), physical(column)));
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_key_value_metadata(calendar.and_then(period).map(|period| vec![period]));
        let mut file = open(sink.stream(), columns, Repetition::OPTIONAL, properties)?;
        let mut group = file.next_row_group()?;
        table.columns.iter().try_for_each(|column| table_column(column, &mut group))?;
        group.close()?;
        file.close().map(drop)
    };
    write().map_err(failed)
}

/// The narrowest type that holds every cell.
fn physical(column: &Column) -> Physical {
    let all = |fits: fn(&Value) -> bool| column.cells.iter().all(fits);
    if all(|cell| matches!(cell, Value::Int(_) | Value::Null)) {
        Physical::INT64
    } else if all(|cell| matches!(cell, Value::Int(_) | Value::Number(_) | Value::Null)) {
        Physical::DOUBLE
    } else {
        Physical::BYTE_ARRAY
    }
}

fn table_column(column: &Column, group: &mut SerializedRowGroupWriter<Stream>) -> Attempt {
    match physical(column) {
        Physical::INT64 => optional::<Int64Type>(column, group, |cell| cell.to_json().as_i64()),
        Physical::DOUBLE => optional::<DoubleType>(column, group, |cell| match cell {
            Value::Number(number) => (!number.is_nan()).then_some(*number),
            _ => cell.to_json().as_f64(),
        }),
        _ => optional::<ByteArrayType>(column, group, |cell| match cell {
            _ if cell.is_missing() => None,
            Value::Text(text) => Some(text.as_str().into()),
            _ => Some(cell.to_json().to_string().into_bytes().into()),
        }),
    }
}

fn optional<T: DataType>(
    column: &Column,
    group: &mut SerializedRowGroupWriter<Stream>,
    convert: fn(&Value) -> Option<T::T>,
) -> Attempt {
    let cells: Vec<Option<T::T>> = column.cells.iter().map(convert).collect();
    let levels: Vec<i16> = cells.iter().map(|cell| cell.is_some().into()).collect();
    let present: Vec<T::T> = cells.into_iter().flatten().collect();
    next_column::<T>(group, |writer| writer.write_batch(&present, Some(&levels), None).map(drop))
}
