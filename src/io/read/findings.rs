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
    /// Whether one of those says why the record is mostly gaps.
    pub explains_gaps: bool,
}

impl Findings {
    pub fn note(&mut self, text: impl Into<String>) {
        let text = text.into();
        if !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        let text = text.into();
        if !self.warnings.contains(&text) {
            self.warnings.push(text);
        }
    }

    /// Warns of why the record is mostly gaps.
    pub fn warn_of_gaps(&mut self, text: String) {
        self.explains_gaps = true;
        self.warn(text);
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
        let units =
            frame.units().map_or(String::new(), |units| format!(" in {}", short(units.name())));
        let found =
            format!("{columns}{units}, {frequency}, {} to {}, {gaps}", head.start(), head.end());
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

/// A name cut to fit a message, and without what would steer a terminal.
pub fn short(text: &str) -> String {
    const LONGEST: usize = 40;
    let visible = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let ending = if text.chars().nth(LONGEST).is_some() { "..." } else { "" };
    visible.take(LONGEST).chain(ending.chars()).collect()
}

/// Runs of lines, in order, as in `lines 2-4, 9`. Nothing if there are none.
pub fn ranges(word: &str, runs: impl Iterator<Item = [u32; 2]>) -> Option<String> {
    const SHOWN: usize = 6;
    let mut joined: Vec<[u32; 2]> = Vec::new();
    for [first, last] in runs {
        match joined.last_mut() {
            Some(before) if before[1] + 1 >= first => before[1] = last,
            _ => joined.push([first, last]),
        }
    }
    let (first, last) = (joined.first()?[0], joined.last()?[1]);
    let spell = |&[first, last]: &[u32; 2]| match first == last {
        true => first.to_string(),
        false => format!("{first}-{last}"),
    };
    let shown = joined.iter().take(SHOWN).map(spell).collect::<Vec<_>>().join(", ");
    Some(match joined.len() {
        _ if first == last => format!("{word} {shown}"),
        ..=SHOWN => format!("{word}s {shown}"),
        runs => format!("{word}s {shown} and {} more down to {last}", runs - SHOWN),
    })
}
