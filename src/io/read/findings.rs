//! What the reader must tell the user beside the record.

use crate::error::count;
use crate::series::Frame;

/// The guesses and repairs of one reading.
#[derive(Debug, Default)]
pub struct Findings {
    /// What was recognised or guessed. They go on the line that describes the record.
    pub notes: Vec<String>,
    /// Where a value was changed, or a guess may well be wrong.
    pub warnings: Vec<String>,
}

impl Findings {
    pub fn note(&mut self, text: impl Into<String>) {
        let text = text.into();
        if !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(text.into());
    }

    /// The columns, period, span and gaps of the record, then the notes.
    pub fn summary(&self, frame: &Frame) -> String {
        let (head, calendar) = (&frame.columns()[0], frame.calendar());
        let columns = match &frame.names()[..] {
            [only] => only.clone(),
            names => format!("{} ({})", count(names.len(), "column"), listed(names)),
        };
        let frequency = match calendar.period() {
            period if period > 1 && !calendar.is_dated() => format!("undated with period {period}"),
            _ => calendar.frequency.name().to_string(),
        };
        let gaps = match frame.columns().iter().map(|column| column.missing()).sum() {
            0 => "no gaps".to_string(),
            gaps => count(gaps, "gap"),
        };
        let found = format!("{columns}, {frequency}, {} to {}, {gaps}", head.start(), head.end());
        self.notes.iter().fold(found, |line, note| format!("{line}; {note}"))
    }
}

/// The first few of some names.
pub fn listed<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 5;
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| short(name.as_ref())).collect();
    shown.join(", ") + if names.len() > SHOWN { ", ..." } else { "" }
}

/// A cell in quotes, fit for a message.
pub fn quoted(cell: &str) -> String {
    format!("\"{}\"", short(cell))
}

fn short(text: &str) -> String {
    const LONGEST: usize = 40;
    let visible = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let ending = if text.chars().nth(LONGEST).is_some() { "..." } else { "" };
    visible.take(LONGEST).chain(ending.chars()).collect()
}
