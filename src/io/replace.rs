//! Writing a file so that it is either wholly new or wholly as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::open::folder_of;
use crate::control;
use crate::error::{Error, Result};

/// Where a writer's bytes go. Its errors name the file.
pub struct Sink<'a> {
    path: &'a Path,
    out: BufWriter<&'a File>,
}

impl Sink<'_> {
    /// Appends bytes, and fails after Ctrl-C.
    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        control::check()?;
        self.out.write_all(bytes).map_err(|error| unwritable(self.path, &error))
    }

    /// The stream itself, for a library that does its own writing.
    pub(super) fn stream(&mut self) -> &mut (dyn Write + Send) {
        &mut self.out
    }
}

/// Fills a temporary file beside `path`, and only then renames it. An older file's permissions
/// are kept, and a symbolic link goes on pointing at the new content.
pub fn replace(path: &Path, fill: impl FnOnce(&mut Sink) -> Result<()>) -> Result<()> {
    let failed = |error: io::Error| unwritable(path, &error);
    let pour = |file: &File| {
        let mut sink = Sink { path, out: BufWriter::with_capacity(1 << 16, file) };
        fill(&mut sink)?;
        sink.out.flush().map_err(failed)
    };
    let old = path.metadata().ok();
    if let Some(old) = &old {
        // A named pipe or a device has no content to keep, and must stay what it is.
        if !old.is_file() {
            return pour(&File::options().write(true).open(path).map_err(failed)?);
        }
        if old.permissions().readonly() {
            return Err(failed(ErrorKind::PermissionDenied.into()));
        }
    }
    let target = behind_links(path).map_err(failed)?;
    let (_listed, temporary) = Listed::temporary_beside(&target).map_err(failed)?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions()).map_err(failed)?;
    }
    pour(temporary.as_file())?;
    // Without this, a crash of the machine could leave the new name on an empty file.
    temporary.as_file().sync_all().map_err(failed)?;
    control::check()?;
    temporary.persist(&target).map(drop).map_err(|refusal| failed(refusal.error))
}

/// Fails as `replace` would on opening `path`, but leaves it as it is.
pub fn require_writable(path: &Path) -> Result<()> {
    let attempt = match path.metadata() {
        Ok(old) if old.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(old) if old.permissions().readonly() => Err(ErrorKind::PermissionDenied.into()),
        Ok(old) if !old.is_file() => Ok(()),
        _ => behind_links(path).and_then(|target| Listed::temporary_beside(&target)).map(drop),
    };
    attempt.map_err(|error| unwritable(path, &error))
}

/// The temporary files that are being filled.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files, for a process that is about to end. No more can be started after
/// this, and a writer that finds its file gone waits for the end without a word.
pub fn abandon_writes() {
    let files = unfinished();
    for file in &*files {
        // It may just have been renamed, and there is no one left to tell of any other failure.
        let _ = fs::remove_file(file);
    }
    std::mem::forget(files);
}

/// A place in the list of unfinished files, which is given up when this is dropped.
struct Listed(PathBuf);

impl Listed {
    /// The list is locked throughout, so that no file exists without being in it.
    fn temporary_beside(target: &Path) -> io::Result<(Self, NamedTempFile)> {
        let mut files = unfinished();
        let temporary = temporary_beside(target)?;
        files.push(temporary.path().to_path_buf());
        Ok((Self(temporary.path().to_path_buf()), temporary))
    }
}

impl Drop for Listed {
    fn drop(&mut self) {
        unfinished().retain(|file| *file != self.0);
    }
}

/// The file that a path finally points to, whether or not it exists yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(link) => path = folder_of(&path).join(link),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

/// Hidden, and without the target's extension: if the process is killed, tools that read a folder
/// as one table pass over what is left.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    const LONGEST_STEM: usize = 48;
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    let prefix = format!(".{}.", name.chars().take(LONGEST_STEM).collect::<String>());
    // Opened by hand, since tempfile's own files are private whatever the user's umask.
    tempfile::Builder::new()
        .prefix(&prefix)
        .suffix(".tmp")
        .make_in(folder_of(target), |path| File::create_new(path))
}

fn unwritable(path: &Path, cause: &io::Error) -> Error {
    let (cause, help) = match cause.kind() {
        ErrorKind::NotFound => (
            format!("there is no folder \"{}\"", folder_of(path).display()),
            "make the folder first",
        ),
        ErrorKind::PermissionDenied => {
            ("it or its folder is read-only".to_string(), "choose another name or folder")
        }
        ErrorKind::IsADirectory => ("it is a folder".to_string(), "name a file in it"),
        _ => (cause.to_string(), "any older file of that name is unchanged"),
    };
    Error::io(format!("cannot write \"{}\": {cause}", path.display())).with_help(help)
}
