//! From a path to its bytes, and to the record in them.

use std::io::ErrorKind;
use std::path::{Path, PathBuf, is_separator};

use super::datasets::dataset_names;
use super::read::{Findings, ReadOptions, parse};
use crate::error::{Error, Result, nearest};
use crate::series::Frame;
use crate::{control, limits};

/// A path as the user typed it, with `~/` for the home folder as in a shell.
pub fn typed_path(text: &str) -> PathBuf {
    let rest = text.strip_prefix('~').and_then(|rest| rest.strip_prefix(is_separator));
    rest.zip(std::env::home_dir()).map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

/// Reads a record from a file, or from standard input for the path `-`, and tells what was found.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Frame> {
    record_in(bytes_of(path)?, path, options)
}

/// As `read`, given the bytes at the path.
pub fn record_in(bytes: Vec<u8>, path: &Path, options: &ReadOptions) -> Result<Frame> {
    let mut findings = Findings::default();
    let source =
        if path == Path::new("-") { "standard input".into() } else { path.to_string_lossy() };
    let record = parse(bytes, options, &mut findings).map_err(|error| error.within(&source))?;
    control::note(format!("read {source}: {}", findings.summary(&record.frame)));
    for warning in findings.warnings {
        control::warn(format!("{source}: {warning}"));
    }
    Ok(record.frame)
}

/// The whole of a file, or of standard input for the path `-`.
pub fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    use std::io::Read;
    let mut bytes = Vec::new();
    // A pipe or a device has no size to ask for, so the reading itself stops past the limit.
    let most = limits::FILE_BYTES as u64 + 1;
    let read = if path == Path::new("-") {
        std::io::stdin().lock().take(most).read_to_end(&mut bytes)
    } else {
        let size = path.metadata().map_err(|error| unreadable(path, &error))?.len();
        limits::check("the file's size in bytes", size as usize, limits::FILE_BYTES)?;
        bytes.reserve_exact(size as usize);
        std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    read.map_err(|error| unreadable(path, &error))?;
    limits::check("the file's size in bytes", bytes.len(), limits::FILE_BYTES)?;
    Ok(bytes)
}

/// The error for a file that cannot be opened.
pub(super) fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    let shown = path.display();
    match cause.kind() {
        ErrorKind::NotFound | ErrorKind::InvalidFilename => {
            Error::io(format!("there is no file \"{shown}\"")).with_help(way_to_find(path))
        }
        // Windows gives a folder no error of its own.
        _ if path.is_dir() => {
            Error::io(format!("\"{shown}\" is a folder")).with_help("name one file in it")
        }
        _ if is_held(cause) => {
            Error::io(format!("cannot read \"{shown}\": another program has it open"))
                .with_help("close it there, or read a copy")
        }
        _ => Error::io(format!("cannot read \"{shown}\": {cause}")),
    }
}

/// Whether Windows refused a file for a sharing or a lock violation.
pub(super) fn is_held(cause: &std::io::Error) -> bool {
    cfg!(windows) && matches!(cause.raw_os_error(), Some(32 | 33))
}

/// The file or data set that a wrong path was probably meant for.
fn way_to_find(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let neighbours: Vec<String> = std::fs::read_dir(folder_of(path))
        .into_iter()
        .flatten()
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .collect();
    if let Some(near) = nearest(&name, neighbours.iter().map(String::as_str)) {
        return format!("did you mean \"{}\"?", path.with_file_name(near).display());
    }
    if dataset_names().contains(&name.as_ref()) {
        return format!("the embedded record is dataset(\"{name}\")");
    }
    match std::env::current_dir() {
        Ok(folder) if path.is_relative() => format!("paths start from {}", folder.display()),
        _ => "check the path".to_string(),
    }
}

/// The folder that a path names a file in.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
