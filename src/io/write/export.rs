//! Which writer takes which value.

use std::io::Write;
use std::path::Path;

use super::kind::FileKind;
use super::tabular::{frame_of, headings, table_of};
use super::text::{Dialect, Rows};
use super::{netcdf, parquet, riverware, wide, workbook};
use crate::error::{Error, Result};
use crate::io::replace::{Sink, pour, replace};
use crate::io::spelling::{REALIZATION, time_heading};
use crate::report::Value;
use crate::series::Layout;
use crate::study::ensemble::Ensemble;

/// How an ensemble's realisations are set out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arrangement {
    /// A row for each realisation and date.
    Long,
    /// A row for each date, and a column for each site and realisation.
    Wide,
    /// A folder for each realisation, with a file for each site.
    RiverWare,
}

/// Where and how values are written for another program.
pub struct Export<'a> {
    /// Its extension names the format.
    pub path: &'a Path,
    /// How realisations are set out.
    pub arrangement: Arrangement,
    /// What takes the bytes in place of a file at the path.
    pub stream: Option<&'a mut (dyn Write + Send)>,
}

/// Streams an ensemble in its format's usual layout.
pub fn write_ensemble(ensemble: &Ensemble, path: &Path) -> Result<()> {
    let mut stdout = std::io::stdout();
    let stream = (path == Path::new("-")).then_some(&mut stdout as _);
    Export { path, arrangement: Arrangement::Long, stream }.ensemble(ensemble)
}

impl Export<'_> {
    /// Streams an ensemble.
    pub fn ensemble(self, ensemble: &Ensemble) -> Result<()> {
        if self.arrangement == Arrangement::RiverWare {
            return riverware::write(ensemble, self.path);
        }
        let (kind, is_wide) = (self.kind()?, self.arrangement == Arrangement::Wide);
        let names = || headings(&[REALIZATION, "date"], ensemble.sites());
        match (kind, Dialect::of(kind)) {
            (_, Some(Dialect::Separated(separator))) if is_wide => {
                self.fill(&|sink| wide::write(ensemble, separator, sink))
            }
            (_, Some(dialect)) => {
                self.fill(&|sink| Rows::new(dialect, names()?).ensemble(ensemble, sink))
            }
            (FileKind::Parquet, _) => {
                self.fill(&|sink| parquet::ensemble(ensemble, &names()?, sink))
            }
            (FileKind::NetCdf, _) => self.fill(&|sink| netcdf::ensemble(ensemble, sink)),
            (FileKind::Workbook, _) => self.value(&ensemble.clone().into()),
            _ => Err(Error::argument(
                "an ensemble is written as .csv, .tsv, .json, .parquet, .nc or .xlsx",
            )
            .with_help("for a picture, write its plot()")),
        }
    }

    /// Writes a value's rows. JSON also takes values that have none.
    pub fn value(self, value: &Value) -> Result<()> {
        let record = frame_of(value);
        let needs_record = |format: &str| {
            record.as_ref().ok_or_else(|| {
                Error::argument(format!(
                    "only a series, a frame or an ensemble is written {format}"
                ))
                .with_help("a table goes to .csv, .xlsx, .json or .parquet")
            })
        };
        if self.arrangement == Arrangement::RiverWare {
            let record = std::slice::from_ref(needs_record("as RiverWare traces")?);
            return self.ensemble(&Ensemble::of_records("a record", record)?);
        }
        let (kind, is_wide) = (self.kind()?, self.arrangement == Arrangement::Wide);
        match (kind, Dialect::of(kind), &record) {
            (FileKind::Workbook, ..) => self.fill(&|sink| workbook::write(value, is_wide, sink)),
            (FileKind::NetCdf, ..) => {
                self.fill(&|sink| netcdf::record(needs_record("as NetCDF")?, sink))
            }
            (_, None, _) => {
                let table = table_of(value)?;
                headings(&[], &table.names())?;
                let calendar = record.as_ref().map(|record| record.calendar());
                self.fill(&|sink| parquet::table(&table, calendar, sink))
            }
            (_, Some(dialect), Some(record)) => {
                let names = headings(&[&time_heading(record.calendar())], &record.names())?;
                if is_wide {
                    wide::warn_for_pywr(&Layout::of(record));
                }
                self.fill(&|sink| Rows::new(dialect, names.clone()).frame(record, sink))
            }
            (_, Some(Dialect::Json), None) if !is_all_rows(value) => {
                self.fill(&|sink| sink.put(format!("{:#}\n", value.to_json()).as_bytes()))
            }
            (_, Some(dialect), None) => {
                let table = table_of(value)?;
                let rows = Rows::new(dialect, headings(&[], &table.names())?);
                self.fill(&|sink| rows.table(&table, sink))
            }
        }
    }

    /// The path's format, provided that it has the layout.
    pub fn kind(&self) -> Result<FileKind> {
        let kind = FileKind::of(self.path)?;
        match (self.arrangement, kind) {
            (Arrangement::Long, _) | (_, FileKind::Csv | FileKind::Tsv | FileKind::Workbook) => {
                Ok(kind)
            }
            _ => Err(Error::argument(format!("\"{}\" has no wide layout", self.path.display()))
                .with_help("write .csv, .tsv or .xlsx, or leave out the layout")),
        }
    }

    fn fill(self, fill: &dyn Fn(&mut Sink) -> Result<()>) -> Result<()> {
        match self.stream {
            Some(stream) => pour(stream, self.path, None, fill),
            None => replace(self.path, fill),
        }
    }
}

fn is_all_rows(value: &Value) -> bool {
    match value {
        Value::Report(report) => report.is_its_table,
        _ => matches!(value, Value::Table(_)),
    }
}
