//! The `path` argument of the functions that read and write.

use std::path::PathBuf;

use crate::io::{Fingerprint, typed_path};
use crate::script::journal::Input;
use crate::script::prelude::*;

/// The `path` argument.
pub(super) fn path(call: &Call) -> Result<PathBuf> {
    Ok(typed_path(&call.get("path").text()?))
}

/// Notes the file at the `path` argument as one that the results rest on.
pub(super) fn note_input(call: &Call, kind: Input, found: Fingerprint) -> Result<()> {
    let name = call.get("path").text()?;
    let name = if name == "-" { "standard input".to_string() } else { name };
    call.context().journal().file(kind, name, found)
}
