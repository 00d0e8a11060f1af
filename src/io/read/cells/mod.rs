//! The second stage: a file's cells, in rows, whatever they mean.

pub mod aligned;
pub mod grid;
pub mod json;
pub mod parquet;
pub mod records;
pub mod separated;
pub mod separator;
#[cfg(feature = "workbooks")]
pub mod workbook;
