//! Writing a folder so that it is either wholly new or wholly as it was.
//!
//! A hidden manifest lists each file with a checksum. An older folder is replaced only if it holds
//! nothing but what its manifest lists, unchanged.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Write};
use std::path::Path;

use super::replace::{behind_links, unwritable};
use super::unfinished::{Temporary, unfinished};
use crate::control;
use crate::error::{Error, Result};

const MANIFEST: &str = ".freshet";
const HEADING: &str =
    "# By this list freshet knows its own files, which it may replace. Written by";

/// FNV-1a, which is enough to notice an edit.
#[derive(Clone, Copy)]
struct Checksum(u64);

impl Checksum {
    const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    fn with(self, bytes: &[u8]) -> Self {
        Self(
            bytes
                .iter()
                .fold(self.0, |sum, &byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
        )
    }

    fn of(path: &Path) -> io::Result<Self> {
        let (mut file, mut sum) = (BufReader::new(File::open(path)?), Self::EMPTY);
        while let bytes @ [_, ..] = file.fill_buf()? {
            let length = bytes.len();
            sum = sum.with(bytes);
            file.consume(length);
        }
        Ok(sum)
    }

    fn line(self, name: &str) -> String {
        format!("{:016x} {name}", self.0)
    }
}

/// A new folder that is being filled.
pub struct Folder<'a> {
    /// As the user named it.
    path: &'a Path,
    hidden: &'a Path,
    manifest: BufWriter<File>,
    /// Of the files that have more to come.
    sums: HashMap<String, Checksum>,
}

impl Folder<'_> {
    /// Adds bytes to a file, whose `name` is that of a subfolder, a slash and its own.
    pub fn append(&mut self, name: &str, bytes: &[u8], is_last: bool) -> Result<()> {
        control::check()?;
        let (path, begun) = (self.hidden.join(name), self.sums.remove(name));
        let sum = begun.unwrap_or(Checksum::EMPTY).with(bytes);
        let mut write = || {
            // Nothing may be added while the folder is being abandoned.
            let _held = unfinished();
            path.parent().filter(|parent| !parent.exists()).map_or(Ok(()), fs::create_dir)?;
            // A file system that takes two names for the same must not get both in one file.
            File::options()
                .create_new(begun.is_none())
                .append(true)
                .open(&path)?
                .write_all(bytes)?;
            if is_last { writeln!(self.manifest, "{}", sum.line(name)) } else { Ok(()) }
        };
        write().map_err(|error| unwritable(self.path, &error))?;
        self.sums.extend((!is_last).then(|| (name.to_string(), sum)));
        Ok(())
    }
}

/// Fills a hidden folder beside `path`, and only then puts it in place. `writer` says who made it.
pub fn replace_folder(
    path: &Path,
    writer: &str,
    fill: &mut dyn FnMut(&mut Folder) -> Result<()>,
) -> Result<()> {
    let failed = |error: io::Error| unwritable(path, &error);
    let target = path
        .canonicalize()
        .or_else(|_| behind_links(path.components().as_path()))
        .map_err(failed)?;
    require_replaceable(&target, path)?;
    let (hidden, ()) = Temporary::beside(&target, |path| fs::create_dir(path)).map_err(failed)?;
    let manifest = BufWriter::new(File::create_new(hidden.0.join(MANIFEST)).map_err(failed)?);
    let mut folder = Folder { path, hidden: &hidden.0, manifest, sums: HashMap::new() };
    writeln!(folder.manifest, "{HEADING} {}", writer.replace(char::is_control, " "))
        .map_err(failed)?;
    fill(&mut folder)?;
    folder.manifest.flush().map_err(failed)?;
    drop(folder);

    let Ok(old) = target.metadata() else { return fs::rename(&hidden.0, &target).map_err(failed) };
    // Without this, a crash of the machine could leave empty files in place of the old ones.
    let sync = &mut |file: &Path| File::options().append(true).open(file)?.sync_all();
    for_each_file(&hidden.0, sync)
        .and_then(|()| fs::set_permissions(&hidden.0, old.permissions()))
        .map_err(failed)?;
    // Writing may have taken long.
    require_replaceable(&target, path)?;
    control::check()?;
    swap(&hidden.0, &target).map_err(failed)
}

/// Leaves the old folder under the new one's hidden name, to be removed.
fn swap(hidden: &Path, target: &Path) -> io::Result<()> {
    let (_held, aside) = (unfinished(), hidden.with_extension("old"));
    fs::rename(target, &aside)?;
    match fs::rename(hidden, target) {
        Ok(()) => fs::rename(&aside, hidden),
        Err(error) => fs::rename(&aside, target).and(Err(error)),
    }
}

fn require_replaceable(target: &Path, path: &Path) -> Result<()> {
    let refuse = |why: String| {
        Err(Error::io(format!("\"{}\" is not replaced, since {why}", path.display()))
            .with_help("name a new folder, or move what is yours out of this one"))
    };
    match target.metadata() {
        Err(_) => Ok(()),
        Ok(old) if !old.is_dir() => refuse("it is a file".to_string()),
        // On Windows, that mark only says that a folder has its own icon or view.
        Ok(old) if cfg!(unix) && old.permissions().readonly() => {
            Err(unwritable(path, &ErrorKind::PermissionDenied.into()))
        }
        Ok(_) if fs::canonicalize(".").is_ok_and(|here| here.starts_with(target)) => {
            refuse("freshet is running in it".to_string())
        }
        Ok(_) => match stranger(target) {
            Ok(None) => Ok(()),
            Ok(Some(why)) => refuse(why),
            Err(error) => control::check().and(Err(unwritable(path, &error))),
        },
    }
}

/// What is said of the first file in the folder that is not as freshet wrote it.
fn stranger(folder: &Path) -> io::Result<Option<String>> {
    let listed = || {
        let file = File::open(folder.join(MANIFEST)).into_iter();
        let mut lines =
            file.flat_map(|file| BufReader::new(file).lines().map_while(io::Result::ok));
        let is_manifest = lines.next().is_some_and(|first| first.starts_with(HEADING));
        let name = |line: String| Some((line.split_once(' ')?.1.to_string(), line));
        (is_manifest, lines.take_while(move |_| is_manifest).filter_map(name))
    };
    let (is_manifest, files) = listed();
    let mut own = usize::from(is_manifest);
    for (name, line) in files {
        control::check().map_err(io::Error::other)?;
        let path = folder.join(&name);
        if path.symlink_metadata().is_ok_and(|file| file.is_file()) {
            if Checksum::of(&path)?.line(&name) != line {
                return Ok(Some(format!("\"{name}\" in it has been changed")));
            }
            own += 1;
        }
    }
    // Counting needs no memory. The names are gathered only to say which file is at fault.
    let mut all = 0;
    let counted = for_each_file(folder, &mut |_| {
        all += 1;
        if all > own { Err(ErrorKind::DirectoryNotEmpty.into()) } else { Ok(()) }
    });
    if all == own {
        return counted.map(|()| None);
    }
    let names: HashSet<String> =
        listed().1.map(|(name, _)| name).chain(is_manifest.then(|| MANIFEST.into())).collect();
    let mut found = "a file".to_string();
    let _ = for_each_file(folder, &mut |file| {
        let name = file.strip_prefix(folder).unwrap_or(file).to_string_lossy().replace('\\', "/");
        if names.contains(&name) && !file.is_symlink() {
            return Ok(());
        }
        found = format!("\"{name}\"");
        Err(ErrorKind::DirectoryNotEmpty.into())
    });
    Ok(Some(format!("it holds {found}, which freshet did not write")))
}

/// Visits all that is not a folder, without following links, until `visit` fails.
fn for_each_file(folder: &Path, visit: &mut dyn FnMut(&Path) -> io::Result<()>) -> io::Result<()> {
    fs::read_dir(folder)?.try_for_each(|entry| {
        let entry = entry?;
        match entry.file_type()?.is_dir() {
            true => for_each_file(&entry.path(), visit),
            false => visit(&entry.path()),
        }
    })
}
