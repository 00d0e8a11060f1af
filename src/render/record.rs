//! Series and frames.

use super::table::table;
use super::{Ink, Style};
use crate::error::count;
use crate::report::Table;
use crate::series::{Frame, Series};

/// What a frame or series holds, in one line.
pub fn heading(frame: &Frame) -> String {
    let (head, calendar) = (&frame.columns()[0], frame.calendar());
    let name = match frame.columns() {
        [only] => only.name().to_string(),
        several => count(several.len(), "column"),
    };
    let values = count(head.len(), &format!("{} value", calendar.frequency.name()));
    let span = match calendar.is_dated() {
        true => format!("{} to {}", head.start(), head.end()),
        false => format!("period {}", calendar.period()),
    };
    match frame.columns().iter().map(Series::missing).sum() {
        0 => format!("{name}: {values}, {span}"),
        gaps => format!("{name}: {values}, {span}, {}", count(gaps, "gap")),
    }
}

/// A row a date.
pub fn frame(frame: &Frame, style: Style) -> String {
    format!(
        "{}\n{}",
        style.paragraph(Ink::Strong, &heading(frame)),
        table(&Table::from_frame(frame), style)
    )
}
