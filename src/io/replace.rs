//! Writing a file so that it is either wholly new or wholly as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::open::{folder_of, is_held};
use super::scratch::Scratch;
use super::unfinished::Temporary;
use crate::control;
use crate::error::{Error, Result};

/// Where a writer's bytes go. Its errors name the file.
pub struct Sink<'a> {
    path: &'a Path,
    /// That of the file, if it is an ordinary one.
    folder: Option<&'a Path>,
    out: BufWriter<&'a mut (dyn Write + Send)>,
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

    /// Room for values on their way. It is beside the file, since `TMPDIR` is often in memory.
    pub(super) fn scratch(&self) -> Scratch {
        Scratch::new(self.folder.map_or_else(std::env::temp_dir, PathBuf::from))
    }
}

/// Fills a stream that stands for `path`.
pub(super) fn pour(
    stream: &mut (dyn Write + Send),
    path: &Path,
    folder: Option<&Path>,
    fill: impl FnOnce(&mut Sink) -> Result<()>,
) -> Result<()> {
    let mut sink = Sink { path, folder, out: BufWriter::with_capacity(1 << 16, stream) };
    fill(&mut sink)?;
    sink.out.flush().map_err(|error| unwritable(path, &error))
}

/// Fills a temporary file beside `path`, and only then renames it. An older file's permissions
/// are kept, and a symbolic link goes on pointing at the new content.
pub fn replace(path: &Path, fill: impl FnOnce(&mut Sink) -> Result<()>) -> Result<()> {
    let failed = |error: io::Error| unwritable(path, &error);
    let old = path.metadata().ok();
    if let Some(old) = &old {
        if old.is_dir() {
            return Err(failed(ErrorKind::IsADirectory.into()));
        }
        // A named pipe or a device has no content to keep, and must stay what it is.
        if !old.is_file() {
            return pour(
                &mut File::options().write(true).open(path).map_err(failed)?,
                path,
                None,
                fill,
            );
        }
        if old.permissions().readonly() {
            return Err(failed(ErrorKind::PermissionDenied.into()));
        }
    }
    let target = behind_links(path).map_err(failed)?;
    let (temporary, mut file) = temporary_beside(&target).map_err(failed)?;
    if let Some(old) = old {
        file.set_permissions(old.permissions()).map_err(failed)?;
    }
    pour(&mut file, path, Some(folder_of(&target)), fill)?;
    // Without this, a crash of the machine could leave the new name on an empty file.
    file.sync_all().map_err(failed)?;
    control::check()?;
    fs::rename(&temporary.0, &target).map_err(failed)
}

/// Fails as `replace` would on opening `path`, but leaves it as it is.
pub fn require_writable(path: &Path) -> Result<()> {
    let attempt = match path.metadata() {
        Ok(old) if old.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(old) if old.permissions().readonly() => Err(ErrorKind::PermissionDenied.into()),
        Ok(old) if !old.is_file() => Ok(()),
        _ => behind_links(path).and_then(|target| temporary_beside(&target)).map(drop),
    };
    attempt.map_err(|error| unwritable(path, &error))
}

/// The file that a path finally points to, whether or not it exists yet.
pub(super) fn behind_links(path: &Path) -> io::Result<PathBuf> {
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

fn temporary_beside(target: &Path) -> io::Result<(Temporary, File)> {
    Temporary::beside(target, |path| File::create_new(path))
}

pub(super) fn unwritable(path: &Path, cause: &io::Error) -> Error {
    let (cause, help) = match cause.kind() {
        ErrorKind::NotFound => (
            format!("there is no folder \"{}\"", folder_of(path).display()),
            "make the folder first",
        ),
        // Windows replaces no file that Excel or a viewer has open.
        kind if is_held(cause) || cfg!(windows) && kind == ErrorKind::PermissionDenied => (
            "another program has it open, or it is read-only".to_string(),
            "close it there, or choose another name or folder",
        ),
        ErrorKind::InvalidFilename => (
            "the system allows no such name".to_string(),
            "choose a shorter one, without any of < > : \" | ? *",
        ),
        ErrorKind::PermissionDenied => {
            ("it or its folder is read-only".to_string(), "choose another name or folder")
        }
        ErrorKind::IsADirectory => ("it is a folder".to_string(), "name a file in it"),
        _ => (cause.to_string(), "any older file of that name is unchanged"),
    };
    Error::io(format!("cannot write \"{}\": {cause}", path.display())).with_help(help)
}
