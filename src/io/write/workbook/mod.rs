//! Excel workbooks, by ECMA-376. Sheets are streamed into the archive, a row at a time.

mod cells;
mod contents;
mod package;
mod sheet;
mod styles;

pub(super) use package::write;
