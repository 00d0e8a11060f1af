//! Results as meaning. Everything that prints is first one of these, and is formatted last.

mod assemble;
mod data;
mod fields;
mod number;
mod plot;
mod table;
mod value;

pub use data::{Block, Column, Report, Table, Value};
pub use number::{Format, Notation, column_letters, percent, percentile_name};
pub use plot::{Layer, Mark, Panel, PanelKind, Plot};

pub use crate::numeric::digits::{significant, with_digits};
