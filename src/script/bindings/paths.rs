//! The `path` argument of the functions that read and write.

use std::path::PathBuf;

use crate::io::Fingerprint;
use crate::script::journal::Input;
use crate::script::prelude::*;

/// The `path` argument, with `~/` for the home folder as in a shell.
pub(super) fn path(call: &Call) -> Result<PathBuf> {
    let text = call.get("path").text()?;
    let at_home = text.strip_prefix("~/").zip(std::env::home_dir());
    Ok(at_home.map_or_else(|| PathBuf::from(&text), |(rest, home)| home.join(rest)))
}

/// Notes the file at the `path` argument as one that the results rest on.
pub(super) fn note_input(call: &Call, kind: Input, found: Fingerprint) -> Result<()> {
    let name = call.get("path").text()?;
    let name = if name == "-" { "standard input".to_string() } else { name };
    call.context().journal().file(kind, name, found)
}
