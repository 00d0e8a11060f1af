//! A document as a file.

use std::path::Path;

use super::{Entry, html, parts, source};
use crate::error::{Error, Result};
use crate::io::{self, FileKind};
use crate::report::Report;

/// Refuses a path that cannot take a document, before any work is spent on one.
pub fn require_path(path: &Path) -> Result<()> {
    match FileKind::of(path) {
        Ok(kind) if kind.is_document() => io::require_writable(path),
        _ => Err(Error::argument(format!("\"{}\" is no name for a document", path.display()))
            .with_help("end it in .html or .md, as in freshet --report out.html study.rhai")),
    }
}

/// Writes the entries and then the appendix, as the path's extension asks.
pub fn write(path: &Path, entries: &[Entry], appendix: &Report) -> Result<()> {
    let document = parts::gather(entries, appendix)?;
    if FileKind::of(path)? == FileKind::Html {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        return io::replace(path, |sink| sink.put(html::page(&document, &name).as_bytes()));
    }
    let mut files = io::Illustrated::new(path);
    let text = source::markdown(&document, &mut |svg| files.add(svg));
    files.replace(&text)
}
