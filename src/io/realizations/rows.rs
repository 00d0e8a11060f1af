//! The rows of a text, JSON or Parquet file, one at a time and the headings first.

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader};

use serde::de::{Deserializer, Error as _, SeqAccess, Visitor};
use serde_json::{Map, Value as Json};

use crate::error::{Error, Result};
use crate::io::cell::{Cell, Take};
use crate::io::parquet;

/// Hands over the rows of `file`, whose first bytes tell its format.
pub fn for_each_row(file: File, take: Take) -> Result<()> {
    let mut reader = BufReader::with_capacity(1 << 16, file);
    if reader.fill_buf().map_err(unreadable)?.starts_with("\u{FEFF}".as_bytes()) {
        reader.consume(3);
    }
    match reader.fill_buf().map_err(unreadable)? {
        start if start.starts_with(b"PAR1") => parquet::rows_in_file(reader.into_inner(), take),
        start if start.trim_ascii_start().starts_with(b"[") => json_rows(reader, take),
        start if start.contains(&0) => {
            Err(Error::data("it is not UTF-8 text, JSON or Parquet").with_help("save it as CSV"))
        }
        _ => text_rows(reader, take),
    }
}

fn unreadable(cause: impl fmt::Display) -> Error {
    Error::data(format!("it cannot be read: {cause}")).with_help("check that the file is whole")
}

fn text_rows(mut reader: impl BufRead, take: Take) -> Result<()> {
    let (mut bytes, mut separator) = (Vec::new(), None);
    while reader.read_until(b'\n', &mut bytes).map_err(unreadable)? > 0 {
        let is_heading = separator.is_none();
        let is_comment = is_heading && bytes.starts_with(b"#");
        // A line break within quotes is part of a site's name.
        if is_heading && !is_comment && memchr::memchr_iter(b'"', &bytes).count() % 2 == 1 {
            continue;
        }
        let line = String::from_utf8_lossy(&bytes);
        let line = line.trim_end_matches(['\r', '\n']);
        if !is_comment && !line.trim().is_empty() {
            let widest = || {
                [';', '\t', ',']
                    .into_iter()
                    .max_by_key(|&mark| split(line, mark).len())
                    .unwrap_or(',')
            };
            let separator = *separator.get_or_insert_with(widest);
            let mut cells = split(line, separator);
            if separator == ';' && !is_heading {
                // Those who separate by semicolons write decimal commas.
                cells
                    .iter_mut()
                    .for_each(|cell| *cell = Cell::Text(cell.text().replace(',', ".").into()));
            }
            take(&cells)?;
        }
        bytes.clear();
    }
    if bytes.is_empty() {
        Ok(())
    } else {
        Err(unreadable("a quote in its headings is never closed"))
    }
}

fn split(line: &str, separator: char) -> Vec<Cell<'_>> {
    let mut is_quoted = false;
    let fields = line.split(|c: char| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    });
    let unquoted = fields.map(str::trim).map(|field| {
        match field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) => Cell::Text(inner.replace("\"\"", "\"").into()),
            None => Cell::Text(field.into()),
        }
    });
    unquoted.collect()
}

fn headings<'a>(names: impl Iterator<Item = &'a String>) -> Vec<Cell<'a>> {
    names.map(|name| Cell::Text(name.into())).collect()
}

fn json_rows(reader: impl BufRead, take: Take) -> Result<()> {
    let mut refusal = None;
    let read = serde_json::Deserializer::from_reader(reader)
        .deserialize_seq(Objects { take, refusal: &mut refusal });
    refusal.map_or(read.map_err(unreadable), Err)
}

/// Hands over the objects of an array without holding it.
struct Objects<'a, 'b> {
    take: Take<'a>,
    /// Why `take` stopped, which serde's own error has no room for.
    refusal: &'b mut Option<Error>,
}

impl<'de> Visitor<'de> for Objects<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array of objects")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut objects: A) -> Result<(), A::Error> {
        let mut names = Vec::new();
        let mut take = |cells: &[Cell]| {
            (self.take)(cells).map_err(|error| A::Error::custom(self.refusal.insert(error)))
        };
        while let Some(object) = objects.next_element::<Map<String, Json>>()? {
            if names.is_empty() {
                names.extend(object.keys().cloned());
                take(&headings(names.iter()))?;
            }
            let cells = names.iter().filter_map(|name| object.get(name)).map(|value| match value {
                Json::Null => Cell::Number(f64::NAN),
                Json::String(text) => Cell::Text(text.into()),
                other => other
                    .as_f64()
                    .map_or_else(|| Cell::Text(other.to_string().into()), Cell::Number),
            });
            take(&cells.collect::<Vec<_>>())?;
        }
        Ok(())
    }
}
