//! Rows as separated text, or as a JSON array of objects, with every digit.

use super::kind::FileKind;
use crate::error::Result;
use crate::io::replace::Sink;
use crate::io::spelling::{NO_VALUES, NOT_A_CODE, guarded, is_gap_code};
use crate::report::{Table, Value};
use crate::series::{Calendar, Frame};
use crate::study::ensemble::{Ensemble, Piece};

/// The most dates of an ensemble that are spelled once, for all its realisations.
const SHARED_DATES: usize = 1 << 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Separated(u8),
    Json,
}

impl Dialect {
    pub(super) fn of(kind: FileKind) -> Option<Self> {
        match kind {
            FileKind::Csv => Some(Self::Separated(b',')),
            FileKind::Tsv => Some(Self::Separated(b'\t')),
            FileKind::Json => Some(Self::Json),
            _ => None,
        }
    }
}

/// Spells the rows of one file. Each row starts by ending the one before, as JSON's commas need.
pub(super) struct Rows {
    dialect: Dialect,
    names: Vec<String>,
    /// What goes before each column's cell.
    leads: Vec<Vec<u8>>,
}

impl Rows {
    pub(super) fn new(dialect: Dialect, names: Vec<String>) -> Self {
        let lead = |(column, name): (usize, &String)| match (dialect, column) {
            (Dialect::Separated(_), 0) => vec![b'\n'],
            (Dialect::Separated(separator), _) => vec![separator],
            (Dialect::Json, 0) => format!("}},\n{{{}:", serde_json::json!(name)).into_bytes(),
            (Dialect::Json, _) => format!(",{}:", serde_json::json!(name)).into_bytes(),
        };
        Self { dialect, leads: names.iter().enumerate().map(lead).collect(), names }
    }

    pub(super) fn table(&self, table: &Table, sink: &mut Sink) -> Result<()> {
        self.file(sink, |put| {
            (0..table.len()).try_for_each(|row| {
                let mut out = Vec::new();
                for (lead, column) in self.leads.iter().zip(&table.columns) {
                    out.extend(lead);
                    self.cell(&column.cells[row], &mut out);
                }
                put(&out)
            })
        })
    }

    pub(super) fn frame(&self, frame: &Frame, sink: &mut Sink) -> Result<()> {
        let (mut out, mut label) = (Vec::new(), String::new());
        self.file(sink, |put| {
            (0..frame.len()).try_for_each(|index| {
                out.clone_from(&self.leads[0]);
                self.date(frame.calendar(), index, &mut label, &mut out);
                for (lead, series) in self.leads[1..].iter().zip(frame.columns()) {
                    out.extend(lead);
                    self.number(series.values()[index], &mut out);

                    if index == 0
                        && self.dialect != Dialect::Json
                        && series.missing() == series.len()
                    {
                        out.extend(NO_VALUES.bytes());
                    }
                }
                put(&out)
            })
        })
    }

    pub(super) fn ensemble(&self, ensemble: &Ensemble, sink: &mut Sink) -> Result<()> {
        let spell = |step| {
            let mut out = Vec::new();
            self.date(ensemble.calendar(), step, &mut String::new(), &mut out);
            out
        };
        let dates: Vec<Vec<u8>> = (0..ensemble.steps().min(SHARED_DATES)).map(spell).collect();
        let encode = |piece: Piece| self.piece(piece, ensemble.calendar(), &dates);
        self.file(sink, |put| ensemble.for_each_piece("writing", encode, |rows| put(&rows)))
    }

    fn piece(&self, piece: Piece, calendar: Calendar, dates: &[Vec<u8>]) -> Vec<u8> {
        const BYTES_A_NUMBER: usize = 20;
        let (sites, number) = (&self.leads[2..], piece.realization.to_string());
        let start = [&self.leads[0], number.as_bytes(), &self.leads[1]].concat();
        let rows = piece.values.chunks_exact(sites.len());
        let mut out = Vec::with_capacity(rows.len() * (sites.len() + 1) * BYTES_A_NUMBER);
        let mut label = String::new();
        for (step, row) in (piece.first_step..).zip(rows) {
            out.extend_from_slice(&start);
            match dates.get(step) {
                Some(date) => out.extend_from_slice(date),
                None => self.date(calendar, step, &mut label, &mut out),
            }
            for (lead, &value) in sites.iter().zip(row) {
                match lead[..] {
                    [separator] => out.push(separator),
                    _ => out.extend_from_slice(lead),
                }
                self.number(value, &mut out);
            }
        }
        out
    }

    /// Puts the heading before, and the ending after, the rows that `body` hands over.
    fn file(
        &self,
        sink: &mut Sink,
        body: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let Dialect::Separated(separator) = self.dialect else {
            let mut is_empty = true;
            sink.put(b"[")?;
            // The first row has no row before it to close with `},`.
            body(&mut |rows| sink.put(&rows[if std::mem::take(&mut is_empty) { 2 } else { 0 }..]))?;
            return sink.put(if is_empty { b"]\n" } else { b"}\n]\n" });
        };
        let mut heading = Vec::new();
        for (column, name) in self.names.iter().enumerate() {
            heading.extend((column > 0).then_some(separator));
            quote(name, &mut heading);
        }
        sink.put(&heading)?;
        body(&mut |rows| sink.put(rows))?;
        sink.put(b"\n")
    }

    fn date(&self, calendar: Calendar, index: usize, label: &mut String, out: &mut Vec<u8>) {
        let quote = (self.dialect == Dialect::Json && calendar.is_dated()).then_some(b'"');
        label.clear();
        calendar.write_label(index, label);
        out.extend(quote);
        out.extend_from_slice(label.as_bytes());
        out.extend(quote);
    }

    fn number(&self, value: f64, out: &mut Vec<u8>) {
        match self.dialect {
            Dialect::Separated(_) => push_number(value, out),
            Dialect::Json if !value.is_finite() => out.extend_from_slice(b"null"),
            Dialect::Json => out.extend_from_slice(zmij::Buffer::new().format(value).as_bytes()),
        }
    }

    fn cell(&self, value: &Value, out: &mut Vec<u8>) {
        match value {
            Value::Number(number) => self.number(*number, out),
            _ if self.dialect == Dialect::Json => out.extend(value.to_json().to_string().bytes()),
            Value::Null => {}
            Value::Int(whole) => out.extend(whole.to_string().bytes()),
            Value::Text(text) => quote(text, out),
            _ => quote(&value.to_json().to_string(), out),
        }
    }
}

/// Appends a number as one field, which is empty for a gap.
#[inline]
pub(super) fn push_number(value: f64, out: &mut Vec<u8>) {
    if !value.is_nan() {
        out.extend_from_slice(zmij::Buffer::new().format(value).as_bytes());
    }
    if is_gap_code(value) {
        out.extend_from_slice(NOT_A_CODE.as_bytes());
    }
}

/// Appends text as one field. Whatever any spreadsheet splits at is put in quotes.
pub(super) fn quote(text: &str, out: &mut Vec<u8>) {
    let text = guarded(text);
    if text.contains([',', ';', '\t', '|', '"', '\n', '\r']) || text.starts_with('#') {
        out.extend(format!("\"{}\"", text.replace('"', "\"\"")).bytes());
    } else {
        out.extend(text.bytes());
    }
}
