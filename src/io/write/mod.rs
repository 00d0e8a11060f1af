//! Results as files that other tools open.

mod by_date;
mod export;
mod kind;
mod names;
mod netcdf;
mod parquet;
mod pieces;
mod provenance;
mod riverware;
mod tabular;
mod text;
mod wide;
mod workbook;

pub use export::{Arrangement, Export, write_ensemble};
pub use kind::FileKind;
pub use tabular::table_of;
