//! The temporary files and folders that are being filled, which a process that is ended removes.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::open::folder_of;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The list of them. While it is held, no signal that can be heard ends the process.
pub(super) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes them all, for a process that is about to end. No more can be started after this, and a
/// writer that finds its file gone waits for the end without a word.
pub fn abandon_writes() {
    let paths = unfinished();
    paths.iter().for_each(|path| remove(path));
    std::mem::forget(paths);
}

/// It may just have been renamed, and any other failure only leaves something hidden behind.
fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

/// A hidden file or folder, which is removed when this is dropped unless it has been renamed.
pub(super) struct Temporary(pub PathBuf);

impl Temporary {
    /// Without the target's extension: if the process is killed, tools that read a folder as one
    /// table pass over what is left. `make` creates it, since tempfile's own files are private
    /// whatever the user's umask.
    pub fn beside<T>(target: &Path, make: fn(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        const LONGEST_STEM: usize = 48;
        let name = target.file_name().unwrap_or_default().to_string_lossy();
        let prefix = format!(".{}.", name.chars().take(LONGEST_STEM).collect::<String>());
        // The list is locked throughout, so that nothing exists without being in it.
        let mut paths = unfinished();
        let mut names = tempfile::Builder::new();
        names.prefix(&prefix).suffix(".tmp").disable_cleanup(true);
        let (made, path) = names.make_in(folder_of(target), make)?.into_parts();
        paths.push(path.to_path_buf());
        Ok((Self(path.to_path_buf()), made))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut paths = unfinished();
        remove(&self.0);
        paths.retain(|path| *path != self.0);
    }
}
