//! Reading records, writing results, saved models and the embedded data sets.

mod datasets;
mod read;
mod realizations;
mod replace;
mod saved;
mod spelling;
mod write;

use std::path::Path;

pub use datasets::{dataset, dataset_names, datasets};
pub use read::{Censored, Duplicates, ReadOptions, read};
pub use realizations::read_ensemble;
pub use replace::{abandon_writes, replace};
pub use saved::{load, save};
pub use write::{FileKind, table_of, write_ensemble, write_value};

use crate::error::{Error, Result, nearest};
use crate::limits;

/// The whole of a file, or of standard input for the path `-`.
fn bytes_of(path: &Path) -> Result<Vec<u8>> {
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

fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    let shown = path.display();
    match cause.kind() {
        std::io::ErrorKind::NotFound => {
            Error::io(format!("there is no file \"{shown}\"")).with_help(way_to_find(path))
        }
        std::io::ErrorKind::IsADirectory => {
            Error::io(format!("\"{shown}\" is a folder")).with_help("name one file in it")
        }
        _ => Error::io(format!("cannot read \"{shown}\": {cause}")),
    }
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

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
